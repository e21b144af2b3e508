"""Time the reading of AT2 and CSV files against NumPy's reading of their numbers.

    python bench/reading.py [FOLDER]

FOLDER adds its AT2 files. Each figure is the least of several tries, in processor time.
"""

import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

import wavematch as wm

LIMIT = 2


def ratio(path, theirs):
    """Return our time, from the path to the record, and its ratio to that of `theirs`."""
    best = [np.inf, np.inf]
    for _ in range(int(np.clip(5e6 / path.stat().st_size, 3, 25))):
        for at, read in enumerate((partial(wm.read_record, path), theirs)):
            start = time.process_time()
            read()
            best[at] = min(best[at], time.process_time() - start)
    return best[0], best[0] / best[1]


def at2(path):
    text = path.read_text("latin-1").split("\n", 4)[4]
    return ratio(path, lambda: np.array(text.split(), float))


def csv(path):
    return ratio(path, lambda: np.loadtxt(path, delimiter=",", skiprows=1))


def main():
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        for count in (4_000, 10_000, 100_000, 1_000_000):
            noise = np.random.default_rng(count).normal(size=count)
            record = wm.Record(0.1 * noise, 0.005, units="g")
            short = Path(folder, "short.csv")
            columns, heading = np.c_[record.time, 0.1 * noise], "time (s),acc (g)"
            np.savetxt(short, columns, "%.3f,%.5f", header=heading, comments="")
            cases = {
                "AT2": at2(Path(wm.write_record(record, Path(folder, f"{count}.AT2")).path)),
                "CSV": csv(Path(wm.write_record(record, Path(folder, f"{count}.csv")).path)),
                "CSV, 5 decimals": csv(short),
            }
            for name, (seconds, times) in cases.items():
                ratios.append(times)
                print(f"{name:16}{count:9,} samples {1000 * seconds:7.1f} ms {times:5.2f} x NumPy")
    for name in sys.argv[1:]:
        real = [at2(path)[1] for path in sorted(Path(name).rglob("*.[aA][tT]2"))]
        print(f"{len(real)} AT2 files: median {np.median(real):.2f}, worst {max(real):.2f} x NumPy")
        ratios += real
    return max(ratios) > LIMIT


if __name__ == "__main__":
    sys.exit(main())
