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
    """Peak responses of linear oscillators, in SI units, with one row for each of several dampings.

    `psa` is computed at once, and `sa` and `sv` on first use.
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
        """Pseudo-velocity, in m/s."""
        return self.psa * (self.periods / (2 * np.pi))

    @property
    def sd(self) -> Array:
        """Relative displacement, in m."""
        return self.psa * (self.periods / (2 * np.pi)) ** 2

    @cached_property
    def sv(self) -> Array:
        """Relative velocity, in m/s."""
        return self._peaks(_core.Response.relative_velocity)

    @cached_property
    def sa(self) -> Array:
        """Absolute acceleration, in m/s^2."""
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
    """Return the spectrum of `record` at `periods`, in s, for one damping ratio or a list.

    The ground acceleration is linear between samples. Peaks between samples and in the free
    vibration after the record count. At a period of 0, PSA is the PGA.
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
    """Return a percentile of the spectra of a horizontal pair over 180 directions, a degree apart.

    The components are aligned by their start times, if they have any, and may differ in length.
    """
    require_pair(h1, h2)
    percentile = checked_percentile(percentile)
    return _spectrum(aligned(h1, h2), periods, damping, percentile, threads)


def target_from_record(
    record: Record, periods: ArrayLike | None = None, damping: ArrayLike = 0.05
) -> Target:
    """Return the record's own spectrum as a target: at `periods`, or densely from 0 to 20 s."""
    if periods is None:
        periods = np.r_[0, np.geomspace(0.01, 20, 4001)]
    spectrum = response_spectrum(record, periods, damping)
    name = f"spectrum of {record.name or 'a record'}"
    target = Target(spectrum.periods, spectrum.psa, spectrum.damping, units="m/s2", name=name)
    direction = record_direction(record) or kind_of(target).direction
    return derive_target(target, kind_of(target)._replace(direction=direction))
