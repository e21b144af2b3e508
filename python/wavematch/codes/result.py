"""What a check returns."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from .._version import __version__
from ..target import Target
from ..validation import Array

SCHEMA_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class Rule:
    """One requirement, and how the records fare against it.

    `achieved` must be "at least" or "at most" `required`, as `bound` says. Their `units` are "s",
    "ratio" for a fraction of the target, or "" for a plain number. `component` is "horizontal",
    "h1", "h2", "vertical", or "" for whole motions. A rule on each motion gives the worst, and
    names it in `worst_motion`. `worst_period` is in s, also for a rule on frequencies.
    """

    name: str
    description: str
    component: str = ""
    bound: str = "at least"
    required: float
    achieved: float
    units: str = ""
    worst_period: float | None = None
    worst_motion: str | None = None

    @property
    def passed(self) -> bool:
        """Whether the requirement is met."""
        if self.bound == "at least":
            return self.achieved >= self.required
        return self.achieved <= self.required


@dataclass(frozen=True, eq=False, kw_only=True)
class SpectrumCurves:
    """The 5% spectra of the "horizontal" or "vertical" `component`, in m/s^2 on `periods`.

    `psa` has one row for each of `names`, and holds the `measure`. The limits bind the "mean" or
    "each" row, as `limits_on` says.
    """

    component: str
    measure: str
    periods: Array
    names: tuple[str, ...]
    psa: Array
    target_psa: Array
    lower_limit: Array
    upper_limit: Array | None
    limits_on: str

    @property
    def mean_psa(self) -> Array:
        """The arithmetic mean of the rows of `psa`."""
        mean: Array = self.psa.mean(axis=0)
        return mean


@dataclass(frozen=True, eq=False, kw_only=True)
class PowerCurves:
    """Power spectral densities in m^2/s^3 on `frequencies` in Hz, one row for each of `names`."""

    component: str
    frequencies: Array
    names: tuple[str, ...]
    psd: Array
    target_psd: Array
    lower_limit: Array


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CheckResult:
    """Records judged against a code.

    `rules` has what was checked, and `not_checked` the clauses that are left to the engineer.
    `motions` has the motions' names, and `options` the keyword arguments that repeat the check.
    `spectra` and `power` hold the curves behind the rules.
    """

    code: str
    title: str
    target: Target
    vertical_target: Target | None
    period_range: tuple[float, float]
    options: dict[str, Any]
    motions: tuple[str, ...]
    rules: tuple[Rule, ...]
    not_checked: tuple[str, ...]
    warnings: tuple[str, ...]
    spectra: tuple[SpectrumCurves, ...]
    power: tuple[PowerCurves, ...]

    @property
    def passed(self) -> bool:
        """Whether every one of `rules` is met."""
        return all(rule.passed for rule in self.rules)

    def as_dict(self) -> dict[str, Any]:
        """Return the verdict and the rules, without the curves, ready for JSON."""
        vertical = self.vertical_target
        return {
            "schema_version": SCHEMA_VERSION,
            "wavematch_version": __version__,
            "code": self.code,
            "title": self.title,
            "passed": self.passed,
            "target": self.target.name,
            "vertical_target": None if vertical is None else vertical.name,
            "period_range": list(self.period_range),
            "options": dict(self.options),
            "motions": list(self.motions),
            "rules": [asdict(rule) | {"passed": rule.passed} for rule in self.rules],
            "not_checked": list(self.not_checked),
            "warnings": list(self.warnings),
        }

    def __repr__(self) -> str:
        from .display import as_text

        return as_text(self)

    def _repr_html_(self) -> str:
        from .display import as_html

        return as_html(self)
