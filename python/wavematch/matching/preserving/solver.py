"""The default method: fit the spectrum while the record stays near its seed."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from ...validation import Array
from ..problem import Grid, IterationLog, MatchedComponent, Problem, density_factor, log_periods
from . import tuning
from .component import Waveform
from .convergence import ConvergenceMonitor, IterateRank, rank_iterate
from .search import Search, State
from .terms.power import shortfall
from .terms.pulse import is_lost

Waveforms = list[list[Waveform]]

_LARGEST_FILTER_GAIN = 30.0
# Of a limit. Rounding in a saved file, and another rule of integration, move a peak a little.
_PRINTED = 0.995


def solve(problem: Problem, log: IterationLog) -> tuple[list[MatchedComponent], str]:
    """Return the matched components, and why the search stopped."""
    search, last_iteration = Search(problem), log.history[-1].number + problem.max_iterations
    waveforms = _seeds(search)
    checked = problem.check_grid
    ratios = problem.seed_psa.ravel() / checked.target
    seed = _rank(search, waveforms, checked.periods, ratios)
    reason = "goal_reached"
    if seed.goal_ratio > 1:
        waveforms, reason = _iterate(log, search, ratios, seed, last_iteration)
    factor = _room(search, waveforms)
    return [
        MatchedComponent(factor * own.acc, c.basis, c.coefficients, factor * own.coefficients)
        for c, own in zip(search.components, chain(*waveforms), strict=True)
    ], reason


def _seeds(search: Search) -> Waveforms:
    return [[c.unchanged() for c in motion.components] for motion in search.motions]


def _grid(problem: Problem, per_decade: float) -> Grid:
    per_decade *= problem.damping_count**-tuning.DAMPINGS_EXPONENT
    per_decade *= tuning.SMOOTH_DENSITY if problem.measure.is_smooth else 1
    return problem.optimised_grid(
        lambda damping: log_periods(problem.period_range, per_decade * density_factor(damping))
    )


def _room(search: Search, waveforms: Waveforms) -> float:
    """Return the factor, 1 at most, that brings the waveforms within the limits.

    Each iterate is ranked at that size, so the limits hold whenever the search stops.
    """
    shares = (
        float(np.abs(own.history(limit.order, c.seed.dt)).max()) / (limit.value * _PRINTED)
        for limit in search.problem.limits
        for c, own in zip(search.components, chain(*waveforms), strict=True)
    )
    return 1 / max([1.0, *shares])


def _rank(
    search: Search, waveforms: Waveforms, periods: Array, ratios: Array, **others: Any
) -> IterateRank:
    problem, factor = search.problem, _room(search, waveforms)
    short = _shortfall(search, waveforms) + sum(
        requirement.shortfall(own, factor)
        for motion, own in zip(search.motions, waveforms, strict=True)
        for requirement in motion.requirements
    )
    band = problem.band if problem.has_bounds else None
    return rank_iterate(problem.options, periods, factor * ratios, short, band=band, **others)


def _shortfall(search: Search, waveforms: Waveforms) -> float:
    if (minimum := search.problem.minimum_psd) is None:
        return 0.0
    return max(map(partial(shortfall, minimum=minimum), search.components, chain(*waveforms)))


def _filtered(search: Search, grid: Grid, ratios: Array) -> Waveforms:
    """Return the seeds, filtered toward the target.

    A filter strengthens the waves that the seed has, so the peaks that the search then follows
    are the seed's own, and neighbouring periods follow the same ones.
    """
    periods = np.unique(grid.periods)
    logs = np.log(ratios).reshape(-1, periods.size).mean(axis=0)[periods > 0]
    window = np.hanning(2 * tuning.FILTER_SMOOTHING + 1)
    level = logs.mean()
    padded = np.pad(logs - level, tuning.FILTER_SMOOTHING, mode="edge")
    excess = np.convolve(padded, window / window.sum(), "valid")
    # Starting high, the search lowers peaks more than it lifts troughs, which keeps energy.
    lift = tuning.FILTER_GAIN * logs.std() if search.problem.options.keep_damage else 0.0
    gains = np.exp(lift - level - excess)
    gains = np.clip(gains, 1 / _LARGEST_FILTER_GAIN, _LARGEST_FILTER_GAIN)
    return [
        [component.filtered(periods[periods > 0], gains) for component in motion.components]
        for motion in search.motions
    ]


def _coarse_stage(log: IterationLog, search: Search, waveforms: Waveforms) -> Waveforms:
    """Take the first, large steps on few periods. They get at most half of the iterations."""
    iterations = min(tuning.COARSE_ITERATIONS, search.problem.max_iterations // 2)
    if not iterations:
        return waveforms
    grid = _grid(search.problem, tuning.COARSE_PERIODS)
    state = search.start(grid, waveforms)
    for _ in range(iterations):
        state = search.step(state, reweight=False)
        log.add(grid.against_target(state.ratios))
        if log.stop_requested:
            break
    return state.waveforms


def _iterate(
    log: IterationLog, search: Search, seed_ratios: Array, seed: IterateRank, last_iteration: int
) -> tuple[Waveforms, str]:
    """Iterate to the goal, or return the best iterate. The fit's weight rises on the way."""
    problem = search.problem
    best = _coarse_stage(log, search, _filtered(search, problem.check_grid, seed_ratios))
    if log.stop_requested:
        return best, "callback"
    density = tuning.BOUNDED_DENSITY if problem.has_bounds else 1
    grid = _grid(problem, tuning.FINE_PERIODS * density)
    # The seed competes too, so that a search that goes astray never returns something worse.
    state, best = search.start(grid, best), _seeds(search)
    patience = tuning.PATIENCE if problem.damping_count == 1 else tuning.DAMPINGS_PATIENCE
    monitor = ConvergenceMonitor(seed, patience)

    def is_best(state: State, note: Callable[[IterateRank], bool]) -> bool:
        motions = zip(search.motions, state.waveforms, strict=True)
        lost = any(is_lost(motion.components, own, problem) for motion, own in motions)
        others = {"excess": state.excess.max(), "pulse_lost": lost}
        return note(_rank(search, state.waveforms, grid.periods, state.ratios, **others))

    while True:
        last, state = state, search.step(state, reweight=True)
        number = log.add(grid.against_target(state.ratios)).number
        if is_best(state, monitor.add):
            best = state.waveforms
        if monitor.is_slow and not monitor.at_goal and state is not last:
            last = search.average(last, state)
            if is_best(last, monitor.offer):
                best = last.waveforms
        rules = {
            "callback": log.stop_requested,
            "goal_reached": monitor.at_goal,
            "stalled": monitor.stalled,
            "iteration_limit": number >= last_iteration,
        }
        if reason := next((name for name, met in rules.items() if met), ""):
            return best, reason
        search.fit_weight = monitor.weight_factor / problem.options.closeness
