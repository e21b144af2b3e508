"""Print the paper's Table 1 for the stand-in for its example.

    python bench/stand_in.py DATA

The paper does not print its target. DATA holds targets/paper_stand_in.csv in its place, and the
paper's seed as records/RSN794_LOMAP_DMH090.AT2. Misfits are scored by the reference.
"""

import argparse
from pathlib import Path

import numpy as np

import reference
import wavematch as wm

DAMPINGS = (0.05, 0.10, 0.20, 0.30)
PERIOD_RANGE = (0.05, 5.0)
SCALE = 3.274
SEED, TARGET = "records/RSN794_LOMAP_DMH090.AT2", "targets/paper_stand_in.csv"


def stand_in_seed(data):
    return wm.read_record(data / SEED)


def stand_in_target(data, dampings):
    periods, *rows = np.loadtxt(data / TARGET, delimiter=",", skiprows=1).T
    return wm.Target(periods, rows[: len(dampings)], dampings, units="g")


def match_stand_in(data, dampings, method):
    seed, target = stand_in_seed(data), stand_in_target(data, dampings)
    return wm.match(seed, target, period_range=PERIOD_RANGE, scale=SCALE, method=method)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    periods = np.geomspace(*PERIOD_RANGE, 600)
    targets = stand_in_target(data, DAMPINGS).psa_at(periods)

    def show(label, record):
        spectra = [reference.spectrum(record.acc, record.dt, periods, xi) for xi in DAMPINGS]
        misfits = 100 * np.abs(spectra / targets - 1).mean(axis=1)
        print(f"{label:22}", *(f"{value:6.2f}" for value in (*misfits, misfits.mean())), flush=True)

    print("Mean misfit in percent, over 600 log-spaced periods from 0.05 to 5 s")
    for method in ("paper", "preserving"):
        print(f"\n{method:22}", *(f"{xi:6.0%}" for xi in DAMPINGS), "   all")
        for count in range(1, len(DAMPINGS) + 1):
            result = match_stand_in(data, DAMPINGS[:count], method)
            if count == 1:
                show("scaled seed", result.seed)
            show(", ".join(f"{xi:.0%}" for xi in DAMPINGS[:count]), result.record)


if __name__ == "__main__":
    main()
