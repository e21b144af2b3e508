"""Time the core's kernels on each instruction set, alone or against another build.

    python bench/instruction_sets.py [FOLDER]

FOLDER holds another build's `wavematch` package. The two are timed in turns, each in a process
of its own, and the table gives this build's time over the other's.
"""

import os
import subprocess
import sys
from contextlib import ExitStack
from time import process_time

import numpy as np
import pywt

from wavematch import _core

TURNS = 25
SAMPLES, DT = 4000, 0.01


def jobs(instruction_set):
    periods = np.geomspace(0.05, 5, 256)
    envelope = np.sin(np.linspace(0, np.pi, SAMPLES)) ** 2
    pair = envelope * np.random.default_rng(0).standard_normal((2, SAMPLES))
    bank = _core.OscillatorBank(periods, np.full(256, 0.05), DT, instruction_set=instruction_set)
    filters = pywt.Wavelet("db8")
    basis = _core.WaveletBasis(np.array(filters.dec_lo), np.array(filters.dec_hi), SAMPLES, 8, 8)
    responses = _core.WaveletResponses(bank, basis, 1)
    peaks, rows = bank.peaks(pair[:1], np.zeros(256), 1, 1, 1), np.arange(256)
    terms = (rows, rows, peaks.time, peaks.weights[0], 256)
    variables = basis.gradients(pair).shape[1]
    columns = (np.ones(variables), np.zeros((0, variables)))

    def jacobian():
        return _core.peak_jacobian(responses, *terms, *columns, 1e-4, 1)

    matrix = jacobian()
    return {
        "spectrum": lambda: bank.spectrum(pair[0], 1),
        "RotD50": lambda: _core.rotd(bank, pair, 50, 0, 1),
        "Jacobian": jacobian,
        "Gram": lambda: matrix.gram(1),
    }


def serve():
    """Answer each line that names an instruction set and a job with the job's seconds."""
    table = {name: jobs(name) for name in _core.instruction_sets()}
    print(*table, flush=True)
    for line in sys.stdin:
        name, job = line.split()
        table[name][job]()
        start = process_time()
        table[name][job]()
        print(process_time() - start, flush=True)


def seconds(worker, name, job):
    print(name, job, file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


def main(folders):
    if hasattr(os, "sched_setaffinity"):  # cores differ in speed from moment to moment
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    command = [sys.executable, __file__, "--serve"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    environments = [None, *(os.environ | {"PYTHONPATH": folder} for folder in folders[:1])]
    with ExitStack() as stack:
        workers = [
            stack.enter_context(subprocess.Popen(command, env=env, **pipes)) for env in environments
        ]
        offers = [worker.stdout.readline().split() for worker in workers]
        for name in (name for name in offers[0] if name in offers[-1]):
            for job in jobs(name):
                turns = np.array([[seconds(w, name, job) for w in workers] for _ in range(TURNS)])
                line = f"{name:9} {job:9} {1e3 * np.median(turns[:, 0]):7.2f} ms"
                ratio = np.median(turns[:, 0] / turns[:, -1])
                print(line + (f"  {ratio:.2f} of the other's time" if folders else ""))


if __name__ == "__main__":
    if sys.argv[1:] == ["--serve"]:
        serve()
    else:
        main(sys.argv[1:])
