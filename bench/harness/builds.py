"""A build of wavematch in a process of its own, so that two builds can take turns."""

import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor


def _prefer(folder):
    if folder:
        sys.path.insert(0, str(folder.resolve()))


def process_of(folder=None):
    """Return a process that imports wavematch from `folder`, or else as this one does."""
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _prefer, (folder,))


def timed_match(accs, dt, spectrum, options):
    """Match plain arrays in SI units, and return the time and what the result says of itself."""
    import wavematch as wm

    seeds = [wm.Record(acc, dt, units="m/s2") for acc in accs]
    target = wm.Target(*spectrum, units="m/s2")
    start = time.perf_counter()
    result = (wm.match if len(seeds) == 1 else wm.match_pair)(*seeds, target, **options)
    return {
        "seconds": time.perf_counter() - start,
        "iterations": result.iterations,
        "mean misfit %": 100 * sum(own.mean for own in result.misfit) / len(result.misfit),
        "worst misfit %": 100 * max(own.worst for own in result.misfit),
        "stop": result.stop_reason,
    }
