"""Motions that are each listed once, under names that can be those of files."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..errors import WavematchError
from ..formats.files import safe_stem
from ..motion import Motion
from .component_file import ComponentFile


def refuse_repeats(motions: list[Motion[ComponentFile]]) -> None:
    """Refuse a record that stands in two places."""
    seen = set()
    for component in (part for motion in motions for part in motion.components):
        if component.record is not None:
            continue
        key = os.path.realpath(component.path), str(component.reading.get("channel"))
        if key in seen:
            raise WavematchError(
                f"{component.path} is listed twice. Remove one, or give each its own channel."
            )
        seen.add(key)


def distinctly_named(motions: Iterable[Motion[ComponentFile]]) -> Iterator[Motion[ComponentFile]]:
    """Yield the motions under names that are safe and distinct as the names of files."""
    motion_names: set[str] = set()
    names: set[str] = set()
    for motion in motions:
        parts = [replace(part, name=_new_name(part.name, names)) for part in motion.components]
        count = len(motion.horizontals)
        yield replace(
            motion,
            name=_new_name(motion.name, motion_names),
            horizontals=tuple(parts[:count]),
            vertical=parts[count] if parts[count:] else None,
        )


def _new_name(text: str, taken: set[str]) -> str:
    # Short enough to keep a number and an ending when it becomes a file's stem.
    stem = name = safe_stem(text.encode(errors="replace")[:100].decode(errors="ignore"))
    copy = 1
    while name.casefold() in taken:
        copy += 1
        name = f"{stem}_{copy}"
    taken.add(name.casefold())
    return name
