"""What a suite returns. It holds no record: those are in the files that it names."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..codes.result import CheckResult
from ..codes.result import as_text as check_as_text
from ..inputs.component_file import Failure
from ..matching.result import MEASURE_NAMES
from ..printing import aligned, html_list, html_summary
from .members import MOTION_HEADINGS, SuiteMotion, SuiteSpectra, motion_row

_MODE_WORDS = {
    "each": "each motion matched",
    "mean": "only the mean matched",
    "scale": "amplitude scaling only",
}
_MOST_ROWS = 30


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SuiteResult:
    """A suite as it was saved in the folder `out`.

    `mode` is "each", "mean" or "scale". `check` judges the saved files against the code, if one
    was given. `failures` are the records that are not in the suite, and `skipped` the entries of a
    folder that hold no acceleration. `options` has every option as it was used.
    """

    out: Path
    mode: str
    code: str | None
    tolerance: float
    options: dict[str, Any]
    motions: tuple[SuiteMotion, ...]
    horizontal: SuiteSpectra
    vertical: SuiteSpectra | None
    check: CheckResult | None
    failures: tuple[Failure, ...]
    skipped: tuple[Path, ...]
    warnings: tuple[str, ...]

    @property
    def directions(self) -> dict[str, SuiteSpectra]:
        """The spectra under "horizontal" and, if verticals were matched, "vertical"."""
        both = {"horizontal": self.horizontal, "vertical": self.vertical}
        return {name: spectra for name, spectra in both.items() if spectra is not None}

    @property
    def converged(self) -> bool:
        """Whether each motion is within `tolerance` in mode "each", and else the suite's mean."""
        if self.mode == "each":
            return all(motion.converged for motion in self.motions)
        found = (misfit for spectra in self.directions.values() for misfit in spectra.misfit)
        return all(misfit.worst <= self.tolerance for misfit in found)

    @property
    def passed(self) -> bool:
        """Whether no record failed, and the code's rules or, with no code, the tolerance is met."""
        return not self.failures and (self.converged if self.check is None else self.check.passed)

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        motions, cut = _shown(self)
        rows = [MOTION_HEADINGS, *map(motion_row, motions)]
        check = "" if self.check is None else self.check._repr_html_()
        summary = html_summary([verdict(self), *findings(self)], rows)
        return summary + html_list([*cut, *notes(self)]) + check


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def verdict(result: SuiteResult) -> str:
    """Return one sentence that says whether the suite does what was asked."""
    size = f"{_count(len(result.motions), 'motion')}, {_MODE_WORDS[result.mode]}"
    within = f"within {100 * result.tolerance:g}% of the target"
    if result.check is not None:
        met = "meet every rule that is checked" if result.check.passed else "do not meet the code"
        state = f"the saved files {met}"
    elif result.mode != "each":
        state = f"the mean is {'' if result.converged else 'not '}{within}"
    else:
        missed = sum(not motion.converged for motion in result.motions)
        state = f"{missed} not {within}" if missed else f"each is {within}"
    left_out = f"; {len(result.failures)} left out" if result.failures else ""
    return f"{'Passed' if result.passed else 'Not passed'}: {size}; {state}{left_out}."


def findings(result: SuiteResult) -> list[str]:
    """Return sentences on the mean's fit, the scatter and how much the records changed."""
    lines = []
    for direction, spectra in result.directions.items():
        first, last = spectra.period_range
        ratios = spectra.mean_psa / spectra.target_psa
        low, high = (
            f"{ratios.flat[at]:.3f} (at {spectra.periods[at % spectra.periods.size]:.3g} s)"
            for at in (ratios.argmin(), ratios.argmax())
        )
        aim = "" if spectra.margin == 1 else f", aiming at {spectra.margin:g} times the target"
        lines += [
            f"{direction.capitalize()} {MEASURE_NAMES[spectra.measure]} from {first:g} to {last:g} "
            f"s{aim}.",
            f"  Mean over the target: {low} to {high}.",
        ]
        if len(spectra.names) > 1:
            lines.append(
                f"  Scatter (standard deviation of ln PSA): {spectra.seed_scatter.mean():.3f} "
                f"before, {spectra.scatter.mean():.3f} after."
            )
    if result.mode != "scale":
        records = [record for motion in result.motions for record in motion.records]
        changes = [record.change for record in records]
        lines.append(
            f"Change from the scaled seeds (RMS of acceleration): median {np.median(changes):.0%}, "
            f"largest {max(changes):.0%}."
        )
    return lines


def notes(result: SuiteResult) -> list[str]:
    """Return every failure and warning."""
    return [
        *(f"{failure.name} is left out. {failure.reason}" for failure in result.failures),
        *result.warnings,
        *(() if result.check is None else result.check.warnings),
        *(f"{motion.name}: {text}" for motion in result.motions for text in motion.warnings),
    ]


def _shown(result: SuiteResult) -> tuple[Sequence[SuiteMotion], list[str]]:
    if len(result.motions) <= _MOST_ROWS:
        return result.motions, []
    worst = sorted(result.motions, key=lambda motion: -motion.worst_misfit)[:_MOST_ROWS]
    return worst, [f"These are the {_MOST_ROWS} motions farthest from the target."]


def as_text(result: SuiteResult, *, warnings: bool = True) -> str:
    """Return the summary as plain text."""
    motions, cut = _shown(result)
    table = aligned([MOTION_HEADINGS, *map(motion_row, motions)], left=1)
    lines = [verdict(result), *findings(result), "", *table, *cut]
    if result.check is not None:
        lines += ["", check_as_text(result.check, warnings=False)]
    return "\n".join(lines + [f"warning: {text}" for text in notes(result) if warnings])
