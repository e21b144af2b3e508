"""How well, and how fast, `select` chooses.

    python bench/choosing.py speed           40 of 20,000 generated spectra, against default matches
    python bench/choosing.py fit DATA        conditional spectra, against Baker and Lee's method
    python bench/choosing.py change DATA     the change that matching makes to 11 of 100 pairs

DATA is the folder that WAVEMATCH_DATA names. `fit` needs pygmm. `change` matches all 100 pairs.
"""

import argparse
import csv
import tempfile
import time
from pathlib import Path

import numpy as np

import wavematch as wm
from harness.measuring import machine, print_table
from wavematch import conditional_spectrum
from wavematch.selection.conditional import correlation

PERIODS = np.array([0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.75])
PERIODS = np.r_[PERIODS, 1, 1.5, 2, 3, 4, 5, 6, 7.5, 10]
# The conditioning period, epsilon, magnitude, the range, and the number of records.
SCENARIOS = [
    (1.0, 1.0, 7.0, (0.1, 3), 11),
    (0.3, 1.5, 6.5, (0.05, 2), 11),
    (2.0, 1.0, 7.3, (0.2, 4), 11),
    (1.0, 0.5, 6.8, (0.1, 3), 7),
    (0.5, 2.0, 7.0, (0.1, 3), 20),
    (0.2, 1.0, 6.7, (0.05, 1.5), 40),
]
ASCE7 = "asce7:sds=1,sd1=0.6,tl=8,level=mcer"


def covariance(periods, sigma):
    return np.outer(sigma, sigma) * np.array([correlation(periods, each) for each in periods])


def write_library(path, size, periods):
    """Write a flatfile whose spectra vary in level, corner period and ripple, as real ones do."""
    rng = np.random.default_rng(0)
    corner = np.exp(rng.normal(np.log(0.4), 0.5, (size, 1)))
    shape = np.log((1 + 1.4 * np.minimum(periods / 0.15, 1)) / np.hypot(1, periods / corner))
    ripple = covariance(periods, np.full(periods.size, 0.45))
    logs = shape + rng.multivariate_normal(0 * periods, ripple, size, check_valid="ignore")
    psa = 0.25 * np.exp(logs + rng.normal(0, 0.5, (size, 1)))
    head = ["Record Sequence Number", "EQID", "Damping (%)", "RotD percentile"]
    facts = np.c_[np.arange(size) + 1, rng.integers(1, 300, size), np.tile([5, 50], (size, 1))]
    header = ",".join(head + [f"T{period:.3f}S" for period in periods])
    np.savetxt(path, np.c_[facts, psa], "%.7g", ",", header=header, comments="")


def processor_time(work):
    times = []
    for _ in range(3):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def speed(folder):
    design = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    seeds = [wm.synthetic_record(seed=seed) for seed in range(5)]
    match = processor_time(
        lambda: [wm.match(seed, design, period_range=(0.05, 5), threads=1) for seed in seeds]
    )[0] / len(seeds)
    model = wm.Target(PERIODS, 0.6 / np.hypot(1, PERIODS / 0.4), units="g", scatter=0.65)
    targets = {
        "conditional": conditional_spectrum(model=model, period=1, epsilon=1),
        "unconditional": model,
        "no scatter": design,
    }
    path, rows = folder / "flatfile.csv", []
    write_library(path, 20_000, PERIODS)
    for name, target in targets.items():
        seconds, found = processor_time(
            lambda target=target: wm.select(path, target, count=40, period_range=(0.1, 3))
        )
        rows.append({"target": name, "s": seconds, "matches": seconds / match} | errors(found))
    print_table(f"40 of 20,000, with reading the flatfile. One match takes {match:.3f} s.", rows)


def errors(selection):
    scatter = selection.worst_scatter_misfit
    return {"misfit %": 100 * selection.worst_misfit, "scatter": "" if scatter is None else scatter}


