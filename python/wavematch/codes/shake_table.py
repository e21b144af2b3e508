"""What the codes for shake tables share: the rules on each component, and their independence."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from ..errors import WavematchError, named
from ..matching.bounds import Bounds
from ..measures.intensity import pga
from ..measures.shaking import largest_coherence, largest_correlation, strong_motion
from ..measures.spectrum import response_spectrum
from ..motion import Motion
from ..record import Record
from ..target import Target, dampings_of, kind_of
from ..validation import Array
from .bounds import slots_of
from .criteria import Assessment, Criteria, Plan
from .means import checked_periods
from .motion_count import MotionCount
from .result import Rule, SpectrumCurves, TestSpectrum
from .tabulation import design_target

_STRONG_MOTION = 20.0  # s
_CORRELATION, _COHERENCE = 0.3, 0.5
_LONGEST_STEP = 0.005  # s; six samples to a cycle at 33 Hz
_ROUNDING = 1e-3  # of a frequency, so that 33.3 Hz may be typed as a period of 0.03 s
_NAMES = {"h1": "H1", "h2": "H2", "vertical": "the vertical"}

# The rules on one record, given the frequencies and its spectrum over the required one at each.
RecordRules = Callable[[Record, Array, Array], Iterable[Rule]]


@dataclass(frozen=True, kw_only=True)
class TableTest:
    """The numbers in which the codes differ. Frequencies are in Hz.

    The range runs from `start` to `end`, and may start as high as `highest_start`. It is judged
    `per_octave`, counting from `anchor`. `min_pga` is over the required spectrum at T = 0.
    `unsourced` names the rules for which no source could be opened.
    """

    code: str
    start: float
    highest_start: float
    end: float
    anchor: float
    per_octave: int
    min_pga: float
    unsourced: tuple[str, ...]

    def span(self, criteria: Criteria) -> tuple[float, float]:
        """Return the range of periods: the code's, or a given one that it allows."""
        first, last = criteria.period_range or (1 / self.end, 1 / self.start)
        if (
            not first
            or first * self.end > 1 + _ROUNDING
            or last * self.highest_start < 1 - _ROUNDING
        ):
            raise WavematchError(
                f"{self.code} needs a range that starts at {self.highest_start:g} Hz or lower, and "
                f"ends at {self.end:g} Hz or higher, but it is {1 / last:.4g} to "
                f"{1 / first if first else math.inf:.4g} Hz. Change frequency_range= "
                "(--frequencies), or leave it out."
            )
        return first, last

    def frequencies(self, span: tuple[float, float]) -> Array:
        """Return the ends of the range, and the steps between that are not next to an end."""
        low, high = (self.per_octave * math.log2(1 / (end * self.anchor)) for end in span[::-1])
        steps = np.arange(math.ceil(low), math.floor(high) + 1)
        apart = (steps > low + 0.25) & (steps < high - 0.25)
        steps = steps[apart | ((steps == 0) & (low < -1e-6))]
        between = self.anchor * 2.0 ** (steps / self.per_octave)
        return np.concatenate([[1 / span[1]], between, [1 / span[0]]])

    def plan(self, criteria: Criteria, bounds: Bounds, duration: float | None = None) -> Plan:
        """Return the plan that matches each component to just above the required spectrum."""
        if criteria.scaled:
            raise WavematchError(
                f"A scaled record does not follow the spectrum of {self.code}. Use the mode 'each'."
            )
        factor = Bounds(1.0, bounds.high).aim()
        held = {"min_strong_motion": _STRONG_MOTION, "max_correlation": _CORRELATION}
        return Plan(
            period_range=self.span(criteria),
            measure="psa",
            factor=factor,
            vertical_factor=factor,
            tolerance=0.1,
            # A yielding building's response is nothing to a table, and would cost it stroke.
            options=held | {"keep_damage": False},
            judges_each=True,
            bounds=bounds,
            min_pga=self.min_pga,
            duration=duration,
            max_dt=_LONGEST_STEP,
        )

    def judge(
        self,
        motions: MotionCount,
        criteria: Criteria,
        assessment: Assessment,
        band: Bounds,
        rules_of: RecordRules,
    ) -> None:
        """Add each rule on the worst motion, and the spectra. `band` is drawn as the limits."""
        span, worst, fewest = assessment.period_range, dict[tuple[str, str], Rule](), 3
        level, up = criteria.target, criteria.vertical_target
        horizontal = _Spectra("horizontal", level, self.frequencies(span), criteria.threads)
        vertical = (
            None
            if up is None
            else _Spectra("vertical", up, horizontal.frequencies, criteria.threads)
        )
        for motion in motions:
            found = list(_independence(motion, span))
            for index, (slot, record) in enumerate(slots_of(motion)):
                spectra = vertical if slot == "vertical" else horizontal
                if spectra is None:
                    raise WavematchError(
                        f"{motion.name} has a vertical component, which needs its own target. Give "
                        f"{named('vertical_target')}."
                    )
                name = motion.name if slot == "vertical" else motion.label(index)
                test = spectra.add(name, motion.name, slot, record)
                assessment.test_spectra.append(test)
                ratios = np.divide(test.sa_m_s2, test.required_m_s2)
                own = [
                    *rules_of(record, spectra.frequencies, ratios),
                    *self._rules(record, spectra),
                ]
                found += [replace(rule, component=slot) for rule in own]
                if record.dt > span[0] / 2:
                    assessment.warnings.append(
                        f"A time step of {record.dt:g} s holds nothing above {0.5 / record.dt:g} "
                        "Hz, so the spectrum there may not be the table's."
                    )
            fewest = min(fewest, len(motion.components))
            for rule in found:
                key = rule.component, rule.description.partition(":")[0]
                if key not in worst or _room(rule) < _room(worst[key]):
                    marked = rule.name in self.unsourced
                    worst[key] = replace(rule, worst_motion=motion.name, to_confirm=marked)
        assessment.rules += sorted(
            worst.values(), key=lambda own: (*_NAMES, "").index(own.component)
        )
        assessment.causes += _causes(assessment.rules, computed=criteria.computed)
        for spectra in horizontal, vertical:
            if spectra:
                spectra.report(assessment, band)
        if fewest < 3:
            assessment.not_checked.append(
                "The other directions: a motion has under three components."
            )

    def _rules(self, record: Record, spectra: _Spectra) -> Iterator[Rule]:
        yield Rule(
            name="peak_acceleration",
            description="Peak acceleration over the required one",
            required=self.min_pga,
            achieved=pga(record) / zero_period(spectra.target),
            units="ratio",
        )
        yield Rule(
            name="strong_motion",
            description="Strong motion, above 25% of the peak",
            required=_STRONG_MOTION,
            achieved=strong_motion(record),
            units="s",
        )


