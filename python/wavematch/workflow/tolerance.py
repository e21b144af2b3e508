"""The check of a saved suite that was made with no code: by what its mode set out to fit."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..codes.bounds import PeakRules
from ..codes.criteria import Assessment, Criteria
from ..codes.damping import REFERENCE
from ..codes.near_fault import PulseRetention
from ..codes.result import CheckResult, Rule, SpectrumCurves
from ..inputs.summary import MotionSummary, SpectraSummary, blamed_on, summary_if_sound
from ..matching.bounds import LIMIT_OPTIONS
from ..matching.lower_bounds import PeriodRanges
from ..matching.options import Options
from ..matching.result import Misfit, misfits
from ..matching.run import match_motions
from ..motion import Motion
from ..record import Record
from ..target import amplified, dampings_of
from ..validation import Array
from .members import mean_spectrum
from .modes import MODES
from .modes.mode import Mode
from .saving.reopening import SavedSuite
from .saving.store import summary_name


def check_tolerance(
    suite: SavedSuite,
    limits: dict[str, Any],
    motions: Iterable[Motion[Record]],
    *,
    threads: int | None,
) -> CheckResult:
    """Judge the records of `suite` anew, by its tolerance, its scatter and its pulses.

    Its limits hold too, or else those that `limits` gives.
    """
    summary, names = suite.summary, []
    with blamed_on(suite.folder):
        mode, tolerance = MODES[summary.options["mode"]], float(summary.options["tolerance"])
    level, up = summary.horizontal, summary.vertical
    horizontal = _Spectra("horizontal", level, threads)
    vertical = up and _Spectra("vertical", up, threads)
    pulses = PulseRetention(Criteria(target=suite.target, seed_pulses=suite.seed_pulses))
    stated = {name: suite.options[name] for name in LIMIT_OPTIONS if name in suite.options} | limits
    peaks = PeakRules(stated)
    for listed, motion in zip(suite.listing.motions, peaks.watch(motions), strict=True):
        names.append(listed.name)
        own = summary_if_sound(suite.folder / summary_name(listed.name), MotionSummary)
        bounds = {
            Path(record.file).stem: tuple(match.floors_s)
            for match in (own.matches if own else ())
            for record in match.records
        }
        horizontal.add(listed.name, motion.horizontals, bounds)
        if vertical and motion.vertical:
            vertical.add(listed.name, [motion.vertical], bounds)
        if suite.options["near_fault"]:
            pulses.add(motion)
    first, last = level.period_range
    found = Assessment(title=f"the suite's tolerance, {mode.words}", period_range=(first, last))
    for spectra in horizontal, vertical:
        if spectra and spectra.names:
            found.rules += spectra.rules(mode, tolerance)
            found.spectra.append(spectra.curves(mode, tolerance))
    if suite.options["near_fault"]:
        pulses.report(found)
    peaks.report(found)
    return CheckResult(
        code="",
        title=found.title,
        target=suite.target,
        vertical_target=suite.vertical_target,
        period_range=found.period_range,
        options={"tolerance": tolerance, "margin": level.margin} | stated,
        motions=tuple(names),
        rules=tuple(found.rules),
        not_checked=("The rules of any code. For those, give code= (--code).", *found.not_checked),
        warnings=tuple(found.warnings),
        spectra=tuple(found.spectra),
        power=(),
        peaks=tuple(peaks.peaks),
        _in_hertz="frequency_range" in suite.options,
    )


class _Spectra:
    """The spectra of one direction, on the periods that a match is judged at."""

    def __init__(self, direction: str, saved: SpectraSummary, threads: int | None) -> None:
        self._direction, self._saved, self._threads = direction, saved, threads
        self._goal = amplified(saved.target.target(), saved.margin)
        self.names: list[str] = []
        self._psa: list[Array] = []
        self._bounds: list[PeriodRanges] = []

    def add(self, name: str, records: Sequence[Record], bounds: dict[str, PeriodRanges]) -> None:
        """Take a motion's records. `bounds` are where the target is only a lower bound, by name."""
        measure = self._saved.measure if records[1:] else "psa"
        options = Options(period_range=self._saved.period_range, method="scale", scale=1.0)
        for part in [records] if measure != "psa" else ([record] for record in records):
            result = match_motions([part], self._goal, measure, options, threads=self._threads)
            self._periods, self._goal_psa = result.periods, result.target_psa
            self.names.append(name if len(part) == len(records) else part[0].name)
            self._psa.append(result.psa)
            self._bounds.append(bounds.get(part[0].name, ()))

    def rules(self, mode: Mode, tolerance: float) -> Iterator[Rule]:
        psa, words = np.array(self._psa), "Misfit of each spectrum"
        judged: list[tuple[str | None, Array, PeriodRanges]]
        judged = list(zip(self.names, psa, self._bounds, strict=True))
        if not mode.fits_each:
            words = f"Misfit of the {'mean' if self._goal.scatter is None else 'median'}"
            judged = [(None, mean_spectrum(psa, self._goal), tuple(self._saved.floors_s))]
        name, worst = max(
            ((name, self._worst(own, bounds)) for name, own, bounds in judged),
            key=lambda found: found[1].worst,
        )
        if dampings_of(self._goal) != (REFERENCE,):
            words += f", at {100 * worst.damping:g}% damping"
        yield self._rule("misfit", words, tolerance, worst.worst, worst.worst_period, "ratio", name)
        if mode.scatter_tolerance:
            scatter = np.log(psa).std(axis=0, ddof=int(len(psa) > 1))
            gaps = np.abs(scatter - self._goal.scatter_at(self._periods)).max(axis=0)
            words, at = "Standard deviation of ln PSA, off the target's", gaps.argmax()
            yield self._rule("scatter", words, mode.scatter_tolerance, gaps[at], self._periods[at])

    def _worst(self, psa: Array, bounds: PeriodRanges) -> Misfit:
        each = misfits(self._periods, psa / self._goal_psa, dampings_of(self._goal), bounds)
        return max(each, key=lambda misfit: misfit.worst)

    def _rule(
        self,
        name: str,
        words: str,
        limit: float,
        achieved: float,
        period: float,
        units: str = "",
        motion: str | None = None,
    ) -> Rule:
        return Rule(
            name=name,
            description=words,
            component=self._direction,
            bound="at most",
            required=limit,
            achieved=float(achieved),
            units=units,
            worst_period=float(period),
            worst_motion=motion,
        )

    def curves(self, mode: Mode, tolerance: float) -> SpectrumCurves:
        """Return the spectra at the damping that is nearest 5%."""
        dampings = dampings_of(self._goal)
        row = int(np.abs(np.subtract(dampings, REFERENCE)).argmin())
        return SpectrumCurves(
            component=self._direction,
            measure=self._saved.measure,
            periods=self._periods,
            names=tuple(self.names),
            psa=np.array(self._psa)[:, row],
            target_psa=self._goal_psa[row] / self._saved.margin,
            lower_limit=(1 - tolerance) * self._goal_psa[row],
            upper_limit=(1 + tolerance) * self._goal_psa[row],
            limits_on="each" if mode.fits_each else "mean",
            geometric=self._goal.scatter is not None,
            damping=dampings[row],
        )
