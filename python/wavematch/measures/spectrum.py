"""Response spectra."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from ..alignment import aligned
from ..errors import WavematchError
from ..orientation import record_direction
from ..record import Immutable, Record, require_motion
from ..target import Target, derive_target, kind_of
from ..threads import core_threads
from ..validation import Array, damping_ratios, finite_number, frozen, instance_of, period_array


def oscillator_grid(periods: Array, damping: float | Sequence[float]) -> tuple[Array, Array]:
    """Return the period and the damping of every oscillator, one damping after another."""
    return np.tile(periods, np.size(damping)), np.repeat(damping, periods.size)


def stacked(accelerations: Sequence[Array]) -> Array:
    """Return components as the rows of one array, with zeros after the shorter."""
    if len(accelerations) == 1:
        return accelerations[0][None]
    rows = np.zeros((len(accelerations), max(acc.size for acc in accelerations)))
    for row, acc in zip(rows, accelerations, strict=True):
        row[: acc.size] = acc
    return rows


def peak_responses(
    bank: _core.OscillatorBank, accs: Sequence[Array], percentile: float | None, threads: int
) -> Array:
    """Return each oscillator's peak under one component, or its RotD `percentile` under a pair."""
    if percentile is None:
        return bank.spectrum(accs[0], threads)
    return _core.rotd(bank, stacked(accs), percentile, 0, threads).value.copy()


def checked_percentile(percentile: float) -> float:
    """Return a percentile over directions as a float."""
    if not 0 <= finite_number("percentile", percentile) <= 100:
        raise WavematchError(f"percentile must be from 0 to 100, but it is {percentile:g}.")
    return float(percentile)


def require_pair(h1: Record, h2: Record) -> None:
    """Refuse two records that cannot be the components of one motion."""
    instance_of("h1", h1, Record)
    instance_of("h2", h2, Record)
    if abs(h1.dt / h2.dt - 1) > 1e-9:
        raise WavematchError(
            f"The components' time steps differ: {h1.dt:g} and {h2.dt:g} s. Resample one first."
        )
    if not h2.acc.any():
        require_motion(h1)


class Spectrum(Immutable):
    """What `response_spectrum` and `rotd_spectrum` return: peak responses of linear oscillators.

    Each spectrum has one value for each period. If a list of dampings was given, it has one row
    for each of them. `sa` and `sv` are computed when they are first used.

    Attributes
    ----------
    periods : ndarray
        The periods, in s, in the order in which they were given.
    damping : float or tuple of float
        The damping ratio or ratios.
    psa : ndarray
        The pseudo-acceleration, in m/s^2. For g, divide it by 9.80665.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> spectrum = wm.response_spectrum(record, [0.2, 0.5, 1.0])
    >>> spectrum.psa.shape, spectrum.sd.shape
    ((3,), (3,))
    """

    periods: Array
    damping: float | tuple[float, ...]
    psa: Array
    _records: tuple[Record, ...]
    _percentile: float | None
    _threads: int

    def __init__(self) -> None:
        raise TypeError("A Spectrum comes from response_spectrum or rotd_spectrum.")

    @property
    def psv(self) -> Array:
        """The pseudo-velocity, in m/s."""
        return self.psa * (self.periods / (2 * np.pi))

    @property
    def sd(self) -> Array:
        """The peak displacement relative to the ground, in m."""
        return self.psa * (self.periods / (2 * np.pi)) ** 2

    @cached_property
    def sv(self) -> Array:
        """The peak velocity relative to the ground, in m/s."""
        return self._peaks(_core.Response.relative_velocity)

    @cached_property
    def sa(self) -> Array:
        """The peak absolute acceleration, in m/s^2."""
        return self._peaks(_core.Response.absolute_acceleration)

    def _peaks(self, response: _core.Response) -> Array:
        grid = oscillator_grid(self.periods, self.damping)
        bank = _core.OscillatorBank(*grid, self._records[0].dt, response)
        accs = [record.acc for record in self._records]
        peaks = peak_responses(bank, accs, self._percentile, self._threads)
        return frozen(peaks.reshape(*np.shape(self.damping), -1))

    def __repr__(self) -> str:
        kind = "" if self._percentile is None else f" RotD{self._percentile:g}"
        period = self.periods[self.psa.argmax() % self.periods.size]
        return (
            f"<Spectrum{kind}: {self.periods.size} periods, damping {self.damping}, "
            f"highest PSA {self.psa.max():.4g} m/s2 at {period:.3g} s>"
        )


