import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
import wavematch as wm

G = 9.80665
PERIODS = np.geomspace(0.01, 20, 23)


def si(acc, dt):
    return wm.Record(acc, dt, units="m/s2")


@pytest.fixture(scope="module")
def pair():
    return [wm.synthetic_record(seed=seed, duration=10, dt=0.01) for seed in (1, 2)]


def test_a_resonant_sine_has_the_stated_values_in_the_stated_units():
    time = np.arange(12_001) * 0.005
    spectrum = wm.response_spectrum(wm.Record(0.1 * np.sin(2 * np.pi * time), 0.005, units="g"), 1)
    values = spectrum.psa[0] / G, spectrum.psv[0], spectrum.sd[0]
    assert values == pytest.approx((1.00, 1.561, 0.2484), rel=1e-3)
    assert "m/s2" in repr(spectrum)


def test_a_peak_between_samples_is_found():
    assert wm.response_spectrum(si(np.ones(50), 0.2), 1).sd[0] == pytest.approx(0.04697, rel=1e-4)


@pytest.mark.parametrize("damping", [0, 0.02, 0.3, 0.9, 1 - 1e-12])
@pytest.mark.parametrize("period", [1e-5, 0.003, 0.02, 0.11, 1.7])
def test_a_step_overshoots_by_the_closed_form(period, damping):
    acc = np.r_[np.ones(1000), np.cos(np.linspace(0, np.pi / 2, 3000)) ** 2]
    overshoot = np.exp(-np.pi * damping / np.sqrt(1 - damping**2))
    psa = wm.response_spectrum(si(acc, 0.02), period, damping).psa
    assert psa == pytest.approx(1 + overshoot, rel=1e-6)


@pytest.mark.parametrize("damping", [0, 0.05, 0.7])
@pytest.mark.parametrize("dt", [1e-5, 1e-3])
def test_the_free_vibration_after_an_impulse_counts(damping, dt):
    omega, root = 2 * np.pi / 50, np.sqrt(1 - damping**2)
    expected = dt / omega * np.exp(-damping / root * np.arccos(damping))
    assert wm.response_spectrum(si([0, 1, 0], dt), 50, damping).sd == pytest.approx(expected)


def test_period_zero_gives_the_pga(pair):
    spectrum = wm.response_spectrum(pair[0], [0, 1e-300, 0.01, 1])
    peak = np.abs(pair[0].acc).max()
    assert spectrum.psa[:2].tolist() == spectrum.sa[:2].tolist() == [peak, peak]
    assert spectrum.sd[0] == spectrum.psv[0] == spectrum.sv[0] == 0
    assert spectrum.psa[2] == pytest.approx(peak, rel=0.03)


@given(
    st.integers(2, 150),
    st.sampled_from([0.001, 0.005, 0.02]),
    st.sampled_from([0, 0.005, 0.05, 0.3, 0.8, 0.999]),
    st.integers(0, 999),
)
def test_every_response_to_noise_equals_the_reference(samples, dt, damping, seed):
    random = np.random.default_rng(seed)
    acc, periods = random.standard_normal(samples), np.exp(random.uniform(np.log(dt / 4), 3.9, 6))
    spectrum = wm.response_spectrum(si(acc, dt), periods, damping)
    for quantity in ("psa", "sv", "sa"):
        expected = reference.spectrum(acc, dt, periods, damping, quantity, substeps=8)
        assert getattr(spectrum, quantity) == pytest.approx(expected, rel=1e-5)


@given(st.integers(1, 100), st.floats(1e-3, 1e3))
def test_the_spectrum_scales_with_the_record_and_ignores_added_silence(pair, silence, factor):
    changed = si(-factor * np.r_[pair[0].acc, np.zeros(silence)], pair[0].dt)
    expected = factor * wm.response_spectrum(pair[0], PERIODS).psa
    assert wm.response_spectrum(changed, PERIODS).psa == pytest.approx(expected, rel=1e-10)


