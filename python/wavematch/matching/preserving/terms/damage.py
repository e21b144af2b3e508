"""Holds the damage that a record does at its seed's, moved to the target's level.

A real spectrum is ragged, and yielding structures feel its peaks more than its troughs. The
smallest change takes the peaks off, and the damage with them. So each measure gets a goal: its
logarithm for the seed, less a multiple of the mean of ln(seed / target) over the periods that drive
it. That correction is linear, so over seeds whose median spectrum is the target it averages to
nothing, and their median damage is kept. `_goal_offsets` adjusts it for a seed far from the target.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .... import _core
from ....measures.intensity import pgv
from ....validation import Array
from ...problem import Deviation, Problem
from .. import tuning
from ..component import Rows, SeedComponent, Waveform

# Strong structures and weak ones: the target over their strengths, in turn from period to period.
_REDUCTIONS = (1.8, 2.2), (3.7, 7.5, 5.0, 9.0)
# With fewer periods the search answers each structure by itself, and none between them follows.
_PERIODS = 16
_SHORTEST, _LONGEST, _LENGTHENING = 0.16, 3.0, 1.6
_DAMPING, _HARDENING = 0.05, 0.05
# The structures take steps of at most _LONGEST_STEP s, and so many in the shortest period.
_LEAST_STEPS, _WANTED_STEPS, _LONGEST_STEP = 4, 7, 0.025
# Counted on top of any slide, so that a block that hardly moves has little say. It is this share
# of the distance in which the threshold would stop the peak velocity.
_LEAST_SLIDE = 0.004

# How many rows each measure has, and the power of the record's size with which it grows.
_ROWS = (1, 1, 2, 1, 1)
_SIZE_EXPONENTS = np.repeat((1.05, 1.1, 2.0, 1.0, 2.0), _ROWS)
# A structure weighs periods by a Gaussian of this width in ln T, about its own period times a power
# of its reduction. The other rows weigh them by the squared target times these powers of T.
_GAUSSIAN_WIDTH, _GAUSSIAN_SHIFT = 0.6, 0.45
_PERIOD_EXPONENTS = np.array([1.4, 1.1, 2.0, 0.4])[:, None]
_POWER_REACH = 1.5  # s on either side, over which the seed's power is taken
_MEASURED_EVERY = 2  # steps; between them the gradients predict the measures


def _periods(period_range: tuple[float, float], dt: float) -> Array:
    """Return the structures' periods. Yielding lengthens them, so they end short of the range."""
    first, last = period_range
    shortest = max(first, _SHORTEST)
    longest = min(last / _LENGTHENING, max(_LONGEST, 4 * shortest))
    shortest = min(shortest, longest / 2)
    spaced = shortest * (longest / shortest) ** (np.arange(_PERIODS) / (_PERIODS - 1))
    return np.maximum(spaced, 1.001 * _LEAST_STEPS * dt)


def _period_weights(deviation: Deviation, periods: Array, reductions: Array) -> Array:
    """Return, for each measure, the share of each of the deviation's periods in it."""
    at, target = deviation.periods, deviation.target
    centres = np.log(periods * reductions**_GAUSSIAN_SHIFT)[:, None]
    gaussians = np.exp(-0.5 * ((np.log(at) - centres) / _GAUSSIAN_WIDTH) ** 2) + 1e-100
    gaussians *= deviation.spans
    gaussians /= gaussians.sum(axis=1, keepdims=True)
    broad = target**2 * deviation.spans * at**_PERIOD_EXPONENTS
    period_weights = np.vstack([gaussians.reshape(-1, _PERIODS, at.size).mean(axis=1), broad])
    period_weights /= period_weights.sum(axis=1, keepdims=True)
    return period_weights


def _strong_motion(component: SeedComponent) -> Array:
    """Return, for each wavelet, 1 in the seed's strong motion and else its share of that power."""
    seed = component.seed
    energy, reach = np.cumsum(seed.acc**2), int(_POWER_REACH / seed.dt) + 1
    at = component.centres.astype(np.intp)
    power = energy.take(at + reach, mode="clip") - energy.take(at - reach, mode="clip")
    shares: Array = np.minimum(power / (tuning.STRONG_SHARE * power.max()), 1)
    return shares


