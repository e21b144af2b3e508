"""The spectrum that a record should have."""

from __future__ import annotations

import re
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .errors import WavematchError
from .record import Immutable
from .units import unit_of
from .validation import Array, damping_ratios, finite_array, frozen, one_of, period_array

INTERPOLATIONS = ("loglog", "linear")
# A range typed as the table's own ends may differ from them in the last digits.
_ROUNDING = 1e-9
# Ground-motion models stay below about 1. Far more is a percentage, or another quantity.
_MAX_SCATTER = 3.0
_PGA_OVER_PEAK = 0.4


class TargetKind(NamedTuple):
    """What a target is, apart from its numbers. What is not known is empty.

    direction: "horizontal" or "vertical".
    measure: of a horizontal pair, "rotd50" or "rotd100".
    level: "design" or "mcer".
    damping_models: those by which `scale_damping` has made its rows.
    in_structure: True for the motion of a floor, which may be stronger than the ground's.
    edition: the year of its standard.
    spectrum, parameters: by which `design_spectrum` made it, but for the damping.
    doubt: a warning that goes wherever it is used.
    """

    direction: str = ""
    measure: str = ""
    level: str = ""
    damping_models: tuple[str, ...] = ()
    in_structure: bool = False
    edition: int = 0
    spectrum: str = ""
    parameters: tuple[tuple[str, Any], ...] = ()
    doubt: str = ""


