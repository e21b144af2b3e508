"""The pulse test of Shahi and Baker (2014), written plainly: every scale at every sample."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
import pywt
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Candidate(NamedTuple):
    period: float
    angle: float
    centre: int
    component: float
    pgv: float
    late: bool
    velocity: Array

    def indicator(self, factor: float = 1.0) -> float:
        """Return the indicator that it has once the motion is multiplied by `factor`."""
        p = (self.component - 1.208421) / 0.2462717
        v = (100 * factor * self.pgv - 11.58861) / 18.88015
        return -7.817 - 0.5679 * p**2 - 0.1516 * v**2 - 3.0253 * p - 1.7396 * v - 2.7156 * p * v


@cache
def _wavelet() -> tuple[Array, Array]:
    _, psi, x = pywt.Wavelet("db4").wavefun(12)
    return x, psi


def _atom(scale: int, offsets: NDArray[np.intp]) -> Array:
    values: Array = np.interp(offsets / scale + 3.5, *_wavelet(), left=0, right=0)
    return values / math.sqrt(scale)


def _transform(vel: Array, scale: int) -> Array:
    count = vel.shape[-1]
    half = min(math.ceil(3.5 * scale), count)
    size = 2 ** math.ceil(math.log2(count + 2 * half))
    mirrored = np.fft.rfft(_atom(scale, np.arange(half, -half - 1, -1)), size)
    return np.fft.irfft(np.fft.rfft(vel, size) * mirrored, size)[..., half : half + count]


def candidates(vel: Array, dt: float) -> Iterator[Candidate]:
    """Yield the five candidates of one or two rows of velocity, in m/s, strongest first."""
    least = max(1, math.floor(0.25 / 1.4 / dt))
    scales = least + math.ceil((15 / 1.4 / dt - least) / 50) * np.arange(51)
    samples = np.arange(vel.shape[1])
    transforms = np.array([_transform(vel, scale) for scale in scales.tolist()])
    power = np.sum(transforms**2, axis=1)
    for _ in range(5):
        if not power.any():
            return
        row, centre = map(int, np.unravel_index(power.argmax(), power.shape))
        first, *second = transforms[row, :, centre]
        angle = math.atan(second[0] / first) if second else 0.0
        turned = np.array([math.cos(angle), math.sin(angle)])[: len(vel)] @ vel
        scale = max(
            range(scales[max(row - 1, 0)], scales[min(row + 1, 50)] + 1),
            key=lambda scale: abs(_atom(scale, samples - centre) @ turned),
        )
        near = samples[np.abs(samples - centre) <= math.ceil(0.4 * scale)]
        rest = turned.copy()
        for _ in range(10):
            coefficients = _transform(rest, scale)
            best = near[np.abs(coefficients[near]).argmax()]
            rest -= coefficients[best] * _atom(scale, samples - best)
        pulse, pgv = turned - rest, np.abs(turned).max()
        component = 0.63 * np.abs(rest).max() / pgv + 0.777 * (rest @ rest) / (turned @ turned)
        begun = np.cumsum(pulse**2) > 0.05 * (pulse @ pulse)
        late = np.sum(turned[~begun] ** 2) >= 0.17 * (turned @ turned)
        yield Candidate(1.4 * scale * dt, math.degrees(angle), centre, component, pgv, late, pulse)
        power[:, np.abs(samples - centre) < 0.4 * scales[row]] = 0


def first_pulse(among: Iterable[Candidate], factor: float = 1.0) -> Candidate | None:
    """Return the first candidate that is a pulse, once the motion is multiplied by `factor`."""
    return next((each for each in among if each.indicator(factor) > 0 and not each.late), None)