def _goal_offsets(deviation: Deviation, period_weights: Array, paired: bool) -> Array:
    """Return by how much, in ln amplitude, each goal lies above the seed's measure."""
    # The smallest change would take off about the root mean square of the deviation, in place of
    # its mean. Between them lies raggedness, but for a seed of another shape also mere inflation.
    rms = np.log(period_weights @ np.exp(2 * deviation.logs)) / 2
    gap = rms - period_weights @ deviation.logs
    factor = tuning.PAIR_OFFSET_FACTOR if paired else 1
    shares = np.repeat(tuning.GOAL_OFFSET_SHARES, _ROWS) * factor
    goal_offsets: Array = shares * np.minimum(gap, tuning.MOST_RAGGEDNESS) - rms
    return goal_offsets


class DamageTerm:
    """Rows for groups of yielding structures, sliding blocks, the peak velocity and the energy."""

    def __init__(self, index: int, component: SeedComponent, problem: Problem) -> None:
        self._index, self._basis = index, component.basis
        seed, deviation = component.seed, problem.deviation
        periods = np.tile(_periods(problem.period_range, seed.dt), len(_REDUCTIONS))
        reductions = np.concatenate([np.resize(own, _PERIODS) for own in _REDUCTIONS])
        target = problem.measure.component_ratio * deviation.target
        strengths = np.interp(periods, deviation.periods, target) / reductions
        thresholds = np.array(tuning.SLIDING_THRESHOLDS) * target.max()
        # A seed that was not scaled to the target is first brought to its level.
        gain = math.exp(-deviation.level)
        step = min(periods[0] / _WANTED_STEPS, _LONGEST_STEP)
        self._models = _core.DamageModels(
            self._basis.core,
            min(max(math.floor(math.log2(step / seed.dt)), 0), self._basis.depth),
            _core.BilinearOscillators(periods, strengths, _DAMPING, _HARDENING),
            _PERIODS,
            thresholds,
            _LEAST_SLIDE * (gain * pgv(seed)) ** 2 / (2 * thresholds),
        )
        logs, gradients = self._logs(gain * seed.acc, gain * component.coefficients)
        period_weights = _period_weights(deviation, periods, reductions)
        offsets = _goal_offsets(deviation, period_weights, problem.measure.components == 2)
        self._goals = logs + _SIZE_EXPONENTS * offsets
        weights = np.repeat(np.divide(tuning.DAMAGE_WEIGHTS, _ROWS), _ROWS)
        self._weights = np.sqrt(1 / problem.component_count * weights) / _SIZE_EXPONENTS
        self._deltas = tuning.HUBER_DELTA * _SIZE_EXPONENTS

        # Followed freely, the gradients grow one lone wave in the coda, where it costs the spectrum
        # nothing. So a row moves the seed's own waves, and others only in its strong motion.
        seed_shares = np.repeat(tuning.SEED_SHARES, _ROWS)[:, None]
        self._by_seed = seed_shares * gradients
        self._record_shares, self._strong = 1 - seed_shares, _strong_motion(component)
        self._calls = 0

    def _logs(self, acc: Array, coefficients: Array) -> tuple[Array, Array]:
        return _core.log_damage(self._models, self._basis.core, acc, coefficients, self._basis.dt)

    def rows(self, waveforms: Sequence[Waveform]) -> Rows:
        own = waveforms[self._index]
        if self._calls % _MEASURED_EVERY == 0:
            logs, self._gradients = self._logs(own.acc, own.coefficients)
            self._errors, self._measured_at = logs - self._goals, own.change
            errors = self._errors
        else:
            errors = self._errors + self._gradients @ (own.change - self._measured_at)
        self._calls += 1
        # Beyond its delta a row pulls no harder (Huber's loss), so the fit comes first.
        weights = self._weights * np.sqrt(self._deltas / np.maximum(np.abs(errors), self._deltas))
        directions = self._gradients * self._strong
        directions *= self._record_shares
        directions += self._by_seed
        directions *= weights[:, None]
        return Rows(weights * errors, {self._index: directions})
