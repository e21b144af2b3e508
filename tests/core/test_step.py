"""What the core makes for a step of the preserving method, against NumPy and PyWavelets."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
import wavematch as wm
from wavematch import _core
from wavematch.baseline import two_sines
from wavematch.matching.basis import Basis

DT = 0.005
ACC = wm.synthetic_record(duration=20, dt=DT).acc
BASIS = Basis(ACC.size, DT, (0.05, 4))
NO_CORRECTION = np.zeros((0, ACC.size))


def noise(seed, size=BASIS.size):
    return np.random.default_rng(seed).normal(size=size)


def with_change(change):
    return ACC + BASIS.synthesise(change), BASIS.analyse(ACC) + change


def slope(function, change):
    return (function(*with_change(change)) - function(*with_change(-change))) / 2


@given(st.integers(8, 900), st.sampled_from(["haar", "db4", "db12", "coif5"]), st.integers(1, 9))
def test_a_changed_record_is_that_of_pywavelets_and_ends_at_rest(samples, wavelet, depth):
    basis = Basis(samples, DT, (0.05, 4), wavelet=wavelet, depth=depth)
    seed, change, rest = noise(0, samples), noise(1, basis.size), two_sines(samples)
    acc = _core.changed_record(basis.core, change, seed, rest.shapes, rest.functionals)
    assert acc == pytest.approx(rest(seed + basis.synthesise(change)), abs=1e-10)
    for history in reference.histories(acc, DT):
        assert abs(history[-1]) < 1e-10


@pytest.mark.parametrize("order", [0, 1, 2])
def test_the_rows_of_a_history_read_it(order):
    samples, change = np.array([0, 1, 30, 777, 2500, ACC.size - 1]), noise(2)
    rows = _core.history_jacobian(BASIS.core, samples, np.full(6, order), np.ones(BASIS.size), 1e-5)
    acc = BASIS.synthesise(change)
    history = (acc, *reference.histories(acc, 1))[order]
    assert rows.times(change) == pytest.approx(history[samples], abs=1e-3 * np.abs(history).max())


@pytest.mark.parametrize("instruction_set", _core.instruction_sets())
@pytest.mark.parametrize("size", [1e-30, 1, 1e30])
def test_a_quick_bank_is_near_the_exact_one(instruction_set, size):
    periods = np.r_[0, np.geomspace(0.01, 10, 150)]
    dampings = np.resize([0.05, 0.05, 0.3, 0.005], periods.size)
    exact = _core.OscillatorBank(periods, dampings, DT)
    quick = _core.OscillatorBank(periods, dampings, DT, instruction_set=instruction_set, quick=True)
    pair = size * np.array([ACC, wm.synthetic_record(seed=1, duration=20, dt=DT).acc])
    assert quick.spectrum(pair[0]) == pytest.approx(exact.spectrum(pair[0]), rel=5e-4, abs=0)
    found = _core.rotd(quick, pair, 50, 4).value
    assert found == pytest.approx(_core.rotd(exact, pair, 50).value, rel=2.5e-3, abs=0)


@pytest.mark.parametrize("instruction_set", _core.instruction_sets())
@given(st.integers(0, 999), st.sampled_from([0.005, 0.02, 0.3]), st.booleans())
def test_a_quick_banks_peaks_are_near_the_references(instruction_set, number, damping, rough):
    smooth = wm.synthetic_record(seed=number, duration=4, dt=DT).acc
    acc = noise(number, 800) if rough else smooth
    periods = DT * np.r_[0, np.geomspace(0.3, 2000, 40)]
    dampings = np.full(periods.size, damping)
    quick = _core.OscillatorBank(periods, dampings, DT, instruction_set=instruction_set, quick=True)
    expected = _core.OscillatorBank(periods, dampings, DT).peaks(acc[None], 0 * periods, 1, 1)
    found = quick.peaks(acc[None], 0 * periods, 1, 1)
    assert found.value == pytest.approx(expected.value, rel=5e-4)
    assert np.median(np.abs(found.time - expected.time)) < 0.02
    assert found.value[10::6] == pytest.approx(
        reference.spectrum(acc, DT, periods[10::6], damping), rel=1e-3
    )


@pytest.mark.parametrize("halvings", [0, 2])
def test_the_gradients_of_damage(halvings):
    peak = np.abs(ACC).max()
    oscillators = _core.BilinearOscillators(
        np.geomspace(0.2, 2, 8), np.full(8, 0.1 * peak), 0.05, 0.05
    )
    models = _core.DamageModels(
        BASIS.core, halvings, oscillators, 4, peak * np.array([0.1, 0.3]), np.full(2, 1e-4)
    )
    change = 1e-8 * noise(3) * np.abs(BASIS.analyse(ACC))

    def logs(acc, coefficients):
        return _core.log_damage(models, BASIS.core, acc, coefficients, DT)

    values, gradients = logs(ACC, BASIS.analyse(ACC))
    assert gradients @ change == pytest.approx(
        slope(lambda *at: logs(*at)[0], change), rel=0.02 if halvings else 1e-4
    )
    slid = sum(_core.sliding(ACC, DT, way * 0.1 * peak)[0] for way in (1, -1))
    assert np.exp(values[[2, 5]]) == pytest.approx([slid, ACC @ ACC], rel=0.05)


def test_the_gradient_of_the_build_up():
    ends = np.arange(200, ACC.size, 200)
    shares = np.cumsum(ACC**2)[ends - 1] / (ACC @ ACC)
    offsets = 0.1 * (ends == 1000) - 0.05 * (ends == 2000)

    def excess(acc, coefficients):
        seed = ends, shares - offsets, 0.02, 4, 2
        return _core.husid_excess(*seed, BASIS.core, acc, coefficients, 3)

    values, gradients = excess(ACC, BASIS.analyse(ACC))
    assert values == pytest.approx([3 * 0.08, -3 * 0.03])
    change = 1e-6 * noise(4) * np.abs(BASIS.analyse(ACC))
    assert gradients @ change == pytest.approx(slope(lambda *at: excess(*at)[0], change), rel=1e-3)


def penalty_of(samples, orders, weights, local_scales=None, lags=None, growing=None):
    return _core.Penalty(
        *(BASIS.core, ACC, DT, np.array([0.3, 0.5, 0.7])),
        np.ones(BASIS.size) if local_scales is None else local_scales,
        np.zeros(BASIS.size) if growing is None else growing,
        np.ones(len(BASIS.bands)) if lags is None else lags,
        *(np.array(samples), np.array(orders), np.array(weights, dtype=float), 0),
    )


@pytest.mark.parametrize("threads", [1, 3])
def test_a_step_is_the_least_squares_solution_of_the_linear_model(threads):
    """The dual form in single precision, against the normal equations written out in full."""
    periods, ones = np.geomspace(0.05, 4, 11), np.ones(BASIS.size)
    sizes = [band.stop - band.start for band in BASIS.bands]
    local_scales, growing = 0.5 + np.abs(noise(7)), BASIS.analyse(ACC)
    change = 0.3 * noise(8) * np.abs(growing)
    lags, lm_weights = np.linspace(0.2, 0.01, len(sizes)), np.linspace(1, 2, len(sizes)) / 50
    samples, orders, weights = [900, 5, 3000, 1000, 2000], [0, 1, 2, 2, 2], [2, 3, 0, 0, 0]
    acc, share, dense = ACC + BASIS.synthesise(change), 0.5, noise(9, (3, BASIS.size)) / 100

    bank = _core.OscillatorBank(periods, np.full(11, 0.05), DT)
    responses, peaks = (
        _core.WaveletResponses(bank, BASIS.core),
        bank.peaks(acc[None], 0 * periods, 1, 1),
    )
    target = peaks.value * np.exp(0.1 * noise(10, 11))
    fit = _core.SpectrumFit(target, np.ones(11), 11, np.zeros(0, int))
    rows = fit.rows(peaks.oscillator, peaks.value, _core.RowRules(0.1, 1, False, 9, 1, 1, 1), 1, 1)
    linear = penalty_of(samples, orders, weights, local_scales, lags, growing).linearise(
        *(responses, change, acc, lm_weights, share, 27, rows),
        *(np.arange(11), peaks.oscillator, peaks.time, peaks.weights[0]),
        *(16, [(24, dense)], 0, threads),
    )
    residuals = linear.residuals + np.r_[rows.residuals, np.zeros(13), 0.1, -0.2, 0.3]
    lower = np.tril(_core.gram([linear], threads).astype(float))
    found = linear.stepped(np.linalg.solve(lower + np.tril(lower, -1).T + np.eye(27), residuals))

    def histories(own):
        return np.array([own, *reference.histories(own, DT)])

    seed, now = histories(ACC), histories(acc)
    before, energies = (seed**2).sum(axis=1), (now**2).sum(axis=1)
    growth = np.sqrt(energies / before) - 1
    unit_changes = (histories(BASIS.synthesise(own)) for own in np.eye(BASIS.size))
    by_control = np.array([own[orders, samples] for own in unit_changes]).T
    is_shape = np.equal(orders, 2)
    roots = np.sqrt(share * (weights + is_shape * 0.7 * ACC.size / 3 / energies[2]))
    off = (now - seed)[orders, samples] - is_shape * growth[2] * seed[orders, samples]
    by_peak = _core.finite_difference_jacobian(
        responses, acc, ones, 1e-9, NO_CORRECTION, np.zeros((0, BASIS.size))
    )
    jacobian = np.vstack([rows.slopes[:, None] * by_peak, roots[:, None] * by_control, dense])
    right = np.r_[rows.residuals, roots * off, 0.1, -0.2, 0.3]
    by_acc, by_vel, by_step = (
        share * np.repeat(own, sizes) / local_scales**2
        for own in (0.3 / before[0] + 0 * lags, 0.5 * lags / energies[1], lm_weights)
    )
    slope = jacobian.T @ right + by_acc * change + by_vel * (change - growth[1] * growing)
    step = -np.linalg.solve(jacobian.T @ jacobian + np.diag(by_acc + by_vel + by_step), slope)
    assert found - change == pytest.approx(step, abs=5e-3 * np.abs(step).max())
    twice = _core.gram([linear, linear], threads)
    assert np.tril(twice) == pytest.approx(2 * lower, rel=1e-6)


@pytest.mark.parametrize(
    "call",
    [
        lambda: _core.changed_record(BASIS.core, noise(0, 3), ACC, NO_CORRECTION, NO_CORRECTION),
        lambda: _core.changed_record(BASIS.core, noise(0), ACC[1:], NO_CORRECTION, NO_CORRECTION),
        lambda: penalty_of([ACC.size], [0], [1]),
        lambda: penalty_of([0], [3], [1]),
        lambda: penalty_of([0], [0], [1, 1]),
        lambda: penalty_of([0], [0], [1], lags=np.ones(99)),
        lambda: _core.history_jacobian(BASIS.core, np.array([-1]), np.array([0]), noise(0), 0.1),
        lambda: _core.history_jacobian(BASIS.core, np.array([0]), np.array([3]), noise(0), 0),
        lambda: _core.husid_excess(
            np.array([10**6]), ACC[:1], 0, 1, 1, BASIS.core, ACC, noise(0), 1
        ),
        lambda: _core.gram([]),
        lambda: _core.gram([None]),
    ],
)
def test_bad_arguments_raise(call):
    with pytest.raises((ValueError, TypeError)):
        call()
