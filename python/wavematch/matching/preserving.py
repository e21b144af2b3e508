"""The default method: fit the spectrum while the record stays near its seed."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..validation import Array
from . import tuning
from .component import Waveform
from .problem import Adjusted, Grid, Log, Problem, log_periods, raggedness
from .result import Iteration
from .search import Search
from .terms.power import shortfall

Waveforms = list[list[Waveform]]

_LARGEST_FILTER_GAIN = 30.0
# In comparing two iterates, the worst misfit counts this much beside the mean.
_WORST_MERIT = 0.1
# The dense check may find more than the search sees, so it aims inside the tolerance.
_SAFE_SHARE = 0.7


def solve(problem: Problem, log: Log, checked: Grid, seed_psa: Array) -> tuple[list[Adjusted], str]:
    """Return the matched components, and why the search stopped."""
    fine = _grid(problem, tuning.FINE_PERIODS)
    search = Search(problem)
    waveforms = _seeds(search)
    if _at_goal(problem, log) and not _shortfall(problem, search, waveforms):
        reason = "goal_reached"
    else:
        waveforms = _filtered(search, checked, seed_psa / checked.target)
        waveforms = _coarse_stage(problem, log, search, waveforms)
        reason = "callback"
        if not log.stop_requested:
            waveforms, reason = _fine_stage(problem, log, search, fine, waveforms)
    flat = (waveform for own in waveforms for waveform in own)
    return [
        Adjusted(waveform.acc, c.basis, c.coefficients, c.coefficients + waveform.change)
        for c, waveform in zip(search.components, flat, strict=True)
    ], reason


def _seeds(search: Search) -> Waveforms:
    return [[c.unchanged() for c in motion.components] for motion in search.motions]


def _standing(problem: Problem, iteration: Iteration, short: float) -> tuple[bool, float]:
    """Return what ranks an iterate: whether it is outside the tolerance, and then its misfit."""
    outside = iteration.worst_misfit > _SAFE_SHARE * problem.options.tolerance or short > 0
    return outside, iteration.mean_misfit + _WORST_MERIT * iteration.worst_misfit + short


def _grid(problem: Problem, per_decade: float) -> Grid:
    return problem.optimised_grid(
        lambda damping: log_periods(problem.period_range, per_decade * raggedness(damping))
    )


def _at_goal(problem: Problem, log: Log) -> bool:
    now, slack = log.history[-1], np.sqrt(problem.options.closeness)
    worst_goal = min(slack * tuning.WORST_GOAL, _SAFE_SHARE * problem.options.tolerance)
    return bool(now.mean_misfit <= slack * tuning.MEAN_GOAL and now.worst_misfit <= worst_goal)


def _shortfall(problem: Problem, search: Search, waveforms: Waveforms) -> float:
    if problem.minimum_psd is None:
        return 0.0
    flat = (waveform for own in waveforms for waveform in own)
    return max(map(partial(shortfall, minimum=problem.minimum_psd), search.components, flat))


def _filtered(search: Search, grid: Grid, ratios: Array) -> Waveforms:
    """Return the seeds, filtered toward the target.

    A filter strengthens the waves that the seed has, so the peaks that the search then follows
    are the seed's own, and neighbouring periods follow the same ones.
    """
    periods = np.unique(grid.periods)
    logs = np.log(ratios).reshape(-1, periods.size).mean(axis=0)[periods > 0]
    window = np.hanning(2 * tuning.FILTER_SMOOTHING + 1)
    padded = np.pad(logs, tuning.FILTER_SMOOTHING, mode="edge")
    gains = np.exp(-tuning.FILTER_SHARE * np.convolve(padded, window / window.sum(), "valid"))
    gains = np.clip(gains, 1 / _LARGEST_FILTER_GAIN, _LARGEST_FILTER_GAIN)
    return [
        [component.filtered(periods[periods > 0], gains) for component in motion.components]
        for motion in search.motions
    ]


def _coarse_stage(problem: Problem, log: Log, search: Search, waveforms: Waveforms) -> Waveforms:
    """Take the first, large steps on few periods. They get at most half of the iterations."""
    iterations = min(tuning.COARSE_ITERATIONS, problem.max_iterations // 2)
    if not iterations:
        return waveforms
    state = search.start(_grid(problem, tuning.COARSE_PERIODS), waveforms)
    for _ in range(iterations):
        state = search.step(state, emphasise=False)
        log.add(state.ratios)
        if log.stop_requested:
            break
    return state.waveforms


def _fine_stage(
    problem: Problem, log: Log, search: Search, grid: Grid, waveforms: Waveforms
) -> tuple[Waveforms, str]:
    """Iterate to the goal, or return the best iterate. Where progress stalls, ease the hold."""
    state = search.start(grid, waveforms)
    first_weight = search.fit_weight
    # The seed competes too, so that a search that goes astray never returns something worse.
    waveforms = _seeds(search)
    best = _standing(problem, log.history[0], _shortfall(problem, search, waveforms))
    landmark, idle = np.inf, 0
    while True:
        state = search.step(state, emphasise=True)
        now, short = log.add(state.ratios), _shortfall(problem, search, state.waveforms)
        if _at_goal(problem, log) and not short and not log.stop_requested:
            return state.waveforms, "goal_reached"
        outside, merit = _standing(problem, now, short)
        if (outside, merit) < best:
            best, waveforms = (outside, merit), state.waveforms
        idle += 1
        if merit < (1 - tuning.LEAST_GAIN) * landmark:
            landmark, idle = merit, 0
        if log.stop_requested:
            return waveforms, "callback"
        if idle >= tuning.PATIENCE[best[0]]:
            return waveforms, "stalled"
        if now.number >= problem.max_iterations:
            return waveforms, "iteration_limit"
        if idle:
            most = first_weight * tuning.MOST_EASING[best[0]]
            search.fit_weight = min(search.fit_weight * tuning.EASING, most)
