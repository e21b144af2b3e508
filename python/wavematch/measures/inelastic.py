"""The response of structures that yield, and of blocks that slide."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from ..errors import WavematchError
from ..record import Record, require_motion
from ..threads import core_threads
from ..units import unit_of
from ..validation import (
    Array,
    damping_ratios,
    finite_array,
    finite_number,
    frozen,
    instance_of,
    one_of,
    period_array,
    positive_number,
)

# The core's limits on a period, in time steps.
_SHORTEST, _LONGEST = 0.01, 1e7
_STEPS_IN_PERIOD = 200


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class InelasticSpectrum:
    """What `inelastic_spectrum` returns: the peak responses of bilinear oscillators.

    Attributes
    ----------
    periods : ndarray
        The elastic periods, in s.
    damping : float
        The damping ratio at the elastic period.
    hardening : float
        The stiffness after yield, as a fraction of the elastic stiffness.
    strength : ndarray
        Each oscillator's yield force divided by its mass, in m/s^2.
    sd : ndarray
        Each oscillator's peak displacement relative to the ground, in m.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> spectrum = wm.inelastic_spectrum(record, [0.5, 1.0], strength=0.05, units="g")
    >>> spectrum.sd.shape, spectrum.ductility.shape
    ((2,), (2,))
    """

    periods: Array
    damping: float
    hardening: float
    strength: Array
    sd: Array

    @property
    def ductility(self) -> Array:
        """The peak displacement divided by the yield displacement. Below 1, it did not yield."""
        return self.sd * (2 * np.pi / self.periods) ** 2 / self.strength

    def __repr__(self) -> str:
        return (
            f"<InelasticSpectrum: {self.periods.size} periods, damping {self.damping}, hardening "
            f"{self.hardening}, ductility up to {self.ductility.max():.3g}>"
        )


def inelastic_spectrum(
    record: Record,
    periods: ArrayLike,
    damping: float = 0.05,
    *,
    strength: ArrayLike,
    units: str,
    hardening: float = 0.0,
    threads: int | None = None,
) -> InelasticSpectrum:
    """Compute the peak response of bilinear oscillators of a given strength.

    The ground acceleration is linear between samples, and the vibration after the record counts.
    There is no search for the strength that gives a certain ductility.

    Parameters
    ----------
    record : Record
        The ground motion.
    periods : array_like
        The elastic periods, in s.
    damping : float
        The damping ratio at the elastic period. The dashpot stays the same after yield.
    strength : float or array_like
        The yield force divided by the mass, in `units`: one value, or one for each period. For a
        reduction factor R, give the elastic pseudo-acceleration divided by R.
    units : str
        The units of `strength`, such as "g" or "m/s2".
    hardening : float
        The stiffness after yield, as a fraction of the elastic stiffness. The hardening is
        kinematic, and 0 makes the oscillator perfectly plastic.
    threads : int, optional
        The number of threads. By default it follows from the amount of work. The result does not
        depend on it.

    Returns
    -------
    InelasticSpectrum
        The peak displacement `sd`, in m, and the `ductility` at each period.

    Examples
    --------
    Oscillators with a quarter of the elastic strength all yield:

    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> periods = [0.2, 0.5, 1.0]
    >>> strength = wm.response_spectrum(record, periods).psa / 4
    >>> spectrum = wm.inelastic_spectrum(record, periods, strength=strength, units="m/s2")
    >>> (spectrum.ductility > 1).tolist()
    [True, True, True]
    """
    require_motion(instance_of("record", record, Record))
    periods, ratio = _periods(periods, record.dt), damping_ratios(damping)
    if isinstance(ratio, tuple):
        raise WavematchError("damping must be one ratio. Call again for each further one.")
    if not 0 <= finite_number("hardening", hardening) <= 1:
        raise WavematchError(
            f"hardening is {hardening:g}, but it is a share of the elastic stiffness, from 0 to 1."
        )
    strengths = _strengths(strength, periods) * unit_of("acceleration", units).to_si
    # Neighbours share the step that the shortest of them needs.
    order = np.argsort(periods, kind="stable")
    steps = np.ceil(_STEPS_IN_PERIOD * record.dt / periods).sum()
    oscillators = _core.BilinearOscillators(periods[order], strengths[order], ratio, hardening)
    team = core_threads(threads, int(record.acc.size * steps))
    sd = np.empty(periods.size)
    sd[order] = _core.inelastic_peaks(oscillators, record.acc, record.dt, team)
    return InelasticSpectrum(
        periods=frozen(periods),
        damping=ratio,
        hardening=float(hardening),
        strength=frozen(strengths),
        sd=frozen(sd),
    )


def _periods(given: ArrayLike, dt: float) -> Array:
    periods = period_array(given)
    outside = periods[(periods / dt < _SHORTEST) | (periods / dt > _LONGEST)]
    if outside.size:
        raise WavematchError(
            f"One period is {outside[0]:g} s, but with a time step of {dt:g} s an oscillator that "
            f"yields needs one from {_SHORTEST * dt:g} to {_LONGEST * dt:g} s."
        )
    return periods


def _strengths(given: ArrayLike, periods: Array) -> Array:
    values = finite_array("strength", given)
    if values.shape not in ((), (1,), periods.shape):
        raise WavematchError(
            f"strength has shape {values.shape}. Give one value, or one for each of the "
            f"{periods.size} periods."
        )
    if values.min() <= 0:
        raise WavematchError(f"strength must be positive, but one value is {values.min():g}.")
    return np.full(periods.shape, values)


def sliding_displacement(
    record: Record, yield_acceleration: float, *, units: str, polarity: str = "max"
) -> float:
    """Compute how far Newmark's rigid block slides down a slope.

    The block slides only downhill, and goes on after the record has ended until it stops. The
    ground acceleration is linear between samples.

    Parameters
    ----------
    record : Record
        The ground motion.
    yield_acceleration : float
        The ground acceleration at which the block starts to slide, in `units`.
    units : str
        The units of `yield_acceleration`, such as "g" or "m/s2".
    polarity : {"max", "mean", "positive", "negative"}
        "positive" and "negative" say which sign of the record's acceleration makes the block
        slide. "max" and "mean" give the larger and the mean of those two results.

    Returns
    -------
    float
        The distance that it slides, in m.

    Examples
    --------
    The record peaks at 0.25 g, so a block that yields at 0.3 g stays where it is:

    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> wm.sliding_displacement(record, 0.3, units="g")
    0.0
    >>> wm.sliding_displacement(record, 0.05, units="g") > 0
    True
    """
    instance_of("record", record, Record)
    threshold = positive_number("yield_acceleration", yield_acceleration)
    threshold *= unit_of("acceleration", units).to_si
    signs = {"max": (1, -1), "mean": (1, -1), "positive": (1,), "negative": (-1,)}
    slips = [
        _core.sliding(record.acc, record.dt, sign * threshold)[0]
        for sign in signs[one_of("polarity", polarity, signs)]
    ]
    return sum(slips) / 2 if polarity == "mean" else max(slips)
