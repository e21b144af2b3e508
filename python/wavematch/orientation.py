"""Which way a component points, from its channel's label or its file's name."""

from __future__ import annotations

import re
from typing import NamedTuple

_SKEW = 10  # degrees by which a pair may miss a right angle
_SEED = r"[HBECSDF][NGLH]"  # a SEED channel's band and instrument
# NGA-East writes the location after the channel, and ObsPy before it.
_LOCATED = re.compile(
    rf"(?P<code>{_SEED}[ZNE12])[.-]?(?P<place>\d\d|--)|"
    rf"(?:.*\.)?(?P<before>[^.]*)\.(?P<last>{_SEED}[ZNE12])"
)
# A frame is a pair of axes. Only the compass has azimuths that mean anything outside it.
_AXES = (
    (rf"UP|DWN|DOWN|DN|U-?D\d?|U|V\d?|VER|VRT|VERT|VERTICAL|Z|{_SEED}Z", "vertical", 0),
    (rf"N|S|N-?S\d?|NORTH|SOUTH|{_SEED}N", "compass", 0),
    (rf"E|W|E-?W\d?|W-?E|EAST|WEST|{_SEED}E", "compass", 90),
    (rf"H1|{_SEED}1", "numbered", 0),
    (rf"H2|{_SEED}2", "numbered", 90),
    (r"L\d?|LN|LONG|LONGITUDINAL|R|RADIAL", "instrument", 0),
    (r"T\d?|TR|TRAN|TRANS|TRANSVERSE", "instrument", 90),
    (r"FN|SN", "fault", 0),
    (r"FP|SP", "fault", 90),
    (r"X", "plan", 0),
    (r"Y", "plan", 90),
)
_ENDING = re.compile(
    r"(.*?)(?:[-_. ]+((?i:[a-z]{1,10}|[a-z]{1,2}\d|[neu]-[swd])|[NS]\d\d[EW]"
    rf"|{_SEED}[ZNE12][.-]?(?:\d\d|--))"
    r"|(\d{3}|UP|DWN|UD|NS|EW|H[12]))"
)


class Orientation(NamedTuple):
    """An azimuth, in degrees, within a frame such as "compass" or "fault"; or "vertical"."""

    frame: str
    azimuth: float

    @property
    def is_vertical(self) -> bool:
        """Whether the component points up or down."""
        return self.frame == "vertical"

    def crosses(self, other: Orientation) -> bool:
        """Return whether the two are horizontal and at right angles."""
        angle = (self.azimuth - other.azimuth) % 180
        return self.frame == other.frame and abs(angle - 90) <= _SKEW


def _word_and_place(label: str) -> tuple[str, str]:
    words = re.findall(r"[A-Z\d][A-Z\d.-]*", label.upper().rpartition(":")[2])
    word = words[0] if words else ""
    if found := _LOCATED.fullmatch(word):
        return found["code"] or found["last"], (found["place"] or found["before"] or "").strip("-")
    return word, ""


def without_location(label: str) -> str:
    """Return a label such as "HNE00" without the code of its sensor's place."""
    word, place = _word_and_place(label)
    return word if place else label


def sensor_of(label: str) -> str:
    """Return what tells a channel's sensor from others at its station, or "".

    KiK-net has one in a borehole, 1, and one at the surface, 2. SEED codes name theirs.
    """
    word, place = _word_and_place(label)
    if kiknet := re.fullmatch(r"(?:N-?S|E-?W|U-?D)(\d)", word):
        return kiknet[1]
    return word[:2] + place if re.fullmatch(rf"{_SEED}[ZNE12]", word) else ""


def orientation_of(label: str) -> Orientation | None:
    """Return the orientation that a label such as "CHAN 1: 90 DEG" or "HNZ" states."""
    word = _word_and_place(label)[0]
    if re.fullmatch(r"\d{1,3}(\.\d*)?", word) and float(word) <= 360:
        return Orientation("compass", float(word))
    if bearing := re.fullmatch(r"([NS])(\d\d?)([EW])", word):
        clockwise = (bearing[1] == "N") == (bearing[3] == "E")
        return Orientation("compass", float(bearing[2]) * (1 if clockwise else -1))
    for pattern, frame, azimuth in _AXES:
        if re.fullmatch(pattern, word):
            return Orientation(frame, azimuth)
    return None


def split_name(stem: str) -> tuple[str, str]:
    """Return a file's stem without the component at its end, and that component's label or ""."""
    stem = re.sub(r"(_matched|_scaled|\.cor)+$", "", stem)
    ending = _ENDING.fullmatch(stem)
    label = (ending[2] or ending[3]) if ending else ""
    return (ending[1].rstrip("-_. "), label) if ending and orientation_of(label) else (stem, "")
