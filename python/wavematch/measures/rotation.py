"""The directions of a horizontal pair, and turning it."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from ..errors import WavematchError
from ..orientation import Orientation, orientation_of
from ..record import Record
from ..validation import finite_number
from .spectrum import require_pair, stacked

# An orientation tells only an axis. These labels point down its other way.
_REVERSED = re.compile(r"(.*:)?\W*(S|W|SOUTH|WEST|S\d\d?[EW])\b[^:]*", re.IGNORECASE)


def azimuth_of(label: str) -> float | None:
    """Return where a channel such as "CHAN 1: 90 DEG" or "S16E" points, clockwise from north."""
    found = orientation_of(label)
    # A lone 1, 2 or 3 counts the channels.
    if found is None or found.frame != "compass" or label in ("1", "2", "3"):
        return None
    return float(found.azimuth + 180 * bool(_REVERSED.fullmatch(label))) % 360


class Bearing(NamedTuple):
    """The azimuth of h1, in degrees, and whether h2 lies clockwise of it (1) or not (-1)."""

    azimuth: float
    sense: int

    def azimuth_at(self, degrees: float) -> float:
        """Return the azimuth of the direction that is `degrees` from h1 towards h2."""
        return (self.azimuth + self.sense * degrees) % 360

    def angle_to(self, azimuth: float) -> float:
        """Return the turn from h1 towards h2, from -180 to 180 degrees, that ends at `azimuth`."""
        return (self.sense * (azimuth - self.azimuth) + 180) % 360 - 180


def bearing_of(h1: Record, h2: Record) -> Bearing | None:
    """Return how a pair lies, if its channels state two azimuths at a right angle."""
    first, second = azimuth_of(h1.channel), azimuth_of(h2.channel)
    if first is None or second is None:
        return None
    if not Orientation("compass", first).crosses(Orientation("compass", second)):
        return None
    return Bearing(first, 1 if (second - first) % 360 < 180 else -1)


def is_vertical(record: Record) -> bool:
    """Return whether the record's channel says that it is."""
    found = orientation_of(record.channel)
    return found is not None and found.is_vertical


def require_horizontal(*pair: Record) -> None:
    """Refuse a pair in which one is labelled as a vertical."""
    for record in filter(is_vertical, pair):
        raise WavematchError(
            f"The channel {record.channel!r} is a vertical. Give the two horizontal components."
        )


def rotate(h1: Record, h2: Record, degrees: float) -> tuple[Record, Record]:
    """Return the same motion on axes turned by `degrees`, from `h1` towards `h2`.

    The first result is h1 cos + h2 sin, and the second h2 cos - h1 sin. Where both channels state
    their azimuths, so do the results'. The components start together; the shorter is padded.
    """
    require_pair(h1, h2)
    degrees = finite_number("degrees", degrees)
    require_horizontal(h1, h2)
    bearing = bearing_of(h1, h2)
    if bearing is None and None not in (azimuth_of(h1.channel), azimuth_of(h2.channel)):
        raise WavematchError(
            f"The channels {h1.channel!r} and {h2.channel!r} are not at a right angle, so they "
            "cannot be turned. Give the two horizontal components of one recording."
        )
    cos, sin = _cos_sin(degrees)
    first, second = stacked([h1.acc, h2.acc])
    turned = []
    for number, (old, acc) in enumerate(
        [(h1, cos * first + sin * second), (h2, cos * second - sin * first)]
    ):
        name, channel = old.name, old.channel
        if degrees % 360:
            # Names often end in an azimuth, which no longer holds.
            name = name and f"{name}_turned{degrees:g}deg"
            channel = f"turned {degrees:g} deg from h{number + 1}"
            if bearing is not None:
                channel = _label(bearing.azimuth_at(degrees + 90 * number))
        labels = {
            "name": name,
            "event": old.event,
            "station": old.station,
            "date": old.date,
            "channel": channel,
        }
        turned.append(Record(acc, h1.dt, units="m/s2", **labels))
    return turned[0], turned[1]


def _cos_sin(degrees: float) -> tuple[float, float]:
    """Return them with exact zeros at right angles."""
    quarters, rest = divmod(degrees % 360, 90)
    turn = 1j ** int(quarters) * complex(math.cos(math.radians(rest)), math.sin(math.radians(rest)))
    return turn.real, turn.imag


def _label(azimuth: float) -> str:
    return f"{round(azimuth, 2) % 360:06.2f}".rstrip("0").removesuffix(".")
