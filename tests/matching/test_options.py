import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wavematch as wm


def test_a_range_may_equal_the_targets_own_but_not_exceed_it(seed, target):
    periods = np.geomspace(0.05, 4, 20)
    own = wm.Target(periods, target.psa_at(periods), units="m/s2")
    assert wm.match(seed, own, period_range=(0.05, 4)).converged
    with pytest.raises(wm.WavematchError, match=r"runs from 0\.05 to 4 s"):
        wm.match(seed, own, period_range=(0.05, 5))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"period_range": (4, 0.1)}, "in that order"),
        ({"period_range": (-1, 1)}, "in that order"),
        ({"period_range": 4}, "shortest and the longest"),
        ({"period_range": (0.1, np.nan)}, "NaN"),
        ({"method": "preserve"}, "Did you mean 'preserving'"),
        ({"scale": 0}, "positive"),
        ({"scale": "auto"}, "'fit' or a number"),
        ({"tolerance": 10}, r"give 0\.1"),
        ({"closeness": -1}, "positive"),
        ({"closeness": 2, "method": "paper"}, "belongs to"),
        ({"residual": "absolute"}, "belongs to"),
        ({"wavelet": "bior2.2"}, "Unknown wavelet"),
        ({"depth": 0}, "whole number"),
        ({"depth": 99}, "at most"),
        ({"periods": [0.01, 1]}, "outside the period range"),
        ({"periods": np.geomspace(0.1, 4, 5000)}, "limit is 4,000"),
        ({"max_iterations": 2.5}, "whole number"),
        ({"threads": 0}, "whole number"),
        ({"minimum_psd": [1, 2]}, "two lists"),
        ({"callback": 3}, "function"),
    ],
)
def test_bad_options_are_refused_with_the_cause(seed, target, options, cause):
    with pytest.raises(wm.WavematchError, match=cause):
        wm.match(seed, target, **({"period_range": (0.1, 4)} | options))


@pytest.mark.parametrize(
    ("acc", "cause"),
    [(np.zeros(500), "all zeros"), (np.ones(500), "only drift"), ([0, 1, 0], "at least 8")],
)
def test_seeds_without_an_earthquake_are_refused(target, acc, cause):
    with pytest.raises(wm.WavematchError, match=cause):
        wm.match(wm.Record(acc, 0.01, units="g"), target, period_range=(0.1, 4))


def test_arrays_are_not_taken_for_records_or_targets(seed, target):
    with pytest.raises(wm.WavematchError, match=r"must be a wavematch\.Record"):
        wm.match(seed.acc, target, period_range=(0.1, 4))
    with pytest.raises(wm.WavematchError, match=r"must be a wavematch\.Target"):
        wm.match(seed, target.psa, period_range=(0.1, 4))


def test_the_stored_options_repeat_the_match(seed, target, result):
    assert np.array_equal(wm.match(seed, target, **result.options).record.acc, result.record.acc)


@settings(max_examples=60)
@given(
    st.sampled_from(["noise", "spike", "sine"]),
    st.integers(8, 300),
    st.sampled_from([1e-4, 0.01, 0.5]),
    st.sampled_from([(0, 0.001), (0, 8), (0.5, 0.5001), (3, 8)]),
    st.sampled_from([1e-200, 1e-9, 1, 1e9]),
    st.sampled_from([{}, {"method": "paper"}, {"scale": 1}, {"depth": 1}, {"depth": 14}]),
)
def test_unreasonable_problems_get_a_true_report_or_a_clear_error(
    target, kind, samples, dt, period_range, size, options
):
    acc = {
        "noise": np.random.default_rng(samples).standard_normal(samples),
        "spike": np.arange(samples) == 3,
        "sine": np.sin(np.arange(samples)),
    }[kind]
    seed = wm.Record(size * acc, dt, units="g")
    try:
        result = wm.match(seed, target, period_range=period_range, max_iterations=6, **options)
    except wm.WavematchError:
        return
    ratios = wm.response_spectrum(result.record, result.periods).psa / target.psa_at(result.periods)
    assert result.misfit[0].worst == pytest.approx(np.abs(ratios - 1).max())
