"""What a suite's result is made of: its records, its motions and their spectra."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..matching.outside_range import excess_warnings
from ..matching.result import Misfit, misfits
from ..printing import period_words, some
from ..target import Target, dampings_of
from ..validation import Array

DAMAGE = {
    "inelastic_displacement_m": "displacement of a yielding structure",
    "sliding_m": "sliding of a block",
}
MOTION_HEADINGS = ("motion", "scale", "mean misfit", "worst", "at period", "correlation", "change")


@dataclass(frozen=True, eq=False, kw_only=True)
class SuiteRecord:
    """One saved component. `direction` is "horizontal" or "vertical".

    `correlation` is that of its acceleration with the seed's, and `change` the root mean square of
    the difference over that of the scaled seed. `intensity` and `seed_intensity` are the measures
    of the saved record and the scaled seed, in SI units, under their keys in the JSON summary.
    So are `damage` and `seed_damage`, their inelastic displacement and sliding.
    `scale` is the whole factor on the input, and `tag` the record's number in a solver's model.
    """

    name: str
    direction: str
    input: Path
    input_sha256: str
    path: Path
    sha256: str
    usage: str
    dt: float
    units: str = ""
    tag: int | None = None
    damage: dict[str, float] = field(default_factory=dict)
    seed_damage: dict[str, float] = field(default_factory=dict)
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
    `records` are in the order X, Y, vertical. `turned` is the turn from the first input towards the
    second, in degrees. `pulse` says what became of the seed's pulse, as in the JSON summary.
    `seed` has what is known of its earthquake and its site, under the columns of motions.csv.
    `preparation` has the steps before matching: `trim_s`, `highpass_hz`, `dt_s` and `length_s`.
    `met_to_period` is how far the spectrum is met, in s, if the limits kept it from the rest.
    """

    name: str
    records: tuple[SuiteRecord, ...]
    mean_misfit: float
    worst_misfit: float
    worst_period: float
    converged: bool | None
    resumed: bool
    warnings: tuple[str, ...]
    rsn: int | None = None
    strike: float | None = None
    turned: float | None = None
    pulse: dict[str, Any] | None = None
    seed: dict[str, Any] = field(default_factory=dict)
    preparation: dict[str, Any] = field(default_factory=dict)
    met_to_period: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class SuiteSpectra:
    """The spectra of one direction, in m/s^2. `seed_` marks those of the scaled seeds.

    `target_psa`, the means and the scatters have a row for each damping, on the dense `periods`.
    Scatter is the standard deviation of ln PSA between spectra, and 0 for a single one. The aim
    was `margin` times `target_psa`. `psa` and `seed_psa` hold each spectrum, indexed by `names`,
    damping and the fewer `sampled_periods`. The means are geometric if the target has scatter.
    In the bands of periods `floors`, a kept pulse makes the target only a lower bound for the mean.
    `outside_psa` and `outside_seed_psa` are as `psa`, at `outside_periods` past the range's ends.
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
    floors: tuple[tuple[float, float], ...] = ()
    outside_periods: Array | None = None
    outside_psa: Array | None = None
    outside_seed_psa: Array | None = None

    @property
    def scatter_misfit(self) -> tuple[float, float] | None:
        """The largest gap between `scatter` and the target's, and its period, if that has one."""
        if self.target.scatter is None:
            return None
        gaps = np.abs(self.scatter - self.target.scatter_at(self.periods)).max(axis=0)
        return float(gaps.max()), float(self.periods[gaps.argmax()])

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
        return misfits(self.periods, ratios, dampings_of(self.target), self.floors)


def mean_spectrum(psa: Array, target: Target) -> Array:
    """Return the mean over the first axis, which is geometric for a target with scatter."""
    return np.asarray(psa.mean(0) if target.scatter is None else np.exp(np.log(psa).mean(0)))


def outside_warnings(directions: dict[str, SuiteSpectra]) -> Iterator[str]:
    """Yield the warnings about each direction's mean spectrum outside the range."""
    for direction, own in directions.items():
        periods, *spectra = own.outside_periods, own.outside_psa, own.outside_seed_psa
        if periods is not None:
            means = (mean_spectrum(np.asarray(psa), own.target) for psa in spectra)
            subject = f"the mean {direction} spectrum"
            yield from excess_warnings(subject, own.target, own.period_range, periods, *means)


def motion_row(motion: SuiteMotion, *, hertz: bool = False) -> tuple[str, ...]:
    """Return the cells under MOTION_HEADINGS. Correlation and change are the worst record's."""
    return (
        motion.name,
        "/".join(dict.fromkeys(f"{record.scale:.3g}" for record in motion.records)),
        f"{motion.mean_misfit:.2%}",
        f"{motion.worst_misfit:.2%}",
        period_words(motion.worst_period, hertz=hertz),
        f"{min(record.correlation for record in motion.records):.2f}",
        f"{max(record.change for record in motion.records):.0%}",
    )


def said_once(notes: Iterable[tuple[str, str]]) -> list[str]:
    """Return each distinct text once, after the names of the motions that it is about."""
    about: dict[str, dict[str, None]] = {}
    for name, text in notes:
        about.setdefault(text, {})[name] = None
    return [f"{some(list(names), 12)}: {text}" for text, names in about.items()]
