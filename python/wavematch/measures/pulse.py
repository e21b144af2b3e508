"""Near-fault velocity pulses, by the test of Shahi and Baker (2014)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np
import pywt
from numpy.typing import NDArray

from ..record import Record, integrate, require_motion
from ..validation import Array, frozen, instance_of
from .rotation import azimuth_of, bearing_of
from .spectrum import require_pair, stacked

TOLERANCE = 0.1  # A pulse is lost if its amplitude or its period moves by more than this share.
# In m/s. Below it the indicator is negative whatever the pulse leaves of the record.
_LEAST_PGV = 0.21


@dataclass(frozen=True, eq=False)
class Pulse:
    """A velocity pulse, as `find_pulse` gives it.

    `period` is Tp, and `time` is when the pulse peaks, both in s. Its direction is `angle` degrees
    from h1 towards h2, which is `azimuth` degrees clockwise from north if the channels say how
    they lie. `pgv` is the record's in that direction, in m/s. `indicator` is positive, and larger
    for a clearer pulse. `velocity` is the pulse alone, in m/s, at the record's samples.
    """

    period: float
    time: float
    angle: float
    azimuth: float | None
    pgv: float
    indicator: float
    velocity: Array = field(repr=False)
    _dt: float = field(repr=False)
    _projection: float = field(repr=False)  # of the record's velocity on the pulse, in m^2/s


class PulseChange(NamedTuple):
    """What matching did to the pulse of a seed.

    `amplitude` is the matched record's over the scaled seed's, and `period` is the matched
    record's, in s. `pulse_like` says whether that passes the test, at the seed's recorded level.
    """

    seed: Pulse
    amplitude: float
    period: float
    pulse_like: bool

    @property
    def lost(self) -> bool:
        """Whether the amplitude or the period has moved by more than the tolerance."""
        return max(abs(self.amplitude - 1), abs(self.period / self.seed.period - 1)) > TOLERANCE


def find_pulse(h1: Record, h2: Record | None = None) -> Pulse | None:
    """Return the velocity pulse of a record or a horizontal pair, or None if it has none.

    This is the test of Shahi and Baker (2014). Its verdict depends on amplitude, so give the
    motion as it was recorded, not scaled. A pair is searched in every direction.
    """
    if h2 is None:
        require_motion(instance_of("h1", h1, Record))
    else:
        require_pair(h1, h2)
    vel = _velocities([h1] if h2 is None else [h1, h2])
    if np.einsum("ij,ij->j", vel, vel).max() < _LEAST_PGV**2:
        return None
    found = next(filter(_passes, _candidates(vel, h1.dt)), None)
    if found is None:
        return None
    if h2 is None:
        azimuth = azimuth_of(h1.channel)
    else:
        bearing = bearing_of(h1, h2)
        azimuth = None if bearing is None else bearing.azimuth_at(found.angle)
    along = _along(vel, found.angle)
    return Pulse(
        period=found.period,
        time=int(np.abs(found.velocity).argmax()) * h1.dt,
        angle=found.angle,
        azimuth=azimuth,
        pgv=float(np.abs(along).max()),
        indicator=float(found.indicator),
        velocity=frozen(found.velocity),
        _dt=h1.dt,
        _projection=float(along @ found.velocity) * h1.dt,
    )


def compare_pulse(pulse: Pulse, scale: float, matched: Sequence[Record]) -> PulseChange:
    """Return what became of `pulse`, found in a seed as recorded, which `scale` then multiplied.

    `matched` has the components that `find_pulse` was given, on the same axes. They are tested at
    the seed's recorded level, so that scaling alone changes nothing. If they have no pulse, the
    period is that of the strongest candidate at the seed's pulse.
    """
    vel, dt = _velocities(matched) / scale, matched[0].dt
    shape = pulse_history(pulse, matched[0].dt, vel.shape[1])
    amplitude = float(_along(vel, pulse.angle) @ shape) * dt / pulse._projection
    failed = []
    for each in _candidates(vel, dt):
        if _passes(each):
            return PulseChange(pulse, amplitude, each.period, True)
        failed.append(each)
    nearest = min(failed, key=lambda each: max(abs(each.centre * dt - pulse.time), pulse.period))
    return PulseChange(pulse, amplitude, nearest.period, False)


def pulse_history(pulse: Pulse, dt: float, count: int) -> Array:
    """Return the pulse's velocity, in m/s, at `count` samples that are `dt` apart."""
    if dt == pulse._dt and count == pulse.velocity.size:
        return pulse.velocity
    samples = np.arange(pulse.velocity.size)
    return np.asarray(
        np.interp(np.arange(count) * dt / pulse._dt, samples, pulse.velocity, right=0)
    )


def velocity_along(records: Sequence[Record], angle: float) -> Array:
    """Return the velocity, in m/s, at `angle` degrees from the first record towards the second."""
    return _along(_velocities(records), angle)


def _along(vel: Array, angle: float) -> Array:
    radians = math.radians(angle)
    along: Array = np.array([math.cos(radians), math.sin(radians)])[: len(vel)] @ vel
    return along


def _velocities(records: Sequence[Record]) -> Array:
    if records[0].acc.size == records[-1].acc.size:
        return np.array([record.vel for record in records])
    return integrate(stacked([record.acc for record in records]), records[0].dt)


def _passes(candidate: _Candidate) -> bool:
    return candidate.indicator > 0 and not candidate.late


class _Candidate(NamedTuple):
    period: float
    angle: float
    centre: int
    indicator: float
    late: bool
    velocity: Array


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


def _candidates(vel: Array, dt: float) -> Iterator[_Candidate]:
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
        p, v = (component - 1.208421) / 0.2462717, (100 * pgv - 11.58861) / 18.88015
        indicator = -7.817 - 0.5679 * p**2 - 0.1516 * v**2 - 3.0253 * p - 1.7396 * v
        indicator -= 2.7156 * p * v
        begun = np.cumsum(pulse**2) > 0.05 * (pulse @ pulse)
        late = np.sum(turned[~begun] ** 2) >= 0.17 * (turned @ turned)
        yield _Candidate(1.4 * int(scale) * dt, math.degrees(angle), centre, indicator, late, pulse)
        power[:, np.abs(samples - centre) < 0.4 * scales[row]] = 0
