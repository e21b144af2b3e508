"""Checks of the arguments that callers pass in."""

from __future__ import annotations

import math
import numbers
from collections.abc import Collection, Mapping
from dataclasses import fields
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import WavematchError, unknown_name
from .limits import MAX_DAMPINGS, MAX_PERIOD, MAX_PERIODS

Array: TypeAlias = NDArray[np.float64]
T = TypeVar("T")


def fields_in(arguments: Mapping[str, Any], kind: Any) -> dict[str, Any]:
    """Return those of a call's `arguments` that are fields of the dataclass `kind`."""
    return {own.name: arguments[own.name] for own in fields(kind) if own.name in arguments}


def without_none(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options that were given."""
    return {name: value for name, value in options.items() if value is not None}


def frozen(values: Array) -> Array:
    """Make `values` read-only, and return it."""
    values.setflags(write=False)
    return values


def finite_array(name: str, values: ArrayLike) -> Array:
    """Return a float64 copy of `values`, which must all be finite real numbers."""
    if np.ma.is_masked(values):
        raise WavematchError(f"{name} has masked values. Fill or remove the gaps first.")
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "iufO":
            raise TypeError(f"its type is {given.dtype}")
        array = np.array(given, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise WavematchError(f"{name} must hold real numbers, but {error}.") from None
    finite = np.isfinite(array)
    if not finite.all():
        index = int(np.argmin(finite))
        kind = "NaN" if np.isnan(array.flat[index]) else "infinite"
        place = tuple(map(int, np.unravel_index(index, array.shape))) if array.ndim > 1 else index
        raise WavematchError(f"{name} is {kind} at index {place}. Every value must be finite.")
    return array


def finite_number(name: str, value: object) -> float:
    """Return `value` as a float."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise WavematchError(f"{name} must be a finite number, but it is {value!r}.")
    return float(value)


def positive_number(name: str, value: object) -> float:
    """Return `value` as a float above zero."""
    number = finite_number(name, value)
    if number <= 0:
        raise WavematchError(f"{name} must be positive, but it is {number:g}.")
    return number


def whole_number(name: str, value: object, *, least: int = 1) -> int:
    """Return `value` as an int of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise WavematchError(f"{name} must be a whole number from {least} up, not {value!r}.")
    return int(value)


def true_or_false(name: str, value: object, *, lenient: bool = False) -> bool:
    """Return `value` as a bool. If `lenient`, None and a number will do too, but never text."""
    if lenient and (value is None or isinstance(value, numbers.Real)):
        return bool(value)
    if not isinstance(value, bool | np.bool_):
        raise WavematchError(f"{name} must be True or False, not {value!r:.40}.")
    return bool(value)


def one_of(kind: str, value: object, known: Collection[str]) -> str:
    """Return `value`, which must be one of the `known` names."""
    if not isinstance(value, str) or value not in known:
        raise unknown_name(kind, value, known)
    return value


def instance_of(name: str, value: object, kind: type[T]) -> T:
    """Return `value`, which must be a `kind`."""
    if not isinstance(value, kind):
        raise WavematchError(
            f"{name} must be a wavematch.{kind.__name__}, not {type(value).__name__}."
        )
    return value


def period_array(periods: ArrayLike) -> Array:
    """Return `periods`, in s, as a one-dimensional array."""
    array = np.atleast_1d(finite_array("periods", periods))
    if array.ndim != 1 or not 0 < array.size <= MAX_PERIODS:
        raise WavematchError(
            f"periods must be a list of 1 to {MAX_PERIODS:,} values, but its shape is "
            f"{array.shape}."
        )
    outside = array[(array < 0) | (array > MAX_PERIOD)]
    if outside.size:
        raise WavematchError(
            f"Periods must be from 0 to {MAX_PERIOD:g} s, but one is {outside[0]:g} s."
        )
    return array


def period_ends(name: str, values: ArrayLike) -> tuple[float, float]:
    """Return a range of periods, in s."""
    ends = finite_array(name, values)
    if ends.shape != (2,) or not 0 <= ends[0] < ends[1]:
        raise WavematchError(
            f"{name} must be the shortest and the longest period, in s and in that order, but it "
            f"is {ends.tolist()!s:.60}."
        )
    first, last = period_array(ends).tolist()
    return first, last


def periods_of_frequencies(name: str, values: ArrayLike) -> tuple[float, float]:
    """Return the range of periods, in s, of a range of frequencies in Hz."""
    ends = finite_array(name, values)
    if ends.shape != (2,) or not 1 / MAX_PERIOD <= ends[0] < ends[1]:
        raise WavematchError(
            f"{name} must be the lowest and the highest frequency, in that order and from "
            f"{1 / MAX_PERIOD:g} Hz up, but it is {ends.tolist()!s:.60}."
        )
    return 1 / float(ends[1]), 1 / float(ends[0])


def given_range(arguments: Mapping[str, Any]) -> Any:
    """Return the `period_range` among `arguments`, or that of their `frequency_range`."""
    periods, frequencies = arguments.get("period_range"), arguments.get("frequency_range")
    if frequencies is None:
        return periods
    if periods is not None:
        raise WavematchError(
            "Give period_range= (--periods) or frequency_range= (--frequencies), but not both."
        )
    return periods_of_frequencies("frequency_range= (--frequencies)", frequencies)


def density_table(name: str, values: ArrayLike) -> Array:
    """Return frequencies, and a power spectral density at each, as two rows."""
    table = finite_array(name, values)
    if table.ndim != 2 or len(table) != 2 or not 0 < table.shape[1] <= 10_000 or table.min() <= 0:
        raise WavematchError(
            f"{name} must be two lists of up to 10,000 positive numbers each: frequencies in Hz, "
            "and densities in m^2/s^3."
        )
    return table


def damping_ratios(damping: ArrayLike) -> float | tuple[float, ...]:
    """Return one damping ratio as a float, or a list of them as a tuple."""
    array = finite_array("damping", damping)
    if array.ndim > 1 or not 0 < array.size <= MAX_DAMPINGS:
        raise WavematchError(f"damping must be one ratio, or a list of 1 to {MAX_DAMPINGS}.")
    for ratio in array.flat:
        if not 0 <= ratio < 1:
            hint = f" For {ratio:g}%, give {ratio / 100:g}." if 1 <= ratio < 100 else ""
            raise WavematchError(
                f"damping is {ratio:g}, but it is a fraction of critical, from 0 to below 1.{hint}"
            )
    return float(array) if array.ndim == 0 else tuple(array.tolist())
