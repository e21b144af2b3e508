"""From what was asked for, and a code's plan, to the recipe."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ...codes.checking import matching_plan
from ...codes.criteria import MODES, Plan
from ...errors import WavematchError
from ...formats.export import output_unit
from ...matching.options import Options
from ...matching.ordinates import MEASURES
from ...pipeline.recipe import Aim, Recipe
from ...target import Target
from ...validation import instance_of, one_of, positive_number

_MARGINS = (0.5, 2.0)
_CODE_OPTIONS = ("structure_periods", "target_psd", "vertical_target_psd")


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments of `match_suite` that decide its result. `matching` holds those given."""

    target: Target
    vertical_target: Target | None = None
    code: str | None = None
    structure_periods: Any = None
    period_range: Any = None
    target_psd: Any = None
    vertical_target_psd: Any = None
    mode: str | None = None
    measure: str | None = None
    margin: float | None = None
    matching: dict[str, Any] = field(default_factory=dict)
    output: dict[str, Any]

    @property
    def criteria(self) -> dict[str, Any]:
        """The keyword arguments of `check`, besides `scaled`."""
        names = ("code", "vertical_target", "period_range", *_CODE_OPTIONS)
        return {name: getattr(self, name) for name in names}


def recipe_for(request: Request) -> Recipe:
    """Return the recipe, or refuse a request that cannot work."""
    instance_of("target", request.target, Target)
    mode, matching = _mode(request)
    output_unit(**request.output)
    plan = _plan(request, mode)
    measure = one_of("measure", request.measure or plan.measure, MEASURES)
    if matching.get("method") == "paper":
        if mode == "mean" or request.measure not in (None, "psa"):
            raise WavematchError("The method 'paper' matches one component. Use 'preserving'.")
        measure = "psa"
    preserving = matching.get("method", Options.method) == "preserving"
    settings: dict[str, Any] = (
        {"tolerance": plan.tolerance} | (plan.options if preserving else {}) | matching
    )
    directions = {
        "horizontal": (request.target, measure, plan.factor, plan.minimum_psd),
        "vertical": (
            request.vertical_target,
            "psa",
            plan.vertical_factor,
            plan.vertical_minimum_psd,
        ),
    }
    aims = {}
    for direction, (target, own_measure, margin, psd) in directions.items():
        if target is not None:
            psd = psd if preserving else None
            options = Options(period_range=plan.period_range, minimum_psd=psd, **settings)
            margin = margin if request.margin is None else _margin(request.margin)
            aims[direction] = Aim(target, options.checked(target), own_measure, float(margin))
    return Recipe(aims=aims, output=request.output, mode=mode)


def _mode(request: Request) -> tuple[str, dict[str, Any]]:
    method = request.matching.get("method")
    mode = one_of("mode", request.mode or ("scale" if method == "scale" else "each"), MODES)
    if method is not None and (method == "scale") != (mode == "scale"):
        raise WavematchError(f"The mode {mode!r} cannot use the method {method!r}. Leave one out.")
    return mode, request.matching | ({"method": "scale"} if mode == "scale" else {})


def _plan(request: Request, mode: str) -> Plan:
    if request.code is not None:
        if request.output["quantity"] != "acceleration":
            raise WavematchError(
                "A code is checked on the saved accelerations. Leave out quantity= (--quantity), "
                "and convert the suite afterwards."
            )
        return matching_plan(request.target, mode=mode, **request.criteria)
    for name in _CODE_OPTIONS:
        if getattr(request, name) is not None:
            raise WavematchError(f"{name}= (--{name.replace('_', '-')}) needs code= (--code).")
    if request.period_range is None:
        raise WavematchError(
            "Give period_range= (--periods LOW HIGH), or code= (--code) to have the code set it."
        )
    return Plan(
        period_range=request.period_range,
        measure="rotd100",
        factor=1.0,
        vertical_factor=1.0,
        tolerance=Options.tolerance,
    )


def _margin(margin: float) -> float:
    if not _MARGINS[0] <= positive_number("margin", margin) <= _MARGINS[1]:
        raise WavematchError(
            f"margin is {margin:g}, but it multiplies the target and must be from {_MARGINS[0]:g} "
            f"to {_MARGINS[1]:g}. For 15% above the target, give 1.15."
        )
    return margin
