"""Spectra of plain arrays, and their gradient, for other programs' loops."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from ..errors import WavematchError
from ..limits import MAX_DT, MIN_DT
from ..record import Immutable, Record
from ..threads import core_threads
from ..validation import Array, damping_ratios, finite_array, finite_number, frozen, period_array
from .spectrum import checked_percentile, oscillator_grid

_Records = NDArray[np.floating[Any]]
_READING = 4  # Reading a record costs about as much as this many oscillators do.
_PAIR = 4  # A pair costs about this many records.


class Oscillators(Immutable):
    """Linear oscillators that are set up once, and give the spectra of many records.

    The methods take plain arrays whose last axis is time, in any one unit, and answer in that
    unit. As in `response_spectrum`, the oscillators start from rest, the ground acceleration is
    linear between samples, and peaks between samples and in the free vibration after the record
    count.

    The object is immutable, pickles, and may be shared between threads. Its methods release the
    GIL. A record's result is the same to the last bit in any batch and on any number of threads.

    Parameters
    ----------
    periods : array_like
        Natural periods, in s. At a period of 0, PSA is the peak ground acceleration.
    dt : float
        The time step of every record, in s.
    damping : float or list of float, default 0.05
        The fraction of critical damping, from 0 to below 1. With a list, a spectrum has one row
        for each damping.

    Attributes
    ----------
    periods : numpy.ndarray
        The periods, in s.
    dt : float
        The time step, in s.
    damping : float or tuple of float
        The fraction of critical damping.

    Raises
    ------
    WavematchError
        If a period, the time step or a damping is out of range.

    See Also
    --------
    response_spectrum, rotd_spectrum : The spectra of one `Record` or pair, in SI units.

    Examples
    --------
    >>> import numpy as np
    >>> import wavematch as wm
    >>> bank = wm.Oscillators([0.2, 1.0, 3.0], dt=0.01)
    >>> acc = np.random.default_rng(0).normal(size=(100, 2000))
    >>> bank.psa(acc).shape
    (100, 3)
    >>> wm.Oscillators([0.2, 1.0, 3.0], dt=0.01, damping=[0.02, 0.05]).psa(acc).shape
    (100, 2, 3)
    """

    periods: Array
    dt: float
    damping: float | tuple[float, ...]
    _shape: tuple[int, ...]  # of one record's spectrum
    _size: int
    _bank: _core.BatchBank

    def __init__(self, periods: ArrayLike, dt: float, damping: ArrayLike = 0.05) -> None:
        periods, ratios = frozen(period_array(periods)), damping_ratios(damping)
        dt = finite_number("The time step dt", dt)
        if not MIN_DT <= dt <= MAX_DT:
            raise WavematchError(
                f"The time step dt is {dt:g} s, but it must be from {MIN_DT:g} to {MAX_DT:g} s."
            )
        grid = oscillator_grid(periods, ratios)
        vars(self).update(
            periods=periods,
            dt=dt,
            damping=ratios,
            _shape=(*np.shape(ratios), periods.size),
            _size=grid[0].size,
            _bank=_core.BatchBank(*grid, dt),
        )

    def psa(self, acc: ArrayLike, *, threads: int | None = None) -> Array:
        """Return the pseudo-spectral acceleration of each record.

        Parameters
        ----------
        acc : array_like, shape (..., samples)
            Ground accelerations, in any one unit. A contiguous array of float64 or float32 is read
            in place. The arithmetic is in double precision.
        threads : int, optional
            How many threads share the records. By default a small batch gets one, and a large one
            up to all cores or ``OMP_NUM_THREADS``.

        Returns
        -------
        numpy.ndarray of float64, shape (..., periods) or (..., dampings, periods)
            PSA, in the unit of `acc`.

        Raises
        ------
        WavematchError
            If a sample is NaN or infinite. The message gives the index of its record.

        Examples
        --------
        An acceleration of 0.3 g that is applied suddenly drives an undamped oscillator to twice
        that:

        >>> import numpy as np
        >>> import wavematch as wm
        >>> bank = wm.Oscillators([0, 0.5], dt=0.01, damping=0)
        >>> bank.psa(np.full(200, 0.3)).round(6).tolist()
        [0.3, 0.6]
        """
        records = _records("acc", acc)
        team = core_threads(threads, records.size * (self._size + _READING))
        try:
            values = self._bank.psa(_rows(records), team)
        except ValueError as error:
            _refuse_values({"acc": records}, error)
        return values.reshape(records.shape[:-1] + self._shape)

    def rotd(
        self, h1: ArrayLike, h2: ArrayLike, *, percentile: float = 50, threads: int | None = None
    ) -> Array:
        """Return a percentile of each horizontal pair's PSA over 180 directions, a degree apart.

        Parameters
        ----------
        h1, h2 : array_like, shape (..., samples)
            Ground accelerations along two axes at right angles, with the same shape, the same
            start and any one unit.
        percentile : float, default 50
            From 0 to 100: 50 gives RotD50, and 100 gives RotD100.
        threads : int, optional
            How many threads share the pairs, as for `psa`.

        Returns
        -------
        numpy.ndarray of float64, shape (..., periods) or (..., dampings, periods)
            That percentile of PSA, in the unit of `h1` and `h2`.

        Raises
        ------
        WavematchError
            If the shapes differ, or a sample is NaN or infinite. The message gives the index of
            its record.

        Examples
        --------
        Two equal components are one motion along the diagonal, which is 1.414 times either:

        >>> import wavematch as wm
        >>> bank = wm.Oscillators([0.2, 1.0], dt=0.005)
        >>> acc = wm.synthetic_record(dt=0.005).acc
        >>> (bank.rotd(acc, acc, percentile=100) / bank.psa(acc)).round(3).tolist()
        [1.414, 1.414]
        """
        first, second = _records("h1", h1), _records("h2", h2)
        if first.shape != second.shape:
            raise WavematchError(
                f"h1 has the shape {first.shape} and h2 {second.shape}, but they must be the same. "
                "Pad shorter records with zeros at their end."
            )
        percentile = checked_percentile(percentile)
        team = core_threads(threads, _PAIR * first.size * (self._size + _READING))
        try:
            values = self._bank.rotd(_rows(first), _rows(second), percentile, team)
        except ValueError as error:
            _refuse_values({"h1": first, "h2": second}, error)
        return values.reshape(first.shape[:-1] + self._shape)

    def gradient(self, acc: ArrayLike, weights: ArrayLike, *, threads: int | None = None) -> Array:
        """Return the derivative of ``sum(weights * psa(acc))`` by each sample of `acc`.

        It is the exact adjoint of `psa`, or its vector-Jacobian product. With the derivatives of a
        loss by the PSA as `weights`, it is the gradient of that loss.

        Parameters
        ----------
        acc : array_like, shape (..., samples)
            Ground accelerations, as for `psa`.
        weights : array_like
            One weight for each value of ``psa(acc)``, or an array that broadcasts to that shape.
        threads : int, optional
            How many threads share the records, as for `psa`.

        Returns
        -------
        numpy.ndarray of float64, shape (..., samples)
            The derivatives, in the unit of `weights`. The unit of `acc` cancels.

        Raises
        ------
        WavematchError
            If `weights` does not fit, or a sample or a weight is NaN or infinite.

        Notes
        -----
        Where two peaks of an oscillator tie, its PSA has a corner and no derivative. The result
        is then the gradient of one of them, never a blend: of the higher as computed, and of the
        earlier if they are equal to the last bit. PSA is convex in the record, so this is a
        subgradient. A record of zeros gets zeros.

        Examples
        --------
        At a period of 0 only the largest sample counts:

        >>> import numpy as np
        >>> import wavematch as wm
        >>> wm.Oscillators([0], dt=0.01).gradient([0.1, -0.4, 0.2], [1]).tolist()
        [0.0, -1.0, 0.0]

        PSA grows in proportion to the record, so the gradient times the record gives it back:

        >>> bank = wm.Oscillators([0.2, 1.0], dt=0.005)
        >>> acc = wm.synthetic_record(dt=0.005).acc
        >>> bool(np.isclose(bank.gradient(acc, [0, 1]) @ acc, bank.psa(acc)[1]))
        True
        """
        records = _records("acc", acc)
        given, shape = finite_array("weights", weights), records.shape[:-1] + self._shape
        if given.shape != shape:
            try:
                given = np.broadcast_to(given, shape)
            except ValueError:
                raise WavematchError(
                    f"weights has the shape {given.shape}, which does not broadcast to that of the "
                    f"PSA, {shape}."
                ) from None
        team = core_threads(threads, records.size * (self._size + _READING))
        try:
            values = self._bank.gradient(_rows(records), given.reshape(-1, self._size), team)
        except ValueError as error:
            _refuse_values({"acc": records}, error)
        return values.reshape(records.shape)

    def __reduce__(self) -> tuple[type[Oscillators], tuple[object, ...]]:
        return type(self), (self.periods, self.dt, self.damping)

    def __repr__(self) -> str:
        first, last, count = self.periods.min(), self.periods.max(), self.periods.size
        periods = f"{count} periods from {first:g} to {last:g}" if count > 1 else f"period {last:g}"
        return f"<Oscillators: {periods} s, damping {self.damping}, dt {self.dt:g} s>"


def _records(name: str, values: ArrayLike) -> _Records:
    """Return `values` as float64 or float32, without looking at each of them."""
    if isinstance(values, Record):
        raise WavematchError(f"{name} must be a plain array. Give the record's acc, in m/s^2.")
    if _has_gaps(values):
        raise WavematchError(f"{name} has masked values. Fill or remove the gaps first.")
    try:
        array = np.asarray(values)
    except ValueError:
        raise WavematchError(
            f"The records of {name} must have one length. Pad the shorter with zeros at their end."
        ) from None
    if array.dtype.kind not in "iuf":
        raise WavematchError(f"{name} must hold real numbers, but its type is {array.dtype}.")
    if array.ndim == 0 or array.shape[-1] < 2:
        raise WavematchError(
            f"The last axis of {name} is time, and needs at least 2 samples, but the shape is "
            f"{array.shape}."
        )
    return array if array.dtype in (np.float64, np.float32) else array.astype(np.float64, order="C")


def _has_gaps(values: object) -> bool:
    """Return whether anything is masked, also in a list of arrays, whose masks NumPy would drop."""
    if isinstance(values, list | tuple):
        return len(values) > 0 and not np.isscalar(values[0]) and any(map(_has_gaps, values))
    return isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values)


def _rows(records: _Records) -> _Records:
    """Return the records as rows. Each must be contiguous, but they may lie any distance apart."""
    rows = records.reshape(-1, records.shape[-1])
    return rows if rows.strides[1] == rows.itemsize and rows.flags.aligned else rows.copy()


def _refuse_values(arrays: Mapping[str, _Records], error: ValueError) -> NoReturn:
    """Name the first bad sample. The core's threads stop at whichever record they meet first."""
    largest = np.float64(_core.BatchBank.largest)
    for name, records in arrays.items():
        for index in np.ndindex(records.shape[:-1]):
            fit = np.abs(records[index]) <= largest
            if fit.all():
                continue
            sample = int(fit.argmin())
            value = records[index][sample]
            record = f"Record {index[0] if len(index) == 1 else index} of {name}" if index else name
            kind = "NaN" if np.isnan(value) else "infinite" if np.isinf(value) else f"{value:g}"
            rule = f"within {largest:g} of zero" if np.isfinite(value) else "finite"
            raise WavematchError(
                f"{record} is {kind} at sample {sample}. Every value must be {rule}."
            ) from None
    raise error
