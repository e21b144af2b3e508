"""Holds a velocity pulse: its amplitude, and its shape, on which its period depends."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ....measures.pulse import Pulse, pulse_history
from ....record import integrate_transposed
from ....validation import Array
from ...problem import Problem
from .. import tuning
from ..component import Component, Waveform
from .term import Rows, Term

# The shape is the velocity under Gaussian windows at these times, in periods from the pulse's peak.
_TIMES = np.arange(-6, 7) / 5
_WIDTH = 0.1


def _readings(pulse: Pulse, component: Component) -> Array:
    """Return rows that read the amplitude and the shape from a velocity, over the seed's own."""
    seed = component.seed
    shape = pulse_history(pulse, seed.dt, seed.acc.size)
    offsets = (seed.time - pulse.time) / pulse.period - _TIMES[:, None]
    windows = np.exp(-0.5 * np.minimum((offsets / _WIDTH) ** 2, 200))
    windows *= seed.dt / (_WIDTH * pulse.period * math.sqrt(2 * math.pi))
    whole = pulse.velocity
    return np.vstack(
        [
            math.sqrt(tuning.PULSE_WEIGHT) / (whole @ whole) * shape,
            math.sqrt(tuning.PULSE_SHAPE_WEIGHT / _TIMES.size) / np.abs(whole).max() * windows,
        ]
    )


class _Pulse:
    """The rows are linear in the change, so their gradients are made once."""

    def __init__(self, pulse: Pulse, components: Sequence[Component], weight: float) -> None:
        angle = math.radians(pulse.angle)
        self._gradients = {
            index: own.basis.gradients(
                integrate_transposed(weight * along * own.seed.dt * _readings(pulse, own))
            )
            for (index, own), along in zip(
                enumerate(components), (math.cos(angle), math.sin(angle)), strict=False
            )
        }

    def rows(self, waveforms: Sequence[Waveform]) -> Rows:
        parts = [rows @ waveforms[index].change for index, rows in self._gradients.items()]
        return Rows(np.sum(parts, axis=0), self._gradients)


def terms(components: Sequence[Component], problem: Problem) -> list[Term]:
    """Return the term of a motion whose pulse is to be kept."""
    return [
        _Pulse(kept.pulse, components, 1 / (kept.scale * math.sqrt(len(problem.motions))))
        for kept in problem.kept
        if kept.seed is components[0].seed
    ]
