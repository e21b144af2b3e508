import numpy as np
import pytest

import reference
import wavematch as wm

PERIODS = np.geomspace(0.1, 3, 90)


@pytest.fixture(scope="module")
def pair(seed):
    """Correlated components of different strength and length."""
    other = wm.synthetic_record(seed=5, duration=28, dt=0.01).acc
    return seed, wm.Record(0.6 * other + 0.4 * np.pad(seed.acc, (0, 300)), 0.01, units="m/s2")


def measured(measure, h1, h2):
    if measure.startswith("rotd"):
        return reference.rotd(h1.acc, h2.acc, h1.dt, PERIODS, percentile=int(measure[4:]))
    first, second = (reference.spectrum(h.acc, h.dt, PERIODS) for h in (h1, h2))
    return np.sqrt(first * second) if measure == "geomean" else np.hypot(first, second)


def polarisation(h1, h2):
    """Return the correlation, and the direction of the principal axis in degrees."""
    (xx, xy), (_, yy) = np.cov(h1.acc, h2.acc[: h1.acc.size])
    return xy / np.sqrt(xx * yy), np.degrees(np.arctan2(2 * xy, xx - yy)) / 2


@pytest.mark.parametrize("measure", ["rotd100", "rotd50", "geomean", "srss"])
def test_each_measure_fits_and_the_pair_keeps_its_character(pair, target, measure):
    result = wm.match_pair(*pair, target, measure=measure, period_range=(0.1, 3))
    misfit = np.abs(measured(measure, *result.records) / target.psa_at(PERIODS) - 1)
    assert result.converged
    assert misfit.mean() < 0.007
    for seed, record in zip(pair, result.records, strict=True):
        assert np.corrcoef(seed.acc, record.acc)[0, 1] > 0.8
        assert abs(record.disp[-1]) < 1e-9 * wm.pgd(record)
    before, after = polarisation(*pair), polarisation(*result.records)
    assert before[0] > 0.3
    assert after[0] == pytest.approx(before[0], abs=0.02)
    assert after[1] == pytest.approx(before[1], abs=2)


def test_a_pair_is_matched_at_several_dampings(pair, target):
    rows = [target.psa, target.psa * np.interp(target.periods, [0, 0.15], [1, 0.8])]
    both = wm.Target(target.periods, rows, [0.05, 0.1], units="m/s2")
    result = wm.match_pair(*pair, both, measure="rotd50", period_range=(0.1, 3))
    h1, h2 = result.records
    psa = reference.rotd(h1.acc, h2.acc, h1.dt, PERIODS, 0.1)
    assert np.abs(psa / both.psa_at(PERIODS)[1] - 1).mean() < 0.015


def test_a_pairs_result_has_no_single_record(pair, target):
    result = wm.match_pair(*pair, target, period_range=(0.1, 3), method="scale")
    with pytest.raises(wm.WavematchError, match=r"use \.records"):
        _ = result.record


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"measure": "rotd10"}, "Did you mean 'rotd100'"), ({"method": "paper"}, "one component")],
)
def test_bad_pair_options(pair, target, options, cause):
    with pytest.raises(wm.WavematchError, match=cause):
        wm.match_pair(*pair, target, period_range=(0.1, 3), **options)
