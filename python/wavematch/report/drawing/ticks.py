"""Round numbers along an axis, with their labels."""

from __future__ import annotations

import math

import numpy as np

STEPS = (1, 2, 5, 10)
_ROUNDING = 1e-9


def even_ticks(low: float, high: float, bins: int, *, least_step: float = 0) -> dict[float, str]:
    """Return the multiples of the least round step that gives at most `bins` parts."""
    wanted = max((high - low) / bins, least_step)
    power = 10.0 ** math.floor(math.log10(wanted))
    step = next(each * power for each in STEPS if each * power >= wanted * (1 - _ROUNDING))
    counts = range(math.ceil(low / step - _ROUNDING), math.floor(high / step + _ROUNDING) + 1)
    decimals = max(0, -math.floor(math.log10(step) + _ROUNDING))
    return {n * step: f"{n * step:.{decimals}f}".replace("-", "\N{MINUS SIGN}") for n in counts}


def log_ticks(first: float, last: float) -> dict[float, str]:
    """Return at most ten ticks for a logarithmic axis."""
    decades = 10.0 ** np.arange(np.floor(np.log10(first)), np.log10(last) + 1)
    for steps in (1, 1.5, 2, 3, 4, 5, 7), (1, 2, 5), (1, 3), (1,):
        ticks = np.outer(decades, steps).ravel()
        ticks = ticks[(ticks > first * 0.999) & (ticks < last * 1.001)]
        if ticks.size <= 9:
            break
    if ticks.size < 3:
        return even_ticks(first, last, 5)
    return {
        tick: f"{tick:.6f}".rstrip("0") if 1e-6 <= tick < 1e-4 else f"{tick:g}"
        for tick in ticks[:: ticks.size // 10 + 1].tolist()
    }
