"""Many matches from Python threads, which share the interpreter's lock."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np

import wavematch as wm

_TURNS = 7


def _match(case):
    wm.match(*case.seeds, case.target, period_range=case.period_range, threads=1)


def _match_all(cases):
    for case in cases:
        _match(case)


def throughput(setting):
    cases = setting.singles() * 2
    with (
        ThreadPoolExecutor(2) as threads,
        ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes,
    ):
        # Each worker gets all the cases, so that none waits for the other's longest record.
        runs = {
            "1 thread": (1, map),
            "2 threads": (2, threads.map),
            "2 processes, which is all that the machine can give": (2, processes.map),
        }
        rates = {name: [] for name in runs}
        for _ in range(_TURNS + 1):
            for name, (workers, run) in runs.items():
                start = time.perf_counter()
                list(run(_match_all, [cases] * workers))
                rates[name].append(workers * len(cases) / (time.perf_counter() - start))
    alone = np.array(rates["1 thread"][1:])
    yield (
        "Matches side by side: medians over turns",
        [
            {"run on": name, "records a second": float(np.median(own[1:]))}
            | {"against 1 thread": float(np.median(own[1:] / alone))}
            for name, own in rates.items()
        ],
    )
