"""The figure of a velocity pulse, before and after."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...measures.pulse import Pulse, amplitude_in, pulse_history, velocity_along
from ...record import Record
from ..drawing.chart import Axis, Chart
from .style import MATCHED, SEED, TARGET
from .thinning import extremes

_AROUND = 4  # periods of the pulse that are shown on each side of it


def pulse_velocity(
    pulse: Pulse, seeds: Sequence[Record], matched: Sequence[Record] | None
) -> Chart:
    """Return the velocity in the pulse's direction around its time, with the scaled pulse alone."""
    seed, dt = velocity_along(seeds, pulse.angle), seeds[0].dt
    alone = amplitude_in(pulse, seeds) * pulse_history(pulse, dt, seed.size)
    curves = [(seed, SEED, "Scaled seed"), (alone, TARGET, "Its pulse")]
    if matched is not None:
        curves.append(
            (velocity_along(matched, pulse.angle), MATCHED | {"linewidth": 1.0}, "Matched")
        )
    first = max(round((pulse.time - _AROUND * pulse.period) / dt), 0)
    end = min(first + round(2 * _AROUND * pulse.period / dt) + 2, seed.size)
    chart = Chart(x=Axis(label="Time (s)", limits=(first * dt, (end - 1) * dt)))
    for values, line, label in curves:
        kept = first + extremes(values[first:end], 500)
        chart.plot(kept * dt, 100 * values[kept], **line, label=label)
    peak = 108 * max(np.abs(values[first:end]).max() for values, *_ in curves)
    chart.y = Axis(label="Velocity (cm/s)", limits=(-peak, peak), bins=6)
    return chart
