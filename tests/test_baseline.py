import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
import wavematch as wm
from wavematch.baseline import paper_correction


@pytest.mark.parametrize("dt", [0.005, 0.02])
def test_an_offset_drifts_before_correction_and_not_after_at_any_time_step(dt):
    clean = wm.synthetic_record(duration=20, dt=dt)
    offset = wm.Record(clean.acc + 0.001 * 9.80665, dt, units="m/s2")
    assert (offset.vel[-1], offset.disp[-1]) == pytest.approx((0.196, 1.96), rel=2e-3)
    corrected = wm.correct_baseline(offset)
    assert (corrected.vel[-1], corrected.disp[-1]) == pytest.approx((0, 0), abs=1e-10)
    assert corrected.disp == pytest.approx(wm.correct_baseline(clean).disp, abs=1e-9)


@given(st.integers(8, 3000), st.sampled_from([0.001, 0.005, 0.02]), st.integers(0, 99))
def test_the_papers_correction_equals_the_reference(samples, dt, seed):
    acc = np.random.default_rng(seed).standard_normal(samples)
    expected = reference.correct_baseline(acc, dt)
    assert paper_correction(samples)(acc) == pytest.approx(expected, abs=1e-8)


@given(st.integers(8, 3000), st.integers(0, 99))
def test_any_record_ends_at_rest_and_a_second_correction_changes_nothing(samples, seed):
    acc = np.random.default_rng(seed).standard_normal(samples) + 1
    once = wm.correct_baseline(wm.Record(acc, 0.01, units="m/s2"))
    for history in reference.histories(once.acc, 0.01):
        assert abs(history[-1]) < 1e-8 * np.abs(history).max()
    assert wm.correct_baseline(once).acc == pytest.approx(once.acc, abs=1e-8)


@pytest.mark.parametrize("end", [30.0, 30.25])
def test_a_record_that_is_cut_off_while_moving_gains_no_swell_of_displacement(end):
    time = np.arange(0, end, 0.005)
    disp = np.sin(2 * np.pi * time) * np.sin(np.pi * time / 31) ** 2
    record = wm.Record(np.gradient(np.gradient(disp, time), time), 0.005, units="m/s2")
    assert abs(record.vel[-1]) + abs(record.disp[-1]) > 0.005
    swelled = reference.histories(reference.correct_baseline(record.acc, 0.005), 0.005)[1]
    error = np.abs(wm.correct_baseline(record).disp - disp).max()
    assert error < min(0.05, np.abs(swelled - disp).max() / 3)


def test_a_real_record_that_ends_in_motion_keeps_its_peak_displacement(data):
    record = wm.read_record(data / "records/RSN794_LOMAP_DMH090.AT2")
    assert wm.pgd(wm.correct_baseline(record)) == pytest.approx(wm.pgd(record), rel=0.2)


def test_too_few_samples_are_refused():
    with pytest.raises(wm.WavematchError, match="at least 8"):
        wm.correct_baseline(wm.Record([0, 1, 0], 0.01, units="g"))
