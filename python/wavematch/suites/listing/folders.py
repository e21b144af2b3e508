"""The motions of a suite, from folders, record files and tables that list them."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...errors import WavematchError
from ...formats.channel import ReadOptions
from ...formats.files import PathLike, as_path, read_bytes
from ...formats.source import Source
from ...inputs.component_file import ComponentFile, Failure
from ...inputs.naming import distinctly_named, refuse_repeats
from ...inputs.pairing import Found, channels_in, paired
from ...motion import Motion
from .suite_table import is_suite_table, read_suite_table

_NO_RECORDS = (
    ".vt2",
    ".dt2",
    ".json",
    ".html",
    ".png",
    ".pdf",
    ".md",
    ".tcl",
    ".xml",
    ".zip",
    ".gz",
)
_NO_RECORD_NAMES = ("_searchresults", "readme", "thumbs.db", "desktop.ini", ".", "~$")


@dataclass(frozen=True)
class Listing:
    """Motions with distinct names. `motion.components[i].read()` gives a record.

    `failures` are files that could not be read or placed. `skipped` are the entries of a folder
    that hold no acceleration, and `files` is every file that was read.
    """

    motions: tuple[Motion[ComponentFile], ...]
    failures: tuple[Failure, ...]
    skipped: tuple[Path, ...]
    warnings: tuple[str, ...]
    files: tuple[Path, ...]


def list_motions(
    paths: PathLike | Iterable[PathLike], *, ignore: Iterable[PathLike] = (), **reading: Any
) -> Listing:
    """List the motions in folders, record files and tables. No record is kept in memory.

    `ignore` names files in the folders that are no records, such as the target's. `reading` holds
    the options of `read_record`.
    """
    ReadOptions(**reading)
    several = isinstance(paths, Iterable) and not isinstance(paths, str | bytes)
    given = [as_path(path) for path in (paths if several else [paths])]  # type: ignore[union-attr]
    files, skipped = _files(given, {os.path.realpath(path) for path in ignore})
    motions: list[Motion[ComponentFile]] = []
    failures: list[Failure] = []
    warnings: list[str] = []
    channels: list[Found] = []
    for path in files:
        try:
            channels += channels_in(path, reading)
        except WavematchError as error:
            source = _as_table(path)
            if source is None:
                failures.append(Failure(path.name, str(error)))
            elif path in given:
                listed, notes = read_suite_table(source, reading)
                motions += listed
                warnings += notes
            else:
                warnings.append(f"{path} lists a suite, and is not used. To use it, give its path.")
    for found in paired(channels):
        if isinstance(found, Motion):
            motions.append(found)
        else:
            failures.append(found)
    if not motions:
        cause = f" {failures[0].reason}" if failures else " Give records, their folder or a table."
        raise WavematchError(
            f"No records in {', '.join(map(str, given[:3])) or 'the list'}.{cause}"
        )
    refuse_repeats(motions)
    files += [component.path for motion in motions for component in motion.components]
    return Listing(
        tuple(distinctly_named(motions)),
        tuple(failures),
        tuple(skipped),
        tuple(warnings),
        tuple(dict.fromkeys(files)),
    )


def _files(given: list[Path], ignored: set[str]) -> tuple[list[Path], list[Path]]:
    files: dict[str, Path] = {}
    skipped = []
    for path in given:
        try:
            path.stat()
            entries = sorted(path.iterdir(), key=lambda e: e.name) if path.is_dir() else [path]
        except OSError as error:
            raise WavematchError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
        for entry in entries:
            name, real = entry.name.casefold(), os.path.realpath(entry)
            no_record = name.endswith(_NO_RECORDS) or name.startswith(_NO_RECORD_NAMES)
            if entry != path and (no_record or entry.is_dir() or real in ignored):
                skipped.append(entry)
            else:
                files.setdefault(real, entry)
    return list(files.values()), skipped


def _as_table(path: Path) -> Source | None:
    try:
        source = Source(str(path), read_bytes(path))
    except WavematchError:
        return None
    return source if is_suite_table(source) else None
