"""GB 50011, the Chinese code for buildings: the curve of the seismic influence coefficient."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ...errors import WavematchError
from ...target import Target
from ...validation import Array, positive_number
from ..damping import REFERENCE
from ..parameters import in_g
from ..tabulation import tabulate

_RISE, _LAST = 0.1, 6.0  # s


def spectrum(*, alpha_max: float, tg: float, damping: ArrayLike = REFERENCE) -> Target:
    """Return the horizontal curve, to 6 s, for the characteristic period `tg`."""
    alpha_max, tg = in_g("alpha_max", alpha_max), positive_number("tg", tg)
    if not _RISE <= tg < _LAST:
        raise WavematchError(f"tg is {tg:g} s, but it must be from {_RISE:g} to {_LAST:g} s.")

    def formula(periods: Array, ratio: float) -> Array:
        less = REFERENCE - ratio
        decay = 0.9 + less / (0.3 + 6 * ratio)
        slope = max(0.02 + less / (4 + 32 * ratio), 0)
        plateau = max(1 + less / (0.08 + 1.6 * ratio), 0.55)
        rising = np.interp(periods, [0, _RISE], [0.45, plateau])
        falling = np.clip(tg / periods, 0.2, 1) ** decay
        return alpha_max * (rising * falling - slope * np.maximum(periods - 5 * tg, 0))

    name = f"GB 50011, alpha_max {alpha_max:g}, Tg {tg:g} s"
    return tabulate(formula, [_RISE, tg, 5 * tg], damping, name, _LAST)
