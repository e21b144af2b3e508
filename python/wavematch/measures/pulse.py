"""Near-fault velocity pulses, by the test of Shahi and Baker (2014)."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from ..alignment import aligned
from ..orientation import azimuth_of
from ..record import Record, integrate, require_motion
from ..validation import Array, frozen, instance_of
from .rotation import bearing_of
from .spectrum import require_pair, stacked

TOLERANCE = 0.1  # A pulse is lost if its amplitude or its period moves by more than this share.
# In m/s. Below it the indicator is negative whatever the pulse leaves of the record.
_LEAST_PGV = 0.21
_PERIOD_PER_SCALE = 1.4
# A pulse is followed in steps of this share of its period, up to a factor of 3 either way.
_STRETCH, _MOST_STRETCHES = 1.01, 110
_MOST_SHIFT = 0.25  # of its period
_KEYS = {
    "period": "period_s",
    "time": "time_s",
    "angle": "angle_deg",
    "azimuth": "azimuth_deg",
    "pgv": "pgv_m_s",
    "indicator": "indicator",
    "_dt": "dt_s",
    "_projection": "projection_m2_s",
}


@dataclass(frozen=True, eq=False)
class Pulse:
    """What `find_pulse` returns: a near-fault velocity pulse.

    Attributes
    ----------
    period : float
        The period of the pulse, Tp, in s.
    time : float
        The time at which the pulse peaks, in s.
    angle : float
        Its direction, in degrees from the first component towards the second, from -90 to 90.
    azimuth : float or None
        Its direction in degrees clockwise from north, if the channels state their azimuths.
    pgv : float
        The record's peak velocity in that direction, in m/s.
    indicator : float
        The score of the test. It is positive, and larger for a clearer pulse.
    velocity : ndarray
        The velocity of the pulse alone at each of the record's samples, in m/s.

    Examples
    --------
    >>> import numpy as np
    >>> import wavematch as wm
    >>> time = np.arange(0, 20, 0.01) - 8
    >>> velocity = np.exp(-time**2 / 2) * np.sin(np.pi * time)
    >>> record = wm.Record(np.gradient(velocity, 0.01), 0.01, units="m/s2")
    >>> pulse = wm.find_pulse(record)
    >>> residual = record.vel - pulse.velocity
    >>> round(pulse.period), round(pulse.time)
    (2, 8)
    """

    period: float
    time: float
    angle: float
    azimuth: float | None
    pgv: float
    indicator: float
    velocity: Array = field(repr=False)
    _dt: float = field(repr=False)
    _wavelets: tuple[tuple[float, float], ...] = field(repr=False)  # times in s, heights in m/s
    _projection: float = field(repr=False)  # of the record's velocity on the pulse, in m^2/s


class PulseChange(NamedTuple):
    """What matching did to the velocity pulse of a seed.

    Attributes
    ----------
    seed : Pulse
        The pulse of the seed as it was recorded.
    amplitude : float
        The pulse's amplitude in the matched record, divided by that in the scaled seed.
    period : float
        The period of the same pulse in the matched record, in s.
    pulse_like : bool
        Whether `find_pulse` still finds that pulse, with the match scaled back to the level at
        which the seed was recorded.
    """

    seed: Pulse
    amplitude: float
    period: float
    pulse_like: bool

    @property
    def lost(self) -> bool:
        """Whether the amplitude or the period has changed by more than 10%."""
        return max(abs(self.amplitude - 1), abs(self.period / self.seed.period - 1)) > TOLERANCE


def find_pulse(h1: Record, h2: Record | None = None) -> Pulse | None:
    """Look for a near-fault velocity pulse, by the wavelet test of Shahi and Baker (2014).

    The verdict depends on the amplitude, so give the motion as it was recorded, not scaled. If its
    velocity drifts, use `correct_baseline` first. Periods from 0.25 to 15 s are searched.

    Parameters
    ----------
    h1 : Record
        A horizontal component.
    h2 : Record, optional
        The other horizontal component. With it, every direction is searched.

    Returns
    -------
    Pulse or None
        The pulse, or None if the motion has none.

    Examples
    --------
    A made-up pulse with a period of 2 s and a peak velocity of about 0.9 m/s:

    >>> import numpy as np
    >>> import wavematch as wm
    >>> time = np.arange(0, 20, 0.01) - 8
    >>> velocity = np.exp(-time**2 / 2) * np.sin(np.pi * time)
    >>> record = wm.Record(np.gradient(velocity, 0.01), 0.01, units="m/s2")
    >>> round(wm.find_pulse(record).period)
    2
    """
    if h2 is None:
        require_motion(instance_of("h1", h1, Record))
    else:
        require_pair(h1, h2)
        h1, h2 = aligned(h1, h2)
    vel = _velocities([h1] if h2 is None else [h1, h2])
    if np.einsum("ij,ij->j", vel, vel).max() < _LEAST_PGV**2:
        return None
    dt = h1.dt
    found = next((each for each in _candidates(vel, dt) if each.is_pulse), None)
    if found is None:
        return None
    angle, period = math.degrees(found.angle), _period(found, dt)
    if h2 is None:
        azimuth = azimuth_of(h1.channel)
    else:
        bearing = bearing_of(h1, h2)
        azimuth = None if bearing is None else bearing.azimuth_at(angle)
    heights = found.coefficients / math.sqrt(found.scale)
    wavelets = tuple(zip((found.times * dt).tolist(), heights.tolist(), strict=True))
    along, shape = _along(vel, angle), _history(period, wavelets, dt, vel.shape[1])
    return Pulse(
        period=period,
        time=round(int(np.abs(shape).argmax()) * dt, 9),
        angle=angle,
        azimuth=azimuth,
        pgv=float(np.abs(along).max()),
        indicator=found.indicator,
        velocity=frozen(shape),
        _dt=dt,
        _wavelets=wavelets,
        _projection=float(np.sum(along * shape)) * dt,
    )


def compare_pulse(pulse: Pulse, scale: float, matched: Sequence[Record]) -> PulseChange:
    """Return what became of `pulse`, found in a seed as recorded, which `scale` then multiplied.

    `matched` has the components that `find_pulse` was given, on the same axes. They are tested at
    the seed's recorded level, so that scaling alone changes nothing. If the test gives another
    period, it may have taken another wave, so the seed's own pulse is followed.
    """
    tested = tested_pulse(pulse, scale, matched)
    if not tested.period or abs(tested.period / pulse.period - 1) <= TOLERANCE:
        return tested
    period = _followed_period(pulse, matched)
    same = abs(tested.period / period - 1) <= TOLERANCE
    return tested if same else tested._replace(period=period, pulse_like=False)


def _followed_period(pulse: Pulse, matched: Sequence[Record]) -> float:
    """Return the period of the pulse's first wavelet, stretched for as long as it fits better."""
    along, dt = velocity_along(matched, pulse.angle), matched[0].dt
    reach = math.ceil(_MOST_SHIFT * pulse.period / dt)
    size = 1 << (along.size + reach).bit_length()
    transform = np.fft.rfft(along, size)

    def fit(steps: int) -> float:
        shape = _history(_STRETCH**steps * pulse.period, pulse._wavelets[:1], dt, along.size)
        shifted = np.fft.irfft(transform * np.fft.rfft(shape, size).conj(), size)
        return float(shifted[np.arange(-reach, reach + 1)].max() / (np.sum(shape**2) or 1) ** 0.5)

    way = 1 if fit(1) > fit(-1) else -1
    steps, best = 0, fit(0)
    while abs(steps) < _MOST_STRETCHES and (further := fit(steps + way)) > best:
        steps, best = steps + way, further
    return round(pulse.period * _STRETCH**steps, 9)


