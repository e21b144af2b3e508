"""`check`, and the plan for matching so that it passes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import WavematchError
from ..measures.plausibility import target_doubts
from ..motion import Motion, MotionLike, as_motions
from ..record import Record, require_motion
from ..target import Target
from ..validation import Array, finite_array, instance_of, one_of, period_array
from .criteria import MODES, Criteria, Plan
from .damping import REFERENCE, reference_row, scale_damping
from .registry import CODES
from .result import CheckResult
from .roll import Roll


def check(
    motions: Record | Iterable[MotionLike | Motion[Record]],
    target: Target,
    *,
    code: str,
    structure_periods: ArrayLike | None = None,
    period_range: tuple[float, float] | None = None,
    scaled: bool = False,
    near_fault: bool = False,
    fixed_directions: bool = False,
    vertical_target: Target | None = None,
    vertical_period_range: tuple[float, float] | None = None,
    target_psd: ArrayLike | None = None,
    vertical_target_psd: ArrayLike | None = None,
    threads: int | None = None,
) -> CheckResult:
    """Judge `motions` against the rules of "asce7", "eurocode8" or "srp371", at 5% damping.

    Each motion is a Record, a pair `(h1, h2)`, or `(h1, h2, vertical)`, so one set of three is
    `[(h1, h2, vertical)]`. They are taken one at a time, and may come from a generator.

    structure_periods: for "asce7" and "eurocode8". The first-mode period in each direction, in s.
    period_range: in place of their range of 0.2 times the shortest to twice the longest. It may
        be wider, and for "asce7" it may end at 1.5 times the longest.
    scaled: True if the records were only scaled, for which "asce7" asks 90% in place of 110%.
    vertical_target: for the third components.
    target_psd, vertical_target_psd: for "srp371". Frequencies in Hz, and the one-sided density at
        each in m^2/s^3. That of the horizontal RG 1.60 spectrum is known.
    """
    criteria = _criteria(
        code,
        target,
        structure_periods=structure_periods,
        period_range=period_range,
        scaled=scaled,
        near_fault=near_fault,
        fixed_directions=fixed_directions,
        vertical_target=vertical_target,
        vertical_period_range=vertical_period_range,
        target_psd=target_psd,
        vertical_target_psd=vertical_target_psd,
        threads=threads,
    )
    roll = Roll(_motions(motions), criteria.target)
    findings = CODES[code].judge(roll, criteria)
    if criteria.vertical_target is not None:
        findings.rules.append(roll.vertical_rule())
    targets = filter(None, [criteria.target, criteria.vertical_target])
    doubts = [text for each in targets for text in target_doubts(each)]
    used = {name: getattr(criteria, name) for name in CODES[code].options}
    return CheckResult(
        code=code,
        title=findings.title,
        target=criteria.target,
        vertical_target=criteria.vertical_target,
        period_range=findings.period_range,
        options={name: np.asarray(value).tolist() for name, value in used.items()},
        motions=tuple(roll.names),
        rules=tuple(findings.rules),
        not_checked=tuple(findings.not_checked),
        warnings=tuple(dict.fromkeys([*doubts, *findings.warnings, *roll.warnings])),
        spectra=tuple(findings.spectra),
        power=tuple(findings.power),
        directions=findings.directions,
    )


def matching_plan(target: Target, *, code: str, mode: str, **options: Any) -> Plan:
    """Return how to match so that `check`, with the same `options`, passes.

    `mode` is "each" to match each motion, "mean" to match their mean, or "scale" to only scale.
    Check the outcome with `scaled=mode == "scale"`.
    """
    criteria = _criteria(code, target, **options)
    return CODES[code].plan(criteria, one_of("mode", mode, MODES))


def least_scale(result: CheckResult, component: str = "horizontal") -> float:
    """Return the smallest factor on every record of `component` that meets the rules on means."""
    rules = [
        rule
        for rule in result.rules
        if rule.component == component and rule.name in ("mean_spectrum", "mean_pga")
    ]
    return max((rule.required / rule.achieved for rule in rules), default=1.0)


def _motions(given: Record | Iterable[MotionLike | Motion[Record]]) -> Iterator[Motion[Record]]:
    """Yield motions as `as_motions` does, but let a Motion through as it is."""
    if not isinstance(given, Iterable) or isinstance(given, str | bytes):
        yield from as_motions(given)
        return
    last: list[Motion[Record] | None] = [None]

    def plain() -> Iterator[MotionLike]:
        for each in given:
            last[0] = each if isinstance(each, Motion) else None
            yield each.horizontals if isinstance(each, Motion) else each

    for motion in as_motions(plain()):
        if last[0] is not None and last[0].vertical is not None:
            require_motion(last[0].vertical)
        yield motion if last[0] is None else replace(last[0], name=last[0].name or motion.name)


def _criteria(
    code: str,
    target: Target,
    *,
    scaled: bool = False,
    near_fault: bool = False,
    fixed_directions: bool = False,
    vertical_target: Target | None = None,
    threads: int | None = None,
    **options: Any,
) -> Criteria:
    taken = CODES[one_of("code", code, CODES)].options
    given = {name: value for name, value in options.items() if value is not None}
    for name, value in ("scaled", scaled), ("near_fault", near_fault):
        if not isinstance(value, bool | np.bool_):
            raise WavematchError(f"{name} must be True or False, not {value!r}.")
    for name in [*given, *["near_fault"] * bool(near_fault)]:
        if name not in taken:
            owners = " and ".join(key for key, other in CODES.items() if name in other.options)
            raise WavematchError(f"{name} belongs to {owners}, not to {code}. Leave it out.")
    if vertical_target is not None:
        vertical_target = _at_reference("vertical_target", vertical_target)
    elif orphans := [name for name in given if name.startswith("vertical_")]:
        raise WavematchError(f"{orphans[0]} needs vertical_target= (--vertical-target) too.")
    checked: dict[str, Any] = {name: _CHECKS[name](name, value) for name, value in given.items()}
    return Criteria(
        target=_at_reference("target", target),
        vertical_target=vertical_target,
        scaled=bool(scaled),
        near_fault=bool(near_fault),
        fixed_directions=fixed_directions,
        threads=threads,
        **checked,
    )


def _at_reference(name: str, target: Target) -> Target:
    reference_row(instance_of(name, target, Target))
    return scale_damping(target, REFERENCE)


def _structure_periods(name: str, values: ArrayLike) -> tuple[float, ...]:
    periods = np.atleast_1d(finite_array(name, values))
    if not periods.size or periods.min() <= 0:
        raise WavematchError(f"{name} must be positive periods in s, not {periods.tolist()}.")
    return tuple(period_array(periods).tolist())


def _period_range(name: str, values: ArrayLike) -> tuple[float, ...]:
    ends = period_array(values)
    if ends.size != 2 or ends[0] >= ends[1]:
        raise WavematchError(f"{name} must be the shortest and the longest period, in s.")
    return tuple(ends.tolist())


def _density(name: str, values: ArrayLike) -> Array:
    table = finite_array(name, values)
    if table.ndim != 2 or len(table) != 2 or not table.size or table.min() <= 0:
        raise WavematchError(
            f"{name} must be two lists of positive numbers: frequencies in Hz, and densities in "
            "m^2/s^3."
        )
    if np.unique(table[0]).size < table.shape[1]:
        raise WavematchError(f"{name} lists a frequency twice.")
    return table[:, np.argsort(table[0])]


_CHECKS = {
    "structure_periods": _structure_periods,
    "period_range": _period_range,
    "vertical_period_range": _period_range,
    "target_psd": _density,
    "vertical_target_psd": _density,
}