def _spectrum(
    records: tuple[Record, ...],
    periods: ArrayLike,
    damping: ArrayLike,
    percentile: float | None,
    threads: int | None,
) -> Spectrum:
    spectrum = object.__new__(Spectrum)
    periods, ratios = frozen(period_array(periods)), damping_ratios(damping)
    work = sum(record.acc.size for record in records) * periods.size * np.size(ratios)
    vars(spectrum).update(
        periods=periods,
        damping=ratios,
        _records=records,
        _percentile=percentile,
        _threads=core_threads(threads, work),
    )
    vars(spectrum)["psa"] = spectrum._peaks(_core.Response.pseudo_acceleration)
    return spectrum


def response_spectrum(
    record: Record, periods: ArrayLike, damping: ArrayLike = 0.05, *, threads: int | None = None
) -> Spectrum:
    """Compute the elastic response spectrum of one component.

    The result is exact for a ground acceleration that is linear between samples. It includes
    peaks that fall between samples, and peaks in the free vibration after the record has ended.

    Parameters
    ----------
    record : Record
        The ground motion.
    periods : array_like
        The periods of the oscillators, in s. A period of 0 gives the peak ground acceleration.
    damping : float or list of float
        The damping ratio, or several. For 5%, give 0.05.
    threads : int, optional
        The number of threads. By default it follows from the amount of work. The result does not
        depend on it.

    Returns
    -------
    Spectrum
        Its `psa` is the pseudo-acceleration, in m/s^2. It has velocities and displacements too.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> spectrum = wm.response_spectrum(record, [0, 0.2, 1.0], damping=[0.02, 0.05])
    >>> spectrum.psa.shape
    (2, 3)
    >>> (spectrum.psa[:, 0] / 9.80665).round(2).tolist()
    [0.25, 0.25]
    """
    require_motion(instance_of("record", record, Record))
    return _spectrum((record,), periods, damping, None, threads)


def rotd_spectrum(
    h1: Record,
    h2: Record,
    periods: ArrayLike,
    damping: ArrayLike = 0.05,
    *,
    percentile: float = 50,
    threads: int | None = None,
) -> Spectrum:
    """Compute the RotD spectrum of a horizontal pair, such as RotD50 or RotD100.

    At each period, the peak response is found in 180 directions that are one degree apart, and a
    percentile of those peaks is taken.

    Parameters
    ----------
    h1, h2 : Record
        The two horizontal components. They must have the same time step, and may differ in
        length. They are aligned by their start times, if they have any.
    periods : array_like
        The periods of the oscillators, in s. A period of 0 gives the peak ground acceleration.
    damping : float or list of float
        The damping ratio, or several. For 5%, give 0.05.
    percentile : float
        From 0 to 100. The median over the directions is 50, and the largest response is 100.
    threads : int, optional
        The number of threads. By default it follows from the amount of work. The result does not
        depend on it.

    Returns
    -------
    Spectrum
        Its `psa` is that percentile of the pseudo-acceleration, in m/s^2.

    Examples
    --------
    >>> import wavematch as wm
    >>> h1, h2 = wm.synthetic_record(seed=1), wm.synthetic_record(seed=2)
    >>> median = wm.rotd_spectrum(h1, h2, [0.2, 1.0])
    >>> largest = wm.rotd_spectrum(h1, h2, [0.2, 1.0], percentile=100)
    >>> (largest.psa > median.psa).tolist()
    [True, True]
    """
    require_pair(h1, h2)
    percentile = checked_percentile(percentile)
    return _spectrum(aligned(h1, h2), periods, damping, percentile, threads)


def target_from_record(
    record: Record, periods: ArrayLike | None = None, damping: ArrayLike = 0.05
) -> Target:
    """Make a target from a record's own response spectrum.

    Parameters
    ----------
    record : Record
        The ground motion whose spectrum is to be the target.
    periods : array_like, optional
        The periods of the target, in s. By default they are closely spaced from 0 to 20 s.
    damping : float or list of float
        The damping ratio, or several. For 5%, give 0.05.

    Returns
    -------
    Target
        The pseudo-acceleration spectrum, named after the record.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> wm.target_from_record(record, [0.1, 0.5, 2.0])
    <Target 'spectrum of synthetic': 3 periods from 0.1 to 2 s, damping 5%>
    """
    if periods is None:
        periods = np.r_[0, np.geomspace(0.01, 20, 4001)]
    spectrum = response_spectrum(record, periods, damping)
    name = f"spectrum of {record.name or 'a record'}"
    target = Target(spectrum.periods, spectrum.psa, spectrum.damping, units="m/s2", name=name)
    direction = record_direction(record) or kind_of(target).direction
    return derive_target(target, kind_of(target)._replace(direction=direction))
