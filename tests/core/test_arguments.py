"""Nothing passed from Python crashes the core: it gets an answer or an exception."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from wavematch import _core

HAAR = np.array([1, 1]) / np.sqrt(2), np.array([-1, 1]) / np.sqrt(2)
BANK = _core.OscillatorBank(np.array([0, 0.001, 0.1, 1e6]), np.array([0, 0, 0.05, 0.99]), 0.01)
RESPONSES = _core.WaveletResponses(BANK, _core.WaveletBasis(*HAAR, 16, 2, 3))
ACC, ONE, NO_ROWS = np.sin(np.arange(16.0)), np.ones(1), np.zeros((0, 16))


def sparse(row=0, oscillator=0, time=1.0, rows=1, scales=ACC, dense=NO_ROWS):
    terms = np.array([row]), np.array([oscillator]), time * ONE, ONE
    return _core.peak_jacobian(RESPONSES, *terms, rows, scales, dense, 0)


def dense(acc=ACC, scales=ACC, step=1e-6, shapes=NO_ROWS):
    return _core.finite_difference_jacobian(RESPONSES, acc, scales, step, shapes, NO_ROWS)


@pytest.mark.parametrize(
    "call",
    [
        lambda: _core.OscillatorBank(ONE, np.zeros(2), 0.01),
        lambda: _core.OscillatorBank(-ONE, 0 * ONE, 0.01),
        lambda: _core.OscillatorBank(np.nan * ONE, 0 * ONE, 0.01),
        lambda: _core.OscillatorBank(ONE, ONE, 0.01),
        lambda: _core.OscillatorBank(ONE, 0 * ONE, 0),
        lambda: _core.OscillatorBank(ONE, 0 * ONE, 0.01, instruction_set="mmx"),
        lambda: BANK.spectrum(np.zeros(0)),
        lambda: BANK.spectrum(np.nan * ACC),
        lambda: BANK.spectrum(np.ones((3, 3))),
        lambda: BANK.spectrum(ACC, -1),
        lambda: BANK.spectrum(None),
        lambda: _core.OscillatorBank.spectrum(None, ACC),
        lambda: _core.OscillatorBank.__new__(_core.OscillatorBank).spectrum(ACC),
        lambda: BANK.peaks(np.ones((3, 9)), np.zeros(4), 1, 1),
        lambda: BANK.peaks(ACC[None], np.zeros(3), 1, 1),
        lambda: BANK.peaks(ACC[None], np.zeros(4), np.nan, 1),
        lambda: BANK.peaks(ACC[None], np.zeros(4), 1, 0),
        lambda: _core.rotd(BANK, ACC[None], 50),
        lambda: _core.rotd(BANK, np.ones((2, 9)), np.nan),
        lambda: _core.rotd(BANK, np.ones((2, 9)), 50, -1),
        lambda: _core.rotd(None, np.ones((2, 9)), 50),
        lambda: _core.WaveletBasis(ONE, ONE, 16, 2, 3),
        lambda: _core.WaveletBasis(*HAAR, -1, 2, 3),
        lambda: _core.WaveletBasis(*HAAR, 16, 0, 1),
        lambda: _core.WaveletBasis(*HAAR, 16, 2, 4),
        lambda: _core.WaveletBasis(*HAAR, 16, 2, 3).gradients(np.ones((1, 15))),
        lambda: dense(acc=ACC[:5]),
        lambda: dense(scales=ACC[:5]),
        lambda: dense(step=0),
        lambda: dense(shapes=np.ones((1, 16))),
        lambda: sparse(row=1),
        lambda: sparse(row=-1),
        lambda: sparse(oscillator=4),
        lambda: sparse(time=-1),
        lambda: sparse(time=np.nan),
        lambda: sparse(rows=2**40),
        lambda: sparse(dense=np.ones((1, 3))),
        lambda: sparse().times(ONE),
        lambda: sparse().transpose_times(ACC),
        lambda: _core.TiledMatrix.gram(None),
        lambda: _core.TiledMatrix.times(None, ACC),
    ],
)
def test_bad_arguments_raise(call):
    with pytest.raises((ValueError, TypeError, RuntimeError)):
        call()


@settings(max_examples=150)
@given(
    arrays(float, st.tuples(st.just(2), st.integers(1, 70)), elements=st.floats(-1e50, 1e50)),
    arrays(float, 3, elements=st.floats(0, 1e9)),
    st.floats(0, 1, exclude_max=True),
    st.floats(0, 100),
)
def test_extreme_but_legal_values_give_finite_answers(pair, periods, damping, percentile):
    bank = _core.OscillatorBank(periods, np.full(3, damping), 0.01)
    basis = _core.WaveletBasis(*HAAR, pair.shape[1], 1, 1)
    variables = (pair.shape[1] + 1) // 2
    answers = [
        bank.spectrum(pair[0]),
        bank.peaks(pair[:1], np.zeros(3), 0, 4).value,
        bank.peaks(pair, np.zeros(3), 0, 4).value,
        _core.rotd(bank, pair, percentile).value,
        _core.rotd(bank, pair, percentile, 180).support.time,
        _core.finite_difference_jacobian(
            _core.WaveletResponses(bank, basis),
            *(pair[0], np.ones(variables), 0.1, pair[1:], np.ones((1, variables))),
        ),
    ]
    assert all(np.isfinite(answer).all() for answer in answers)
