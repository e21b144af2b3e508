"""Bounds on the spectrum, limits on the peaks, and the high-pass filter."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import wavematch as wm
from wavematch.cli.main import main
from workflow import laboratory as lab
from workflow.seeds import RANGE, TARGET

PERIODS = np.geomspace(*RANGE, 150)


def seed_of(number):
    return wm.synthetic_record(seed=number, duration=16, dt=0.01)


def ratios(record):
    return lab.spectrum(record.acc, record.dt, 1 / PERIODS, absolute=False) / TARGET.psa_at(PERIODS)


def peaks(record):
    return [np.abs(own).max() for own in lab.histories(record.acc / lab.G, record.dt)]


@pytest.mark.parametrize(
    ("bounds", "low", "high"),
    [
        ({"at_least": 1.0}, 1.0, 1.09),
        ({"at_least": 1.17, "at_most": 1.5}, 1.17, 1.28),
        ({"at_most": 1.0}, 0.91, 1.0),
        ({"at_least": 0.96, "at_most": 1.04}, 0.96, 1.04),
    ],
)
def test_the_spectrum_lies_just_inside_its_bounds(bounds, low, high):
    result = wm.match(seed_of(1), TARGET, period_range=RANGE, **bounds)
    assert result.converged
    assert low <= ratios(result.record).min() <= ratios(result.record).max() <= high
    np.testing.assert_allclose(result.target_psa[0], TARGET.psa_at(result.periods))
    assert result.misfit[0].mean < 0.02
    again = wm.match(seed_of(1), TARGET, **result.options)
    np.testing.assert_array_equal(again.record.acc, result.record.acc)


def test_the_verdict_follows_the_bounds_and_not_the_tolerance():
    fitted = wm.match(seed_of(1), TARGET, period_range=RANGE).record
    result = wm.match(fitted, TARGET, period_range=RANGE, method="scale", scale=1, at_least=1)
    assert 0.9 < ratios(fitted).min() < 1
    assert not result.converged
    assert "not at least 1 times the target" in result.warnings[-1]
    raised = wm.match(seed_of(2), TARGET, period_range=RANGE, method="scale", at_least=1)
    assert raised.converged
    assert ratios(raised.record).min() == pytest.approx(1, abs=0.02)


def test_limits_are_met_by_the_search_with_the_spectrum():
    free = peaks(wm.match(seed_of(3), TARGET, period_range=RANGE).record)
    limits = {"max_velocity": 0.85 * free[0], "max_displacement": 0.8 * free[1]}
    result = wm.match(seed_of(3), TARGET, period_range=RANGE, **limits)
    assert result.converged
    assert np.abs(ratios(result.record) - 1).max() < 0.07
    assert np.all(np.array(peaks(result.record)) <= list(limits.values()))


@settings(max_examples=5)
@given(st.integers(0, 99), st.floats(0.003, 0.1), st.floats(0.05, 0.5), st.integers(1, 4))
def test_the_limits_hold_wherever_the_search_stops(number, displacement, velocity, iterations):
    pair = seed_of(number), seed_of(number + 1)
    limits = {"max_displacement": displacement, "max_velocity": velocity}
    result = wm.match_pair(
        *pair, TARGET, period_range=(0.3, 1), max_iterations=iterations, **limits
    )
    for record in result.records:
        assert np.all(np.array(peaks(record)) <= (velocity, displacement))


@settings(max_examples=15)
@given(st.integers(0, 99), st.floats(0.15, 4), st.floats(-0.5, 0.5))
def test_a_filtered_record_starts_quiet_and_ends_at_rest(number, corner, offset):
    noise = np.random.default_rng(number).normal(offset, 1, 2000)
    record = wm.highpass(wm.Record(noise, 0.01, units="m/s2"), corner)
    assert record.acc.size == noise.size
    for history in record.acc, *lab.histories(record.acc, record.dt):
        assert np.abs(history[[0, -1]]).max() < 1e-8 * np.abs(history).max()


@pytest.mark.parametrize("frequency", [0.25, 0.5, 1, 2, 10])
def test_the_filter_has_butterworths_gain_twice_and_no_phase(frequency):
    sine = np.sin(2 * np.pi * frequency * np.arange(8001) * 0.005)
    record = wm.highpass(wm.Record(sine, 0.005, units="m/s2"), 1)
    middle = slice(3000, 5000)
    np.testing.assert_allclose(record.acc[middle], sine[middle] / (1 + frequency**-8), atol=1e-3)


def test_a_match_puts_nothing_back_below_the_corner():
    filtered = wm.highpass(seed_of(4), 0.6)
    unmarked = wm.Record(filtered.acc, filtered.dt, units="m/s2")

    def added(seed):
        result = wm.match(seed, TARGET, period_range=RANGE)
        assert result.converged
        frequencies, power = signal.periodogram(result.record.acc - result.seed.acc, 100, nfft=8192)
        return power[frequencies < 0.5].sum() / power.sum()

    assert added(filtered) < min(1e-4, added(unmarked) / 10)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"at_least": 1.3, "at_most": 1.0}, "Leave room"),
        ({"at_least": 0}, "must be positive"),
        ({"max_velocity": 130}, "is in m/s"),
        ({"max_displacement": 0.1, "method": "paper"}, "belongs to the method 'preserving'"),
    ],
)
def test_bad_bounds_and_limits_are_refused(options, words):
    with pytest.raises(wm.WavematchError, match=words):
        wm.match(seed_of(1), TARGET, period_range=RANGE, **options)


def test_a_corner_must_suit_the_record_and_the_range():
    with pytest.raises(wm.WavematchError, match="not a period"):
        wm.highpass(seed_of(1), 0.01)
    with pytest.raises(wm.WavematchError, match="Lower the corner"):
        wm.match(wm.highpass(seed_of(1), 1), TARGET, period_range=RANGE)


def test_the_commands_cut_filter_and_speak_hertz(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    wm.write_record(seed_of(5), "seed.AT2")
    words = "match seed.AT2 --target ac156:sds=0.5,z_h=0 --frequencies 1.3 20 --at-least 1 "
    steps = ["--trim", "2", "12", "--highpass", "0.8"]
    assert main([*words.split(), *steps, "--out", "out"]) == 0
    printed = capsys.readouterr().out
    assert "at least 1 times the target at every frequency from 1.3 to 20 Hz" in printed
    assert "high-passed at 0.8 Hz" in (tmp_path / "out/seed_matched.html").read_text("utf-8")
    assert main(["convert", "seed.AT2", *steps, "--out", "cut.AT2"]) == 0
    for name in "out/seed_matched.AT2", "cut.AT2":
        acc, dt = lab.read_at2(tmp_path / name)
        amplitude = np.abs(np.fft.rfft(acc))  # The lines are 0.1 Hz apart.
        assert acc.size == 1001
        assert amplitude[:4].max() < 0.02 * amplitude.max()
        for history in acc, *lab.histories(acc, dt):
            assert np.abs(history[[0, -1]]).max() < 0.01 * np.abs(history).max()
