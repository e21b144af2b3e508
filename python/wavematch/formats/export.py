"""Writing records, whatever their format."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePath

import numpy as np

from ..errors import WavematchError
from ..record import Record
from ..units import UNITS, Quantity, Unit, unit_of
from ..validation import instance_of, one_of
from .channel import Series
from .files import PathLike, as_path, check_distinct, safe_stem, write_files
from .registry import FORMAT_OF_SUFFIX, WRITERS

QUANTITIES: tuple[Quantity, ...] = ("acceleration", "velocity", "displacement")
_PEER_SUFFIXES = dict(zip(QUANTITIES, (".AT2", ".VT2", ".DT2"), strict=True))
_LARGEST_TAG = 99_999_999  # LS-DYNA's ids have up to eight digits.
# These set the velocity beside a displacement apart: no safe stem has an @, and no tag is as high.
_VELOCITY_MARK, _VELOCITY_TAGS = "@velocity", _LARGEST_TAG + 1


@dataclass(frozen=True)
class SavedRecord:
    """What `write_record` wrote. It can be used wherever a path can.

    Attributes
    ----------
    path : Path
        The record's file.
    paths : tuple of Path
        That file, and any script or file of velocities that was written beside it.
    format, quantity, units : str
        The file's format, what it holds, and the units of its values.
    usage : str
        How the solver loads the file. For OpenSees, this is the Tcl to paste into the model.
    """

    path: Path
    paths: tuple[Path, ...]
    format: str
    quantity: str
    units: str
    usage: str

    def __fspath__(self) -> str:
        return str(self.path)


@dataclass(frozen=True)
class Rendered:
    """A record's files by name, not yet on disk. `name` is the one that holds the values.

    Acceleration reads back, in every format, with
    `parse_record(name, files[name], units=units, dt=record.dt)`.
    """

    name: str
    files: dict[str, bytes]
    format: str
    quantity: Quantity
    units: str
    usage: str


def write_record(
    record: Record,
    path: PathLike,
    *,
    format: str | None = None,
    units: str | None = None,
    quantity: str = "acceleration",
    overwrite: bool = False,
    tag: int | None = None,
) -> SavedRecord:
    """Write a record to a file, in the format of a solver or of a database.

    The file is written whole or not at all, and any missing folders are made.

    Parameters
    ----------
    record : Record
        The ground motion.
    path : str or Path
        The file to write. For OpenSees the name loses its spaces, and a .tcl file beside it holds
        the ``timeSeries`` line.
    format : str, optional
        "at2", "csv", "opensees", "etabs", "sap2000", "plaxis", "deepsoil", "abaqus", "lsdyna" or
        "rspmatch". It may be left out if the name ends in .AT2, .csv, .inp, .k or .acc.
    units : str, optional
        The units of the values in the file, such as "g" or "m/s2". By default they are the format's
        usual ones, and the result says which.
    quantity : {"acceleration", "velocity", "displacement"}
        What to write. For OpenSees, a displacement comes with a second file of velocities, which
        the supports need too.
    overwrite : bool
        Whether an existing file may be replaced.
    tag : int, optional
        The record's number in a model, 1 by default. It is the OpenSees tag or the LS-DYNA curve
        id, and it keeps Abaqus names apart. Give each file of one model its own.

    Returns
    -------
    SavedRecord
        The files that were written, their units, and how the solver loads them.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> saved = wm.write_record(record, "quake.txt", format="opensees", tag=2)
    >>> saved.units, [path.name for path in saved.paths]
    ('g', ['quake.txt', 'quake.tcl'])
    """
    path = as_path(path)
    rendered = render_record(
        record, path.name, format=format, units=units, quantity=quantity, tag=tag
    )
    return save(rendered, path.parent, overwrite=overwrite)


def save(
    rendered: Rendered, folder: Path, *, overwrite: bool = False, inputs: Iterable[PathLike] = ()
) -> SavedRecord:
    """Put a rendered record in `folder`."""
    return save_all([rendered], folder, overwrite=overwrite, inputs=inputs)[0]


def save_all(
    rendered: Sequence[Rendered],
    folder: Path,
    *,
    overwrite: bool = False,
    inputs: Iterable[PathLike] = (),
) -> list[SavedRecord]:
    """Put rendered records in `folder`: all of them or, if one is refused, none."""
    check_distinct(folder / name for each in rendered for name in each.files)
    files = {folder / name: data for each in rendered for name, data in each.files.items()}
    write_files(files, overwrite=overwrite, inputs=inputs)
    return [
        SavedRecord(
            folder / each.name,
            tuple(folder / name for name in each.files),
            each.format,
            each.quantity,
            each.units,
            each.usage,
        )
        for each in rendered
    ]


def render_record(
    record: Record,
    name: str,
    *,
    format: str | None = None,
    units: str | None = None,
    quantity: str = "acceleration",
    tag: int | None = None,
) -> Rendered:
    """Return the files that `write_record` would write for the file name `name`."""
    instance_of("record", record, Record)
    if tag is not None and not (isinstance(tag, numbers.Integral) and 1 <= tag <= _LARGEST_TAG):
        raise WavematchError(
            f"tag= (--tag) is {tag!r:.40}, but it must be an integer from 1 to {_LARGEST_TAG:,}."
        )
    format = _format_of(name, format)
    unit = output_unit(format, units, quantity)
    implied = next((q for q, s in _PEER_SUFFIXES.items() if name.upper().endswith(s)), quantity)
    if format == "at2" and implied != quantity:
        raise WavematchError(
            f"{name}: PEER's suffix for {quantity} is {_PEER_SUFFIXES[unit.quantity]}. Change the "
            "name, or quantity= (--quantity)."
        )
    writer = WRITERS[format]
    name, *scripts = file_names(name, format)
    series = _series(record, unit, name, None if tag is None else int(tag))
    if beside := _velocity_name(name, format, quantity):
        own_tag = _VELOCITY_TAGS + (series.tag or 1)
        series = replace(series, velocity=_series(record, UNITS[f"{unit.name}/s"], beside, own_tag))
    usage = writer.usage(series) if writer.usage else ""
    texts = {name: "\n".join(writer.write(series))} | dict.fromkeys(scripts, usage)
    if series.velocity is not None:
        texts[series.velocity.file_name] = "\n".join(writer.write(series.velocity))
    files = {key: f"{text}\n".encode() for key, text in texts.items()}
    return Rendered(name, files, format, unit.quantity, unit.name, usage)


def _series(record: Record, unit: Unit, name: str, tag: int | None) -> Series:
    history = {"acceleration": "acc", "velocity": "vel", "displacement": "disp"}[unit.quantity]
    values = getattr(record, history) / unit.to_si
    # A three-digit exponent would overflow a fixed-width field.
    return Series(record, np.where(np.abs(values) < 1e-98, 0.0, values), unit, name, tag)


def _velocity_name(name: str, format: str, quantity: str) -> str | None:
    if quantity != "displacement" or not WRITERS[format].adds_velocity:
        return None
    return PurePath(name).stem + _VELOCITY_MARK + PurePath(name).suffix


def uses_tag(format: str) -> bool:
    """Return whether a file's content, in `format`, depends on its tag."""
    return WRITERS[one_of("format", format, WRITERS)].tagged


