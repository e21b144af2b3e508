"""Is the damage kept in models that the objective never saw?

    WAVEMATCH_DATA=... python bench/carry_over.py [--cache FOLDER] [--jobs 2] [--no-keep-damage]

Two groups of real records are each scaled to one level and matched to their own median spectrum,
so a change in their median response is the matcher's doing. Each figure is matched over seed: the
geometric mean, which is judged, and the median of the records' ratios. Needs OpenSeesPy.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import structures
import wavematch as wm
from library import library_records
from wavematch.record import derive

GROUPS = {
    "crustal": ("LOMAP", "LANDERS", "NORTHR", "IMPVALL.H", "SUPER.B", "KOCAELI"),
    "chi-chi": ("CHICHI", "CHICHI.06"),
}
PERIOD_RANGE, LEVEL, STEP = (0.05, 4.0), 0.3 * structures.G, 0.01
PERIODS, REDUCTIONS = (0.25, 0.4, 0.65, 1.1, 1.8), (2.5, 5)
THRESHOLDS = (0.03, 0.05, 0.12, 0.16)  # of the target at 0.25 s
ALLOWED = {"degrading": 0.07, "frame": 0.07, "sliding": 0.2}


def levelled(records: list[wm.Record]) -> tuple[list[wm.Record], wm.Target]:
    """Return the records at one level, and their smoothed geometric-mean spectrum."""
    periods = np.geomspace(0.01, 10, 121)
    fitted = (PERIOD_RANGE[0] <= periods) & (periods <= PERIOD_RANGE[1])
    rested = [wm.correct_baseline(each) if drifts(each) else each for each in records]
    spectra = np.log([wm.response_spectrum(each, periods).psa for each in rested])
    factors = LEVEL / np.exp(spectra[:, fitted].mean(axis=1))
    shape = np.convolve(np.pad(spectra.mean(axis=0), 6, "edge"), np.hanning(13) / 6, "valid")
    target = wm.Target(periods, LEVEL * np.exp(shape - shape[fitted].mean()), units="m/s2")
    return [derive(r, r.acc * factor) for r, factor in zip(rested, factors, strict=True)], target


def drifts(record: wm.Record) -> bool:
    return any(abs(each[-1]) > 0.01 * np.abs(each).max() for each in (record.vel, record.disp))


def sliding(acc: np.ndarray, dt: float, threshold: float) -> float:
    """Return the slip of a rigid block, downhill each way in turn."""
    free = dt * np.cumsum([acc - threshold, -acc - threshold], axis=1)
    return float(dt * np.sum(free - np.minimum.accumulate(free.clip(max=0), axis=1)))


def responses(record: wm.Record, target: wm.Target) -> dict[str, float]:
    # The quiet tail moves no peak, but may be a third of the samples.
    energy = np.cumsum(record.vel**2)
    end = min(np.searchsorted(energy, 0.99 * energy[-1]) * record.dt + 3, record.duration)
    shaking = wm.resample(wm.trim(record, end=end), STEP)
    demands = list(zip(PERIODS, target.psa_at(PERIODS).tolist(), strict=True))
    models = [(period, psa / reduction) for reduction in REDUCTIONS for period, psa in demands]
    peaks = np.log(structures.degrading_oscillators(shaking, models)).reshape(len(REDUCTIONS), -1)
    found = {
        f"degrading, R = {r}": np.exp(row.mean()) for r, row in zip(REDUCTIONS, peaks, strict=True)
    }
    found["frame, largest storey drift"] = structures.frame_drift(shaking, target)
    for share in THRESHOLDS:
        threshold = share * float(target.psa_at(0.25)[0])
        found[f"sliding, at {share} of PSA(0.25 s)"] = sliding(record.acc, record.dt, threshold)
    return found


def remembered(record: wm.Record, target: wm.Target, cache: Path | None) -> dict[str, float]:
    """Return the responses, from `cache` if this very motion has met these very models."""
    if cache is None:
        return responses(record, target)
    sources = b"".join(Path(path).read_bytes() for path in (__file__, structures.__file__))
    # Single precision, so that a change in the last digit of a spectrum is no new motion.
    numbers = np.r_[record.dt, record.acc, target.psa].astype(np.float32).tobytes()
    path = cache / f"{hashlib.sha256(sources + numbers).hexdigest()[:24]}.json"
    if not path.exists():
        cache.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(responses(record, target)))
    return dict(json.loads(path.read_text()))


def before_and_after(
    seed: wm.Record, target: wm.Target, args: argparse.Namespace
) -> list[dict[str, float]]:
    keep = not args.no_keep_damage
    result = wm.match(seed, target, period_range=PERIOD_RANGE, keep_damage=keep, threads=1)
    return [remembered(each, target, args.cache) for each in (seed, result.record)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, help="a folder in which responses are kept")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--no-keep-damage", action="store_true")
    args = parser.parse_args()
    records, missed = [each for each in library_records() if each.dt <= STEP], 0
    for group, events in GROUPS.items():
        seeds, target = levelled([each for each in records if each.name.split("_")[1] in events])
        with ProcessPoolExecutor(args.jobs) as pool:
            rows = list(pool.map(partial(before_and_after, target=target, args=args), seeds))
        print(f"{group}, {len(seeds)} records: geometric mean, median, and share of scatter left")
        for name in rows[0][0]:
            values = np.array([[each[name] for each in row] for row in rows])
            # A block that did not slide has no ratio.
            before, after = np.log(values[values.min(axis=1) > 0]).T
            ratio, median = np.exp([np.mean(after - before), np.median(after - before)])
            holds = abs(ratio - 1) <= ALLOWED[name.partition(",")[0]]
            missed += not holds
            verdict, left = "ok  " if holds else "MISS", after.std() / before.std()
            print(f"{verdict} {name:34}{ratio:.3f}  {median:.3f}  {left:.2f}  ({before.size})")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
