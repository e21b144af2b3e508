"""A made-up earthquake record, for demonstrations and tests."""

from __future__ import annotations

import numpy as np

from .baseline import two_sines
from .errors import WavematchError
from .limits import MAX_SAMPLES
from .record import Record
from .threads import single_threaded_blas
from .units import G
from .validation import Array, positive_number, whole_number

_PGA = 0.25 * G
_ARRIVAL = 0.08  # share of the duration
# Body waves come first and are rich in high frequencies; surface waves follow and last longer.
# Each has a site frequency and a source corner in Hz, a crest as a share of the duration, a size.
_WAVES = ((4.0, 0.6, 0.14, 1.0), (1.8, 0.25, 0.22, 0.9))


def _displacement_shape(frequency: Array, site: float, corner: float) -> Array:
    """Return a Brune source under a Kanai-Tajimi soil layer, damped, and cut below 0.1 Hz."""
    squared = (frequency / site) ** 2
    soil = np.sqrt((1 + 1.44 * squared) / ((1 - squared) ** 2 + 1.44 * squared))
    low_cut = frequency**4 / (frequency**4 + 0.1**4)
    shape: Array = soil * low_cut * np.exp(-0.06 * frequency) / (frequency**2 + corner**2)
    return shape


def synthetic_record(*, seed: int = 0, duration: float = 30.0, dt: float = 0.005) -> Record:
    """Make filtered noise that looks like an earthquake record, with a peak of 0.25 g.

    It is for trying the package out, and is no substitute for a recorded motion.

    Parameters
    ----------
    seed : int
        The seed of the random numbers. Each value gives another record.
    duration : float
        The length of the record, in s.
    dt : float
        The time step, in s.

    Returns
    -------
    Record
        A record that starts and ends at rest.

    Examples
    --------
    >>> import wavematch as wm
    >>> wm.synthetic_record(seed=1, duration=20, dt=0.01)
    <Record 'synthetic': 2001 samples at 0.01 s, PGA 0.25 g>
    """
    steps = positive_number("duration", duration) / positive_number("dt", dt)
    if not 16 <= steps < MAX_SAMPLES:
        raise WavematchError(f"duration / dt must be from 16 to below {MAX_SAMPLES:,} steps.")
    samples = round(steps) + 1
    random = np.random.default_rng(whole_number("seed", seed, least=0))
    frequency = np.fft.rfftfreq(samples, dt).astype(np.float64)
    phase = np.linspace(-_ARRIVAL, 1 - _ARRIVAL, samples).clip(0)
    acc = np.zeros(samples)
    # The envelope shapes the displacement, so that the record starts and ends at rest.
    for site, corner, crest, size in _WAVES:
        transform = np.fft.rfft(random.standard_normal(samples))
        noise = np.fft.irfft(transform * _displacement_shape(frequency, site, corner), samples)
        envelope = (phase / crest * np.exp(1 - phase / crest)) ** 2.5
        disp = noise * envelope * (1 - (phase / phase[-1]) ** 8) ** 3
        wave = np.diff(disp, 2, prepend=0, append=0)
        acc += size * wave / wave.std()
    with single_threaded_blas():
        acc = two_sines(samples)(acc)
    acc *= _PGA / np.abs(acc).max()
    return Record(acc, dt, units="m/s2", name="synthetic", event="Synthetic")
