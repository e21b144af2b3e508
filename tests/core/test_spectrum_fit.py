"""The residuals of a spectrum, and which of its peaks get rows in a step."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wavematch import _core

NONE = np.zeros(0, int)


def rules(*, reweight=False):
    return _core.RowRules(
        margin=0.02,
        secondary_weight=0.5,
        reweight=reweight,
        irls_threshold=4,
        irls_power=0.5,
        irls_memory=0.5,
        most_irls_weight=2,
    )


def residual(value, target):
    return (value - target) / np.sqrt(value * target)


def test_the_misfit_is_that_of_each_highest_peak():
    fit = _core.SpectrumFit(np.array([1.0, 2, 4]), np.array([3.0, 1, 1]), 2, NONE)
    ratios, residuals, excess, cost = fit.misfit(np.array([0, 0, 1, 2]), np.array([4, 3, 0.5, 5]))
    assert ratios.tolist() == [4, 0.25]
    assert residuals.tolist() == [1.5, -1.5]
    assert excess.tolist() == [0.25]
    assert cost == 4.5**2 + 1.5**2


def test_secondary_peaks_and_bounds_only_hold_from_above():
    fit = _core.SpectrumFit(np.full(5, 2.0), np.ones(5), 2, NONE)
    oscillator = np.array([0, 0, 0, 0, 1, 2, 3, 4])
    value = 2 * np.array([1.2, 1.1, 0.99, 0.97, 0.8, 0.9, 0.99, 1.3])
    rows = fit.rows(oscillator, value, rules(), 1, 9)
    assert rows.row_of_peak.tolist() == [0, 1, 2, -1, 3, -1, 4, 5]
    value, weights = value[rows.row_of_peak >= 0], 3 * np.array([1, 0.5, 0.5, 1, 1, 1])
    assert rows.residuals == pytest.approx(weights * residual(value, 2) * [1, 1, 0, 1, 0, 1])
    slopes = (residual(value + 1e-6, 2) - residual(value - 1e-6, 2)) / 2e-6
    assert rows.slopes == pytest.approx(weights * slopes)


@given(st.integers(0, 999), st.integers(1, 4))
def test_the_oscillators_take_turns_but_the_worst_always_has_a_row(number, stride):
    value = 1 + 0.001 * np.random.default_rng(number).uniform(-1, 1, 40)
    value[17] = 0.9
    fit = _core.SpectrumFit(np.ones(40), np.ones(40), 40, np.array([0, 39]))
    turns = [fit.rows(np.arange(40), value, rules(), stride, 1) for _ in range(stride)]
    counts = np.sum([rows.row_of_peak >= 0 for rows in turns], axis=0)
    assert counts.tolist() == [stride if at in (0, 17, 39) else 1 for at in range(40)]


def test_the_worst_residual_gains_weight_and_loses_it_again():
    fit, even = _core.SpectrumFit(np.ones(36), np.ones(36), 36, NONE), np.full(36, 1.01)

    def weight(value):
        rows = fit.rows(np.arange(36), value, rules(reweight=True), 1, 1)
        return rows.residuals[5] / residual(value[5], 1)

    # Alone among 36, it is 9 times the threshold. That asks for 3, and the most is 2.
    assert weight(np.where(np.arange(36) == 5, 1.1, 1)) == pytest.approx(2)
    assert [weight(even), weight(even)] == pytest.approx([2**0.5, 2**0.25])


def test_the_model_error_is_what_the_multipliers_did_not_expect():
    fit = _core.SpectrumFit(np.ones(2), np.full(2, 2.0), 2, NONE)
    rows = fit.rows(np.arange(2), np.array([4, 0.25]), rules(), 1, 1)
    multipliers, after = np.array([1.0, -1.0]), np.array([0.5, 1.5])
    groups = np.array([[1, 0, 1], [0, 1, 1.0]])
    assert rows.model_errors(multipliers, after, groups, 2) == pytest.approx([0, 0.64, 0.32])


@pytest.mark.parametrize(
    "call",
    [
        lambda fit: fit.misfit(np.array([0]), np.ones(1)),
        lambda fit: fit.misfit(np.array([1, 0]), np.ones(2)),
        lambda fit: fit.misfit(np.array([0, 1, 2]), np.ones(3)),
        lambda fit: fit.misfit(np.array([0, 1]), np.ones(3)),
        lambda fit: fit.rows(np.arange(2), np.ones(2), rules(), 0, 1),
        lambda fit: fit.rows(np.arange(2), np.ones(2), rules(), 1, 1).model_errors(
            np.ones(1), np.ones(2), np.ones((2, 1)), 0
        ),
        lambda fit: _core.SpectrumFit(np.ones(2), np.ones(2), 3, NONE),
        lambda fit: _core.SpectrumFit(np.ones(2), np.ones(2), 1, np.array([1])),
        lambda fit: _core.SpectrumFit(np.zeros(2), np.ones(2), 1, NONE),
    ],
)
def test_bad_arguments_raise(call):
    with pytest.raises(ValueError, match=r"needs|must|no such|order"):
        call(_core.SpectrumFit(np.ones(2), np.ones(2), 2, NONE))
