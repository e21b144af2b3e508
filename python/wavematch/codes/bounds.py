"""The rules that a user states: bounds on the spectrum, and limits on the peaks.

With no code the bounds are the whole check. Beside a code they bind what its own rules do.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..baseline import end_drift
from ..errors import WavematchError
from ..matching.bounds import limits_of
from ..matching.options import Options
from ..measures.intensity import pga, pgd, pgv
from ..motion import Motion
from ..printing import some
from ..record import Record
from ..target import Target, dampings_of
from .criteria import Assessment, Code, Criteria, Plan
from .damping import REFERENCE, scale_damping
from .means import NO_VERTICAL_TARGET, SuiteMeans, lowest
from .motion_count import MotionCount
from .result import Peaks, Rule, SpectrumCurves

_USUAL_MEASURE = "rotd100"
_NAMES = {"mean_spectrum": "at_least", "highest_mean": "at_most"}
_DRIFT = 0.1  # of the peak velocity or displacement, at the record's end


def _span(criteria: Criteria) -> tuple[float, float]:
    if criteria.period_range is None:
        raise WavematchError(
            "Bounds need their range. Give period_range= (--periods) or frequency_range= "
            "(--frequencies)."
        )
    return criteria.period_range


def _at(criteria: Criteria, damping: float) -> Criteria:
    def row(target: Target | None) -> Any:
        has_it = target is not None and damping in dampings_of(target)
        return scale_damping(target, damping) if target and has_it else None

    return replace(
        criteria, target=row(criteria.target), vertical_target=row(criteria.vertical_target)
    )


def _judge(motions: MotionCount, criteria: Criteria) -> Assessment:
    span, measure = _span(criteria), criteria.measure or _USUAL_MEASURE
    dampings = sorted(dampings_of(criteria.target), key=lambda ratio: abs(ratio - REFERENCE))
    up = criteria.vertical_target
    if up is not None and not set(dampings_of(up)) <= set(dampings):
        raise WavematchError("The vertical target has a damping that the horizontal one lacks.")
    shares = [criteria.at_least or 0.0] * 2
    means = [SuiteMeans(_at(criteria, ratio), span, measure, shares) for ratio in dampings]
    for motion in motions:
        for own in means:
            own.add(motion)
    each = [Assessment(title=CODE.title, period_range=span) for _ in means]
    for own, found, ratio in zip(means, each, dampings, strict=True):
        own.report(found, motions, criteria.at_most)
        at = f", at {100 * ratio:g}% damping" * (dampings != [REFERENCE])
        found.rules = [
            replace(rule, name=_NAMES[rule.name], description=rule.description + at)
            for rule in found.rules
        ]
    rules = [rule for found in each for rule in found.rules]
    # Each direction is drawn at its own damping nearest 5%, which need not be the other's.
    drawn = {own.component: own for found in each[::-1] for own in found.spectra}
    others = ["Any rule but these bounds, such as on the number of motions."]
    others += [NO_VERTICAL_TARGET] * bool(up is None and motions.verticals)
    return replace(each[0], rules=rules, spectra=list(drawn.values()), not_checked=others)


def plain_plan(period_range: Any, vertical_period_range: Any) -> Plan:
    """Return the plan of a suite that has no code."""
    return Plan(
        period_range=period_range,
        measure=_USUAL_MEASURE,
        factor=1.0,
        vertical_factor=1.0,
        tolerance=Options.tolerance,
        vertical_period_range=vertical_period_range,
    )


def _plan(criteria: Criteria) -> Plan:
    return plain_plan(_span(criteria), criteria.vertical_period_range)


_OPTIONS = ("period_range", "vertical_period_range", "measure")
CODE = Code("the given bounds", _OPTIONS, _judge, _plan, required=lambda target: target)


def bound_rules(curves: SpectrumCurves, criteria: Criteria) -> Iterator[Rule]:
    """Yield the user's bounds on a code's spectra: on their mean, or on each if it judges each."""
    each = curves.limits_on == "each"
    ratios = (curves.psa if each else curves.mean_psa[None]) / curves.target_psa
    lows = [lowest(curves.periods, ratio) for ratio in ratios]
    highs = [(float(ratio.max()), float(curves.periods[ratio.argmax()])) for ratio in ratios]
    for name, found, worst in ("at_least", lows, min), ("at_most", highs, max):
        if (required := getattr(criteria, name)) is not None:
            achieved, period = worst(found)
            yield Rule(
                name=name,
                description=f"{'Each spectrum' if each else 'Mean'} over the target, as given",
                component=curves.component,
                bound=name.replace("_", " "),
                required=required,
                achieved=achieved,
                units="ratio",
                worst_period=period,
                damping=None if curves.damping == REFERENCE else curves.damping,
                worst_motion=curves.names[found.index((achieved, period))] if each else None,
            )


def slots_of(motion: Motion[Record]) -> Iterator[tuple[str, Record]]:
    """Yield each component as "h1", "h2" or "vertical"."""
    yield from zip(("h1", "h2"), motion.horizontals, strict=False)
    if motion.vertical is not None:
        yield "vertical", motion.vertical


class PeakRules:
    """Notes each component's peaks as the motions go by, and holds them to any limits.

    It notes nothing if there are no limits, unless they are `wanted`.
    """

    def __init__(self, options: Mapping[str, Any], *, wanted: bool = False) -> None:
        self._limits = limits_of(options)
        self._wanted = wanted or bool(self._limits)
        self.peaks: list[Peaks] = []
        self._drifting: list[str] = []

    def watch(self, motions: Iterable[Motion[Record]]) -> Iterator[Motion[Record]]:
        """Yield the motions."""
        for motion in motions:
            for slot, own in slots_of(motion) if self._wanted else ():
                self.peaks.append(Peaks(motion.name, slot, pga(own), pgv(own), pgd(own)))
                self._drifting += [own.name or motion.name] * (end_drift(own) > _DRIFT)
            yield motion

    def report(self, assessment: Assessment) -> None:
        """Add a rule for each limit and component, on the worst motion."""
        for limit in self._limits:
            for slot in dict.fromkeys(own.component for own in self.peaks):
                peaks = [own for own in self.peaks if own.component == slot]
                values = [own.pgv_m_s if limit.order == 1 else own.pgd_m for own in peaks]
                assessment.rules.append(
                    Rule(
                        name=limit.name,
                        description=f"Peak {limit.quantity}",
                        component=slot,
                        bound="at most",
                        required=limit.value,
                        achieved=max(values),
                        units=limit.units,
                        worst_motion=peaks[int(np.argmax(values))].motion,
                    )
                )
        if self._drifting:
            assessment.warnings.append(
                f"The velocity or displacement of {some(self._drifting)} drifts, as that of a "
                "measured acceleration does, so its peaks are not the table's. Filter it first, "
                "with convert --highpass."
            )
        if self.peaks and not self._limits:
            velocity, displacement = np.max([own[3:] for own in self.peaks], axis=0)
            assessment.warnings.append(
                f"The table must move by {displacement:.3g} m from its centre, and at "
                f"{velocity:.3g} m/s. To hold or check its limits, give max_displacement= "
                "(--max-displacement) and max_velocity= (--max-velocity)."
            )
