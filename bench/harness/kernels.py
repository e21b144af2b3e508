"""The spectrum and the Jacobian on their own."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

import reference
import wavematch as wm
from wavematch.matching.options import Options
from wavematch.matching.ordinates import MEASURES
from wavematch.matching.paper import Objective
from wavematch.matching.problem import Problem

from . import peers
from .cases import TARGETS
from .measuring import timed

_SAMPLED_COLUMNS = 24
# The core is timed at the step that a match uses. Brute force needs one well above its rounding,
# so the two are compared at this one.
_STEP = 1e-3


def spectrum(setting):
    record, periods = setting.paper_seed(), np.geomspace(0.05, 5, 256)

    def ours(acc, dt, at):
        own = wm.Record(acc, dt, units="m/s2")
        return wm.response_spectrum(own, at, threads=setting.threads).psa

    programs = {"wavematch": ours, "reference": reference.spectrum}
    if setting.peers:
        programs |= dict(peers.spectra(setting.threads))
    acc = record.acc.copy()
    truth, rows = reference.spectrum(acc, record.dt, periods), []
    for name, program in programs.items():
        program(acc, record.dt, periods)
        seconds, psa = timed(partial(program, acc, record.dt, periods))
        ratio = seconds / rows[0]["seconds"] if rows else 1.0
        error = float(100 * np.abs(psa / truth - 1).max())
        rows.append(
            {
                "program": name,
                "seconds": seconds,
                "times wavematch's": ratio,
                "worst error %": error,
            }
        )
    yield f"PSA at 256 periods, {acc.size:,} samples", rows


def _objective(seed, threads):
    target = TARGETS["eurocode8"]
    options = Options(period_range=(0.05, 5), method="paper").checked(target)
    return Objective(
        Problem(
            motions=((seed,),),
            target=target,
            measure=MEASURES["psa"],
            options=options,
            threads=threads,
        )
    )


def _jacobian_times(seed):
    """Time the ways of running in turns, so that a busy moment costs them alike.

    Two Jacobians at once share nothing, so they show what this machine's second core is worth.
    """
    one, other, both = (_objective(seed, threads) for threads in (1, 1, 2))

    def seconds(objective):
        return timed(partial(objective.psa_jacobian, seed.acc), 0.08)[0]

    with ThreadPoolExecutor(2) as pool:
        turns = [
            (seconds(both), seconds(one), 1 / sum(1 / t for t in pool.map(seconds, (one, other))))
            for _ in range(200)
        ]
    shared, alone, apart = np.median(turns, axis=0).tolist()
    return {"1 thread": alone, "2 threads": shared, "2 at once, for each": apart}


def jacobian(setting):
    seed = wm.correct_baseline(setting.paper_seed())
    times, objective = _jacobian_times(seed), _objective(seed, 1)
    found = objective.psa_jacobian(seed.acc, _STEP)
    basis, periods = objective.basis, objective.grid.periods
    record = reference.Factored(seed.acc, seed.dt, basis.depth, len(basis.bands))
    even = np.linspace(0, basis.size - 1, _SAMPLED_COLUMNS - 1).astype(int)
    columns = np.r_[even, np.abs(found).max(axis=0).argmax()]

    def psa(factors):
        return reference.spectrum(record(factors), seed.dt, periods, substeps=1)

    seconds, expected = timed(lambda: reference.jacobian(psa, np.ones(basis.size), _STEP, columns))
    error = float(np.abs(found[:, columns] - expected).max() / np.abs(found).max())

    def row(program, own):
        return {"program": program, "seconds": own, "times wavematch's": own / times["1 thread"]}

    rows = [
        row(f"wavematch, {name}", own) | {"error / largest entry": error}
        for name, own in times.items()
    ]
    whole = seconds * (basis.size + 1) / (columns.size + 1)
    rows.append(row(f"reference, from {columns.size} columns", whole))
    yield f"One Jacobian of the paper's method, {periods.size} by {basis.size:,}", rows
