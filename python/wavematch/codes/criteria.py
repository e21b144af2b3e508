"""What a code is given to judge by, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..matching.bounds import Bounds
from ..measures.pulse import Pulse
from ..target import Target
from ..validation import Array
from .damping import at_reference
from .motion_count import MotionCount
from .result import DirectionMeans, PowerCurves, Rule, SpectrumCurves, TestSpectrum


class SeedPulse(NamedTuple):
    """The pulse of a seed, which `scale` multiplied. `components` index the horizontals."""

    pulse: Pulse
    scale: float
    components: tuple[int, ...]


# For each motion, its seed's pulses, or None if the seed is not known.
SeedPulses = Sequence[Sequence[SeedPulse] | None]


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """The checked arguments of `check`. A code's targets have only the row that it judges.

    period_range: also where it was given as `frequency_range`.
    measure: of pairs, for bounds that stand in place of a code, or as a suite was asked to match.
    computed: True for the files of a suite, which are a shake table's input and not its motion.
    corner: the highest of the seeds' high-pass filters in Hz, if that is known.
    fixed_directions: True if each pair's first component goes along X, whatever that gives.
    whole_target, whole_vertical_target: as they were given, with every damping.
    seed_pulses: in the order of the motions, for the rule near a fault.
    """

    target: Target
    vertical_target: Target | None = None
    whole_target: Target | None = None
    whole_vertical_target: Target | None = None
    structure_periods: tuple[float, ...] | None = None
    period_range: tuple[float, float] | None = None
    vertical_period_range: tuple[float, float] | None = None
    scaled: bool = False
    near_fault: bool = False
    fixed_directions: bool = False
    seed_pulses: SeedPulses = ()
    target_psd: Array | None = None
    vertical_target_psd: Array | None = None
    frequency_range: tuple[float, float] | None = None
    measure: str | None = None
    at_least: float | None = None
    at_most: float | None = None
    max_displacement: float | None = None
    max_velocity: float | None = None
    computed: bool = False
    corner: float | None = None
    threads: int | None = None


@dataclass(kw_only=True)
class Assessment:
    """The parts of a CheckResult that a code fills in."""

    title: str
    period_range: tuple[float, float]
    rules: list[Rule] = field(default_factory=list)
    not_checked: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    spectra: list[SpectrumCurves] = field(default_factory=list)
    power: list[PowerCurves] = field(default_factory=list)
    directions: DirectionMeans | None = None
    causes: list[str] = field(default_factory=list)
    test_spectra: list[TestSpectrum] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """How to match so that a check passes.

    Match to `factor` times the target, and verticals to `vertical_factor` times theirs. `measure`
    is a pair's; "psa" means that each component is matched on its own, as a single record always
    is. `minimum_psd` and `vertical_minimum_psd` are for `match`, and `options` holds any other
    keyword arguments that it needs. With `balances_directions`, the mean along X and that along Y
    must agree, as `directions` has it. Verticals have the horizontal range unless given their own.
    A code that `needs_pairs` takes no single component, and one that `judges_each` record takes no
    match of the mean.

    bounds: on each matched spectrum over its target.
    min_pga: the least peak acceleration, over the target's at T = 0.
    duration: to which a seed is cut, where it is strongest, or padded. In s.
    max_dt: the longest time step that is not resampled, in s.
    rigid_period: below it the aim stays level, as a record's spectrum does. In s.
    count, max_per_event: the fewest motions to select, and the most from one earthquake.
    targets: the horizontal and the vertical one, as the code judges them.
    """

    period_range: tuple[float, float]
    measure: str
    factor: float
    vertical_factor: float
    tolerance: float
    minimum_psd: list[list[float]] | None = None
    vertical_minimum_psd: list[list[float]] | None = None
    options: dict[str, Any] = field(default_factory=dict)
    vertical_period_range: tuple[float, float] | None = None
    balances_directions: bool = False
    needs_pairs: bool = False
    judges_each: bool = False
    bounds: Bounds = field(default_factory=Bounds)
    min_pga: float | None = None
    duration: float | None = None
    max_dt: float | None = None
    rigid_period: float = 0.0
    count: int = 1
    max_per_event: int | None = None
    targets: tuple[Target, Target | None] | None = None

    def __post_init__(self) -> None:
        if self.vertical_period_range is None:
            object.__setattr__(self, "vertical_period_range", self.period_range)


@dataclass(frozen=True)
class Code:
    """A standard's acceptance rule. `options` names the arguments of `check` that it takes.

    required: turns a target that is given into the one that it judges by.
    vertical_of: gives the vertical target that goes with a horizontal one, if that follows from it.
    for_table: it is for a shake table, so it speaks of frequencies and lists the peaks.
    in_hertz: it speaks of frequencies, although it is not for a shake table.
    """

    title: str
    options: tuple[str, ...]
    judge: Callable[[MotionCount, Criteria], Assessment]
    plan: Callable[[Criteria], Plan]
    required: Callable[[Target], Target] = at_reference
    vertical_of: Callable[[Target], Target | None] | None = None
    for_table: bool = False
    in_hertz: bool = False
