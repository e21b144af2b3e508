"""One motion, of one or two components, linearised for a step of the preserving method."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ...record import Record
from ...validation import Array
from ..ordinates import Reading, Terms
from ..problem import Grid, Problem
from . import tuning
from .component import Component, Waveform
from .terms import TERMS

# An undamped oscillator of this many steps a period stays put, and reads the ground's displacement.
_STILL_PERIOD = 1e11


class Linearised(NamedTuple):
    """A motion's rows: those of the spectrum, which all motions share, and then its own.

    The variables are scaled so that the penalty and the restraint together weigh each by 1.
    `pulls` is the step that the penalty alone would take back toward the seed.
    """

    residuals: Array
    jacobians: list[_core.TiledMatrix]
    scales: list[Array]
    pulls: list[Array]
    threads: int

    def gram(self) -> NDArray[np.float32]:
        """Return the lower triangle of J J'."""
        gram = self.jacobians[0].gram(self.threads)
        for jacobian in self.jacobians[1:]:
            gram += jacobian.gram(self.threads)
        return gram


class Variables:
    """The components of one motion, their residual terms, and the oscillators of one grid."""

    def __init__(self, seeds: Sequence[Record], problem: Problem) -> None:
        self._problem = problem
        self._dt = seeds[0].dt
        self.components = [Component(seed, problem) for seed in seeds]
        self._terms = [term for make in TERMS for term in make(self.components, problem)]

    def use(self, grid: Grid) -> None:
        """Set up the oscillators of `grid`."""
        self._bank, self._floors = grid.bank(self._dt), grid.target
        periods, dampings = np.r_[grid.periods, _STILL_PERIOD * self._dt], np.r_[grid.dampings, 0]
        with_still = _core.OscillatorBank(periods, dampings, self._dt)
        self._responses = [
            _core.WaveletResponses(with_still, component.basis.core, self._problem.threads)
            for component in self.components
        ]

    def read(self, waveforms: Sequence[Waveform]) -> Reading:
        """Return the motion's spectrum, and the peaks that make it."""
        accs = [waveform.acc for waveform in waveforms]
        return self._problem.measure.read(self._bank, accs, self._floors, self._problem.threads)

    def linearise(
        self,
        waveforms: Sequence[Waveform],
        peaks: Sequence[Terms],
        slopes: Array,
        penalty: float,
        restraints: Sequence[Array],
    ) -> Linearised:
        """Return the rows at `waveforms`, with residuals as they would be after the pulls.

        `slopes` turn the spectrum's rows into weighted residuals, which the caller adds.
        """
        threads = self._problem.threads
        others = [term.rows(waveforms) for term in self._terms]
        sparse_rows = slopes.size + sum(component.watched.size for component in self.components)
        residuals = np.concatenate([np.zeros(sparse_rows), *(rows.residuals for rows in others)])
        jacobians, scales, pulls = [], [], []
        row = slopes.size
        for index, component in enumerate(self.components):
            waveform, own, restraint = waveforms[index], peaks[index], restraints[index]
            held = penalty * component.penalties
            stiffness = held + restraint * component.step_costs
            scale = component.freedom * np.repeat(stiffness**-0.5, component.band_sizes)
            pull = waveform.change * np.repeat(held / stiffness, component.band_sizes)

            count = component.watched.size
            unit = 1 / (count * component.mean_square_displacement)
            held_still = penalty * tuning.DISPLACEMENT_WEIGHT * unit
            root = np.sqrt(held_still + restraint[0] * tuning.STEP_DISPLACEMENT_WEIGHT * unit)
            residuals[row : row + count] = (
                held_still / root * component.displacement_change(waveform)
            )
            to_displacement = -((_STILL_PERIOD * self._dt / (2 * np.pi)) ** 2)

            dense = np.concatenate(
                [
                    rows.gradients[index]
                    if index in rows.gradients
                    else np.zeros((rows.residuals.size, scale.size))
                    for rows in others
                ]
            )
            jacobian = _core.peak_jacobian(
                self._responses[index],
                np.concatenate([own.row, np.arange(row, row + count)]),
                np.concatenate([own.oscillator, np.full(count, self._floors.size)]),
                np.concatenate([own.time, component.watched]),
                np.concatenate(
                    [own.weight * slopes[own.row], np.full(count, root * to_displacement)]
                ),
                sparse_rows,
                scale,
                dense,
                tuning.DROP,
                threads,
            )
            row += count
            jacobians.append(jacobian)
            scales.append(scale)
            pulls.append(pull)
        for jacobian, scale, pull in zip(jacobians, scales, pulls, strict=True):
            residuals -= jacobian.times(
                np.divide(pull, scale, np.zeros_like(pull), where=scale > 0)
            )
        return Linearised(residuals, jacobians, scales, pulls, threads)

    def stepped(
        self, waveforms: Sequence[Waveform], linear: Linearised, multipliers: Array
    ) -> list[Waveform]:
        """Return the waveforms after the step that has these multipliers on the rows."""
        return [
            component.changed_by(
                waveform.change - pull - scale * jacobian.transpose_times(multipliers)
            )
            for component, waveform, jacobian, scale, pull in zip(
                self.components,
                waveforms,
                linear.jacobians,
                linear.scales,
                linear.pulls,
                strict=True,
            )
        ]