def zero_period(target: Target) -> float:
    """Return the required spectrum at T = 0, or at the highest frequency of a table that ends."""
    return float(np.atleast_2d(target.psa)[0, 0])


def remade(
    target: Target, name: str, spectrum: Callable[..., Target], **changes: Any
) -> Target | None:
    """Return the design spectrum `name` with other parameters, if that is what `target` is."""
    kind = kind_of(target)
    if kind.spectrum != name:
        return None
    return design_target(name, spectrum, dict(kind.parameters) | changes)


def extreme_rule(name: str, bound: float, frequencies: Array, ratios: Array) -> Rule:
    """Return the rule "lowest_spectrum" or "highest_spectrum"."""
    low = name == "lowest_spectrum"
    at = ratios.argmin() if low else ratios.argmax()
    return Rule(
        name=name,
        description=f"Spectrum over the required one, {'lowest' if low else 'highest'}",
        bound="at least" if low else "at most",
        required=bound,
        achieved=float(ratios[at]),
        units="ratio",
        worst_period=1 / float(frequencies[at]),
    )


class _Spectra:
    """The absolute acceleration of one direction: at the code's frequencies, and densely."""

    def __init__(
        self, component: str, target: Target, frequencies: Array, threads: int | None
    ) -> None:
        self.target, self.frequencies = target, frequencies
        self._component, self._threads = component, threads
        dense = checked_periods((1 / frequencies[-1], 1 / frequencies[0]), target)
        self._periods = np.unique(np.r_[dense, 1 / frequencies].round(12))
        self._names: list[str] = []
        self._sa: list[Array] = []

    def add(self, name: str, motion: str, slot: str, record: Record) -> TestSpectrum:
        (damping,) = dampings_of(self.target)
        self._names.append(name)
        self._sa.append(response_spectrum(record, self._periods, damping, threads=self._threads).sa)
        sa = np.interp((1 / self.frequencies).round(12), self._periods, self._sa[-1])
        required = self.target.psa_at(1 / self.frequencies)
        return TestSpectrum(motion, slot, self.frequencies.tolist(), sa.tolist(), required.tolist())

    def report(self, assessment: Assessment, band: Bounds) -> None:
        if not self._names:
            return
        required = self.target.psa_at(self._periods)
        assessment.spectra.append(
            SpectrumCurves(
                component=self._component,
                measure="psa",
                periods=self._periods,
                names=tuple(self._names),
                psa=np.array(self._sa),
                target_psa=required,
                lower_limit=band.low * required,
                upper_limit=band.high * required,
                limits_on="each",
                damping=dampings_of(self.target)[0],
                absolute=True,
                judged_periods=tuple((1 / self.frequencies).tolist()),
            )
        )


