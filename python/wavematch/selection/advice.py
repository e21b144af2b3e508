"""Warnings about a chosen set, in words that say what to do."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from ..errors import named
from ..printing import some
from ..validation import Array
from .libraries.library import ROUNDING, Chosen, Library
from .options import SelectionOptions
from .outside import RIGID, TWICE, SpectraBelowRange
from .screening import Flaws
from .trial import TrialOutcome

_USUAL_SCALE = 4.0


def about_records(
    records: tuple[Chosen, ...], library: Library, options: SelectionOptions, longest: float
) -> Iterator[str]:
    """Yield warnings about the records' usable periods, scales, earthquakes and pulses."""
    reach = longest * (1 - ROUNDING)
    if short := [record.name for record in records if (record.usable_period or np.inf) < reach]:
        yield f"Not usable up to {longest:g} s, for the way they were filtered: {some(short)}."
    if unknown := [record.name for record in records if record.usable_period is None]:
        which = some(unknown) if len(unknown) < len(records) else "the chosen records"
        way_out = "" if library.tables else f" For PEER's records, give {named('flatfile')}."
        yield f"The longest usable period of {which} is not known.{way_out}"
    scales = [record.scale for record in records]
    if options.filters.max_scale is None and max(scales) > _USUAL_SCALE:
        yield f"The scales reach {max(scales):.3g}. To limit them, give {named('max_scale')}."
    event, number = Counter(record.event for record in records).most_common(1)[0]
    if event and options.filters.max_per_event is None and number > max(len(records) / 2, 3):
        yield f"{number} of the records are of {event}. For fewer, give {named('max_per_event')}."
    if options.filters.pulse_periods and not any(record.pulse_period for record in records):
        yield f"None of the chosen records has a pulse. To have some, give {named('pulses')}."


def _no_choice(settled: bool) -> str:
    return "The library leaves no choice" if settled else "The trial matches found no better set"


def about_below(
    names: Sequence[str],
    shares: Array,
    below: SpectraBelowRange,
    way_out: str,
    *,
    ranking: bool,
    settled: bool,
) -> Iterator[str]:
    """Yield a warning if records are over the ceiling below the range, by their `shares` of it."""
    spread = bool((below.ceiling > TWICE * below.target_psa * (1 + ROUNDING)).any())
    if over := [name for name, share in zip(names, shares, strict=True) if share > 1]:
        limit = "twice the target" + (" and its band of scatter" if spread else "")
        height = "" if spread else f", by up to {TWICE * shares.max():.2f} times it"
        cause = "PEER's ranking looks only at the range" if ranking else _no_choice(settled)
        way_out = f"Leave out {named('ranking')}." if ranking else way_out
        yield (
            f"{cause}: {len(over)} of the records are over {limit} below the range{height}: "
            f"{some(over)}. Higher modes and equipment feel that. {way_out} Or begin the "
            "range at a shorter period."
        )
    elif spread and below.median_ratio > TWICE:
        yield (
            f"The set's median is {below.median_ratio:.2f} times the target below the range. "
            "Higher modes and equipment feel that. Begin the range at a shorter period."
        )


def about_reach(library: Library, first: float) -> Iterator[str]:
    """Yield a warning if the library's spectra do not reach from the range down to the PGA."""
    if (shortest := library.periods[0]) > RIGID and first >= shortest * (1 - ROUNDING):
        yield (
            f"The library's spectra begin at {shortest:g} s, so the records are not judged below "
            "that. Look at their PGA, or give the records themselves."
        )


def about_flaws(names: Sequence[str], flaws: Flaws, way_out: str) -> Iterator[str]:
    """Yield a warning for each flaw that some of the records have."""
    for words, has in flaws.items():
        if flawed := [name for name, own in zip(names, has, strict=True) if own]:
            yield (
                f"{_no_choice(True)}: {len(flawed)} of the records are {words}, which a match "
                f"would warn of: {some(flawed)}. {way_out}"
            )


def about_trials(
    names: Sequence[str],
    outcomes: Sequence[TrialOutcome],
    way_out: str,
    *,
    final: bool,
    settled: bool,
) -> Iterator[str]:
    """Yield a warning if a trial warned of some records. A `final` match says itself of what."""
    warned = [(name, own) for name, own in zip(names, outcomes, strict=True) if own.warnings]
    if warned:
        yield (
            f"{_no_choice(settled)}: {len(warned)} of the records are taken though a match warns "
            f"of them: {some([name for name, _ in warned])}. {way_out}"
        )
    if not final:
        yield from (f"{name}, in a trial match: {own.warnings[0]}" for name, own in warned)


def about_others(library: Library, chosen: Sequence[str]) -> Iterator[str]:
    """Yield the library's notes that name a record which was not chosen, or none that was."""
    others = {entry.name for entry in library.entries} - set(chosen)
    for note in library.notes:
        named = {word.strip(",:.") for word in note.split()}
        if named & others or not any(name in note for name in chosen):
            yield note
