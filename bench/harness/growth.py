"""How time and memory grow. Each match runs in a process of its own."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import wavematch as wm

from .cases import TARGETS
from .measuring import peak_megabytes

_DT = 0.005


def _measure(acc, dt, threads, dampings=(0.05,), periods=None):
    target = wm.design_spectrum("eurocode8", ag=0.3, ground="C", damping=dampings)
    options = {"period_range": (max(0.05, 5 * dt), 5), "threads": threads}
    wm.match(wm.synthetic_record(duration=4, dt=0.02), TARGETS["eurocode8"], **options)
    if periods:
        options["periods"] = np.geomspace(*options["period_range"], periods)
    seed, idle = wm.Record(acc, dt, units="m/s2"), peak_megabytes()
    totals, steps, stamps = [], [], []
    while sum(totals) < 1.5:
        stamps.clear()
        start = time.perf_counter()
        result = wm.match(
            seed, target, callback=lambda _: stamps.append(time.perf_counter()), **options
        )
        totals.append(time.perf_counter() - start)
        steps.append(np.diff(stamps))
        if len(totals) == 1:
            peak = peak_megabytes()
    return {
        "seconds": float(np.median(totals)),
        "iterations": result.iterations,
        "ms an iteration": float(1000 * np.median(steps, axis=0).mean()),
        "MB in all": peak,
        "MB for the match": peak - idle,
        "mean misfit %": 100 * max(misfit.mean for misfit in result.misfit),
    }


def _apart(seed, threads, **options):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_measure, seed.acc, seed.dt, threads, **options).result()


def tables(setting):
    threads = setting.threads
    seeds = {
        n: wm.synthetic_record(duration=(n - 1) * _DT, dt=_DT) for n in (7000, 70_000, 700_000)
    }
    seed = seeds[7000]
    yield "Growth with samples", [{"samples": n} | _apart(own, threads) for n, own in seeds.items()]
    yield (
        "Growth with periods",
        [{"periods": count} | _apart(seed, threads, periods=count) for count in (100, 300, 1000)],
    )
    yield (
        "Growth with dampings",
        [
            {"dampings": count} | _apart(seed, threads, dampings=(0.05, 0.1, 0.2, 0.3)[:count])
            for count in (1, 2, 4)
        ],
    )
    yield "Growth with threads", [{"threads": count} | _apart(seed, count) for count in (1, 2)]
    longest = max(setting.singles(), key=lambda case: case.seeds[0].acc.size)
    yield "The longest record", [{"case": longest.name} | _apart(longest.seeds[0], threads)]
