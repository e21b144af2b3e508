"""From a 5% spectrum to other dampings."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import WavematchError
from ..target import Target, dampings_of, derive_target, kind_of
from ..validation import Array, damping_ratios, finite_number, instance_of, one_of, positive_number
from . import rezaeian2014
from .parameters import checked_parameters
from .tabulation import dense_periods

REFERENCE = 0.05
DEFAULT_MODEL = "eurocode8"
_CORNER_PERIOD = 0.1  # s


def same_damping(first: float, second: float) -> bool:
    """Return whether two ratios differ by no more than rounding."""
    return math.isclose(first, second, rel_tol=1e-9)


def eurocode8_factor(damping: float) -> float:
    """Return Eurocode 8's eta."""
    return max(math.sqrt(10 / (5 + 100 * damping)), 0.55)


def asce41_factor(damping: float) -> float:
    """Return 1 / B1 of ASCE 41, but exactly 1 at 5%, where the formula gives 0.998."""
    if damping == 0:
        raise WavematchError("ASCE 41's factor has no value at a damping of 0. Give one above 0.")
    return 1.0 if same_damping(damping, REFERENCE) else (5.6 - math.log(100 * damping)) / 4


class _Model(NamedTuple):
    """A factor by period and damping, which ramps in from 1 at T = 0 up to the first corner."""

    title: str
    factor: Callable[[Array, float], Array | float]
    corners: ArrayLike
    last_period: float = math.inf


def _constant(title: str, factor: Callable[[float], float], corner_period: float) -> _Model:
    corner = positive_number("corner_period", corner_period)
    return _Model(f"{title}, in full from {corner:g} s", lambda _, ratio: factor(ratio), [corner])


def _eurocode8(*, corner_period: float = _CORNER_PERIOD) -> _Model:
    return _constant("Eurocode 8's eta", eurocode8_factor, corner_period)


def _asce41(*, corner_period: float = _CORNER_PERIOD) -> _Model:
    return _constant("ASCE 41's B1", asce41_factor, corner_period)


def _rezaeian2014(*, magnitude: float, distance: float) -> _Model:
    magnitude, distance = finite_number("magnitude", magnitude), finite_number("distance", distance)
    if not (4 <= magnitude <= 9 and 0 <= distance <= 300):
        raise WavematchError(
            "rezaeian2014 takes a magnitude from 4 to 9 and a distance from 0 to 300 km, not "
            f"{magnitude:g} and {distance:g}."
        )

    def factor(periods: Array, damping: float) -> Array:
        if not 0.005 <= damping <= 0.3:
            raise WavematchError(
                f"rezaeian2014 holds for dampings from 0.005 to 0.3, not {damping:g}. Choose "
                "another model."
            )
        return rezaeian2014.factor(periods, damping, magnitude, distance)

    title = f"Rezaeian et al. 2014, M {magnitude:g} at {distance:g} km"
    return _Model(title, factor, rezaeian2014.PERIODS, rezaeian2014.PERIODS[-1])


DAMPING_MODELS: dict[str, Callable[..., _Model]] = {
    "eurocode8": _eurocode8,
    "asce41": _asce41,
    "rezaeian2014": _rezaeian2014,
}


def scale_damping(
    target: Target, damping: ArrayLike, *, model: str = DEFAULT_MODEL, **parameters: Any
) -> Target:
    """Convert a target to other dampings.

    A damping that the target already has is kept as it is. Any other is made from the 5% spectrum,
    by a factor that depends on the period and is 1 at a period of 0. The name of the result then
    says which model gave that factor. A target's scatter is kept for every damping.

    Parameters
    ----------
    target : Target
        The target. It must have 5% damping if any new damping is asked for.
    damping : float or list of float
        The damping ratio that is wanted, or several. For 10%, give 0.1.
    model : {"eurocode8", "asce41", "rezaeian2014"}
        The source of the factor. The model of Rezaeian et al. (2014) is for horizontal motion. It
        ends at 10 s, and so does its result.
    **parameters
        "eurocode8" and "asce41" take `corner_period`, the period in s from which the factor
        applies in full. It is 0.1 s by default. "rezaeian2014" needs the `magnitude`, and the
        `distance` to the rupture in km.

    Returns
    -------
    Target
        The target at those dampings.

    Examples
    --------
    >>> import wavematch as wm
    >>> target = wm.Target([0.1, 0.5, 4.0], [1.0, 1.0, 0.125], units="g")
    >>> damped = wm.scale_damping(target, [0.05, 0.1])
    >>> (damped.psa_at([0.5]) / 9.80665).round(2).tolist()
    [[1.0], [0.82]]
    """
    instance_of("target", target, Target)
    make = DAMPING_MODELS[one_of("damping model", model, DAMPING_MODELS)]
    chosen = make(**checked_parameters(model, make, parameters))
    ratios = damping_ratios(damping)
    wanted = [(float(ratio), row_of(target, ratio)) for ratio in np.atleast_1d(ratios)]
    missing = [ratio for ratio, row in wanted if row is None]
    periods, table, name = target.periods, np.atleast_2d(target.psa), target.name
    kind = kind_of(target)
    if missing:
        if periods[0] >= chosen.last_period:
            raise WavematchError(f"{model} ends at {chosen.last_period:g} s, before the target.")
        last = min(periods[-1], chosen.last_period)
        periods = dense_periods(np.append(periods, chosen.corners), periods[0], last)
        table = np.atleast_2d(target.psa_at(periods))
        listed = ", ".join(f"{100 * ratio:g}%" for ratio in missing)
        name = f"{name or 'target'} ({listed} from 5% by {chosen.title})"
        kind = kind._replace(damping_models=(*kind.damping_models, model))
    ramp = np.minimum(periods / np.min(chosen.corners), 1)
    rows = [
        table[reference_row(target)] * (1 + ramp * (chosen.factor(periods, ratio) - 1))
        if row is None
        else table[row]
        for ratio, row in wanted
    ]
    scatter = None if target.scatter is None else target.scatter_at(periods)
    return derive_target(
        target, kind, periods=periods, psa=rows, damping=ratios, name=name, scatter=scatter
    )


def row_of(target: Target, damping: float) -> int | None:
    """Return which of the target's rows has this damping, or None."""
    rows = (row for row, own in enumerate(dampings_of(target)) if same_damping(own, damping))
    return next(rows, None)


def at_reference(target: Target) -> Target:
    """Return the 5% row of a target, which it must have."""
    reference_row(target)
    return scale_damping(target, REFERENCE)


def reference_row(target: Target) -> int:
    """Return which of the target's rows has 5% damping."""
    row = row_of(target, REFERENCE)
    if row is None:
        listed = ", ".join(f"{100 * ratio:g}%" for ratio in dampings_of(target))
        raise WavematchError(
            f"The 5% spectrum is needed, but the target has only {listed} damping. Give a target "
            "that has 5% too."
        )
    return row
