"""Holds the damage that a record does at its seed's, moved to the target's level.

A real spectrum is ragged, and yielding structures feel its peaks more than its troughs. The
smallest change takes the peaks off, and the damage with them. So each measure gets a goal: its
logarithm for the seed, less a multiple of the mean of ln(seed / target) over the periods that it
feels. That correction is linear, so over seeds whose median spectrum is the target it averages to
nothing, and their median damage is kept.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .... import _core
from ....validation import Array
from ...problem import Departure, Problem
from .. import tuning
from ..component import Component, Waveform
from .term import Rows, Term

_DAMPING = 0.05
_LEAST_STEPS, _WANTED_STEPS = 4, 7  # in the shortest period
# Counted on top of any slide, so that a block that hardly moves has little say. It is this share
# of the distance in which the threshold would stop the peak velocity.
_LEAST_SLIDE = 0.004


def _periods(period_range: tuple[float, float], dt: float) -> Array:
    """Return the structures' periods. Yielding lengthens them, so they end short of the range."""
    first, last = period_range
    shortest = max(first, tuning.YIELDING_PERIODS[0])
    longest = min(last / tuning.LENGTHENING, max(tuning.YIELDING_PERIODS[1], 4 * shortest))
    shortest = min(shortest, longest / 2)
    spaced = shortest * (longest / shortest) ** (np.arange(tuning.NP) / (tuning.NP - 1))
    return np.maximum(spaced, 1.001 * _LEAST_STEPS * dt)


def _feelings(departure: Departure, periods: Array, reductions: Array) -> Array:
    """Return, for each measure, the share of each of the departure's periods in it."""
    at, aim = departure.periods, departure.aim
    centres = np.log(periods * reductions**tuning.D_SHIFT)[:, None]
    bells = np.exp(-0.5 * ((np.log(at) - centres) / tuning.YIELDING_WIDTH) ** 2) + 1e-100
    bells *= departure.spans
    bells /= bells.sum(axis=1, keepdims=True)
    exponents = np.array(
        [tuning.SLIDING_EXPONENT, tuning.SLIDING_EXPONENT - 0.3, 2, tuning.ENERGY_EXPONENT]
    )[:, None]
    broad = aim**2 * departure.spans * at**exponents
    feelings = np.vstack([bells.reshape(-1, tuning.GROUP, at.size).mean(axis=1), broad])
    feelings /= feelings.sum(axis=1, keepdims=True)
    return feelings


def _strong_motion(component: Component) -> Array:
    """Return, for each wavelet, 1 in the seed's strong motion and else its share of that power."""
    seed = component.seed
    energy, reach = np.cumsum(seed.acc**2), int(tuning.ENV_W / seed.dt) + 1
    at = (np.concatenate(component.basis.centres) / seed.dt).astype(np.intp)
    power = energy.take(at + reach, mode="clip") - energy.take(at - reach, mode="clip")
    shares: Array = np.minimum(power / (tuning.ENV_TOP * power.max()), 1)
    return shares


class _Damage:
    """Rows for groups of yielding structures, sliding blocks, the peak velocity and the energy."""

    def __init__(self, index: int, component: Component, problem: Problem, share: float) -> None:
        self._index, self._basis = index, component.basis
        seed, departure = component.seed, problem.departure
        periods = np.tile(_periods(problem.period_range, seed.dt), len(tuning.REDUCTIONS))
        reductions = np.concatenate([np.resize(own, tuning.NP) for own in tuning.REDUCTIONS])
        aim = problem.measure.share * departure.aim
        strengths = np.interp(periods, departure.periods, aim) / reductions
        thresholds = np.array(tuning.SLIDING_THRESHOLDS) * aim.max()
        # A seed that was not scaled to the target is first brought to its level.
        gain = math.exp(-departure.level)
        step = min(periods[0] / _WANTED_STEPS, tuning.DAMAGE_STEP)
        self._models = _core.DamageModels(
            self._basis.core,
            min(max(math.floor(math.log2(step / seed.dt)), 0), self._basis.depth),
            _core.Yielders(periods, strengths, _DAMPING, tuning.HARDENING),
            tuning.GROUP,
            thresholds,
            _LEAST_SLIDE * (gain * np.abs(seed.vel).max()) ** 2 / (2 * thresholds),
        )

        counts = [tuning.NP // tuning.GROUP, tuning.NP // tuning.GROUP, thresholds.size, 1, 1]
        self._powers = np.repeat(tuning.DAMAGE_POWERS, counts)
        weights = np.repeat(np.divide(tuning.DAMAGE_WEIGHTS, counts), counts)
        self._weights = np.sqrt(share * weights) / self._powers
        self._knees = np.repeat(tuning.DAMAGE_KNEE, counts) * self._powers
        feelings = _feelings(departure, periods, reductions)
        mean = feelings @ departure.logs
        # The smallest change would give about the root mean square in place of the mean. Between
        # them lies raggedness, but for a seed far from the target's shape also mere inflation.
        rms = np.log(feelings @ np.exp(2 * departure.logs)) / 2
        gap = rms - mean
        credit = gap / np.maximum(gap / tuning.MOST_CREDIT, 1) ** tuning.CREDIT_FADE
        logs, gradients = self._logs(gain * seed.acc, gain * component.coefficients)
        lifts = np.repeat(tuning.LIFT, counts)
        self._goals = logs - self._powers * (rms - credit * lifts)

        own_shares = np.repeat(tuning.MIX, counts)[:, None]
        self._by_seed = own_shares * gradients
        self._by_record = (1 - own_shares) * _strong_motion(component)
        self._by_record[-1] = 1 - own_shares[-1]
        self._calls = 0

    def _logs(self, acc: Array, coefficients: Array) -> tuple[Array, Array]:
        return _core.log_damage(self._models, self._basis.core, acc, coefficients, self._basis.dt)

    def rows(self, waveforms: Sequence[Waveform]) -> Rows:
        own = waveforms[self._index]
        if self._calls % tuning.DAMAGE_STRIDE == 0:
            logs, self._gradients = self._logs(own.acc, own.coefficients)
            self._errors, self._measured_at = logs - self._goals, own.change
            self._directions = self._gradients * self._by_record + self._by_seed
            errors = self._errors
        else:
            errors = self._errors + self._gradients @ (own.change - self._measured_at)
        self._calls += 1
        # Beyond the knee a row pulls no harder (Huber's loss), so the fit comes first.
        weights = self._weights * np.sqrt(self._knees / np.maximum(np.abs(errors), self._knees))
        return Rows(weights * errors, {self._index: self._directions * weights[:, None]})


def terms(components: Sequence[Component], problem: Problem) -> list[Term]:
    """Return one term for each component, if the damage is to be kept."""
    if not problem.options.keep_damage:
        return []
    share = 1 / (len(components) * len(problem.motions))
    return [_Damage(index, own, problem, share) for index, own in enumerate(components)]