def _room(rule: Rule) -> float:
    """Return how far a rule is from failing, as a share of its limit. Failed rules come first."""
    room = (rule.achieved - rule.required) / (rule.required or 1)
    return room if rule.bound == "at least" else -room


def _independence(motion: Motion[Record], span: tuple[float, float]) -> Iterator[Rule]:
    """Yield each pair's correlation, or its coherence if only that passes."""
    for (one, first), (two, second) in combinations(slots_of(motion), 2):
        if abs(first.dt / second.dt - 1) > 1e-9:
            raise WavematchError(
                f"{motion.name}: the components' time steps differ, so they cannot be correlated. "
                "Resample them to one step."
            )
        pair = f"{_NAMES[one]} and {_NAMES[two]}"
        rule = Rule(
            name="independence",
            description=f"{pair}: correlation at any lag",
            bound="at most",
            required=_CORRELATION,
            achieved=largest_correlation(first.acc, second.acc),
        )
        if not rule.passed:
            coherence = largest_coherence(first, second, (1 / span[1], 1 / span[0]))
            words = f"{pair}: squared coherence, as the correlation is {rule.achieved:.2f}"
            other = replace(rule, description=words, required=_COHERENCE, achieved=coherence)
            rule = other if other.passed else rule
        yield rule


def _causes(rules: list[Rule], *, computed: bool) -> Iterator[str]:
    short = [rule for rule in rules if rule.name == "strong_motion" and not rule.passed]
    if short:
        listed = ", ".join(f"{rule.achieved:.3g} s in {_NAMES[rule.component]}" for rule in short)
        remedy = " Choose a seed that shakes for longer." * computed
        needed = f"where {_STRONG_MOTION:g} s are needed"
        yield f"The strong motion is too short: {listed}, {needed}.{remedy}"
    if any(rule.name == "strong_part" and not rule.passed for rule in rules):
        remedy = (
            f" Cut off the seed's coda with {named('trim')}, or choose one that shakes more evenly."
        )
        yield "Too much of the energy comes in a short time." + remedy * computed
    if alike := [rule for rule in rules if rule.name == "independence" and not rule.passed]:
        listed = ", ".join(
            f"{rule.description.partition(':')[0]} correlate by {rule.achieved:.2f}"
            for rule in alike
        )
        yield f"The components are too alike: {listed}." + " Choose another seed." * computed
