"""Time Oscillators on 1,000 records, in turns with a loop over another build's spectra.

    python bench/oscillators.py [FOLDER]

FOLDER holds the other build's `wavematch` package; without it the loop is this build's. To compare
with commit 39437b1:

    git worktree add ../earlier 39437b1
    pip install --no-deps --target ../earlier-site ../earlier
    python bench/oscillators.py ../earlier-site

Each build runs in a process of its own. The loop is given its records ready made. One thread is
timed by the process's clock, and two by the wall's, which needs an idle machine.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np

import wavematch as wm
from harness.measuring import machine, print_table

RECORDS, SAMPLES, DT = 1000, 4000, 0.01
PERIODS = {"1": np.array([1.0]), "22": np.geomspace(0.01, 10, 22)}
SECONDS = 0.1  # that a turn lasts at least


def jobs(acc):
    """Return functions of the periods and the threads, which give a call to time."""
    records = [wm.Record(own, DT, units="m/s2") for own in acc]
    pairs = list(zip(records[::2], records[1::2], strict=True))

    def method(name, *arguments):
        def prepare(periods, threads):
            call = getattr(wm.Oscillators(periods, DT), name)
            return lambda: call(*arguments, threads=threads)

        return prepare

    return {
        "psa loop": lambda periods, threads: (
            lambda: [wm.response_spectrum(own, periods, threads=threads).psa for own in records]
        ),
        "rotd loop": lambda periods, threads: (
            lambda: [wm.rotd_spectrum(*own, periods, threads=threads).psa for own in pairs]
        ),
        "psa": method("psa", acc),
        "psa float32": method("psa", acc.astype(np.float32)),
        "rotd": method("rotd", acc[::2], acc[1::2]),
        "gradient": method("gradient", acc, 1),
    }


def serve(path):
    """Answer each line that names a job with its times, and with its spectra."""
    table = jobs(np.load(path))
    print(json.dumps(wm.__file__), flush=True)
    for line in sys.stdin:
        name, periods, threads = json.loads(line)
        call = table[name](PERIODS[periods], threads)
        values = call()
        calls, wall, cpu = 0, time.perf_counter(), time.process_time()
        while time.perf_counter() - wall < SECONDS:
            call()
            calls += 1
        times = {"wall": time.perf_counter() - wall, "cpu": time.process_time() - cpu}
        answer = {clock: seconds / calls for clock, seconds in times.items()}
        answer["values"] = [] if name == "gradient" else np.ravel(values).tolist()
        print(json.dumps(answer), flush=True)


def ask(workers, name, periods, threads=1):
    """Run a job on all of `workers` at once."""
    for worker in workers:
        print(json.dumps([name, periods, threads]), file=worker.stdin, flush=True)
    return [json.loads(worker.stdout.readline()) for worker in workers]


def against_the_loop(own, other, turns):
    loops = {"psa": "psa loop", "psa float32": "psa loop", "rotd": "rotd loop"}
    for name, loop in loops.items():
        for periods in PERIODS:
            runs = [ask([own], name, periods) + ask([other], loop, periods) for _ in range(turns)]
            times = np.array([[answer["cpu"] for answer in run] for run in runs])
            found, expected = (np.array(answer["values"]) for answer in runs[0])
            yield {
                "method": name,
                "periods": periods,
                "Oscillators (ms)": 1e3 * float(np.median(times[:, 0])),
                "the loop (ms)": 1e3 * float(np.median(times[:, 1])),
                "ratio": float(np.median(times[:, 1] / times[:, 0])),
                "largest difference": float(np.abs(found / expected - 1).max()),
            }


def on_two_threads(own, twin, turns):
    for name in ("psa", "rotd", "gradient"):
        for periods in PERIODS:
            runs = [([own], 1), ([own], 2), ([own, twin], 1)]
            rates = np.array(
                [
                    [
                        sum(1 / answer["wall"] for answer in ask(workers, name, periods, threads))
                        for workers, threads in runs
                    ]
                    for _ in range(turns)
                ]
            )
            yield {
                "method": name,
                "periods": periods,
                "1 thread (ms)": 1e3 / float(np.median(rates[:, 0])),
                "2 threads (ms)": 1e3 / float(np.median(rates[:, 1])),
                "ratio": float(np.median(rates[:, 1] / rates[:, 0])),
                "ratio of 2 processes": float(np.median(rates[:, 2] / rates[:, 0])),
            }


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--turns", type=int, default=11)
    parser.add_argument("--serve", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.serve:
        serve(args.serve)
        return
    if args.folder and not any(args.folder.glob("wavematch/_core.*[od]")):
        parser.error(f"{args.folder} holds no wavematch package with its compiled core")

    duration = (SAMPLES - 1) * DT
    acc = [wm.synthetic_record(seed=n, duration=duration, dt=DT).acc for n in range(RECORDS)]
    with ExitStack() as stack:
        path = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "records.npy"
        np.save(path, acc)

        def start(folder=None):
            worker = subprocess.Popen(
                [sys.executable, __file__, "--serve", str(path)],
                env=os.environ | ({"PYTHONPATH": str(folder.resolve())} if folder else {}),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
            )
            return stack.enter_context(worker), Path(json.loads(worker.stdout.readline())).parent

        (own, _), (twin, _), (other, package) = start(), start(), start(args.folder)
        print(machine(), f"The loop is that of {package}", sep="\n")
        print(f"{RECORDS:,} records, or {RECORDS // 2} pairs, of {SAMPLES:,} samples at {DT} s")
        print_table(
            "One thread, against a loop of response_spectrum or rotd_spectrum: medians over turns",
            list(against_the_loop(own, other, args.turns)),
        )
        print_table(
            "Two threads against one. Two processes are all that the machine can give.",
            list(on_two_threads(own, twin, args.turns)),
        )


if __name__ == "__main__":
    main()
