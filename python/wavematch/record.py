"""One component of ground motion."""

from __future__ import annotations

from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from .errors import WavematchError
from .limits import MAX_ACCELERATION, MAX_DT, MAX_SAMPLES, MIN_DT
from .units import G, unit_of
from .validation import Array, finite_array, finite_number, frozen, positive_number


def integrate(values: Array, dt: float) -> Array:
    """Integrate from zero by trapezoids, along the last axis."""
    total = np.zeros_like(values)
    np.cumsum(values[..., 1:] + values[..., :-1], axis=-1, out=total[..., 1:])
    total *= dt / 2
    return total


def integrate_transposed(weights: Array) -> Array:
    """Return w such that w @ x is weights @ integrate(x, 1)."""
    from_here = np.cumsum(weights[..., ::-1], axis=-1)[..., ::-1]
    result: Array = from_here - weights / 2
    result[..., 0] = (from_here[..., 0] - weights[..., 0]) / 2
    return result


class Immutable:
    """Refuses assignment, and keeps its arrays read-only through pickling."""

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"A {type(self).__name__} is immutable; make a new one.")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"A {type(self).__name__} is immutable; make a new one.")

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            vars(self)[name] = frozen(value) if isinstance(value, np.ndarray) else value


class Record(Immutable):
    """One component of ground motion: an acceleration history that starts from rest at t = 0.

    A record cannot be changed. Functions such as `trim` and `match` return a new one. To get one
    from a file, use `read_record`.

    Parameters
    ----------
    acc : array_like
        The acceleration at each sample, in `units`.
    dt : float
        The time step, in s.
    units : str
        The units of `acc`: "g", "m/s2", "cm/s2", "mm/s2", "in/s2" or "ft/s2".
    name, event, station, channel, date : str, optional
        Labels for reports and files. `date` is that of the earthquake. A `channel` such as "090",
        "NS" or "UP" tells which way the component points.
    start_time : float, optional
        The time of the first sample, in s since 1970 (UTC). Components that have one are aligned
        by it when they are used together.

    Attributes
    ----------
    acc : ndarray
        The acceleration, always in m/s^2, whatever units it was given in. It is read-only.
    dt : float
        The time step, in s.
    name, event, station, channel, date : str
        The labels, which are empty if they are not known.
    start_time : float or None
        The time of the first sample, in s since 1970 (UTC), if it is known.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.Record([0.0, 0.1, -0.2, 0.1, 0.0], dt=0.01, units="g", name="test")
    >>> record
    <Record 'test': 5 samples at 0.01 s, PGA 0.2 g>
    >>> record.acc.round(2).tolist()
    [0.0, 0.98, -1.96, 0.98, 0.0]
    """

    acc: Array
    dt: float
    name: str
    event: str
    station: str
    channel: str
    date: str = ""  # Also for a record that was pickled without one.
    start_time: float | None = None
    _delay: float = 0.0  # s of zeros that were put before it, to align it
    _corner: float = 0.0  # Hz, of the high-pass filter that it has been through

    def __init__(
        self,
        acc: ArrayLike,
        dt: float,
        *,
        units: str,
        name: str = "",
        event: str = "",
        station: str = "",
        channel: str = "",
        date: str = "",
        start_time: float | None = None,
    ) -> None:
        to_si = unit_of("acceleration", units).to_si
        values = finite_array("The record's acceleration", acc)
        if values.size == 0:
            raise WavematchError("The record is empty. It needs at least 2 samples.")
        if values.ndim != 1 or not 2 <= values.size <= MAX_SAMPLES:
            raise WavematchError(
                f"A record is one list of 2 to {MAX_SAMPLES:,} samples, but this one's shape is "
                f"{values.shape}."
            )
        peak = float(np.abs(values).max())
        if peak > MAX_ACCELERATION / to_si:
            raise WavematchError(f"The record's peak of {peak:g} {units} is no ground motion.")
        dt = positive_number("The time step dt", dt)
        if not MIN_DT <= dt <= MAX_DT:
            raise WavematchError(
                f"The time step dt is {dt:g} s, but it must be from {MIN_DT:g} to {MAX_DT:g} s."
            )
        values *= to_si
        labels = {"name": name, "event": event, "station": station, "channel": channel}
        vars(self).update({key: str(text) for key, text in labels.items()})
        vars(self).update(acc=frozen(values), dt=dt, date=str(date))
        if start_time is not None:
            vars(self)["start_time"] = finite_number("start_time", start_time)

    @cached_property
    def vel(self) -> Array:
        """The velocity at each sample, in m/s, integrated by the trapezoidal rule."""
        return frozen(integrate(self.acc, self.dt))

    @cached_property
    def disp(self) -> Array:
        """The displacement at each sample, in m, integrated by the trapezoidal rule."""
        return frozen(integrate(self.vel, self.dt))

    @property
    def time(self) -> Array:
        """The time of each sample, in s."""
        return np.arange(self.acc.size, dtype=np.float64) * self.dt

    @property
    def duration(self) -> float:
        """The time from the first sample to the last, in s."""
        return (self.acc.size - 1) * self.dt

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key not in ("vel", "disp")}

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        peak = np.abs(self.acc).max() / G
        return f"<Record{name}: {self.acc.size} samples at {self.dt:g} s, PGA {peak:.4g} g>"


def derive(record: Record, acc: Array, *, dt: float | None = None, later: float = 0.0) -> Record:
    """Return a record with the labels of `record` and the acceleration `acc`, in m/s^2.

    Its first sample comes `later` seconds after that of `record`.
    """
    derived = Record(acc, record.dt if dt is None else dt, units="m/s2")
    start = None if record.start_time is None else record.start_time + later
    return relabel(record, acc=derived.acc, dt=derived.dt, start_time=start)


def relabel(record: Record, **labels: object) -> Record:
    """Return a copy of `record` with other `labels`, such as its name. They are not checked."""
    copy = object.__new__(Record)
    vars(copy).update(record.__getstate__() | labels)
    return copy


def require_motion(record: Record) -> None:
    """Refuse a record in which nothing moves."""
    if not record.acc.any():
        name = f" {record.name!r}" if record.name else ""
        raise WavematchError(f"The record{name} is all zeros. Check the file and the channel.")
