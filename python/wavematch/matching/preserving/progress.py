"""When the preserving method has done enough, and which iterate it returns."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...validation import Array
from ..options import Options
from . import tuning

# The dense check may find more than the search sees, so it aims inside the tolerance.
_SAFE_SHARE = 0.7
# In comparing two iterates, the worst misfit counts this much beside the mean.
_WORST_MERIT = 0.07
# Codes check the PGA on its own, so its goal is this many times tighter than any period's.
_PGA_STRICTNESS = 2.5
_GOOD, _TOLERABLE, _OUTSIDE = range(3)


class Standing(NamedTuple):
    """An iterate's rank. Lower is better, and the fields are compared in order."""

    grade: int
    merit: float
    mean: float
    at_goal: bool


def standing(options: Options, periods: Array, ratios: Array, shortfall: float) -> Standing:
    """Rank a spectrum over its target, whose power falls short of its minimum by `shortfall`."""
    misfit = np.abs(ratios - 1)
    mean = float(misfit.mean())
    worst = float(np.where(periods == 0, _PGA_STRICTNESS * misfit, misfit).max())
    beyond_goals = max(mean / tuning.MEAN_GOAL, worst / tuning.WORST_GOAL)
    beyond_goals /= math.sqrt(options.closeness)
    merit = mean + _WORST_MERIT * worst + shortfall
    if shortfall or misfit.max() > _SAFE_SHARE * options.tolerance:
        return Standing(_OUTSIDE, merit, mean, at_goal=False)
    grade = _GOOD if beyond_goals <= tuning.GOOD else _TOLERABLE
    return Standing(grade, merit, mean, at_goal=beyond_goals <= 1)


class Progress:
    """Follows the iterates, starting from a best one to beat."""

    def __init__(self, best: Standing) -> None:
        self._best = best
        self._landmarks = np.full(2, np.inf)
        self._idle = 0
        self.easing = 1.0

    def add(self, now: Standing) -> bool:
        """Note an iterate, and return whether it is the best so far."""
        improved = now < self._best
        self._best = min(now, self._best)
        figures = np.array([now.merit, now.mean])
        gained = figures < (1 - tuning.LEAST_GAIN) * self._landmarks
        self._landmarks[gained] = figures[gained]
        self._idle = 0 if gained.any() else self._idle + 1
        if self._idle:
            most = tuning.MOST_EASING[self._best.grade]
            self.easing = max(min(self.easing * tuning.EASING, most), self.easing)
        return improved

    @property
    def stalled(self) -> bool:
        """Whether the search has been idle for too long. A poor fit gets more patience."""
        return self._idle >= tuning.PATIENCE[self._best.grade]
