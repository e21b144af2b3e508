"""Makes the change itself end at rest, so that the two sines have almost nothing left to do."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...baseline import end_gauges
from .. import tuning
from ..component import Component, Waveform
from ..problem import Problem
from .term import Rows, Term


class _Rest:
    def __init__(self, index: int, component: Component) -> None:
        samples, dt = component.seed.acc.size, component.seed.dt
        # Both rows are lengths: the velocity counts as the drift that it gives over the record.
        lengths = component.basis.analyse(end_gauges(samples)) * [[samples * dt**2], [dt**2]]
        self._index = index
        self._gradient = lengths * np.sqrt(tuning.REST_WEIGHT / component.mean_square_displacement)

    def rows(self, waveforms: Sequence[Waveform]) -> Rows:
        return Rows(self._gradient @ waveforms[self._index].change, {self._index: self._gradient})


def terms(components: Sequence[Component], problem: Problem) -> list[Term]:
    """Return one term for each component."""
    return [_Rest(index, component) for index, component in enumerate(components)]
