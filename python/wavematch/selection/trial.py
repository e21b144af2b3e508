"""Trial matches, which tell better than any spectrum how much a record must change."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import WavematchError
from ..matching.options import Options
from ..matching.ordinates import MEASURES
from ..matching.run import match_motions
from ..measures.intensity import rms_change
from ..pipeline.fitting import side_by_side
from ..target import Target
from ..validation import Array
from .libraries.library import Entry

MOST_SPARES = 12  # records that are tried besides those wanted


@dataclass(frozen=True)
class Trial:
    """The match that each chosen record will get, and the cores on which to try it."""

    target: Target
    measure: str
    options: Options
    cores: int

    def changes(self, entries: Sequence[Entry], scales: Array) -> Array:
        """Return each motion's RMS change of acceleration; infinity if it does not converge."""
        return np.array(side_by_side(self._change, zip(entries, scales, strict=True), self.cores))

    def _change(self, scaled: tuple[Entry, float], threads: int | None) -> float:
        entry, scale = scaled
        seeds = [part.read() for part in entry.motion.horizontals] if entry.motion else []
        together = len(seeds) == MEASURES[self.measure].components
        parts = [(seeds, self.measure)] if together else [([seed], "psa") for seed in seeds]
        options = replace(self.options, scale=float(scale))
        changes: list[float] = []
        for motion, measure in parts:
            try:
                result = match_motions([motion], self.target, measure, options, threads=threads)
            except WavematchError:
                return math.inf
            if not result.converged:
                return math.inf
            changes += map(rms_change, result.seeds, result.records)
        return sum(changes) / len(changes)
