import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wavematch as wm

RAMP = wm.Record(np.arange(101.0), 0.01, units="m/s2", station="Hill")


def burst(time, frequency):
    return np.exp(-(((time - 5) / 1.0) ** 2)) * np.sin(2 * np.pi * frequency * time)


def sampled(frequency):
    return wm.Record(burst(np.arange(1001) * 0.01, frequency), 0.01, units="m/s2")


@given(dt=st.floats(0.002, 0.04), share=st.floats(0.05, 0.75))
def test_resampling_keeps_what_both_steps_can_hold(dt, share):
    frequency = share / (2 * max(dt, 0.01))
    record = wm.resample(sampled(frequency), dt)
    assert 10 - 1e-6 <= record.duration < 10 + dt
    np.testing.assert_allclose(record.acc, burst(record.time, frequency), atol=1e-4)


@pytest.mark.parametrize("frequency", [26, 33, 47])
def test_a_longer_step_aliases_nothing(frequency):
    assert wm.pga(wm.resample(sampled(frequency), 0.02)) < 1e-4


def test_a_shorter_step_passes_through_the_samples():
    record = wm.resample(RAMP, 0.0025)
    assert (record.dt, record.station) == (0.0025, "Hill")
    np.testing.assert_allclose(record.acc[::4], RAMP.acc, atol=1e-9)


def test_padding_and_trimming_undo_each_other():
    padded = wm.pad(RAMP, before=0.07, after=0.015)
    assert padded.acc.tolist() == [0] * 7 + RAMP.acc.tolist() + [0] * 2
    assert wm.trim(padded, start=0.07, end=1.07).acc.tolist() == RAMP.acc.tolist()
    assert wm.trim(RAMP, start=0.975).acc.tolist() == [98, 99, 100]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wm.resample(RAMP, 0), "must be positive"),
        (lambda: wm.resample(RAMP, 5), "from 1e-06 to 1 s"),
        (lambda: wm.resample(sampled(1), 1e-6), "limit is 4,000,000"),
        (lambda: wm.pad(RAMP, after=1e308), "limit is 4,000,000"),
        (lambda: wm.pad(RAMP, before=-1), "cannot be negative"),
        (lambda: wm.trim(RAMP, end=2), "lasts 1 s"),
        (lambda: wm.trim(RAMP, start=0.501, end=0.512), "fewer than 2"),
        (lambda: wm.trim([1, 2]), "must be a wavematch.Record"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(wm.WavematchError, match=message):
        call()
