"""The motions of a suite: in folders, zips, record files and tables, or given as records."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from ..errors import WavematchError
from ..formats.files import PathLike, as_path, read_bytes
from ..formats.source import Source
from ..motion import Motion
from ..record import Record
from .component_file import ComponentFile, component_at, name_of
from .finding import Listing, find_motions
from .suite_table import is_suite_table, read_suite_table

__all__ = ["Listing", "Seeds", "list_motions"]

Seed: TypeAlias = PathLike | Record
Seeds: TypeAlias = Seed | Iterable[Seed | Sequence[Seed]]


def list_motions(seeds: Seeds, *, ignore: Iterable[PathLike] = (), **reading: Any) -> Listing:
    """Do what `find_motions` does, for tables and records too.

    Among `seeds`, a Record is one motion, and so is `(h1, h2)` or `(h1, h2, vertical)`.
    """
    several = isinstance(seeds, Iterable) and not isinstance(seeds, str | bytes)
    paths, listed = [], []
    for number, given in enumerate(seeds if several else [seeds], 1):  # type: ignore[arg-type]
        if isinstance(given, Record | tuple | list):
            listed.append(_given_motion(given, number, reading))
        else:
            paths.append(as_path(given))
    tables = partial(_table, reading=reading)
    return find_motions(paths, ignore=ignore, listed=listed, read_table=tables, **reading)


def _given_motion(
    given: Record | Sequence[object], number: int, reading: dict[str, Any]
) -> Motion[ComponentFile]:
    seeds = [given] if isinstance(given, Record) else given
    if not 1 <= len(seeds) <= 3 or not all(
        isinstance(s, Record | str | os.PathLike) for s in seeds
    ):
        raise WavematchError(
            f"Motion {number} must be a Record, a path, a pair (h1, h2), or (h1, h2, vertical), "
            f"but it is {given!r:.80}."
        )
    parts = []
    for seed, ending in zip(seeds, ("_H1", "_H2", "_V") if seeds[1:] else ("",), strict=False):
        if isinstance(seed, Record):
            twins = sum(isinstance(other, Record) and other.name == seed.name for other in seeds)
            name = seed.name or f"motion{number}"
            name += ending if twins > 1 or not seed.name else ""
            path = Path("<Record {}>".format(name.replace("/", "_").replace("\0", "")))
            parts.append(ComponentFile(path, name, record=seed))
        else:
            parts.append(component_at(as_path(seed), reading))
    motion = Motion(name_of(parts[:2]), tuple(parts[:2]), parts[2] if parts[2:] else None)
    return motion if parts[1:] else replace(motion, unpaired="it was given alone")


def _table(
    path: Path, named: bool, reading: dict[str, Any]
) -> tuple[list[Motion[ComponentFile]], list[str]] | None:
    try:
        source = Source(str(path), read_bytes(path))
    except WavematchError:
        return None
    if not is_suite_table(source):
        return None
    if not named:
        return [], [f"{path} lists a suite, and is not used. To use it, give its path."]
    return read_suite_table(source, reading)
