"""NZS 1170.5:2004: the elastic site spectrum, in its shape for time-history analysis."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ...target import Target
from ...validation import Array, positive_number
from ..damping import REFERENCE, scale_damping
from ..parameters import in_g, letter
from ..tabulation import tabulate

_ROCK = (1.00, 2.35, 0.3, 1.6 * 0.5**0.75, 1.05)
# Ch at T = 0, the plateau, its last period, and the numerators over T^0.75 and over T.
_CLASSES = {
    "A": _ROCK,
    "B": _ROCK,
    "C": (1.33, 2.93, 0.3, 2.0 * 0.5**0.75, 1.32),
    "D": (1.12, 3.0, 0.56, 2.4 * 0.75**0.75, 2.14),
    "E": (1.12, 3.0, 1.0, 3.0, 3.32),
}


def spectrum(
    *, z: float, ground: str, r: float = 1.0, n: float = 1.0, damping: ArrayLike = REFERENCE
) -> Target:
    """Return Ch(T) Z R N for the site subsoil class `ground`, with one N for all periods."""
    z, r, n = in_g("z", z), positive_number("r", r), positive_number("n", n)
    ground = letter("subsoil class", ground, _CLASSES)
    start, plateau, end, falling, tail = _CLASSES[ground]

    def formula(periods: Array, _: float) -> Array:
        branches = [np.interp(periods, [0, 0.1], [start, plateau]), falling / periods**0.75]
        beyond = tail / periods * np.minimum(3 / periods, 1)
        shape: Array = np.select([periods <= end, periods <= 1.5], branches, beyond)
        return z * r * n * shape

    # The branches miss each other by up to 0.4%, so each step needs a period on both sides.
    corners = [0.1, end, end * (1 + 1e-5), 1.5, 1.5 * (1 + 1e-5), 3]
    name = f"NZS 1170.5 class {ground}, Z {z:g}, R {r:g}, N {n:g}"
    return scale_damping(tabulate(formula, corners, REFERENCE, name), damping)
