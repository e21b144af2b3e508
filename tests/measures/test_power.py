import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal.windows import tukey

import wavematch as wm
from wavematch.measures.intensity import arias_times
from wavematch.measures.power import PowerDensity

FREQUENCIES = np.array([0.3, 1.1, 4.0, 9.5, 11.0])


def noise(seed, samples, dt):
    return wm.Record(np.random.default_rng(seed).standard_normal(samples), dt, units="m/s2")


def by_transform(values, dt, energy):
    lines = np.outer(FREQUENCIES, np.linspace(0.8, 1.2, 4001)[1::2])
    padded = np.abs(np.fft.rfft(values, 2**15) * dt) ** 2
    squares = np.interp(lines, np.fft.rfftfreq(2**15, dt), padded, right=0)
    return squares.mean(axis=1) / (np.pi * energy * dt)


@settings(max_examples=5)
@given(seed=st.integers(0, 99), samples=st.sampled_from([150, 400, 1700]))
def test_every_window_agrees_with_its_own_transform(seed, samples):
    record = noise(seed, samples, 0.04)
    start, end = arias_times(record, 0.05, 0.75)
    strong = record.acc[int(start / 0.04) : int(np.ceil(end / 0.04)) + 1]
    # Rounded outward, the window needs 8 samples off to lack 0.25 s of the strong motion.
    cuts = [strong[head : strong.size - tail] for head in range(9) for tail in range(9)]
    trimmed = np.min([by_transform(cut, 0.04, cut.size) for cut in cuts], axis=0)
    window = tukey(strong.size, 0.1)
    tapered = by_transform(window * strong, 0.04, window @ window)
    found = PowerDensity(record, FREQUENCIES)
    np.testing.assert_allclose([found.trimmed, found.tapered], [trimmed, tapered], rtol=5e-3)
    np.testing.assert_allclose(found.values, np.minimum(trimmed, tapered), rtol=5e-3)


@pytest.mark.parametrize("kind", ["trimmed", "tapered"])
def test_the_gradient_is_that_of_the_value(kind):
    record, step = noise(1, 900, 0.02), 1e-6 * noise(2, 900, 0.02).acc
    up, down = (
        getattr(PowerDensity(wm.Record(acc, 0.02, units="m/s2"), FREQUENCIES), kind)
        for acc in (record.acc + step, record.acc - step)
    )
    density = PowerDensity(record, FREQUENCIES)
    found = [density.gradient(index, tapered=kind == "tapered") @ step for index in range(5)]
    np.testing.assert_allclose(found, (up - down) / 2, rtol=1e-5)


@pytest.mark.parametrize("samples", [2, 3, 5])
def test_the_shortest_records_have_a_density(samples):
    assert np.isfinite(PowerDensity(noise(0, samples, 0.01), FREQUENCIES).values).all()
