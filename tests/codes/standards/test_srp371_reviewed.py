"""A real set is saved, and then judged from its files by code that shares nothing with `check`."""

import json
from itertools import combinations, groupby, product

import numpy as np
import pytest
from scipy import signal

from wavematch.cli.main import main

G, PGA = 9.80665, 0.3
FREQUENCIES = np.geomspace(0.1, 50, 271)
BANDS = np.geomspace(0.3, 24, 150)
RG160 = {
    "horizontal": ([0.1, 0.25, 2.5, 9, 33], [0.0755, 0.472, 3.13, 2.61, 1]),
    "vertical": ([0.1, 0.25, 3.5, 9, 33], [0.0504, 0.315, 2.98, 2.61, 1]),
}


@pytest.fixture(scope="module")
def saved(data, tmp_path_factory):
    """The suite's summary, and each saved record's acceleration in m/s^2 and its step."""
    out, target = tmp_path_factory.mktemp("set"), f"rg160:pga={PGA}"
    words = f"--code srp371 --target {target} --vertical-target {target} --threads 1 --no-report"
    seed = data / "formats/cwb/TCU049_cx921.txt"
    assert main(["suite", str(seed), "--out", str(out), *words.split()]) == 0
    summary, records = json.loads((out / "suite.json").read_bytes()), []
    for facts in summary["motions"][0]["records"]:
        lines = (out / facts["file"]).read_text("utf-8").splitlines()
        dt = float(lines[3].partition("DT=")[2].split()[0])
        records.append((G * np.array(" ".join(lines[4:]).split(), float), dt))
    return summary, records


def spectra(acc, dt):
    """Return PSA and absolute acceleration at 5%, on a step four times as fine."""
    time = np.arange(4 * acc.size) * dt / 4
    fine, peaks = np.interp(time, np.arange(acc.size) * dt, acc), []
    for omega in 2 * np.pi * FREQUENCIES:
        tops, bottom = [[0, omega**2], [0.1 * omega, omega**2]], [1, 0.1 * omega, omega**2]
        tops, bottom, _ = signal.cont2discrete((tops, bottom), dt / 4, "foh")
        peaks.append([np.abs(signal.lfilter(top, bottom, fine)).max() for top in tops])
    return np.transpose(peaks)


def strong_motion(acc):
    return np.searchsorted(np.cumsum(acc**2) / np.sum(acc**2), [0.05, 0.75])


def least_power(acc, dt, head, tail, alpha):
    """Return the least ratio to the target PSD under one window."""
    first, last = strong_motion(acc)
    strong = acc[first + round(head / dt) : last + 1 - round(tail / dt)]
    window = signal.windows.tukey(strong.size, alpha)
    lines, per_hertz = signal.periodogram(strong, 1 / dt, window, 2**16, detrend=False)
    total = np.cumsum(per_hertz) / (2 * np.pi)
    low, high = np.searchsorted(lines, [0.8 * BANDS, 1.2 * BANDS])
    target = np.piecewise(
        BANDS,
        [BANDS > 0, BANDS > 2.5, BANDS > 9, BANDS > 16],
        [
            lambda f: 0.419 * (f / 2.5) ** 0.2,
            lambda f: 0.419 * (2.5 / f) ** 1.8,
            lambda f: 0.0418 * (9 / f) ** 3,
            lambda f: 0.00742 * (16 / f) ** 8,
        ],
    )
    return ((total[high] - total[low]) / (high - low) / (PGA**2 * target)).min()


def test_the_spectra_the_lengths_and_the_correlations(saved):
    records = saved[1]
    for (acc, dt), kind in zip(records, ["horizontal", "horizontal", "vertical"], strict=True):
        corners, factors = np.log(RG160[kind])
        ratios = spectra(acc, dt) / (
            PGA * G * np.exp(np.interp(np.log(FREQUENCIES), corners, factors))
        )
        assert 0.9 <= ratios.min() <= ratios.max() <= 1.3
        for row in ratios < 1:
            assert all(len(list(run)) <= 9 for below, run in groupby(row) if below)
        assert dt <= 0.01
        assert acc.size * dt >= 20
        assert np.ptp(strong_motion(acc)) * dt >= 6
    for (one, _), (other, _) in combinations(records, 2):
        assert abs(np.corrcoef(one, other)[0, 1]) <= 0.16


def test_the_power_under_the_windows_of_the_rule(saved):
    summary, records = saved
    windows = [*product(np.linspace(0, 0.25, 6), np.linspace(0, 0.25, 6), [0]), (0, 0, 0.1)]
    found = [min(least_power(*record, *window) for window in windows) for record in records[:2]]
    reported = [rule["achieved"] for rule in summary["check"]["rules"] if rule["name"] == "power"]
    assert min(found) >= 0.8
    assert reported == pytest.approx(found, rel=0.04)


@pytest.mark.parametrize(
    "window",
    [(0.5, 0.5, 0), (0, 0.4, 0), (-0.3, -0.3, 0), (0, 0, 0.05), (0, 0, 0.2), (0.25, 0.25, 0.1)],
)
def test_the_power_under_windows_that_the_match_never_saw(saved, window):
    assert min(least_power(*record, *window) for record in saved[1][:2]) >= 0.8
