"""Reading target spectra, whatever their format."""

from __future__ import annotations

from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import WavematchError
from ..target import Target
from ..validation import fields_in
from .agencies import esm
from .choice import chosen_index
from .file_spectrum import FileSpectrum, TargetOptions, to_target
from .files import PathLike, read_bytes
from .records import record_format
from .registry import TARGET_READERS
from .source import Source
from .tables.blocks import read_blocks
from .tables.cells import Table
from .tables.columns import is_positive, names_spectrum
from .tables.words import tags
from .text import one_line

# A spectrum in falling order can start like these formats, with a whole number and a fraction.
_LIKE_TABLES = ("table", "deepsoil", "rspmatch")


class TargetInFile(NamedTuple):
    """A target, with what was understood from its file. `units` is None if that was silent."""

    target: Target
    format: str
    units: str | None
    notes: tuple[str, ...]


def read_target(
    path: PathLike,
    *,
    units: str | None = None,
    damping: ArrayLike | None = None,
    spectrum: str | int | None = None,
    interpolation: str | None = None,
    axis: str | None = None,
    sheet: str | None = None,
    skip_lines: int | None = None,
) -> Target:
    """Read a target spectrum from a file.

    The format is recognised from the content. The options supply what the file does not say, and
    one that contradicts the file is an error. Units are never guessed.

    Parameters
    ----------
    path : str or Path
        The file: a table in text or in a workbook, or the output of a hazard program.
    units : str, optional
        The units of the ordinates, such as "g". Units of velocity mean that they are
        pseudo-velocities, and units of length that they are spectral displacements.
    damping : float or list of float, optional
        The damping ratio of the file's spectrum, or one for each column. If neither this nor the
        file gives it, it is 0.05. In a file that states several, it picks among them. It converts
        nothing: for that, use `scale_damping`.
    spectrum : str or int, optional
        In a file that has several spectra, the name of the one to read or its position from 1.
    interpolation : {"loglog", "linear"}, optional
        The axes on which the target runs straight between its periods. By default they are linear
        for the multi-period spectrum of ASCE 7-22, and logarithmic for any other.
    axis : {"period", "frequency"}, optional
        What the first column holds, in a table that has no headings.
    sheet : str, optional
        The sheet of a workbook, if several hold numbers.
    skip_lines : int, optional
        The number of lines at the top to leave unread. Whatever they state is ignored.

    Returns
    -------
    Target
        The spectrum, as pseudo-acceleration in m/s^2 against period in s.

    Examples
    --------
    >>> import numpy as np
    >>> import wavematch as wm
    >>> table = [[0, 0.4], [0.2, 1.0], [0.6, 1.0], [3.0, 0.2]]
    >>> np.savetxt("site.csv", table, delimiter=",", header="T (s),Sa (g)")
    >>> wm.read_target("site.csv").periods.tolist()
    [0.0, 0.2, 0.6, 3.0]
    """
    return parse_target(str(path), read_bytes(path), **fields_in(locals(), TargetOptions))


def parse_target(name: str, data: bytes, **options: Any) -> Target:
    """Do what `read_target` does, on a file's name and content."""
    return target_in(Source(name, data), TargetOptions(**options)).target


@np.errstate(over="ignore", invalid="ignore")  # What overflows is refused in the end.
def target_in(source: Source, options: TargetOptions) -> TargetInFile:
    """Return the chosen spectrum of a file."""
    source = source.skipping(options.skip_lines)
    if other := _record_only(source):
        raise source.error(f"this is a record's file ({other}), not a table of a target spectrum.")
    format = _target_format(source, options.sheet)
    spectra = TARGET_READERS[format].read(source, options)
    chosen = _chosen(source, spectra, options)
    several = sum(not spectrum.refusal for spectrum in spectra) > 1
    name = f"{source.stem}: {chosen.label}" if several and chosen.label else source.stem
    target, notes = to_target(source, chosen, options, one_line(name))
    return TargetInFile(
        target, format, chosen.unit.name if chosen.unit else None, notes + source.notes
    )


@np.errstate(over="ignore", invalid="ignore")
def holds_target(source: Source, sheet: str | None = None) -> bool:
    """Return whether a file looks like a target's, not a record's."""
    if _record_only(source):
        return False
    if _target_format(source, sheet) != "table":
        return True
    table = Table(source, sheet=sheet)
    try:
        block = next(read_blocks(table, several=True, most=2000))
    except WavematchError:
        return False
    return names_spectrum(block) or (is_positive(block) and "TIME" not in tags(block.headings[0]))


def _record_only(source: Source) -> str:
    """Return the file's format if that is one of records alone, or else ""."""
    format = record_format(source)
    shared = format in _LIKE_TABLES or (format == "esm" and esm.recognise_spectrum(source, []))
    return "" if shared else format


def _target_format(source: Source, sheet: str | None) -> str:
    head = list(islice(Table(source, sheet=sheet), 8))
    return next(name for name, reader in TARGET_READERS.items() if reader.recognise(source, head))


def _chosen(source: Source, spectra: list[FileSpectrum], options: TargetOptions) -> FileSpectrum:
    defaults = [spectrum for spectrum in spectra if spectrum.is_default]
    defaults = defaults or [spectrum for spectrum in spectra if not spectrum.refusal] or spectra[:1]
    if options.spectrum is None and len(defaults) == 1:
        return defaults[0]
    labels = [one_line(spectrum.label) for spectrum in spectra]
    option = "spectrum= (--target-spectrum)"
    return spectra[chosen_index(source, "spectrum", labels, options.spectrum, option)]
