"""The check of records, and the plan for matching so that it passes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import WavematchError, named
from ..matching.bounds import BOUND_OPTIONS, LIMIT_OPTIONS, Bounds, limits_of
from ..matching.ordinates import MEASURES
from ..measures.plausibility import target_warnings
from ..motion import Motion, MotionLike, as_motions
from ..record import Record
from ..target import Target
from ..validation import (
    Array,
    density_table,
    finite_array,
    given_range,
    instance_of,
    one_of,
    period_array,
    period_ends,
    true_or_false,
    without_none,
)
from . import bounds
from .bounds import PeakRules, bound_rules
from .criteria import Code, Criteria, Plan
from .motion_count import MotionCount
from .registry import CODES, codes_with
from .result import CheckResult

ANY_CODE = ("frequency_range", *BOUND_OPTIONS, *LIMIT_OPTIONS)
_RAISED_BY_SCALING = ("mean_spectrum", "mean_pga", "at_least")


def check(
    motions: Record | Iterable[MotionLike | Motion[Record]],
    target: Target,
    *,
    code: str | None,
    **options: Any,
) -> CheckResult:
    """Judge records, as the public `check` does. `options` are the fields of `Criteria`.

    With no code, they are judged by the bounds alone.
    """
    criteria, standard = _criteria(code, target, **options), _standard(code)
    if code is not None and criteria.measure is not None:
        raise WavematchError(f"{code} sets its own measure. Leave out {named('measure')}.")
    peaks = PeakRules(vars(criteria), wanted=standard.for_table)
    count = MotionCount(peaks.watch(as_motions(motions)), criteria.target)
    assessment = standard.judge(count, criteria)
    for curves in assessment.spectra if code is not None else ():
        assessment.rules += bound_rules(curves, criteria)
    peaks.report(assessment)
    if options.get("vertical_target") is None and not count.verticals:
        criteria = replace(criteria, vertical_target=None)  # The code's own was not needed.
    if criteria.vertical_target is not None:
        assessment.rules.append(count.vertical_rule())
    level = (curves.measure for curves in assessment.spectra if curves.component == "horizontal")
    warnings = list(target_warnings(criteria.target, next(level, "psa")))
    if criteria.vertical_target is not None:
        warnings += target_warnings(criteria.vertical_target)
    used = {name: getattr(criteria, name) for name in standard.options}
    used |= without_none({name: getattr(criteria, name) for name in ANY_CODE})
    if criteria.frequency_range is not None:
        used["period_range"] = None
    return CheckResult(
        code=code or "",
        title=assessment.title,
        target=criteria.target,
        vertical_target=criteria.vertical_target,
        period_range=assessment.period_range,
        options={name: np.asarray(value).tolist() for name, value in used.items()},
        motions=tuple(count.names),
        rules=tuple(assessment.rules),
        not_checked=tuple(assessment.not_checked),
        warnings=tuple(dict.fromkeys([*warnings, *assessment.warnings, *count.warnings])),
        spectra=tuple(assessment.spectra),
        power=tuple(assessment.power),
        directions=assessment.directions,
        test_spectra=tuple(assessment.test_spectra),
        peaks=tuple(peaks.peaks),
        causes=tuple(assessment.causes),
        _in_hertz=speaks_of_frequencies(code) or criteria.frequency_range is not None,
    )


def matching_plan(target: Target, *, code: str | None, **options: Any) -> Plan:
    """Return how to match, or with `scaled` to scale, so that `check` with these options passes."""
    criteria = _criteria(code, target, **options)
    plan = _standard(code).plan(criteria)
    if not _standard(code).for_table:
        return plan
    return replace(plan, targets=(criteria.target, criteria.vertical_target))


def options_of(code: str | None) -> tuple[str, ...]:
    """Return the arguments of `check` that a code takes, or that bounds alone do."""
    return (*_standard(code).options, *ANY_CODE)


def speaks_of_frequencies(code: str | None) -> bool:
    """Return whether a code's results are in Hz, and not in s."""
    return _standard(code).for_table or _standard(code).in_hertz


def _standard(code: str | None) -> Code:
    return bounds.CODE if code is None else CODES[one_of("code", code, CODES)]


def least_scale(result: CheckResult, component: str = "horizontal") -> float:
    """Return the smallest factor on every record of `component` that meets the rules on means."""
    rules = [
        rule
        for rule in result.rules
        if rule.component == component and rule.name in _RAISED_BY_SCALING
    ]
    return max((rule.required / rule.achieved for rule in rules), default=1.0)


def _criteria(code: str | None, target: Target, **options: Any) -> Criteria:
    standard, options["period_range"] = _standard(code), given_range(options)
    Bounds.of(*map(options.get, BOUND_OPTIONS))
    limits_of(options)
    for name in ANY_CODE:
        if options.get(name) is not None:
            options[name] = np.asarray(options[name], float).tolist()
    if options.get("measure") is not None:
        one_of("measure", options["measure"], MEASURES)
    given = {name: value for name, value in without_none(options).items() if name in _CHECKS}
    for name in "scaled", "near_fault":
        options[name] = true_or_false(name, options.get(name, False))
    for name in [*given, *["near_fault"] * options["near_fault"]]:
        if name not in standard.options and code is None:
            raise WavematchError(f"{named(name)} needs code= (--code).")
        if name not in standard.options:
            raise WavematchError(
                f"{name} belongs to {codes_with(name)}, not to {code}. Leave it out."
            )
    instance_of("target", target, Target)
    if options.get("vertical_target") is None and standard.vertical_of:
        options["vertical_target"] = standard.vertical_of(target)
    if (vertical := options.get("vertical_target")) is not None:
        instance_of("vertical_target", vertical, Target)
        options["vertical_target"] = standard.required(vertical)
        options["whole_vertical_target"] = vertical
    elif orphans := [name for name in given if name.startswith("vertical_")]:
        raise WavematchError(f"{orphans[0]} needs {named('vertical_target')} too.")
    options |= {name: _CHECKS[name](name, value) for name, value in given.items()}
    return Criteria(target=standard.required(target), whole_target=target, **options)


def _structure_periods(name: str, values: ArrayLike) -> tuple[float, ...]:
    periods = np.atleast_1d(finite_array(name, values))
    if not periods.size or periods.min() <= 0:
        raise WavematchError(f"{name} must be positive periods in s, not {periods.tolist()}.")
    return tuple(period_array(periods).tolist())


def _density(name: str, values: ArrayLike) -> Array:
    table = density_table(name, values)
    if np.unique(table[0]).size < table.shape[1]:
        raise WavematchError(f"{name} lists a frequency twice.")
    return table[:, np.argsort(table[0])]


_CHECKS = {
    "structure_periods": _structure_periods,
    "period_range": period_ends,
    "vertical_period_range": period_ends,
    "target_psd": _density,
    "vertical_target_psd": _density,
}
