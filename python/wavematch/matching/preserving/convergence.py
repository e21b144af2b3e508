"""When the preserving method has done enough, and which iterate it returns."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...validation import Array
from ..bounds import Bounds
from ..options import Options
from . import tuning

# The dense check may find more than the search sees, so it aims inside the tolerance.
_SAFE_SHARE = 0.7
_SAFE_BOUND_SHARE = 0.6  # of the way from the aim to a bound
# In comparing two iterates, the worst misfit counts this much beside the mean.
_WORST_MERIT = 0.07
# Codes check the PGA on its own, so its goal is this many times tighter than any period's.
_PGA_STRICTNESS = 2.5
# The search is near its end within this many times its goal for the mean.
_NEAR = 1.3
_STUCK = 4  # idle iterations
_GOOD, _TOLERABLE, _PULSE_LOST, _OUTSIDE = range(4)


class IterateRank(NamedTuple):
    """An iterate's rank. Lower is better, and the fields are compared in order.

    `goal_ratio` is how many times the goals its misfit is.
    """

    grade: int
    merit: float
    mean: float
    goal_ratio: float


def rank_iterate(
    options: Options,
    periods: Array,
    ratios: Array,
    shortfall: float,
    *,
    excess: float = 0.0,
    pulse_lost: bool = False,
    band: Bounds | None = None,
) -> IterateRank:
    """Rank a spectrum over its target, whose power falls short of its minimum by `shortfall`.

    Outside the range, it is over its upper bounds by the share `excess` at most. A `band` of
    ratios stands in place of the tolerance.
    """
    misfit = np.abs(ratios - 1)
    mean, largest = float(misfit.sum()) / misfit.size, float(misfit.max())
    worst = largest if periods[0] else max(largest, _PGA_STRICTNESS * misfit[periods == 0].max())
    worst = max(worst, excess * tuning.WORST_GOAL / tuning.UPPER_BOUND_GOAL)
    outside = largest > _SAFE_SHARE * options.tolerance
    if band is not None:
        safe = Bounds(*(1 + _SAFE_BOUND_SHARE * (edge - 1) for edge in band))
        shortfall, outside = shortfall + float(safe.breach(ratios).max()), False
    merit = mean + _WORST_MERIT * worst + shortfall
    if shortfall or outside:
        return IterateRank(_OUTSIDE, merit, mean, math.inf)
    if pulse_lost:
        return IterateRank(_PULSE_LOST, merit, mean, math.inf)
    root = math.sqrt(options.closeness)
    mean_goal = tuning.MEAN_GOAL * (1 if band is None else tuning.BOUNDED_GOAL_FACTOR)
    goal_ratio = max(mean / mean_goal, worst / tuning.WORST_GOAL) / root
    return IterateRank(
        _GOOD if goal_ratio <= tuning.GOOD_GOAL_RATIO else _TOLERABLE, merit, mean, goal_ratio
    )


class ConvergenceMonitor:
    """Follows the iterates, starting from a best one to beat."""

    def __init__(self, best: IterateRank, patience: Sequence[int]) -> None:
        self._best, self._patience = best, patience
        self._merit = self._mean = math.inf
        self._count = self._idle = 0
        self.weight_factor = 1.0

    def add(self, now: IterateRank) -> bool:
        """Note an iterate, and return whether it is the one to return so far."""
        self._count += 1
        self._idle += 1
        if now.merit < (1 - tuning.LEAST_GAIN) * self._merit:
            self._merit, self._idle = now.merit, 0
        if now.mean < (1 - tuning.LEAST_GAIN) * self._mean:
            self._mean, self._idle = now.mean, 0
        stuck = self._best.grade == _TOLERABLE and self._idle >= _STUCK
        stuck |= self._best.grade == _OUTSIDE and self._count > tuning.STRICT_ITERATIONS
        most = tuning.STUCK_WEIGHT_FACTOR if stuck else tuning.MOST_WEIGHT_FACTORS[self._best.grade]
        self.weight_factor = max(
            min(self.weight_factor * tuning.WEIGHT_GROWTH, most), self.weight_factor
        )
        return self.offer(now)

    def offer(self, other: IterateRank) -> bool:
        """Note a record that is no iterate, and return whether it is the one to return so far."""
        better = other < self._best or other.goal_ratio <= self._allowed < self._best.goal_ratio
        if better:
            self._best = other
        return better

    @property
    def _allowed(self) -> float:
        # Late iterations buy little fit, and pay for it in likeness, so the goals relax.
        late = max(self._count - tuning.STRICT_ITERATIONS, 0)
        return min(1 + tuning.RELAXATION * late, tuning.GOOD_GOAL_RATIO)

    @property
    def at_goal(self) -> bool:
        """Whether the record to return is good enough."""
        return self._best.goal_ratio <= self._allowed

    @property
    def is_slow(self) -> bool:
        """Whether the search is near its end, where steps mostly go to and fro."""
        return self._idle > 0 or self._mean < _NEAR * self._allowed * tuning.MEAN_GOAL

    @property
    def stalled(self) -> bool:
        """Whether the search has been idle for too long. A poor fit gets more patience."""
        return self._idle >= self._patience[self._best.grade]
