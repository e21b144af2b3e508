"""The default method: fit the spectrum while the record stays near its seed."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from ..validation import Array
from . import tuning
from .component import Waveform
from .measures import Reading, mean_of
from .motion import Motion
from .problem import Adjusted, Grid, Log, Problem, log_periods, raggedness
from .step import multipliers_of_many, multipliers_of_one
from .terms.power import shortfall

# An oscillator counts toward an octave's restraint up to this many octaves from its centre.
_OCTAVE_REACH = 1.2
# Misfits below this are noise to the restraint.
_SMALL_MISFIT = 0.002
# A step that multiplies the mean square of the residuals by more than this is taken back.
_WORST_SETBACK = 2.0
# In comparing two iterates, the worst misfit counts this much beside the mean.
_WORST_MERIT = 0.1
_LARGEST_FILTER_GAIN = 30.0
# Iterations without enough gain before stopping: within the tolerance, and outside it.
_PATIENCE = (3, 12)


class _State(NamedTuple):
    waveforms: list[list[Waveform]]
    reading: Reading
    residuals: Array  # of every row
    tops: Array  # the residuals of the spectral values alone
    ratios: Array  # the spectrum over the target


class _Search:
    """Levenberg-Marquardt iterations on one grid after another."""

    def __init__(self, problem: Problem) -> None:
        self.motions = [Motion(seeds, problem) for seeds in problem.motions]
        components = [component for motion in self.motions for component in motion.components]
        self.penalty = tuning.PENALTY * problem.options.closeness / len(components)
        self._share = 1 / len(components)
        self._octaves = np.unique(np.concatenate([c.band_periods for c in components]))
        self._octave_of = [
            [np.searchsorted(self._octaves, c.band_periods) for c in motion.components]
            for motion in self.motions
        ]
        self._restraints = np.full(self._octaves.size, tuning.FIRST_RESTRAINT)
        self._grid: Grid | None = None

    def use(self, grid: Grid, waveforms: list[list[Waveform]]) -> _State:
        """Go on with `grid`, and return the state of `waveforms` on it."""
        if self._grid is not grid:
            for motion in self.motions:
                motion.use(grid)
            self._emphasis = np.ones(grid.periods.size)
            if self._grid is not None:
                self._emphasis = self._carried(self._grid, grid)
            self._grid, self._target = grid, grid.target
            spaced = np.maximum(grid.periods, self._octaves[self._octaves > 0][0] / 2)
            distances = np.abs(np.log2(spaced / self._octaves[:, None]))
            near = np.clip(_OCTAVE_REACH - distances, 1e-9, 1)
            self._near = near / near.sum(axis=1, keepdims=True)
        return self._evaluate(waveforms)

    def _carried(self, old: Grid, new: Grid) -> Array:
        emphasis = np.ones(new.periods.size)
        for damping in np.unique(new.dampings):
            known, wanted = old.dampings == damping, new.dampings == damping
            emphasis[wanted] = np.interp(new.periods[wanted], old.periods[known], self._last[known])
        return emphasis

    def _evaluate(self, waveforms: list[list[Waveform]]) -> _State:
        reading = mean_of([m.read(own) for m, own in zip(self.motions, waveforms, strict=True)])
        ratios = reading.value / self._target[reading.oscillator]
        residuals = (ratios - 1) / np.sqrt(ratios)
        top = reading.is_top
        return _State(waveforms, reading, residuals, residuals[top], ratios[top])

    def step(self, state: _State, *, emphasise: bool) -> _State:
        """Return the next state, which is `state` itself if the step was taken back."""
        if emphasise:
            size = np.abs(state.tops)
            excess = np.maximum(size / (tuning.EMPHASIS_KNEE * size.mean() + 1e-12), 1)
            emphasis = self._emphasis**tuning.EMPHASIS_MEMORY * excess**tuning.EMPHASIS_POWER
            self._emphasis = np.minimum(emphasis, tuning.MOST_EMPHASIS)
        self._last = self._emphasis
        reading, top = state.reading, state.reading.is_top
        weights = self._emphasis[reading.oscillator] * np.where(top, 1, tuning.RIVAL_WEIGHT)
        weights /= np.sqrt(self._target.size)
        value, target = reading.value, self._target[reading.oscillator]
        slopes = weights * (value + target) / (2 * value * np.sqrt(value * target))

        width = len(self.motions[0].components)
        linear = [
            motion.linearise(
                state.waveforms[index],
                reading.terms[index * width : (index + 1) * width],
                slopes,
                self.penalty,
                [self._share * self._restraints[at] for at in self._octave_of[index]],
            )
            for index, motion in enumerate(self.motions)
        ]
        shared = weights * state.residuals
        if len(linear) == 1:
            multipliers = [multipliers_of_one(shared, linear[0].gram, linear[0].residuals)]
        else:
            multipliers = multipliers_of_many(shared, ((own.gram, own.residuals) for own in linear))
        trial = self._evaluate(
            [
                motion.stepped(*own)
                for motion, *own in zip(
                    self.motions, state.waveforms, linear, multipliers, strict=True
                )
            ]
        )

        # In the dual form the multipliers are the residuals that the linear model expects.
        expected = (multipliers[0][: weights.size] / weights)[top]
        surprise = self._near @ (trial.tops - expected) ** 2
        allowed = tuning.ALLOWED_SURPRISE * (self._near @ state.tops**2 + _SMALL_MISFIT**2)
        factors = np.clip(
            np.sqrt(surprise / allowed), 1 / tuning.RESTRAINT_FALL, tuning.RESTRAINT_RISE
        )
        accepted = trial.tops @ trial.tops < _WORST_SETBACK * (state.tops @ state.tops)
        if not accepted:
            factors = np.maximum(factors, 1.5)
        self._restraints = np.maximum(self._restraints * factors, tuning.LEAST_RESTRAINT)
        return trial if accepted else state


def _periods(problem: Problem, per_decade: float, damping: float) -> Array:
    return log_periods(problem.period_range, per_decade * raggedness(damping))


def _filtered(search: _Search, grid: Grid, ratios: Array) -> list[list[Waveform]]:
    """Return the seeds, filtered toward the target.

    A filter strengthens the waves that the seed has, so the peaks that the search then follows
    are the seed's own, and neighbouring periods follow the same ones.
    """
    periods = np.unique(grid.periods[grid.periods > 0])
    logs = [
        np.interp(periods, grid.periods[own], np.log(ratios[own]))
        for own in (grid.dampings == damping for damping in np.unique(grid.dampings))
    ]
    window = np.hanning(2 * tuning.FILTER_SMOOTHING + 1)
    padded = np.pad(np.mean(logs, axis=0), tuning.FILTER_SMOOTHING, mode="edge")
    gains = np.exp(-tuning.FILTER_SHARE * np.convolve(padded, window / window.sum(), "valid"))
    gains = np.clip(gains, 1 / _LARGEST_FILTER_GAIN, _LARGEST_FILTER_GAIN)
    return [[c.filtered(periods, gains) for c in motion.components] for motion in search.motions]


def solve(problem: Problem, log: Log, checked: Grid, seed_psa: Array) -> tuple[list[Adjusted], str]:
    """Return the matched components, and why the search stopped."""
    fine = problem.optimised_grid(partial(_periods, problem, tuning.FINE_PERIODS))
    search = _Search(problem)
    components = [component for motion in search.motions for component in motion.components]
    mean_goal = tuning.MEAN_GOAL * np.sqrt(problem.options.closeness)
    worst_goal = min(
        tuning.WORST_GOAL * np.sqrt(problem.options.closeness), 0.6 * problem.options.tolerance
    )

    def lacking(waveforms: list[list[Waveform]]) -> float:
        if problem.minimum_psd is None:
            return 0.0
        flat = (waveform for own in waveforms for waveform in own)
        return max(map(partial(shortfall, minimum=problem.minimum_psd), components, flat))

    def finish(waveforms: list[list[Waveform]], reason: str) -> tuple[list[Adjusted], str]:
        flat = (waveform for own in waveforms for waveform in own)
        return [
            Adjusted(waveform.acc, c.basis, c.coefficients, c.coefficients + waveform.change)
            for c, waveform in zip(components, flat, strict=True)
        ], reason

    waveforms = [
        [Waveform(np.zeros(c.basis.size), c.seed.acc) for c in motion.components]
        for motion in search.motions
    ]
    now = log.history[0]
    if now.mean_misfit <= mean_goal and now.worst_misfit <= worst_goal and not lacking(waveforms):
        return finish(waveforms, "goal_reached")
    waveforms = _filtered(search, checked, seed_psa / checked.target)

    for stage, (per_decade, iterations) in enumerate(tuning.COARSE_STAGES):
        # The last iterations that are allowed belong to the fine grid.
        iterations = min(iterations, problem.max_iterations // 2 + 1 - len(log.history))
        if iterations < 1:
            break
        grid = problem.optimised_grid(partial(_periods, problem, per_decade))
        state = search.use(grid, waveforms)
        for _ in range(iterations):
            state = search.step(state, emphasise=stage > 0)
            log.add(state.ratios)
            if log.stop_requested:
                return finish(state.waveforms, "callback")
        waveforms = state.waveforms

    best = state = search.use(fine, waveforms)
    best_merit = landmark = np.inf
    idle = 0
    while True:
        state = search.step(state, emphasise=True)
        now, short = log.add(state.ratios), lacking(state.waveforms)
        merit = now.mean_misfit + _WORST_MERIT * now.worst_misfit + short
        if now.mean_misfit <= mean_goal and now.worst_misfit <= worst_goal and not short:
            return finish(state.waveforms, "callback" if log.stop_requested else "goal_reached")
        if merit < best_merit:
            best, best_merit = state, merit
            outside = bool(now.worst_misfit > 0.6 * problem.options.tolerance or short)
        idle += 1
        if merit < (1 - tuning.LEAST_GAIN) * landmark:
            landmark, idle = merit, 0
        if log.stop_requested:
            return finish(best.waveforms, "callback")
        if idle >= _PATIENCE[outside]:
            return finish(best.waveforms, "stalled")
        if now.number >= problem.max_iterations:
            return finish(best.waveforms, "iteration_limit")
        if idle or outside:
            search.penalty *= tuning.EASING