def test_several_dampings_give_one_row_each_and_pickle(pair):
    spectrum = pickle.loads(pickle.dumps(wm.response_spectrum(pair[0], PERIODS, [0.2, 0.02])))
    for row, damping in enumerate((0.2, 0.02)):
        expected = reference.spectrum(pair[0].acc, 0.01, PERIODS, damping, "sa")
        assert spectrum.sa[row] == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("periods", "damping", "cause"),
    [([1], 5, "give 0.05"), ([-1], 0.05, "-1 s"), ([np.nan], 0.05, "NaN"), ([], 0.05, "1 to")],
)
def test_bad_oscillators_are_refused(pair, periods, damping, cause):
    with pytest.raises(wm.WavematchError, match=cause):
        wm.response_spectrum(pair[0], periods, damping)


def test_an_all_zero_record_is_refused():
    with pytest.raises(wm.WavematchError, match="all zeros"):
        wm.response_spectrum(si(np.zeros(9), 0.01), 1)


@pytest.mark.parametrize(("share", "rotd100", "rotd50"), [(1, 2**0.5, 1), (0, 1, 0.5**0.5)])
def test_rotated_spectra_of_motion_along_one_line(pair, share, rotd100, rotd50):
    h1, h2 = pair[0], si(share * pair[0].acc, pair[0].dt)
    periods = np.r_[0, PERIODS]
    psa = wm.response_spectrum(h1, periods).psa
    for percentile, factor in ((100, rotd100), (50, rotd50)):
        rotd = wm.rotd_spectrum(h1, h2, periods, percentile=percentile).psa
        assert rotd == pytest.approx(factor * psa, rel=1e-6)


@pytest.mark.parametrize("percentile", [0, 50, 100])
def test_turning_a_pair_changes_no_rotated_spectrum(pair, percentile):
    cos, sin = np.cos(np.pi / 6), np.sin(np.pi / 6)
    turned = [si(x * pair[0].acc + y * pair[1].acc, 0.01) for x, y in ((cos, sin), (-sin, cos))]
    before, after = (wm.rotd_spectrum(*p, PERIODS, percentile=percentile) for p in (pair, turned))
    # Directions are ranked on an orbit that is sampled to 0.05%.
    assert after.psa == pytest.approx(before.psa, rel=5e-4)


@given(st.integers(2, 120), st.floats(0, 100), st.sampled_from([0, 0.05, 0.5]), st.integers(0, 99))
def test_any_percentile_is_that_of_the_spectra_in_all_directions(
    samples, percentile, damping, seed
):
    random = np.random.default_rng(seed)
    h1, h2 = random.standard_normal(samples), random.standard_normal(samples + 7)
    periods = np.r_[0, np.geomspace(0.004, 30, 9)]
    spectra = [
        wm.response_spectrum(
            si(np.cos(angle) * np.pad(h1, (0, 7)) + np.sin(angle) * h2, 0.02), periods, damping
        ).psa
        for angle in np.radians(np.arange(180))
    ]
    rotd = wm.rotd_spectrum(si(h1, 0.02), si(h2, 0.02), periods, damping, percentile=percentile)
    assert rotd.psa == pytest.approx(np.percentile(spectra, percentile, axis=0), rel=1e-3)


@pytest.mark.parametrize("percentile", [10, 50, 100])
def test_rotated_spectra_equal_the_reference(pair, percentile):
    expected = reference.rotd(pair[0].acc, pair[1].acc, 0.01, PERIODS, 0.05, percentile)
    rotd = wm.rotd_spectrum(*pair, PERIODS, percentile=percentile)
    assert rotd.psa == pytest.approx(expected, rel=2e-3)


def test_a_pair_needs_one_time_step_and_a_real_percentile(pair):
    with pytest.raises(wm.WavematchError, match="time steps differ"):
        wm.rotd_spectrum(pair[0], si(pair[1].acc, 0.02), 1)
    with pytest.raises(wm.WavematchError, match="from 0 to 100"):
        wm.rotd_spectrum(*pair, 1, percentile=101)
