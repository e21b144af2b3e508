"""The spectrum and the Jacobian on their own."""

from functools import partial

import numpy as np

import reference
import wavematch as wm
from wavematch.matching.measures import MEASURES
from wavematch.matching.options import Options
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


def jacobian(setting):
    seed = wm.correct_baseline(setting.paper_seed())
    objectives = {threads: _objective(seed, threads) for threads in (1, 2)}
    times = {threads: [] for threads in objectives}
    for _ in range(100):  # in turns, so that a busy moment costs both alike
        for threads, objective in objectives.items():
            times[threads].append(timed(partial(objective.psa_jacobian, seed.acc), 0.04)[0])
    found = objective.psa_jacobian(seed.acc, _STEP)
    basis, periods = objective.basis, objective.grid.periods
    record = reference.Factored(seed.acc, seed.dt, basis.depth, len(basis.bands))
    even = np.linspace(0, basis.size - 1, _SAMPLED_COLUMNS - 1).astype(int)
    columns = np.r_[even, np.abs(found).max(axis=0).argmax()]

    def psa(factors):
        return reference.spectrum(record(factors), seed.dt, periods, substeps=1)

    seconds, expected = timed(lambda: reference.jacobian(psa, np.ones(basis.size), _STEP, columns))
    error = float(np.abs(found[:, columns] - expected).max() / np.abs(found).max())
    measured = {
        "wavematch, 1 thread": float(np.median(times[1])),
        "wavematch, 2 threads": float(np.median(times[2])),
        f"reference, from {columns.size} columns": seconds * (basis.size + 1) / (columns.size + 1),
    }
    rows = [
        {
            "program": name,
            "seconds": seconds,
            "times wavematch's": seconds / float(np.median(times[1])),
        }
        for name, seconds in measured.items()
    ]
    for row, own in zip(rows, times.values(), strict=False):
        # On a shared machine, this is the time when every core was really there.
        row["lowest decile"] = float(np.quantile(own, 0.1))
        row["error / largest entry"] = error
    yield f"One Jacobian of the paper's method, {periods.size} by {basis.size:,}", rows
