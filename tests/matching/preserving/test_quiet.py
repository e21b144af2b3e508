"""A match starts and ends as quietly as its seed."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import reference
import wavematch as wm

BROAD = wm.design_spectrum("asce7", sds=1, sd1=0.6, tl=8, level="mcer")


def added(seed, record):
    """The change at the ends, and before 0.1% of the energy, over the match's peaks."""
    acc, ends = record.acc - seed.acc, int(0.15 / seed.dt) + 1
    vel = reference.histories(acc, seed.dt)[0]
    arrival = np.argmax(np.cumsum(seed.acc**2) > 1e-3 * (seed.acc @ seed.acc)) + 1
    return {
        "jolt": np.abs(np.r_[acc[:ends], acc[-ends:]]).max() / wm.pga(record),
        "early": np.abs(acc[:arrival]).max() / wm.pga(record),
        "slow": np.abs(vel[:arrival]).max() / wm.pgv(record),
    }


def assert_quiet(result):
    for seed, record in zip(result.seeds, result.records, strict=True):
        figures = added(seed, record)
        assert figures["jolt"] < 0.04
        assert figures["early"] < 0.15
        assert figures["slow"] < 0.15
        assert record.acc.size == seed.acc.size
    assert not any("quiet" in warning for warning in result.warnings)


def thin(number, lead=0.0, cut=0.0):
    """A seed that lacks long periods, which the search is then tempted to make at its start."""
    acc = wm.synthetic_record(seed=number, duration=30, dt=0.01).acc
    acc = signal.sosfilt(signal.butter(1, 0.5, "high", fs=100, output="sos"), acc)
    return wm.Record(np.r_[np.zeros(int(100 * lead)), acc[int(100 * cut) :]], 0.01, units="g")


@settings(max_examples=8)
@given(st.integers(0, 99), st.sampled_from([(0, 0), (6, 0), (0, 1)]), st.booleans())
def test_any_seed_starts_quietly(number, start, keep_damage):
    result = wm.match(thin(number, *start), BROAD, period_range=(0.05, 5), keep_damage=keep_damage)
    assert result.converged
    assert_quiet(result)


@pytest.mark.parametrize("number", [1, 31, 32])
def test_a_seed_that_starts_in_strong_motion_gets_no_jolt(number):
    result = wm.match(thin(number, cut=3), BROAD, period_range=(0.05, 5), keep_damage=False)
    assert added(result.seed, result.record)["jolt"] < 0.04


@pytest.mark.parametrize("measure", ["rotd100", "rotd50"])
def test_a_pair_starts_quietly(measure):
    pair = thin(1, cut=1), thin(2, cut=1)
    assert_quiet(wm.match_pair(*pair, BROAD, period_range=(0.05, 5), measure=measure))


def test_el_centro_has_no_jolt(data):
    seed = wm.read_record(data / "records/RSN6_IMPVALL.I_I-ELC180.AT2")
    result = wm.match(seed, BROAD, period_range=(0.05, 5))
    assert_quiet(result)
    # Nor has it moved elsewhere in the first second.
    assert np.abs(result.record.acc[:100]).max() < 0.08 * wm.pga(result.record)


def test_the_papers_method_is_warned_of_what_it_adds():
    seed = thin(3, cut=4)
    result = wm.match(seed, BROAD, period_range=(0.1, 5), method="paper", max_iterations=8)
    assert added(result.seed, result.record)["jolt"] > 0.05
    (warning,) = (text for text in result.warnings if "quiet" in text)
    assert "a jolt of" in warning
    assert "preserving method" in warning
