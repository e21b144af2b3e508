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
    "inelastic_displacement_m": "a yielding structure deflects",
    "sliding_m": "a rigid block slides",
}
MOTION_HEADINGS = ("motion", "scale", "mean misfit", "worst", "at period", "correlation", "change")


@dataclass(frozen=True, eq=False, kw_only=True)
class SuiteRecord:
    """One saved component of a suite.

    Attributes
    ----------
    name : str
        The name of the component.
    direction : str
        "horizontal" or "vertical".
    path, input : Path
        The saved file, and the file of its seed.
    sha256, input_sha256 : str
        The SHA-256 of those two files.
    dt : float
        The time step, in s.
    units : str
        The units of the values in the saved file.
    tag : int or None
        The record's number in a solver's model.
    usage : str
        How the solver loads the file.
    scale : float
        The whole factor by which the seed was multiplied. It is in the saved file already.
    correlation : float
        The correlation of the acceleration with the seed's.
    change : float
        The root mean square of the change in acceleration, as a fraction of the scaled seed's.
    intensity, seed_intensity : dict
        The intensity measures of the saved record and of the scaled seed. They are in SI units,
        which their keys name, as in "pga_m_s2".
    damage, seed_damage : dict
        The "inelastic_displacement_m" and the "sliding_m" of the same two, in m.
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
    """One motion of a suite.

    Attributes
    ----------
    name : str
        The name of the motion.
    records : tuple of SuiteRecord
        Its saved components, in the order X, Y, vertical.
    mean_misfit, worst_misfit : float
        The mean and the largest misfit, as fractions of the target times the margin. Each is the
        largest over the motion's spectra and dampings.
    worst_period : float
        The period of the largest misfit, in s.
    converged : bool or None
        Whether it is within the tolerance. It is None if the motion was only scaled, or if only the
        suite's mean was fitted.
    resumed : bool
        Whether it was kept from an earlier run.
    warnings : tuple of str
        The warnings about this motion.
    rsn : int or None
        PEER's record sequence number.
    seed : dict
        What is known of its earthquake and its site, under the column names of motions.csv.
    strike : float or None
        The strike of the fault, in degrees clockwise from north.
    turned : float or None
        The angle by which the pair was turned, in degrees from the first input towards the second.
    pulse : dict or None
        What became of the seed's velocity pulse, if it had one. The keys include "lost",
        "amplitude_ratio" and "period_s".
    preparation : dict
        What was done to the seed before matching, under any of the keys "trim_s", "highpass_hz",
        "dt_s" and "length_s".
    met_to_period : float or None
        If a limit on displacement or velocity kept the motion from its spectrum, the period up to
        which the spectrum is met, in s.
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
    """The horizontal or the vertical spectra of a suite.

    Attributes
    ----------
    target : Target
        The target that was given.
    margin : float
        The factor on the target that the matching aimed at.
    measure : str
        Which spectrum of a pair these are, or "psa" for single components.
    period_range : (float, float)
        The range that was fitted, in s.
    periods : ndarray
        The closely spaced periods at which the suite is judged, in s.
    target_psa : ndarray
        The target at `periods`, without the margin, in m/s^2. It has one row for each damping, and
        so have the means and the scatters.
    mean_psa, seed_mean_psa : ndarray
        The mean spectrum of the saved records and of the scaled seeds, in m/s^2. The mean is
        geometric if the target has a scatter, and otherwise arithmetic.
    scatter, seed_scatter : ndarray
        The standard deviation of ln PSA between the spectra. It is 0 if there is only one.
    names : tuple of str
        The name of each spectrum.
    sampled_periods : ndarray
        The fewer periods at which each single spectrum is kept, in s.
    psa, seed_psa : ndarray
        Each spectrum of the saved records and of the scaled seeds, in m/s^2. The three axes are
        `names`, the dampings and `sampled_periods`.
    outside_periods : ndarray or None
        Periods past both ends of the range, in s.
    outside_psa, outside_seed_psa : ndarray or None
        As `psa` and `seed_psa`, at `outside_periods`.
    floors : tuple of (float, float)
        The ranges of periods, in s, in which the mean may lie above the target to keep a pulse.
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
        """The largest difference between `scatter` and the target's, and its period in s.

        It is None if the target has no scatter.
        """
        if self.target.scatter is None:
            return None
        gaps = np.abs(self.scatter - self.target.scatter_at(self.periods)).max(axis=0)
        return float(gaps.max()), float(self.periods[gaps.argmax()])

    @property
    def misfit(self) -> tuple[Misfit, ...]:
        """For each damping, a `Misfit` of the mean spectrum from the target times the margin."""
        return self._misfits(self.mean_psa)

    @property
    def seed_misfit(self) -> tuple[Misfit, ...]:
        """The same as `misfit`, for the mean spectrum of the scaled seeds."""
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
