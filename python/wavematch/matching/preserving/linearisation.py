"""One motion, of one or two components, linearised for a step of the preserving method."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ...record import Record
from ...validation import Array
from ..ordinates import PeakRows, PeakTerms
from ..problem import Grid, Problem
from . import tuning
from .component import SeedComponent, Waveform
from .terms import limit_terms_of, requirements_of, terms_of

_PANEL = 8  # rows; the control points of each component start a panel of their own


class Linearised(NamedTuple):
    """A motion's rows: those of the spectrum, which all motions share, and then its own.

    The variables are scaled so that the penalty and the LM parameter together weigh each by 1. The
    residuals are those after the step that the penalty alone would take back toward the seed.
    """

    residuals: Array
    components: list[_core.Linearisation]
    threads: int

    def gram(self) -> NDArray[np.float32]:
        """Return the lower triangle of J J'."""
        return _core.gram(self.components, self.threads)


class MotionModel:
    """The components of one motion, their residual terms, and the oscillators of one grid."""

    def __init__(self, seeds: Sequence[Record], problem: Problem) -> None:
        self._measure, self._threads = problem.measure, problem.threads
        self.components = [SeedComponent(seed, problem) for seed in seeds]
        self._terms = list(terms_of(self.components, problem))
        self.requirements = list(requirements_of(self.components, problem))
        self._rising_terms = [*limit_terms_of(self.components, problem), *self.requirements]
        # The weights of all the problem's components add up to those of one.
        self._share = 1 / problem.component_count

    def set_grid(self, grid: Grid) -> None:
        """Set up the oscillators of `grid`."""
        self._bank = grid.bank(self.components[0].seed.dt, quick=True)
        self._cutoffs = grid.target * (1 - tuning.ACTIVE_MARGIN)
        self._responses = [
            _core.WaveletResponses(self._bank, component.basis.core, self._threads)
            for component in self.components
        ]

    def peak_rows(self, waveforms: Sequence[Waveform]) -> PeakRows:
        """Return the motion's spectrum, and the peaks that make it."""
        accs = [waveform.acc for waveform in waveforms]
        return self._measure.peak_rows(self._bank, accs, self._cutoffs, self._threads)

    def linearise(
        self,
        waveforms: Sequence[Waveform],
        peaks: Sequence[PeakTerms],
        spectrum: _core.SpectrumRows,
        lm_lambdas: Sequence[Array],
        fit_weight: float = 1.0,
    ) -> Linearised:
        """Return the rows at `waveforms`, given the LM parameter of each band of each component.

        The caller adds the residuals of the `spectrum`'s rows.
        """
        control_rows, end = [], spectrum.slopes.size
        for component in self.components:
            control_rows.append(end + -end % _PANEL)
            end = control_rows[-1] + component.penalty.rows
        end += -end % _PANEL
        parts, dense = [np.zeros(end)], []
        rising = (term.rows(waveforms).times(fit_weight**0.5) for term in self._rising_terms)
        for rows in (*(term.rows(waveforms) for term in self._terms), *rising):
            parts.append(rows.residuals)
            dense.append((end, rows.gradients))
            end += rows.residuals.size
        residuals = np.concatenate(parts)

        linear = [
            component.penalty.linearise(
                self._responses[index],
                waveforms[index].change,
                waveforms[index].acc,
                lm_lambdas[index] * component.lm_scaling,
                self._share,
                end,
                spectrum,
                *peaks[index],
                control_rows[index],
                [(row, gradients[index]) for row, gradients in dense if index in gradients],
                tuning.DROP_TOLERANCE,
                self._threads,
            )
            for index, component in enumerate(self.components)
        ]
        for own in linear:
            residuals += own.residuals
        return Linearised(residuals, linear, self._threads)

    def stepped(self, linear: Linearised, multipliers: Array) -> list[Waveform]:
        """Return the waveforms after the step that has these multipliers on the rows."""
        return [
            component.changed_by(own.stepped(multipliers))
            for component, own in zip(self.components, linear.components, strict=True)
        ]
