"""The components of one ground motion."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from .errors import WavematchError
from .record import Record, require_motion

MotionLike: TypeAlias = Record | Sequence[Record]


class Motion(NamedTuple):
    """One or two horizontal records, and perhaps a vertical one."""

    name: str
    horizontals: tuple[Record, ...]
    vertical: Record | None

    def fingerprint(self) -> bytes:
        """Return what tells the same horizontal records, in either order, from any others."""
        parts = sorted(hashlib.sha256(each.acc.tobytes()).digest() for each in self.horizontals)
        return b"".join(parts)

    def label(self, index: int) -> str:
        """Return the name of one horizontal component."""
        return self.name if len(self.horizontals) == 1 else f"{self.name} H{index + 1}"


def as_motions(motions: Record | Iterable[MotionLike]) -> Iterator[Motion]:
    """Yield the motions one at a time. There must be at least one."""
    if isinstance(motions, Record):
        motions = [motions]
    if not isinstance(motions, Iterable) or isinstance(motions, str | bytes):
        raise WavematchError(
            f"motions must be a list of motions, not {type(motions).__name__}. Read files with "
            "read_record."
        )
    number = 0
    for number, given in enumerate(motions, 1):
        yield _motion(given, number)
    if not number:
        raise WavematchError("There are no motions to check. Give at least one.")


def _motion(given: object, number: int) -> Motion:
    records = tuple(given) if isinstance(given, Sequence) else (given,)
    if not 1 <= len(records) <= 3 or not all(isinstance(each, Record) for each in records):
        raise WavematchError(
            f"Motion {number} must be a Record, a pair (h1, h2), or (h1, h2, vertical), but it is "
            f"{given!r:.80}."
        )
    for record in records:
        require_motion(record)
    names = list(dict.fromkeys(record.name for record in records[:2] if record.name))
    if len(names) == 2:
        # PEER's names differ only after the last underscore.
        names[1] = names[1].removeprefix(names[0].rpartition("_")[0] + "_")
    name = " + ".join(names)
    return Motion(name or f"motion {number}", records[:2], records[2] if records[2:] else None)
