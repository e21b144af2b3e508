"""Seeds matched to their own median spectrum do the damage that they did, with less scatter."""

import numpy as np
import pytest
from scipy import signal

import wavematch as wm

RANGE = (0.1, 4)
PERIODS = np.geomspace(0.03, 8, 80)
STRUCTURES = np.array([0.25, 0.6, 1.3])


def coloured(number):
    """A record with a site's resonance, which makes its spectrum as uneven as a real one."""
    acc = wm.synthetic_record(seed=number, duration=25, dt=0.01).acc
    peak = signal.lfilter(*signal.iirpeak(0.5 * 1.25**number, 1.5, fs=100), acc)
    return wm.correct_baseline(wm.Record(acc + 2.5 * peak, 0.01, units="m/s2"))


@pytest.fixture(scope="module")
def group():
    seeds = [coloured(number) for number in range(12)]
    logs = np.mean([np.log(wm.response_spectrum(seed, PERIODS).psa) for seed in seeds], axis=0)
    smooth = np.convolve(np.pad(logs, 3, mode="edge"), np.hanning(7) / 3, "valid")
    return seeds, wm.Target(PERIODS, np.exp(smooth), units="m/s2")


def damage(record, target):
    """The logarithms of measures whose models differ from those in the objective."""
    strength = target.psa_at(STRUCTURES) / 4.5
    drifts = wm.inelastic_spectrum(record, STRUCTURES, 0.03, strength=strength, units="m/s2").sd
    slid = wm.sliding_displacement(record, 0.09 * target.psa.max(), units="m/s2", polarity="mean")
    return np.array([np.log(wm.arias_intensity(record)), np.log(slid), np.log(drifts).mean()])


def before_and_after(group, **options):
    seeds, target = group
    results = [wm.match(seed, target, period_range=RANGE, **options) for seed in seeds]
    assert all(result.converged for result in results)
    return np.array([[damage(own, target) for own in (r.seed, r.record)] for r in results])


def test_the_median_damage_stays_and_the_smallest_change_loses_it(group):
    kept, smallest = before_and_after(group), before_and_after(group, keep_damage=False)
    ratios, lost = (np.exp(np.mean(logs[:, 1] - logs[:, 0], axis=0)) for logs in (kept, smallest))
    assert ratios == pytest.approx(1, abs=0.12)
    assert ratios[2] == pytest.approx(1, abs=0.07)
    assert (lost[:2] < ratios[:2] - 0.05).all()
    assert kept[:, 1, 2].std() < 0.95 * kept[:, 0, 2].std()


def test_a_seed_far_from_the_targets_shape_is_not_inflated(target):
    acc = wm.synthetic_record(seed=2, duration=40, dt=0.01).acc
    slow = signal.sosfilt(signal.butter(2, 0.6, fs=100, output="sos"), acc) + 0.02 * acc
    kept, smallest = (
        wm.match(wm.Record(slow, 0.01, units="g"), target, period_range=RANGE, keep_damage=keep)
        for keep in (True, False)
    )
    assert kept.converged
    assert wm.arias_intensity(kept.record) < 1.5 * wm.arias_intensity(smallest.record)


@pytest.mark.parametrize("factor", [0.6, 1.6])
def test_the_goals_follow_the_target_and_not_a_given_scale(seed, target, result, factor):
    other = wm.match(seed, target, period_range=(0.05, 4), scale=factor * result.scale)
    assert other.converged
    assert wm.arias_intensity(other.record) == pytest.approx(
        wm.arias_intensity(result.record), 0.15
    )


@pytest.mark.parametrize("period_range", [(0, 0.05), (0.03, 0.2), (1, 1.05), (3, 8)])
def test_any_range_has_models_of_damage(seed, target, period_range):
    result = wm.match(seed, target, period_range=period_range)
    assert result.converged
    assert 0.5 < wm.arias_intensity(result.record) / wm.arias_intensity(result.seed) < 2


@pytest.mark.parametrize("step", [0.0029, 0.005])
def test_the_energy_is_not_put_below_the_range(target, step):
    result = wm.match(wm.resample(coloured(5), step), target, period_range=(0.2, 2.4))
    below = np.geomspace(0.07, 0.15, 12)
    before, after = (wm.response_spectrum(own, below).psa for own in (result.seed, result.record))
    assert (after / np.maximum(before, target.psa_at(below))).max() < 1.2
