import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
import wavematch as wm


@pytest.mark.parametrize("dt", [0.005, 0.02])
def test_an_offset_drifts_before_correction_and_not_after_at_any_time_step(dt):
    clean = wm.synthetic_record(duration=20, dt=dt)
    offset = wm.Record(clean.acc + 0.001 * 9.80665, dt, units="m/s2")
    assert (offset.vel[-1], offset.disp[-1]) == pytest.approx((0.196, 1.96), rel=2e-3)
    corrected = wm.correct_baseline(offset)
    assert (corrected.vel[-1], corrected.disp[-1]) == pytest.approx((0, 0), abs=1e-10)
    assert corrected.disp == pytest.approx(wm.correct_baseline(clean).disp, abs=1e-9)


@given(st.integers(8, 3000), st.sampled_from([0.001, 0.005, 0.02]), st.integers(0, 99))
def test_the_correction_equals_the_reference(samples, dt, seed):
    acc = np.random.default_rng(seed).standard_normal(samples)
    corrected = wm.correct_baseline(wm.Record(acc, dt, units="m/s2"))
    assert corrected.acc == pytest.approx(reference.correct_baseline(acc, dt), abs=1e-8)


def test_too_few_samples_are_refused():
    with pytest.raises(wm.WavematchError, match="at least 8"):
        wm.correct_baseline(wm.Record([0, 1, 0], 0.01, units="g"))
