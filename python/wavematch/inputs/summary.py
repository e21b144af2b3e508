"""The JSON summaries of a motion and of a suite: their keys, their reader and their writer.

A key with a default may be missing from an older file. One that is UNSET is not written.
docs/suites.md says what each holds.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, TypedDict, TypeVar

import msgspec
from msgspec import UNSET, Struct, UnsetType

from ..errors import WavematchError
from ..formats.documents import (
    SCHEMA_VERSION,
    Document,
    Rows,
    TargetSummary,
    as_plain,
    decode,
    encode,
)
from ..formats.files import read_bytes
from ..matching.result import Misfit
from ..units import Quantity


@dataclass(frozen=True)
class Failure:
    """A file or a motion that is not in the suite.

    Attributes
    ----------
    name : str
        The name of the file or the motion.
    reason : str
        Why it could not be used.
    """

    name: str
    reason: str


class FileSummary(Struct):
    """The content of a file, whose header names its `kind`."""

    kind: ClassVar[str]


class PulseSummary(TypedDict):
    """What became of a seed's pulse. It is a dict, since users get it as one."""

    seed: dict[str, Any]
    scale: float
    amplitude_ratio: float
    period_s: float
    pulse_like: bool
    lost: bool


class RecordSummary(Struct):
    """One saved component."""

    name: str
    input: Document
    file: str
    format: str
    quantity: Quantity
    units: str
    usage: str
    samples: int
    dt_s: float
    correlation: float
    change: float
    intensity: dict[str, float]
    seed_intensity: dict[str, float]
    damage: Document = {}
    seed_damage: Document = {}
    labels: dict[str, str] = {}


class OutsideSummary(Struct):
    """The spectra past the range's ends."""

    periods_s: list[float]
    psa_m_s2: Rows
    seed_psa_m_s2: Rows


class MatchSummary(Struct, kw_only=True):
    """One match, of one component or of a pair."""

    direction: str
    margin: float
    measure: str
    converged: bool | None
    stop_reason: str
    iterations: int
    scale: float
    misfit: list[Misfit]
    seed_misfit: list[Misfit]
    options: Document
    floors_s: list[tuple[float, float]] = []
    pulse: PulseSummary | UnsetType | None = UNSET
    met_to_s: float | UnsetType = UNSET
    structures: Document = {}
    records: list[RecordSummary]
    target: TargetSummary
    periods_s: list[float]
    psa_m_s2: Rows
    seed_psa_m_s2: Rows
    outside: OutsideSummary | UnsetType = UNSET


class MotionSummary(FileSummary):
    """What came out for one motion, and all that is needed to repeat it. `files` has the hashes."""

    kind: ClassVar[str] = "match"
    name: str
    mode: str
    converged: bool | None
    warnings: list[str]
    files: dict[str, str]
    matches: list[MatchSummary]
    outlines: dict[str, Document] | UnsetType = UNSET
    fingerprint: str | UnsetType = UNSET

    @property
    def records(self) -> list[RecordSummary]:
        """The records of all its matches."""
        return [record for match in self.matches for record in match.records]


class ListedRecord(Struct, kw_only=True):
    """A record in the summary of a suite."""

    name: str
    direction: str
    input: Document
    file: str
    sha256: str
    usage: str
    tag: int | None = None
    scale: float
    correlation: float
    change: float


class ListedMotion(Struct, kw_only=True):
    """A motion in the summary of a suite."""

    name: str
    converged: bool | None
    mean_misfit: float
    worst_misfit: float
    worst_period: float
    warnings: list[str]
    turned_deg: float | None = None
    preparation: Document = {}
    pulse: Document | None = None
    seed: Document = {}
    records: list[ListedRecord]


class SpectraSummary(Struct, kw_only=True):
    """The mean and the scatter of one direction."""

    measure: str
    period_range: list[float]
    margin: float
    misfit: list[Misfit]
    seed_misfit: list[Misfit]
    mean: str = "arithmetic"
    floors_s: list[tuple[float, float]] = []
    target: TargetSummary
    periods_s: list[float]
    mean_psa_m_s2: Rows
    seed_mean_psa_m_s2: Rows
    scatter: Rows
    seed_scatter: Rows


class SuiteSummary(FileSummary, kw_only=True):
    """A whole suite, the same whether or not the run was resumed. `files` hashes its tables."""

    kind: ClassVar[str] = "suite"
    passed: bool
    converged: bool
    options: Document
    failures: list[Failure]
    skipped: list[str]
    warnings: list[str]
    check: Document | None
    selection: Document | None = None
    motions: list[ListedMotion]
    horizontal: SpectraSummary
    vertical: SpectraSummary | None
    files: dict[str, str] = {}


Summary = TypeVar("Summary", bound=FileSummary)


def as_file(summary: FileSummary) -> bytes:
    """Return a summary as it is stored."""
    return encode(as_plain(summary))


def read_summary(path: Path, kind: type[Summary]) -> Summary:
    """Return the summary in a file, or say why that is not one."""
    document = decode(read_bytes(path), kind.kind)
    if document is not None and document.get("schema_version") != SCHEMA_VERSION:
        raise WavematchError(
            f"{path} was saved by wavematch {document['wavematch_version']}, in a form that this "
            "version cannot read. Upgrade wavematch."
        )
    with blamed_on(path):
        return msgspec.convert(document, kind)


def summary_if_sound(path: Path, kind: type[Summary]) -> Summary | None:
    """Return the summary in a file, if there is such a file and it is sound."""
    with suppress(WavematchError):
        return read_summary(path, kind)
    return None


@contextmanager
def blamed_on(path: Path) -> Iterator[None]:
    """Turn an error that only nonsense in a summary can cause into one about its file."""
    try:
        yield
    except (LookupError, TypeError, ValueError, AttributeError, msgspec.ValidationError):
        raise WavematchError(
            f"{path} is damaged or was edited. Restore it, or run the suite again."
        ) from None
