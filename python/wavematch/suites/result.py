"""What a suite returns. It holds no record: those are in the files that it names."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..inputs.component_file import Failure
from ..matching.result import Misfit, misfits
from ..target import Target, dampings_of
from ..validation import Array

if TYPE_CHECKING:
    from ..codes import CheckResult


@dataclass(frozen=True, eq=False, kw_only=True)
class SuiteRecord:
    """One saved component. `direction` is "horizontal" or "vertical".

    `correlation` is that of its acceleration with the seed's, and `change` the root mean square of
    the difference over that of the scaled seed. `intensity` and `seed_intensity` are the measures
    of the saved record and the scaled seed, in SI units, under their keys in the JSON summary.
    """

    name: str
    direction: str
    input: Path
    input_sha256: str
    path: Path
    sha256: str
    usage: str
    dt: float
    scale: float
    correlation: float
    change: float
    intensity: dict[str, float]
    seed_intensity: dict[str, float]


@dataclass(frozen=True, eq=False, kw_only=True)
class SuiteMotion:
    """One motion: its records, and the largest misfits over its matches and dampings.

    Misfits are against the target times the margin. `converged` is None where only the suite's
    mean was fitted, or the motion was only scaled. `resumed` is True if an earlier run made it.
    """

    name: str
    records: tuple[SuiteRecord, ...]
    mean_misfit: float
    worst_misfit: float
    worst_period: float
    converged: bool | None
    resumed: bool
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class SuiteSpectra:
    """The spectra of one direction, in m/s^2. `seed_` marks those of the scaled seeds.

    `target_psa`, the means and the scatters have a row for each damping, on the dense `periods`.
    Scatter is the standard deviation of ln PSA between spectra, and 0 for a single one. The aim
    was `margin` times `target_psa`. `psa` and `seed_psa` hold each spectrum, indexed by `names`,
    damping and the fewer `sampled_periods`.
    """

    target: Target
    measure: str
    period_range: tuple[float, float]
    margin: float
    periods: Array
    target_psa: Array
    mean_psa: Array
    seed_mean_psa: Array
    scatter: Array
    seed_scatter: Array
    names: tuple[str, ...]
    sampled_periods: Array
    psa: Array
    seed_psa: Array

    @property
    def misfit(self) -> tuple[Misfit, ...]:
        """The misfit of the mean spectrum against the aim, for each damping."""
        return self._misfits(self.mean_psa)

    @property
    def seed_misfit(self) -> tuple[Misfit, ...]:
        """The misfit of the scaled seeds' mean spectrum against the aim, for each damping."""
        return self._misfits(self.seed_mean_psa)

    def _misfits(self, psa: Array) -> tuple[Misfit, ...]:
        ratios = psa / (self.margin * self.target_psa)
        return misfits(self.periods, ratios, dampings_of(self.target))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SuiteResult:
    """A suite as it was saved in the folder `out`.

    `mode` is "each", "mean" or "scale". `check` judges the saved files against the code, if one
    was given. `failures` are the records that are not in the suite, and `skipped` the entries of a
    folder that hold no acceleration. `options` has every option as it was used.
    """

    out: Path
    mode: str
    code: str | None
    tolerance: float
    options: dict[str, Any]
    motions: tuple[SuiteMotion, ...]
    horizontal: SuiteSpectra
    vertical: SuiteSpectra | None
    check: CheckResult | None
    failures: tuple[Failure, ...]
    skipped: tuple[Path, ...]
    warnings: tuple[str, ...]

    @property
    def directions(self) -> dict[str, SuiteSpectra]:
        """The spectra under "horizontal" and, if verticals were matched, "vertical"."""
        both = {"horizontal": self.horizontal, "vertical": self.vertical}
        return {name: spectra for name, spectra in both.items() if spectra is not None}

    @property
    def converged(self) -> bool:
        """Whether each motion is within `tolerance` in mode "each", and else the suite's mean."""
        if self.mode == "each":
            return all(motion.converged for motion in self.motions)
        found = (misfit for spectra in self.directions.values() for misfit in spectra.misfit)
        return all(misfit.worst <= self.tolerance for misfit in found)

    @property
    def passed(self) -> bool:
        """Whether no record failed, and the code's rules or, with no code, the tolerance is met."""
        return not self.failures and (self.converged if self.check is None else self.check.passed)

    def __repr__(self) -> str:
        from .display import as_text

        return as_text(self)

    def _repr_html_(self) -> str:
        from .display import as_html

        return as_html(self)