def tested_pulse(pulse: Pulse, scale: float, matched: Sequence[Record]) -> PulseChange:
    """Do what `compare_pulse` does, with the period of whichever wave the test takes.

    If it finds no pulse, that is the strongest candidate at the seed's pulse.
    """
    vel, dt = _velocities(matched) / scale, matched[0].dt
    amplitude = amplitude_in(pulse, matched) / scale
    candidates = _candidates(vel, dt)
    if not candidates:
        return PulseChange(pulse, amplitude, 0.0, False)
    found = min(
        candidates,
        key=lambda each: (not each.is_pulse, max(abs(each.centre * dt - pulse.time), pulse.period)),
    )
    return PulseChange(pulse, amplitude, _period(found, dt), found.is_pulse)


def is_missed(
    change: PulseChange | None, seeds: Sequence[Record], matched: Sequence[Record]
) -> bool:
    """Return whether a pulse is lost, or the test takes a wave of another period for it.

    Either is a reason to try another match. The `seeds` are scaled.
    """
    if change is None or change.lost or change.pulse_like:
        return change is not None and change.lost
    return tested_pulse(change.seed, amplitude_in(change.seed, seeds), matched).lost


def competing_wavelets(
    pulse: Pulse, scale: float, matched: Sequence[Record]
) -> list[tuple[float, Array]]:
    """Return the wavelets that the test takes before `pulse`, or for it, at another period.

    Each is a direction in degrees and a velocity of unit energy. See `compare_pulse`.
    """
    vel, dt = _velocities(matched) / scale, matched[0].dt
    competing = []
    for each in _candidates(vel, dt):
        period = _period(each, dt)
        if abs(period / pulse.period - 1) > TOLERANCE / 2:
            wavelet = [(each.centre * dt, each.scale**-0.5)]
            competing.append(
                (math.degrees(each.angle), _history(period, wavelet, dt, vel.shape[1]))
            )
        elif abs(each.centre * dt - pulse.time) < period:
            break
    return competing


