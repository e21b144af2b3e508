"""What a suite rests on, as a reviewer asks for it: its target, its range and its seeds."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ... import printing
from ...errors import named
from ...selection.result import verdict
from ...target import dampings_of
from ...units import G
from ...workflow.members import SuiteSpectra
from ...workflow.result import SuiteResult
from . import provenance

_PERIODS = np.outer([0.01, 0.1, 1, 10], [1, 1.5, 2, 3, 4, 5, 7.5]).ravel().round(6)
_IN_A_ROW = 12
_SEED_COLUMNS = {
    "event": ("earthquake", ""),
    "year": ("year", ".0f"),
    "station": ("station", ""),
    "magnitude": ("M", ".2f"),
    "rrup_km": ("Rrup (km)", ".1f"),
    "rjb_km": ("Rjb (km)", ".1f"),
    "mechanism": ("mechanism", ""),
    "vs30_m_s": ("Vs30 (m/s)", ".0f"),
    "usable_period_s": ("usable to (s)", ".3g"),
    "seed_pulse_period_s": ("pulse (s)", ".2g"),
    "duration_s": ("D5-95 (s)", ".1f"),
}


def target_tables(result: SuiteResult) -> Iterator[tuple[Any, ...]]:
    """Yield each target's ordinates, at round periods and at the structure's."""
    for direction, spectra in result.directions.items():
        first, last = spectra.period_range
        wanted = np.r_[first, last, _PERIODS, _structure_periods(result)]
        periods, hertz = np.unique(wanted[(wanted >= first) & (wanted <= last)]), result._in_hertz
        if hertz:
            inner = _PERIODS[(_PERIODS * last > 1.001) & (_PERIODS * first < 0.999)]
            periods = np.r_[last, 1 / inner, first]
        parts = np.array_split(periods, -(-periods.size // _IN_A_ROW))
        for own in parts:
            caption = f"{direction.capitalize()} target: {provenance.target_words(spectra.target)}."
            headings = (
                "frequency (Hz)" if hertz else "period (s)",
                *(f"{1 / period if hertz else period:.3g}" for period in own),
            )
            yield headings, list(_ordinates(spectra, own)), caption if own is parts[-1] else ""


def _ordinates(spectra: SuiteSpectra, periods: np.ndarray) -> Iterator[list[str]]:
    target = spectra.target
    for damping, psa in zip(
        dampings_of(target), np.atleast_2d(target.psa_at(periods)), strict=True
    ):
        yield [f"PSA at {100 * damping:g}% (g)", *(f"{value:#.3g}" for value in psa / G)]
    if target.scatter is not None:
        yield ["Std. dev. of ln PSA", *(f"{value:.2f}" for value in target.scatter_at(periods))]


def _structure_periods(result: SuiteResult) -> list[float]:
    given = result.options.get("structure_periods")
    return [] if given is None else np.ravel(given).tolist()


def range_words(result: SuiteResult) -> str:
    """Return how the range of periods came about."""
    fitted, periods = result.horizontal.period_range, _structure_periods(result)
    first, last = fitted if result.check is None else result.check.period_range
    given = any(result.options.get(key) is not None for key in ("period_range", "frequency_range"))
    span = printing.range_words((first, last), hertz=result._in_hertz).removeprefix("from ")
    words = f"The range, {span}, {'was given' if given else 'is set by the code'}."
    if periods:
        listed = " and ".join(f"{period:g}" for period in periods)
        shortest, longest = ("the shortest", "the longest") if periods[1:] else ("it", "it")
        words = (
            f"The structure's first-mode period{'s are' if periods[1:] else ' is'} {listed} s. "
            f"{words} It runs from {first / min(periods):.3g} times {shortest} to "
            f"{last / max(periods):.3g} times {longest}."
        )
    if fitted != (first, last):
        words += f" The records were fitted {printing.range_words(fitted, hertz=result._in_hertz)}."
    return words


def choice_words(result: SuiteResult) -> list[str]:
    """Return how the records were chosen."""
    if result.selection is None:
        return ["The records were given, and wavematch did not choose them."]
    steps = "; ".join(f"{words}: {left:,}" for words, left in result.selection.steps)
    chose, *fit = verdict(result.selection)
    return [
        f"Records left after each step of the choice: {steps}. {chose}",
        f"Before matching, t{' '.join(fit)[1:]}",
    ]


def seed_table(result: SuiteResult) -> tuple[Any, ...]:
    """Return a row for each seed, without the columns that are unknown for all."""
    known = [key for key in _SEED_COLUMNS if any(key in own.seed for own in result.motions)]
    rows = [
        [
            motion.name,
            *(_cell(key, motion.seed.get(key)) for key in known),
            "/".join(dict.fromkeys(f"{record.scale:.3g}" for record in motion.records)),
        ]
        for motion in result.motions
    ]
    caption = "D5-95 and the pulse's period are measured on the horizontal components."
    caption += " A question mark is a fact that no table gave." * any("?" in row for row in rows)
    if unknown := [heading for key, (heading, _) in _SEED_COLUMNS.items() if key not in known]:
        caption += (
            f" Not known: {', '.join(unknown)}. To have them, give {named('flatfile')}, or add "
            "their columns to the table that lists the motions."
        )
    return ("motion", *(_SEED_COLUMNS[key][0] for key in known), "scale"), rows, caption


def _cell(key: str, value: str | float | None) -> str:
    if value is None or isinstance(value, str):
        return value or "?"
    return (
        "none"
        if key == "seed_pulse_period_s" and not value
        else format(value, _SEED_COLUMNS[key][1])
    )
