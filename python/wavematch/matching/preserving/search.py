"""Levenberg-Marquardt iterations of the preserving method, on one grid after another."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ... import _core
from ...validation import Array
from ..ordinates import PeakRows, mean_of
from ..problem import Grid, Problem
from . import tuning
from .component import Waveform
from .linearisation import MotionModel
from .step import multipliers
from .upper_bounds import upper_bounds

# An oscillator counts toward an octave's LM parameter up to this many octaves from its centre.
_OCTAVE_REACH = 1.2
# The PGA is one ordinate among hundreds, and one that codes check on its own.
_PGA_WEIGHT = 4.0
# Below two time steps a spectrum can hardly leave the PGA, and must not drag it along.
_UNRESOLVED_WEIGHT = 0.1
# Misfits below this are noise to the LM parameters.
_SMALL_MISFIT = 0.002
# A step that multiplies the weighted squares of the residuals by more than this is taken back.
_MOST_COST_RATIO = 2.0
_RISE_AFTER_REJECTION = 1.5


class State(NamedTuple):
    """Every motion's waveforms, and their mean spectrum on the current grid.

    `peak_rows` goes on past the grid, to the upper bounds. `excess` is its share over each. A
    residual is (Sa - target) / sqrt(Sa target), and `cost` is the sum of their weighted squares.
    """

    waveforms: list[list[Waveform]]
    peak_rows: PeakRows
    ratios: Array
    residuals: Array
    excess: Array
    cost: float


class Search:
    """Holds what carries over from step to step: the fit's weight, LM parameters and IRLS weights.

    Each octave has its own Levenberg-Marquardt (LM) parameter, because the linear model fails at
    short periods long before long periods have moved enough. Iterative reweighting (IRLS) gives
    the worst residuals more weight.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.motions = [MotionModel(seeds, problem) for seeds in problem.motions]
        self.components = [component for motion in self.motions for component in motion.components]
        # The spectrum's weight against everything that holds the record near its seed.
        self.fit_weight = 1 / problem.options.closeness
        self._octaves = np.unique(np.concatenate([c.band_periods for c in self.components]))
        self._octave_of = [
            [np.searchsorted(self._octaves, c.band_periods) for c in motion.components]
            for motion in self.motions
        ]
        self._lm_lambdas = np.full(self._octaves.size, tuning.FIRST_LM_LAMBDA)
        self._least_lambda = tuning.LEAST_LM_LAMBDA / problem.damping_count
        self._allowed_error = tuning.ALLOWED_MODEL_ERROR / math.sqrt(problem.damping_count)
        self._stride = 1 if problem.options.periods or problem.measure.is_smooth else tuning.STRIDE
        if problem.has_bounds and not problem.options.periods:
            self._stride += tuning.BOUNDED_DENSITY - 1
        self._upper_bounds = upper_bounds(problem)
        self._nyquist_period = 2 * max(component.seed.dt for component in self.components)

    def start(self, grid: Grid, waveforms: list[list[Waveform]]) -> State:
        """Go on with `grid`, and return the state of `waveforms` on it."""
        bounded = Grid(*map(np.concatenate, zip(grid[:3], self._upper_bounds[:3], strict=True)))
        for motion in self.motions:
            motion.set_grid(bounded)
        # Every damping counts as a whole spectrum, however many periods it has.
        firsts = np.flatnonzero(np.r_[True, grid.dampings[1:] != grid.dampings[:-1], True])
        counts = firsts[1:] - firsts[:-1]
        weights = np.sqrt(self._stride / counts).repeat(counts)
        weights[(grid.periods > 0) & (grid.periods < self._nyquist_period)] *= _UNRESOLVED_WEIGHT
        weights[grid.periods == 0] *= _PGA_WEIGHT
        bounds = self._upper_bounds.periods.size
        weight = tuning.UPPER_BOUND_WEIGHT / math.sqrt(bounds)
        weights = np.concatenate([weights, np.full(bounds, weight)])
        ends = np.concatenate([firsts[:-1], firsts[1:] - 1])
        self._fit = _core.SpectrumFit(bounded.target, weights, grid.periods.size, ends)
        octaves = np.log2(np.maximum(grid.periods, self._octaves[0])[:, None] / self._octaves)
        self._near = np.clip(_OCTAVE_REACH - np.abs(octaves), 1e-9, 1)
        return self._evaluate(waveforms)

    def step(self, state: State, *, reweight: bool) -> State:
        """Return the next state, which is `state` itself if the step was taken back."""
        rules = _core.RowRules(
            tuning.ACTIVE_MARGIN,
            tuning.SECONDARY_PEAK_WEIGHT,
            reweight,
            tuning.IRLS_THRESHOLD,
            tuning.IRLS_POWER,
            tuning.IRLS_MEMORY,
            tuning.MOST_IRLS_WEIGHT,
        )
        peaks = state.peak_rows
        rows = self._fit.rows(peaks.oscillator, peaks.value, rules, self._stride, self.fit_weight)
        waveforms, solved = self._solve(state, rows)
        trial = self._evaluate(waveforms)
        accepted = trial.cost < _MOST_COST_RATIO * state.cost
        errors = rows.model_errors(solved, trial.residuals, self._near, _SMALL_MISFIT)
        factors = np.sqrt(errors / self._allowed_error)
        least = 1 / tuning.LM_LAMBDA_FACTOR if accepted else _RISE_AFTER_REJECTION
        self._lm_lambdas *= np.minimum(np.maximum(factors, least), tuning.LM_LAMBDA_FACTOR)
        self._lm_lambdas = np.minimum(np.maximum(self._lm_lambdas, self._least_lambda), 1e6)
        return trial if accepted else state

    def average(self, old: State, new: State) -> State:
        """Return the state between two, at the level that suits the target.

        Steps overshoot at different periods in turn, and a peak of the mean of two records is no
        higher than the mean of their peaks. So this usually fits better than either.
        """
        middle = new.residuals.size // 2
        excess = float(np.partition(new.residuals, middle)[middle])
        waveforms = [
            [
                component.rescaled((one.change + other.change) / 2, -excess)
                for component, one, other in zip(motion.components, ones, others, strict=True)
            ]
            for motion, ones, others in zip(self.motions, old.waveforms, new.waveforms, strict=True)
        ]
        return self._evaluate(waveforms)

    def _solve(self, state: State, rows: _core.SpectrumRows) -> tuple[list[list[Waveform]], Array]:
        """Return the waveforms after one step, and its multipliers."""
        width = len(self.motions[0].components)
        linear = [
            motion.linearise(
                state.waveforms[index],
                state.peak_rows.terms[index * width : (index + 1) * width],
                rows,
                [self.fit_weight * self._lm_lambdas[at] for at in self._octave_of[index]],
                self.fit_weight,
            )
            for index, motion in enumerate(self.motions)
        ]
        solved = multipliers(rows.residuals, linear)
        return list(map(MotionModel.stepped, self.motions, linear, solved)), solved[0]

    def _evaluate(self, waveforms: list[list[Waveform]]) -> State:
        each = list(map(MotionModel.peak_rows, self.motions, waveforms))
        peaks = mean_of(each, self.problem.fits_median)
        return State(waveforms, peaks, *self._fit.misfit(peaks.oscillator, peaks.value))
