"""Records a second, and peak memory, for a batch of generated records.

    python bench/batch.py [--records 200] [--cores 1 2]

Each figure comes from a fresh process that reads, matches and saves the batch, so the times
include start-up. The command uses processes and the library uses threads; both are timed.
"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import wavematch as wm

COMMAND = """
import sys
from wavematch.cli.main import main
seeds, out, cores = sys.argv[1:]
target = ["--target", "eurocode8:ag=0.3,ground=C", "--periods", "0.05", "5"]
sys.exit(main(["suite", seeds, *target, "--out", out, "--threads", cores, "--no-report"]))
"""
LIBRARY = """
import sys
import wavematch as wm
seeds, out, cores = sys.argv[1:]
target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
wm.match_suite(seeds, target, out=out, period_range=(0.05, 5), threads=int(cores))
"""


def write_seeds(folder, count):
    for seed in range(count):
        wm.write_record(wm.synthetic_record(seed=seed), folder / f"seed_{seed:05}x.AT2")


def measure(script, seeds, cores):
    """Return the seconds that a batch takes, and the peak resident MiB of its largest process."""
    with tempfile.TemporaryDirectory() as out, tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        words = [sys.executable, "-c", script, str(seeds), out, str(cores)]
        with subprocess.Popen(words, stdout=log, stderr=log) as process:
            usage = os.wait4(process.pid, 0)[2]
        seconds = time.perf_counter() - start
        if len(list(Path(out).glob("*.AT2"))) != len(list(seeds.iterdir())):
            log.seek(0)
            sys.exit(f"The batch is incomplete:\n{log.read().decode()}")
    return seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--records", type=int, default=200)
    parser.add_argument("--cores", type=int, nargs="+", default=[1, 2])
    args = parser.parse_args()
    count, few = args.records, max(args.records // 10, 1)
    print(f"wavematch {wm.__version__} on {platform.machine()}, {os.cpu_count()} cores")
    print("Records of 6,001 samples, matched to Eurocode 8 from 0.05 to 5 s\n")
    print("| Run by | Cores | Records | Seconds | Records a second | Peak memory (MiB) |")
    print("|---|---|---|---|---|---|")
    runs = [("command", COMMAND, args.cores[0], few)]
    runs += [("command", COMMAND, cores, count) for cores in args.cores]
    runs += [("library", LIBRARY, cores, count) for cores in args.cores if cores > 1]
    with tempfile.TemporaryDirectory() as scratch:
        for size in {few, count}:
            write_seeds(Path(scratch, str(size)), size)
        for name, script, cores, size in runs:
            seconds, memory = measure(script, Path(scratch, str(size)), cores)
            row = f"{name} | {cores} | {size} | {seconds:.1f} | {size / seconds:.1f} | {memory:.0f}"
            print(f"| {row} |", flush=True)


if __name__ == "__main__":
    main()
