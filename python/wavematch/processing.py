"""Resampling, padding, trimming and filtering of a record."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .baseline import (
    FEWEST_SAMPLES,
    correct_baseline,
    end_drift,
    end_functionals,
    require_length,
    restore_rest,
)
from .errors import WavematchError
from .limits import MAX_DT, MAX_SAMPLES, MIN_DT
from .record import Record, derive, relabel
from .validation import Array, finite_number, instance_of, positive_number

# A Kaiser-windowed sinc: flat to 1e-4 up to 0.8 of the lower Nyquist frequency, and 80 dB down
# from that frequency on when the step grows.
_ZERO_CROSSINGS = 32
_KAISER_BETA = 9.0
_ANTI_ALIAS = 0.91
_TABLE_STEPS = 2048
_CHUNK = 2**20
# A time typed as a multiple of the step may miss it in the last digits.
_ROUNDING = 1e-6
_FILTER_ORDER = 4
# In periods of the corner: the zeros on either side of a record that is filtered, the taper of its
# ends, and the time over which what the filter spreads past them is taken back.
_FILTER_PAD, _FILTER_TAPER, _FILTER_FADE = 8.0, 0.5, 1.5
_MOST_FILTER_TAPER = 0.02  # of the record
# The final velocity or displacement over its peak: of a record at rest, and not worth correcting.
_AT_REST, _NEGLIGIBLE_DRIFT = 0.05, 0.002


def resample(record: Record, dt: float) -> Record:
    """Change the time step of a record, by band-limited interpolation.

    For a longer step, the frequencies that it cannot hold are removed first, so nothing is aliased.
    The ground is taken to be at rest before and after the record.

    Parameters
    ----------
    record : Record
        The ground motion.
    dt : float
        The new time step, in s.

    Returns
    -------
    Record
        The record at the new step.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> record.acc.size, wm.resample(record, 0.01).acc.size
    (6001, 3001)
    """
    instance_of("record", record, Record)
    dt = positive_number("dt", dt)
    if not MIN_DT <= dt <= min(MAX_DT, record.duration):
        raise WavematchError(
            f"dt is {dt:g} s, but for this record it must be from {MIN_DT:g} to "
            f"{min(MAX_DT, record.duration):g} s."
        )
    if math.isclose(dt, record.dt, rel_tol=1e-12):
        return record
    count = _within_limit(math.ceil(record.duration / dt - _ROUNDING) + 1)
    ratio = dt / record.dt
    cutoff = _ANTI_ALIAS / ratio if ratio > 1 else 1.0
    grid = np.linspace(0, _ZERO_CROSSINGS, _ZERO_CROSSINGS * _TABLE_STEPS + 1)
    window = np.i0(_KAISER_BETA * np.sqrt(1 - (grid / _ZERO_CROSSINGS) ** 2)) / np.i0(_KAISER_BETA)
    kernel = np.append(cutoff * np.sinc(grid) * window, 0.0)
    reach = min(math.ceil(_ZERO_CROSSINGS / cutoff), 2 * record.acc.size)
    taps = np.arange(-reach, reach + 1)
    padded = np.pad(record.acc, 1)
    acc = np.empty(count)
    rows = max(1, _CHUNK // taps.size)
    for first in range(0, count, rows):
        at = np.arange(first, min(first + rows, count))[:, None] * ratio
        near = np.rint(at).astype(np.intp) + taps
        place = np.minimum(np.abs(at - near) * (cutoff * _TABLE_STEPS), grid.size - 1)
        below = place.astype(np.intp)
        weights = kernel[below] + (place - below) * (kernel[below + 1] - kernel[below])
        acc[first : first + rows] = np.sum(weights * padded.take(near + 1, mode="clip"), axis=1)
    return derive(record, acc, dt=dt)


def pad(record: Record, *, before: float = 0.0, after: float = 0.0) -> Record:
    """Add zeros at the ends of a record.

    Parameters
    ----------
    record : Record
        The ground motion.
    before, after : float
        The time to add at the start and at the end, in s. Each is rounded up to whole steps.

    Returns
    -------
    Record
        The longer record. If the original does not start and end at zero acceleration, the result
        may drift, which `correct_baseline` mends.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> record.duration, wm.pad(record, before=1, after=4).duration
    (30.0, 35.0)
    """
    instance_of("record", record, Record)
    counts = []
    for name, seconds in (("before", before), ("after", after)):
        if finite_number(name, seconds) < 0:
            raise WavematchError(f"{name} is {seconds:g} s, but it cannot be negative. Use trim.")
        counts.append(math.ceil(min(seconds / record.dt, 1e15) - _ROUNDING))
    _within_limit(record.acc.size + sum(counts))
    return derive(record, np.pad(record.acc, counts), later=-counts[0] * record.dt)


def trim(record: Record, *, start: float = 0.0, end: float | None = None) -> Record:
    """Keep only a part of a record.

    The ends are not tapered. A cut that is made during shaking leaves a drift in the velocity,
    which `correct_baseline` removes.

    Parameters
    ----------
    record : Record
        The ground motion.
    start : float
        The first time to keep, in s.
    end : float, optional
        The last time to keep, in s. By default it is the end of the record.

    Returns
    -------
    Record
        The samples between those times, as a record that begins at t = 0.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> wm.trim(record, start=2, end=22).duration
    20.0
    """
    instance_of("record", record, Record)
    start = finite_number("start", start)
    end = record.duration if end is None else finite_number("end", end)
    if not 0 <= start < end <= record.duration + _ROUNDING * record.dt:
        raise WavematchError(
            f"start and end are {start:g} and {end:g} s, but they must be in that order and "
            f"within the record, which lasts {record.duration:g} s."
        )
    first = math.ceil(start / record.dt - _ROUNDING)
    last = math.floor(end / record.dt + _ROUNDING)
    if last <= first:
        raise WavematchError(f"From {start:g} to {end:g} s there are fewer than 2 samples.")
    return derive(record, record.acc[first : last + 1], later=first * record.dt)


def highpass(record: Record, corner: float) -> Record:
    """Filter the low frequencies out of a record.

    The filter is a Butterworth of order 4 that runs forward and backward. It therefore shifts no
    phase, and it halves the amplitude at the corner.

    Parameters
    ----------
    record : Record
        The ground motion.
    corner : float
        The corner frequency, in Hz.

    Returns
    -------
    Record
        A record of the same length, which starts quietly and ends at rest. It remembers its corner,
        so a match of it puts nothing back below that frequency. A saved file does not remember it.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> wm.pgd(wm.highpass(record, 1.0)) < wm.pgd(record)
    True
    """
    from scipy import signal

    require_length(instance_of("record", record, Record))
    corner, dt, size = positive_number("highpass", corner), record.dt, record.acc.size
    if not 1 / record.duration <= corner <= 0.125 / dt:
        raise WavematchError(
            f"The high-pass corner is {corner:g} Hz, but for this record it must be from "
            f"{1 / record.duration:.3g} to {0.125 / dt:g} Hz. It is a frequency, not a period."
        )
    period = 1 / (corner * dt)  # in samples
    window = _taper(size, min(_FILTER_TAPER * period, _MOST_FILTER_TAPER * size))
    zeros = math.ceil(_FILTER_PAD * period)
    padded = np.pad((record.acc - np.average(record.acc, weights=window)) * window, zeros)
    sections = signal.butter(_FILTER_ORDER, corner, "highpass", fs=1 / dt, output="sos")
    padded = signal.sosfiltfilt(sections, padded, padtype=None)
    acc = padded[zeros:-zeros] * window
    # Merely cutting off the padding would leave a velocity, and so a drift.
    fade = max(min(round(_FILTER_FADE * period), size // 2), 4)
    sines = np.sin(np.outer([np.pi, 2 * np.pi], np.linspace(0, 1, fade)))
    response = _ends(sines.T)
    acc[:fade] += (
        np.linalg.solve(response, _ends(padded[: zeros + fade]) - _ends(acc[:fade])) @ sines
    )
    acc[-fade:] -= np.linalg.solve(response, _ends(acc)) @ sines
    return relabel(derive(record, acc), _corner=max(corner, record._corner))


def tapered(record: Record, seconds: float) -> Record:
    """Return the record, rising from zero over its first `seconds` and falling over its last."""
    return derive(record, record.acc * _taper(record.acc.size, seconds / record.dt))


def _taper(size: int, samples: float) -> Array:
    from scipy.signal.windows import tukey

    return np.asarray(tukey(size, min(2 * max(samples, 1) / (size - 1), 1)))


def _ends(acc: Array) -> Array:
    """Return the last velocity and displacement, for a time step of 1."""
    # NumPy's own sums, unlike BLAS's, do not depend on the number of threads.
    return np.asarray(np.einsum("ij,j...->i...", end_functionals(len(acc)), acc))


def prepared(
    record: Record,
    *,
    times: Sequence[float] | None = None,
    baseline: bool = False,
    corner: float | None = None,
    dt: float | None = None,
    zeros: Sequence[float] | None = None,
) -> tuple[Record, str | None]:
    """Trim, correct, filter, resample and pad, and leave at rest what was or has been brought so.

    Also return a sentence on what was corrected, if anything was.
    """
    result, source, start, words = record, record, 0.0, []
    if times:
        result = trim(record, start=times[0], end=times[1])
        start = math.ceil(times[0] / record.dt - _ROUNDING) * record.dt
    if baseline:
        source, start = correct_baseline(result), 0.0
        words.append(f"Corrected the baseline: {_correction_words(result, source)}")
        result = source
    if corner is not None:
        result = source = highpass(result, corner)
        start = 0.0
    if dt is not None:
        result = resample(result, dt)
    kept, first = result, 0
    if zeros:
        result = pad(result, before=zeros[0], after=zeros[1])
        first = math.ceil(zeros[0] / result.dt - _ROUNDING)
    drift = end_drift(source)
    spoilt = drift < _AT_REST and end_drift(result) > drift + _NEGLIGIBLE_DRIFT
    if spoilt and kept.acc.size >= FEWEST_SAMPLES:
        drifting = result
        result = restore_rest(result, np.interp(start + kept.time, source.time, source.disp), first)
        words.append(f"Brought back to rest: {_correction_words(drifting, result)}")
    return result, " ".join(words) or None


def _correction_words(before: Record, after: Record) -> str:
    change = np.abs(after.acc - before.acc).max() / (np.abs(before.acc).max() or 1.0)
    return (
        f"it would have ended at {before.vel[-1]:.3g} m/s and {before.disp[-1]:.3g} m. No sample "
        f"changed by more than {100 * change:.2g}% of the PGA, and the PGD is "
        f"{np.abs(after.disp).max():.3g} m."
    )


def _within_limit(count: int) -> int:
    if count > MAX_SAMPLES:
        raise WavematchError(
            f"The result would have {count:,} samples, but the limit is {MAX_SAMPLES:,}."
        )
    return count