def leading_coefficient(pulse: Pulse) -> float:
    """Return the size of the pulse's first wavelet, as its projection on one of unit energy."""
    return abs(pulse._wavelets[0][1]) * math.sqrt(pulse.period / _PERIOD_PER_SCALE / pulse._dt)


def amplitude_in(pulse: Pulse, records: Sequence[Record]) -> float:
    """Return the projection of a motion's velocity on `pulse`, over that of the pulse's own."""
    along, dt = velocity_along(records, pulse.angle), records[0].dt
    return float(np.sum(along * pulse_history(pulse, dt, along.size))) * dt / pulse._projection


def pulse_history(pulse: Pulse, dt: float, count: int) -> Array:
    """Return the pulse's velocity, in m/s, at `count` samples that are `dt` apart."""
    if dt == pulse._dt and count == pulse.velocity.size:
        return pulse.velocity
    return _history(pulse.period, pulse._wavelets, dt, count)


def pulse_words(facts: Mapping[str, Any], *, pair: bool) -> str:
    """Return a few words on the pulse that `pulse_facts` described."""
    direction = f", {facts['angle_deg']:.0f} degrees from H1 towards H2" if pair else ""
    if pair and facts["azimuth_deg"] is not None:
        direction = f", azimuth {round(facts['azimuth_deg']) % 360} degrees"
    return (
        f"period {facts['period_s']:.3g} s, at {facts['time_s']:.1f} s{direction}, "
        f"PGV {facts['pgv_m_s']:.3g} m/s, indicator {facts['indicator']:.1f}"
    )


def pulse_facts(pulse: Pulse) -> dict[str, Any]:
    """Return a pulse for JSON, with all that `pulse_of_facts` needs to make it again."""
    return {
        **{key: getattr(pulse, name) for name, key in _KEYS.items()},
        "samples": pulse.velocity.size,
        "wavelets": [list(wavelet) for wavelet in pulse._wavelets],
    }


def pulse_of_facts(facts: Mapping[str, Any]) -> Pulse:
    """Return the pulse that `pulse_facts` described."""
    wavelets = tuple((time, height) for time, height in facts["wavelets"])
    shape = _history(facts["period_s"], wavelets, facts["dt_s"], facts["samples"])
    fields = {name: facts[key] for name, key in _KEYS.items()}
    return Pulse(**fields, velocity=frozen(shape), _wavelets=wavelets)


def velocity_along(records: Sequence[Record], angle: float) -> Array:
    """Return the velocity, in m/s, at `angle` degrees from the first record towards the second."""
    return _along(_velocities(records), angle)


def _along(vel: Array, angle: float) -> Array:
    # Without BLAS, whose sums depend on the number of threads.
    along: Array = math.cos(math.radians(angle)) * vel[0]
    if len(vel) == 2:
        along += math.sin(math.radians(angle)) * vel[1]
    return along


def _velocities(records: Sequence[Record]) -> Array:
    if records[0].acc.size == records[-1].acc.size:
        return np.array([record.vel for record in records])
    return integrate(stacked([record.acc for record in records]), records[0].dt)


class _Candidate(NamedTuple):
    """As the core gives it: times in samples, and the angle in radians."""

    scale: int
    centre: int
    angle: float
    times: Array
    coefficients: Array
    indicator: float
    is_pulse: bool


def _candidates(vel: Array, dt: float) -> list[_Candidate]:
    return [_Candidate(*row) for row in _core.pulse_candidates(vel, dt)]


def _period(candidate: _Candidate, dt: float) -> float:
    return round(_PERIOD_PER_SCALE * candidate.scale * dt, 9)


def _history(period: float, wavelets: Sequence[Sequence[float]], dt: float, count: int) -> Array:
    scale = period / _PERIOD_PER_SCALE / dt
    times, heights = np.transpose(wavelets)
    return _core.pulse_atoms(scale, times / dt, heights * math.sqrt(scale), count)
