"""A made-up earthquake record, for demonstrations and tests."""

from __future__ import annotations

import numpy as np

from .baseline import correct_baseline
from .errors import WavematchError
from .limits import MAX_SAMPLES
from .record import Record
from .units import G
from .validation import positive_number, whole_number

_PGA = 0.25 * G


def synthetic_record(*, seed: int = 0, duration: float = 30.0, dt: float = 0.005) -> Record:
    """Return filtered noise that looks like an earthquake record, with a PGA of about 0.25 g.

    It is for trying the package, and no substitute for a recorded motion. `seed` is the seed of
    the random numbers; `duration` and `dt` are in s.
    """
    steps = positive_number("duration", duration) / positive_number("dt", dt)
    if not 16 <= steps < MAX_SAMPLES:
        raise WavematchError(f"duration / dt must be from 16 to below {MAX_SAMPLES:,} steps.")
    samples = round(steps) + 1
    random = np.random.default_rng(whole_number("seed", seed, least=0))
    frequency = np.fft.rfftfreq(samples, dt)
    phase = np.linspace(0, 1, samples)
    acc = np.zeros(samples)
    # Body waves come first and are rich in high frequencies; surface waves follow and last longer.
    for site, corner, crest, size in ((5.0, 0.8, 0.16, 1.0), (1.8, 0.2, 0.24, 0.7)):
        squared = (frequency / site) ** 2
        soil = np.sqrt((1 + 1.44 * squared) / ((1 - squared) ** 2 + 1.44 * squared))
        source = frequency**2 / (frequency**2 + corner**2)
        shape = soil * source * np.exp(-0.06 * frequency) * frequency**2 / (frequency**2 + 0.01)
        noise = np.fft.irfft(np.fft.rfft(random.standard_normal(samples)) * shape, samples)
        acc += size * noise / noise.std() * (phase / crest * np.exp(1 - phase / crest)) ** 2.5
    acc *= _PGA / np.abs(acc).max()
    return correct_baseline(Record(acc, dt, units="m/s2", name="synthetic", event="Synthetic"))
