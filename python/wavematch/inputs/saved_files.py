"""What we have recorded about the files that we saved, so that none is read in another way."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ..errors import WavematchError
from ..formats.channel import ReadOptions
from ..formats.documents import decode
from ..formats.files import is_file, list_folder, read_bytes, sha256
from ..units import UNITS, unit_of
from .summary import MotionSummary, blamed_on, read_summary

SUMMARIES = "summaries"
_NUMBER = r"(\d+\.?\d*(?:[eE][-+]?\d+)?|\.\d+)(?=\s|;|$)"


class SavedFile(NamedTuple):
    """What a motion's summary says of one of its records. `scripts` has the hashes of its own."""

    units: str
    dt: float
    quantity: str
    sha256: str
    scaled: bool
    summary: Path
    scripts: dict[str, str]


class TimeSeries(NamedTuple):
    """What an OpenSees script makes of a file. `units` and `quantity` are from its comment."""

    dt: float
    factor: float
    units: str | None
    quantity: str | None


def summaries_in(folder: Path) -> list[Path]:
    """Return the paths of the motions' summaries in a suite's folder."""
    try:
        return [path for path in list_folder(folder / SUMMARIES) if path.suffix == ".json"]
    except WavematchError:
        return []


def saved_files(folder: Path) -> dict[str, SavedFile]:
    """Return, by name, the records that a suite has saved in `folder`, finished or not."""
    files = {}
    for path in summaries_in(folder):
        if decode(read_bytes(path), MotionSummary.kind) is None:
            continue
        summary = read_summary(path, MotionSummary)
        with blamed_on(path):
            scaled = summary.matches[0].options["method"] == "scale"
            for own in summary.records:
                script = Path(own.file).with_suffix(".tcl").name
                files[own.file] = SavedFile(
                    unit_of(own.quantity, own.units).name,
                    own.dt_s,
                    own.quantity,
                    summary.files[own.file],
                    scaled,
                    path,
                    {script: summary.files[script]} if script in summary.files else {},
                )
    return files


def saved_as(name: str, files: dict[str, SavedFile]) -> SavedFile | None:
    """Return the one of `files` with this name, which Windows and macOS take in any case."""
    alike = (own for known, own in files.items() if known.casefold() == name.casefold())
    return files.get(name) or next(alike, None)


def time_series(path: Path) -> TimeSeries | None:
    """Return how the script beside a file of values loads it, if there is one that plainly does."""
    if not is_file(script := path.with_suffix(".tcl")):
        return None
    lines = read_bytes(script).decode(errors="replace").splitlines()
    loads = rf'\s*timeSeries\s+Path\s[^#]*-filePath\s+["{{]?{re.escape(path.name)}["}}]?(\s|;|$)'
    if len(found := [line for line in lines if re.match(loads, line)]) != 1:
        return None
    command, _, comment = found[0].partition("#")
    if "-factor" not in command:
        command += " -factor 1"
    dt, factor = (re.search(rf"{flag}\s+{_NUMBER}", command) for flag in ("-dt", "-factor"))
    if not (dt and factor and 0 < float(dt[1]) * float(factor[1]) < math.inf):
        return None
    held = re.search(r"holds (\w+) in ([\w/]+)", comment)
    units, quantity = (held[2], held[1]) if held and held[2] in UNITS else (None, None)
    return TimeSeries(float(dt[1]), float(factor[1]), units, quantity)


def as_saved(path: Path, reading: ReadOptions) -> ReadOptions:
    """Return `reading` with the units and the step that a suite or a script has for the file."""
    try:
        changed = (path.parent / SUMMARIES).stat().st_mtime_ns
        saved = saved_as(path.name, _saved_files(path.parent.absolute(), changed))
    except (OSError, ValueError):  # No suite's folder, or a damaged one.
        saved = None
    if saved is not None and saved.sha256 == sha256(read_bytes(path)):
        return agreed(path, reading, saved.quantity, saved.units, saved.dt)
    if (series := time_series(path)) and series.units and series.quantity:
        source = path.with_suffix(".tcl").name
        return agreed(path, reading, series.quantity, series.units, series.dt, f"{source} has it")
    return reading


@lru_cache(maxsize=8)
def _saved_files(folder: Path, changed: int) -> dict[str, SavedFile]:
    return saved_files(folder)


def agreed(
    path: Path,
    reading: ReadOptions,
    quantity: str,
    units: str,
    dt: float,
    source: str = "its suite saved it",
) -> ReadOptions:
    """Return `reading` with these units and this step, or refuse it if it contradicts them."""
    if quantity != "acceleration":
        raise WavematchError(
            f"{path} holds {quantity}, and only acceleration is read or checked. Save it without "
            "quantity= (--quantity), and convert that."
        )
    if reading.sensitivity is not None or reading.response is not None:
        given, recorded = "values are given as counts", f"in {units}"
    elif reading.units is not None and unit_of("acceleration", reading.units).name != units:
        given, recorded = f"units are given as {reading.units}", f"in {units}"
    elif reading.dt is not None and not math.isclose(reading.dt, dt, rel_tol=1e-6):
        given, recorded = f"time step is given as {reading.dt:g} s", f"at {dt:g} s"
    else:
        return replace(reading, units=units, dt=dt)
    raise WavematchError(f"{path}: its {given}, but {source} {recorded}. Leave that out.")