def baker_and_lee(rows, periods, period, scatter, count, rng):
    """Return the worst errors of their set. `rows` are ln(scaled spectrum / target)."""
    rho = correlation(periods, period)
    rest = np.maximum(1 - rho**2, 1e-12)
    given = (covariance(periods, np.ones(periods.size)) - np.outer(rho, rho)) / np.sqrt(
        np.outer(rest, rest)
    )
    chosen = []
    for drawn in rng.multivariate_normal(0 * rho, given, count, check_valid="ignore") * scatter:
        distances = ((rows - drawn) ** 2).sum(axis=1)
        distances[chosen] = np.inf
        chosen.append(distances.argmin())
    for place in 2 * list(range(count)):
        others = chosen[:place] + chosen[place + 1 :]
        sets = np.concatenate([np.tile(rows[others], (len(rows), 1, 1)), rows[:, None]], axis=1)
        cost = (sets.mean(axis=1) ** 2 + 2 * (sets.std(axis=1, ddof=1) - scatter) ** 2).sum(axis=1)
        cost[others] = np.inf
        chosen[place] = cost.argmin()
    found = rows[chosen]
    return abs(np.expm1(found.mean(axis=0))).max(), abs(found.std(axis=0, ddof=1) - scatter).max()


def fit(data):
    path, rows = data / "library/nga_west2_flatfile_928.csv", []
    for period, epsilon, magnitude, span, count in SCENARIOS:
        scenario = {"magnitude": magnitude, "rjb": 15, "vs30": 400, "mechanism": "strike-slip"}
        target = conditional_spectrum(period=period, epsilon=epsilon, **scenario)
        options = {"period_range": span, "magnitude": (6.2, 7.6), "max_scale": 4}
        found = wm.select(path, target, count=count, **options)
        candidates = found.steps[-1][1]
        every = wm.select(
            path, target, count=candidates, ranking=True, scale_period=period, **options
        )
        logs, rng = np.log(every.psa / every.target_psa), np.random.default_rng(0)
        runs = [
            baker_and_lee(logs, every.periods, period, every.target_scatter, count, rng)
            for _ in range(20)
        ]
        median, scatter = np.median(runs, axis=0)
        rows.append(
            {"T* s": period, "count": count, "of": candidates}
            | errors(found)
            | {"Baker and Lee: misfit %": 100 * median, "their scatter": scatter}
        )
    print_table("Worst errors. Baker and Lee's are the median of 20 runs.", rows)


def change(data, folder):
    from wavematch.cli.main import main

    job = ["suite", str(data / "library/peer_100_pairs.zip"), "--code", "asce7", "--no-report"]
    job += ["--structure-periods", "1.0", "1.2", "--target", ASCE7]
    choice = ["--select", "11", "--max-scale", "4", "--cache", str(folder / "cache")]
    rows, medians = [], {}
    for name, flags in ("all", []), ("chosen", choice), ("ranking", [*choice, "--ranking"]):
        status = main([*job, *flags, "--out", str(folder / name)])
        with (folder / name / "motions.csv").open(encoding="utf-8-sig") as table:
            changes = [
                [float(row[f"h{n}_change"]) for n in (1, 2)] for row in csv.DictReader(table)
            ]
        medians[name] = np.array([np.median(changes), np.median(np.max(changes, axis=1))])
        (each, worse), shares = medians[name], medians[name] / medians["all"]
        rows.append(
            {"records": name, "passes": status == 0, "component": each, "share": shares[0]}
            | {"pair's worse": worse, "its share": shares[1]}
        )
    print_table("Median RMS change of acceleration, and its share of that over all 100", rows)


def run():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("what", choices=("speed", "fit", "change"))
    parser.add_argument("data", nargs="?", type=Path)
    args = parser.parse_args()
    if args.what != "speed" and args.data is None:
        parser.error(f"{args.what} needs DATA")
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        if args.what == "speed":
            speed(Path(name))
        elif args.what == "fit":
            fit(args.data)
        else:
            change(args.data, Path(name))


if __name__ == "__main__":
    run()