class Target(Immutable):
    """The spectrum that a record should have: a table of pseudo-acceleration (PSA) against period.

    A target cannot be changed, and it is never extrapolated past the ends of its table. To get
    one from a code or from a file, use `design_spectrum` or `read_target`.

    Parameters
    ----------
    periods : array_like
        At least two periods, in s, in any order. A period of 0 stands for the peak ground
        acceleration.
    psa : array_like
        The ordinate at each period, in `units`. With a list of dampings, give one row for each.
    damping : float or list of float
        The damping ratio, or several. For 5%, give 0.05.
    units : str
        The units of `psa`, such as "g", "m/s2" or "cm/s2".
    interpolation : {"loglog", "linear"}
        Whether the target runs straight between its periods on logarithmic or on linear axes.
        From a period of 0 to the next one it is always linear.
    name : str, optional
        What reports call it.
    scatter : float or array_like, optional
        The standard deviation of ln PSA: one value for each period, or one for all. It holds for
        every damping. A target that has a scatter is taken to be a median, so a suite fits it with
        its geometric mean.

    Attributes
    ----------
    periods : ndarray
        The periods in rising order, in s.
    psa : ndarray
        The ordinates, always in m/s^2. There is one row for each damping if a list was given.
    damping : float or tuple of float
        The damping ratio or ratios.
    interpolation, name : str
        As they were given.
    scatter : ndarray or None
        The standard deviation of ln PSA at each period, if the target has one.

    Examples
    --------
    >>> import wavematch as wm
    >>> wm.Target([0, 0.1, 0.5, 4], [0.4, 1.0, 1.0, 0.125], units="g", name="site")
    <Target 'site': 4 periods from 0 to 4 s, damping 5%>
    """

    periods: Array
    psa: Array
    damping: float | tuple[float, ...]
    interpolation: str
    name: str
    # The default serves pickles that have no scatter.
    scatter: Array | None = None

    def __init__(
        self,
        periods: ArrayLike,
        psa: ArrayLike,
        damping: ArrayLike = 0.05,
        *,
        units: str,
        interpolation: str = "loglog",
        name: str = "",
        scatter: ArrayLike | None = None,
    ) -> None:
        to_si = unit_of("acceleration", units).to_si
        periods = period_array(periods)
        values = finite_array("The target's psa", psa)
        ratios = damping_ratios(damping)
        shape = (*np.shape(ratios), periods.size)
        if np.atleast_2d(values).shape != (np.size(ratios), periods.size):
            raise WavematchError(
                f"The target's psa has shape {values.shape}, but {np.size(ratios)} damping(s) and "
                f"{periods.size} periods need {shape}: one row for each damping."
            )
        if np.unique(ratios).size < np.size(ratios):
            raise WavematchError(f"The target lists a damping twice: {ratios}.")
        if periods.size < 2:
            raise WavematchError("A target needs at least 2 periods.")
        order = np.argsort(periods, kind="stable")
        deviations = None if scatter is None else frozen(_checked_scatter(scatter, periods)[order])
        periods, values = periods[order], np.ascontiguousarray(values.reshape(shape)[..., order])
        repeated = periods[1:][np.diff(periods) == 0]
        if repeated.size:
            raise WavematchError(f"The target lists the period {repeated[0]:g} s twice.")
        if values.min() <= 0:
            raise WavematchError(
                f"The target is {values.min():g} at T = "
                f"{periods[values.argmin() % periods.size]:g} s, but it must be positive."
            )
        vars(self).update(
            periods=frozen(periods),
            psa=frozen(values * to_si),
            damping=ratios,
            interpolation=one_of("interpolation", interpolation, INTERPOLATIONS),
            name=str(name),
            scatter=deviations,
        )

    def psa_at(self, periods: ArrayLike) -> Array:
        """Interpolate the target at the given periods.

        Parameters
        ----------
        periods : array_like
            Periods in s, which must lie within the target's own.

        Returns
        -------
        ndarray
            The pseudo-acceleration at each period, in m/s^2. There is one row for each damping
            if the target has a list of them.

        Examples
        --------
        >>> import wavematch as wm
        >>> target = wm.Target([0.5, 2.0], [8.0, 2.0], units="m/s2")
        >>> target.psa_at([0.5, 1.0]).round(3).tolist()
        [8.0, 4.0]
        """
        periods = self._inside(periods)
        rows = [self._interpolate(periods, row) for row in np.atleast_2d(self.psa)]
        return np.reshape(rows, (*self.psa.shape[:-1], periods.size))

    def scatter_at(self, periods: ArrayLike) -> Array:
        """Interpolate the target's scatter at the given periods.

        The scatter runs straight against the logarithm of the period, or against the period itself
        where the target is linear. A target with no scatter raises `WavematchError`.

        Parameters
        ----------
        periods : array_like
            Periods in s, which must lie within the target's own.

        Returns
        -------
        ndarray
            The standard deviation of ln PSA at each period.

        Examples
        --------
        >>> import wavematch as wm
        >>> target = wm.Target([0.5, 2.0], [0.8, 0.2], units="g", scatter=[0.5, 0.7])
        >>> target.scatter_at([1.0]).round(3).tolist()
        [0.6]
        """
        if self.scatter is None:
            raise WavematchError(
                "The target has no scatter. Give it a column sigma_ln, the standard deviation of "
                "ln PSA, or use a conditional spectrum."
            )
        return self._interpolate(self._inside(periods), self.scatter, in_logs=False)

    @cached_property
    def _kind(self) -> TargetKind:
        """What the name tells, unless the target's maker has stated its kind.

        A caller's own table, a file, a stored suite and an old pickle have only the name.
        """
        from .orientation import direction_of, orientation_of, split_name

        name, words = self.name, self.name.lower()
        # The spectrum of a record is named after it.
        label = split_name(name)[1] if name.startswith("spectrum of ") else ""
        percentiles = set(re.findall(r"rotd[ _-]?(50|100)(?!\d)", words))
        edition = re.match(r"[A-Z][\w. ]*-(20\d\d)\b", name)
        return TargetKind(
            edition=int(edition[1]) if edition else 0,
            direction="vertical" if "vertical" in words else direction_of(orientation_of(label)),
            measure=f"rotd{percentiles.pop()}" if len(percentiles) == 1 else "",
            level="design" if "design" in words else "",
            damping_models=("rezaeian2014",) if "Rezaeian" in name else (),
            in_structure=name.startswith("AC156"),
        )

    def _inside(self, periods: ArrayLike) -> Array:
        periods = period_array(periods)
        first, last = self.periods[[0, -1]]
        if periods.min() < first * (1 - _ROUNDING) or periods.max() > last * (1 + _ROUNDING):
            raise WavematchError(
                f"The periods from {periods.min():g} to {periods.max():g} s reach outside the "
                f"target, which runs from {first:g} to {last:g} s. A target is never "
                "extrapolated: narrow the range or extend the target."
            )
        return periods

    def _interpolate(self, periods: Array, row: Array, *, in_logs: bool = True) -> Array:
        if self.interpolation != "loglog":
            return np.asarray(np.interp(periods, self.periods, row))
        first = int(self.periods[0] == 0)  # From a period of 0 to the next, the line is straight.
        known, heights = self.periods[first:], np.log(row[first:]) if in_logs else row[first:]
        between = np.interp(np.log(np.maximum(periods, known[0])), np.log(known), heights)
        values: Array = np.exp(between) if in_logs else between
        if (before := periods < known[0]).any():
            values[before] = np.interp(periods[before], self.periods[:2], row[:2])
        return values

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        damping = ", ".join(f"{100 * ratio:g}%" for ratio in dampings_of(self))
        scatter = "" if self.scatter is None else ", with scatter"
        return (
            f"<Target{name}: {self.periods.size} periods from {self.periods[0]:g} to "
            f"{self.periods[-1]:g} s, damping {damping}{scatter}>"
        )


