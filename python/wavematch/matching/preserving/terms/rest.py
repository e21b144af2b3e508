"""Makes the change start and end at rest, so that the two sines have almost nothing left to do."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ....baseline import end_gauges
from ...problem import Problem
from .. import tuning
from ..component import Component, Waveform
from .term import Rows, Term


class _Rest:
    """Rows for the final velocity and displacement, and for the first and last acceleration."""

    def __init__(self, index: int, component: Component) -> None:
        acc, dt = component.seed.acc, component.seed.dt
        gauges = np.zeros((4, acc.size))
        # Both are lengths: the velocity counts as the drift that it gives over the record.
        gauges[:2] = end_gauges(acc.size) * [[acc.size * dt**2], [dt**2]]
        gauges[:2] *= np.sqrt(tuning.REST_WEIGHT / component.mean_square_displacement)
        gauges[2, 0] = gauges[3, -1] = np.sqrt(tuning.JUMP_WEIGHT) / np.abs(acc).max()
        self._index, self._gradient = index, component.basis.gradients(gauges)

    def rows(self, waveforms: Sequence[Waveform]) -> Rows:
        return Rows(self._gradient @ waveforms[self._index].change, {self._index: self._gradient})


def terms(components: Sequence[Component], problem: Problem) -> list[Term]:
    """Return one term for each component."""
    return [_Rest(index, component) for index, component in enumerate(components)]
