import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reference
import wavematch as wm
from wavematch.measures.power import PowerDensity

RANGE = (0.05, 4)


def correlation(result, history="acc"):
    return np.corrcoef(getattr(result.seed, history), getattr(result.record, history))[0, 1]


def test_the_defaults_match_well_by_the_references_own_spectrum(result, target):
    periods = np.geomspace(*RANGE, 1001)
    psa = reference.spectrum(result.record.acc, result.record.dt, periods)
    misfit = np.abs(psa / target.psa_at(periods) - 1)
    assert result.converged
    assert result.warnings == ()
    assert misfit.mean() < 0.007
    assert misfit.max() < 0.06
    # The target has 20 rows, and the misfit that is reported is that of a dense grid.
    assert result.misfit[0].mean == pytest.approx(misfit.mean(), rel=0.05)
    assert result.misfit[0].worst == pytest.approx(misfit.max(), abs=0.005)
    assert result.seed_misfit[0].mean > 0.1


def test_the_typical_record_stays_the_same_earthquake(target):
    seeds = [wm.synthetic_record(seed=number, duration=25, dt=0.01) for number in range(14)]
    results = [wm.match(seed, target, period_range=RANGE) for seed in seeds]
    for history in ("acc", "vel", "disp"):
        assert np.median([correlation(result, history) for result in results]) > 0.8
    gaps = [np.abs(wm.husid(result.record) - wm.husid(result.seed)).max() for result in results]
    assert np.median(gaps) < 0.045


def test_the_record_ends_at_rest(result):
    for history in reference.histories(result.record.acc, result.record.dt):
        assert abs(history[-1]) < 1e-9 * np.abs(history).max()


def test_the_record_neither_starts_nor_ends_with_a_new_jump(result):
    ends = result.record.acc[[0, -1]] - result.seed.acc[[0, -1]]
    assert np.abs(ends).max() < 1e-3 * wm.pga(result.record)


def test_a_search_that_goes_astray_returns_nothing_worse_than_the_seed(seed, target):
    both = wm.Target(target.periods, [target.psa] * 2, [0, 0.05], units="m/s2")
    result = wm.match(seed, both, period_range=(0, 0.01), max_iterations=3)
    assert np.abs(result.psa / result.target_psa - 1).max() <= 1.1 * max(
        misfit.worst for misfit in result.seed_misfit
    )


def test_the_factors_rebuild_the_record(result):
    bands = len(result.bands[0])
    depth = round(np.log2(result.bands[0][1].period_range[0] / 0.01))
    rebuilt = reference.Factored(result.seed.acc, 0.01, depth, bands, corrected=False)
    assert rebuilt(result.factors) == pytest.approx(result.record.acc, abs=1e-3)


def test_closeness_trades_fit_for_likeness(seed, target):
    loose, close = (wm.match(seed, target, period_range=RANGE, closeness=c) for c in (0.2, 30))
    assert loose.misfit[0].mean < 0.6 * close.misfit[0].mean
    assert correlation(close) > correlation(loose) + 0.01


def test_a_record_that_already_fits_comes_back(seed):
    result = wm.match(seed, wm.target_from_record(seed), period_range=(0.05, 10))
    assert (result.converged, result.iterations) == (True, 0)
    assert result.record.acc == pytest.approx(seed.acc, abs=1e-4 * wm.pga(seed))
    assert result.record.disp == pytest.approx(seed.disp, abs=1e-4 * wm.pgd(seed))


def test_a_scale_multiplies_the_seed_and_not_the_target(seed, target):
    before = target.psa.copy()
    result = wm.match(seed, target, period_range=RANGE, scale=2.1)
    assert result.seed.acc == pytest.approx(2.1 * seed.acc, abs=1e-9)
    assert np.array_equal(result.target.psa, before)
    assert result.target_psa[0] == pytest.approx(target.psa_at(result.periods))
    assert result.converged


@pytest.mark.parametrize("units", ["g", "cm/s2"])
def test_a_fitted_scale_makes_the_seeds_units_irrelevant(seed, target, result, units):
    other_seed = wm.Record(seed.acc, seed.dt, units=units)
    other = wm.match(other_seed, target, period_range=RANGE)
    assert np.array_equal(other.record.acc, result.record.acc)
    assert other.seed.acc == pytest.approx(other.scale * other_seed.acc, abs=1e-7)


def test_a_range_from_zero_matches_the_pga(seed, target):
    result = wm.match(seed, target, period_range=(0, 2))
    assert result.converged
    assert result.periods[0] == 0
    assert wm.pga(result.record) == pytest.approx(0.36 * 9.80665, rel=0.03)


def test_periods_outside_the_range_stay_near_the_seeds(seed, target):
    result = wm.match(seed, target, period_range=(0.2, 1))
    before, after = (wm.response_spectrum(r, [4, 6, 9]).psa for r in (result.seed, result.record))
    assert after == pytest.approx(before, rel=0.3)


def test_several_dampings_are_matched_at_once(seed):
    dampings, periods = [0.02, 0.05, 0.2], np.geomspace(0.1, 3, 25)
    others = [wm.synthetic_record(seed=n, duration=25, dt=0.01) for n in range(10, 30)]
    psa = np.mean([wm.response_spectrum(other, periods, dampings).psa for other in others], axis=0)
    result = wm.match(seed, wm.Target(periods, psa, dampings, units="m/s2"), period_range=(0.1, 3))
    assert [misfit.damping for misfit in result.misfit] == dampings
    for damping, row in zip(dampings, psa, strict=True):
        found = reference.spectrum(result.record.acc, seed.dt, periods, damping)
        assert np.abs(found / row - 1).mean() < 0.03


def test_a_quiet_lead_in_stays_quiet(seed, target):
    late = wm.Record(np.r_[np.zeros(3000), seed.acc], seed.dt, units="m/s2")
    result = wm.match(late, target, period_range=RANGE)
    assert result.converged
    assert np.abs(result.record.acc[:2000]).max() < 0.01 * wm.pga(result.record)


@pytest.mark.parametrize(
    "options",
    [{"wavelet": "sym8"}, {"wavelet": "db4", "depth": 10}, {"periods": np.geomspace(*RANGE, 250)}],
)
def test_the_basis_and_the_periods_can_be_chosen(seed, target, result, options):
    other = wm.match(seed, target, period_range=RANGE, **options)
    assert other.converged
    assert not np.array_equal(other.record.acc, result.record.acc)


def test_a_minimum_power_is_reached_where_the_spectrum_alone_leaves_less(seed, target, result):
    frequencies = np.geomspace(14, 20, 12)
    minimum = 2 * PowerDensity(result.record, frequencies).values
    lifted = wm.match(seed, target, period_range=RANGE, minimum_psd=(frequencies, minimum))
    assert lifted.converged
    assert (PowerDensity(lifted.record, frequencies).values >= minimum).all()


@settings(max_examples=12)
@given(st.integers(0, 999), st.sampled_from([0.005, 0.01, 0.02]), st.floats(15, 60))
def test_any_synthetic_seed_converges(target, number, dt, duration):
    seed = wm.synthetic_record(seed=number, duration=duration, dt=dt)
    result = wm.match(seed, target, period_range=(5 * dt, 4))
    assert result.converged
    assert result.misfit[0].mean < 0.015