def _checked_scatter(scatter: ArrayLike, periods: Array) -> Array:
    values = finite_array("The target's scatter", scatter)
    if values.shape not in ((), periods.shape):
        raise WavematchError(
            f"The target's scatter has shape {values.shape}. Give one value for each of the "
            f"{periods.size} periods, or one for all."
        )
    values = np.full(periods.shape, values)
    wrong = np.flatnonzero((values < 0) | (values > _MAX_SCATTER))
    if wrong.size:
        raise WavematchError(
            f"The target's scatter is {values[wrong[0]]:g} at T = {periods[wrong[0]]:g} s, but it "
            f"is the standard deviation of ln PSA, from 0 to {_MAX_SCATTER:g} and usually near 0.6."
        )
    return values


def dampings_of(target: Target) -> tuple[float, ...]:
    """Return the target's dampings as a tuple, also where it has only one."""
    return target.damping if isinstance(target.damping, tuple) else (target.damping,)


def kind_of(target: Target) -> TargetKind:
    """Return what the target is."""
    return target._kind


def derive_target(target: Target, kind: TargetKind | None = None, **changes: Any) -> Target:
    """Return a copy of `target` with other arguments of `Target`. A new `psa` is in m/s^2.

    The copy is of the same kind whatever its name, unless `kind` is given.
    """
    arguments = "periods", "psa", "damping", "interpolation", "name", "scatter"
    copy = Target(**{key: getattr(target, key) for key in arguments} | changes, units="m/s2")
    vars(copy)["_kind"] = kind or target._kind
    return copy


def amplified(target: Target, factor: float) -> Target:
    """Return `target` times `factor`. Its scatter, being of logarithms, stays."""
    return derive_target(target, psa=target.psa * factor)


def levelled(target: Target, period: float) -> Target:
    """Return `target`, raised at shorter periods to what it is at `period`."""
    if not target.periods[0] < period < target.periods[-1]:
        return target
    periods = np.union1d(target.periods, [period])
    psa = target.psa_at(periods)
    psa = np.where(periods < period, np.maximum(psa, target.psa_at([period])), psa)
    scatter = None if target.scatter is None else target.scatter_at(periods)
    return derive_target(target, periods=periods, psa=psa, scatter=scatter)


def tabulated(target: Target, periods: Array) -> Array:
    """Return a row for each damping, with NaN where the target's table has ended."""
    known = (periods >= target.periods[0]) & (periods <= target.periods[-1])
    psa = np.full((len(dampings_of(target)), periods.size), np.nan)
    if known.any():
        psa[:, known] = target.psa_at(periods[known])
    return psa


def continued(target: Target, periods: Array) -> Array:
    """Return a row for each damping at any `periods`, with a low estimate past the table's ends.

    That estimate is for upper bounds, and is never fitted. It falls as fast as a design spectrum
    does anywhere: straight to a PGA of 0.4 times the peak, and at a constant displacement.
    """
    first, last = target.periods[[0, -1]]
    psa = np.atleast_2d(target.psa_at(np.clip(periods, first, last)))
    below, above = periods < first, periods > last
    pga = np.minimum(psa[:, below], _PGA_OVER_PEAK * np.atleast_2d(target.psa).max())
    psa[:, below] = pga + (psa[:, below] - pga) * periods[below] / first
    psa[:, above] *= (last / periods[above]) ** 2
    return psa
