"""Flaws of a recording that spoil its spectrum: drift, a lone spike and clipping.

No test depends on the record's scale. The limits leave room around processed records.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ..baseline import FEWEST_SAMPLES, correct_baseline
from ..record import Record
from ..validation import Array
from .intensity import pga, pgd, pgv

# Shares of the PGV: the velocity at the end, and the highest point of the line fitted to it.
_MOST_LAST_VELOCITY, _MOST_TREND = 0.05, 0.2
_MOST_GROWTH = 3.0  # the PGD over that of the corrected record
_SPIKE_RATIO = 2.5  # to every sample around it
_SPIKE_SHARE = 0.2  # of the PGA, below which a spike does no harm
_SPIKE_WIDTH = 2  # samples on each side that may belong to it
_AROUND, _FEWEST_AROUND = 2.0, 20  # s, and samples
_SPIKE_CANDIDATES = 30
_FLAT, _JUST_BELOW = 0.999, 0.97  # of an extreme
_FEWEST_LEVELS = 100  # of 1,000 up to the peak; a coarser record is flat by its rounding
_FLAW = re.compile(r"""(?:record|seed) (['"].*?['"]) (drifts|has a lone spike|looks clipped)""")


def flaw_warnings(record: Record) -> Iterator[str]:
    """Yield a warning for each flaw of a record as it was read."""
    yield from drift_warnings(record)
    yield from sample_warnings(record)


def drift_warnings(record: Record) -> Iterator[str]:
    """Yield a warning if the displacement runs away. A permanent offset is no drift."""
    if record.acc.size < FEWEST_SAMPLES or not (peak := pgv(record)):
        return
    line = np.linspace(-1, 1, record.acc.size)
    trend = abs(record.vel.mean()) + abs(np.sum(line * record.vel)) / np.sum(line**2)
    if abs(record.vel[-1]) < _MOST_LAST_VELOCITY * peak and trend < _MOST_TREND * peak:
        return
    if pgd(record) > _MOST_GROWTH * (corrected := pgd(correct_baseline(record))):
        yield (
            f"{record_label(record)} drifts: its displacement runs to {pgd(record):.3g} m, and "
            f"only to {corrected:.3g} m without the drift. That can raise its spectrum at long "
            "periods. Correct it with correct_baseline (wavematch convert --baseline)."
        )


def sample_warnings(record: Record) -> Iterator[str]:
    """Yield warnings of a lone spike and of clipping, which no correction of the baseline mends."""
    if (spike := _spike(record)) is not None:
        yield (
            f"{record_label(record)} has a lone spike at {spike * record.dt:.6g} s, over "
            f"{_SPIKE_RATIO:g} times any sample near it. That raises its spectrum at short "
            "periods. Look at the history, and mend the sample or use another record."
        )
    if count := _clipped(record.acc, pga(record)) + _clipped(-record.acc, pga(record)):
        yield (
            f"{record_label(record)} looks clipped: {count:,} samples lie flat at its extremes, so "
            "its true peaks are lost. Look at the history, and prefer another record."
        )


def unsaid(texts: Iterable[str], said: Iterable[str] = ()) -> Iterator[str]:
    """Yield `texts`, but for those on a record's flaw that `said` or an earlier one tells of."""
    known = {found.groups() for text in said if (found := _FLAW.search(text))}
    for text in texts:
        found = _FLAW.search(text)
        if found is None or found.groups() not in known:
            yield text
        if found:
            known.add(found.groups())


def record_label(record: Record) -> str:
    """Return the words that begin a warning about a record."""
    return f"The record {record.name!r}" if record.name else "The record"


def told_apart(records: Sequence[Record]) -> list[str]:
    """Return the records' names, with the channel of those that share one."""
    counts = Counter(record.name for record in records)
    return [f"{r.name} {r.channel}".strip() if counts[r.name] > 1 else r.name for r in records]


def _spike(record: Record) -> int | None:
    """Return the index of the largest lone spike."""
    size = np.abs(record.acc - np.median(record.acc))
    if size.size < 2 * _FEWEST_AROUND:
        return None
    reach = max(round(_AROUND / record.dt), _FEWEST_AROUND)
    sharpness = np.abs(np.diff(np.pad(record.acc, 1, mode="reflect"), 2))
    sharpest = np.argpartition(sharpness, -_SPIKE_CANDIDATES)[-_SPIKE_CANDIDATES:]
    least = _SPIKE_SHARE * size.max()
    for at in sorted(sharpest.tolist(), key=lambda at: (-size[at], at)):
        if size[at] <= least:
            break
        before = size[max(at - reach, 0) : max(at - _SPIKE_WIDTH, 0)]
        after = size[at + _SPIKE_WIDTH + 1 : at + reach + 1]
        if size[at] > _SPIKE_RATIO * max(before.max(initial=0), after.max(initial=0)):
            return int(at)
    return None


def _clipped(acc: Array, peak: float) -> int:
    """Return how many samples pile up at the top, where a true peak has more just below it."""
    top = acc.max()
    if top <= peak / 2:
        return 0
    flat = acc >= _FLAT * top
    count, below = int(flat.sum()), int(np.sum(~flat & (acc >= _JUST_BELOW * top)))
    twos = flat[1:] & flat[:-1]
    has_plateau = (twos[1:] & twos[:-1]).any() or (twos.any() and count >= 6)
    if not has_plateau or count <= 2 * below:
        return 0
    return count if np.unique(np.round(1000 * acc / peak)).size >= _FEWEST_LEVELS else 0
