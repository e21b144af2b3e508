"""Power spectral density over the strong motion, as NRC SRP 3.7.1 estimates it."""

from __future__ import annotations

import math

import numpy as np

from ..record import Record
from ..validation import Array
from .intensity import arias_times

_STRONG_MOTION = (0.05, 0.75)  # shares of the Arias intensity
_HALF_BAND = 0.2
_LINES_IN_BAND = 16


class PowerDensity:
    """The one-sided density 2 |F|^2 / (2 pi TD), in m^2/s^3, at positive `frequencies` in Hz.

    F is the Fourier transform of the strong motion, TD its duration, and each value is the mean
    over 20% on either side of its frequency. Above the Nyquist frequency there is no power.
    """

    def __init__(self, record: Record, frequencies: Array) -> None:
        start, end = arias_times(record, *_STRONG_MOTION)
        dt = record.dt
        self._samples = record.acc.size
        self._window = slice(math.floor(start / dt), math.ceil(end / dt) + 1)
        strong = record.acc[self._window]
        # Padding interpolates the transform, so that the narrowest band has enough lines.
        wanted = min(_LINES_IN_BAND / (2 * _HALF_BAND * frequencies.min() * dt), 2**22)
        self._size = 2 ** math.ceil(math.log2(max(2 * strong.size, wanted)))
        self._transform = np.fft.rfft(strong, self._size)
        edges = np.outer([1 - _HALF_BAND, 1 + _HALF_BAND], frequencies) * self._size * dt
        self._first, self._end = np.ceil(edges).astype(np.intp)
        self._weights = dt / (np.pi * strong.size) / np.maximum(self._end - self._first, 1)
        squares = np.abs(self._transform) ** 2
        sums = [squares[first:end].sum() for first, end in zip(self._first, self._end, strict=True)]
        self.values: Array = self._weights * sums

    def gradient(self, index: int) -> Array:
        """Return how one value changes with each sample, while the strong motion stays in place."""
        band = slice(self._first[index], self._end[index])
        kept = np.zeros_like(self._transform)
        kept[band] = self._transform[band]
        gradient = np.zeros(self._samples)
        strong = gradient[self._window]
        strong[:] = np.fft.irfft(kept, self._size)[: strong.size]
        return gradient * float(self._size * self._weights[index])