def _format_of(name: str, format: str | None) -> str:
    """Return `format`, or else the one that the suffix of `name` implies."""
    format = FORMAT_OF_SUFFIX.get(PurePath(name).suffix.lower()) if format is None else format
    if format is None:
        raise WavematchError(
            f"The name {name!r} does not imply a format. Give format= (--format), one of: "
            f"{', '.join(WRITERS)}."
        )
    return one_of("format", format.lower() if isinstance(format, str) else format, WRITERS)


def output_unit(format: str, units: str | None = None, quantity: str = "acceleration") -> Unit:
    """Return the unit that a file will have. Call it early, to refuse options that cannot work."""
    writer = WRITERS[one_of("format", format, WRITERS)]
    at = QUANTITIES.index(one_of("quantity", quantity, QUANTITIES))
    unit = None if units is None else unit_of(QUANTITIES[at], units)
    if len(writer.units) == 1 and (at or unit not in (None, UNITS[writer.units[0]])):
        raise WavematchError(
            f"The {format} format holds only acceleration in {writer.units[0]}. Leave out units= "
            "(--out-units) and quantity= (--quantity), or choose another format."
        )
    if writer.refuses_g and unit == UNITS["g"]:
        raise WavematchError(
            f"The {format} format needs the model's units, not g. Give units= (--out-units), such "
            "as m/s2."
        )
    return unit or UNITS[writer.units[at]]


def file_name(text: str, format: str, quantity: str = "acceleration") -> str:
    """Return a safe name, with the format's suffix, for a record that a user calls `text`."""
    unit = output_unit(format, None, quantity)
    suffix = _PEER_SUFFIXES[unit.quantity] if format == "at2" else WRITERS[format].suffix
    return safe_stem(text) + suffix


def file_names(name: str, format: str, quantity: str = "acceleration") -> list[str]:
    """Return the names that rendering to `name` gives, the values' own first."""
    if PurePath(name).name != name or name in ("", ".."):
        raise WavematchError(f"{name!r} is not the name of a file.")
    script = WRITERS[format].script
    if not script:
        return [name]
    name = safe_stem(name)
    if name.lower().endswith(script):
        raise WavematchError(f"{name}: the suffix {script} is kept for the script. Use .txt.")
    return [
        name,
        PurePath(name).stem + script,
        *filter(None, [_velocity_name(name, format, quantity)]),
    ]
