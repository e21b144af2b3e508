"""Every option that decides a result, resolved once. No later step changes any."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from .._version import __version__
from ..codes.bounds import plain_plan
from ..codes.checking import ANY_CODE, matching_plan, speaks_of_frequencies
from ..codes.criteria import Plan
from ..codes.means import checked_periods
from ..codes.shake_table import zero_period
from ..errors import WavematchError, named
from ..formats.channel import AS_STATED, ReadOptions
from ..formats.export import file_name, file_names, output_unit
from ..formats.files import is_path
from ..inputs.component_file import ComponentFile
from ..inputs.preparation import Preparation
from ..matching.bounds import BOUND_OPTIONS, Bounds
from ..matching.corner import require_corner_below
from ..matching.options import SHARED_OPTIONS, Options
from ..matching.ordinates import MEASURES
from ..motion import Motion
from ..selection.options import SelectionOptions
from ..target import Target
from ..validation import (
    Array,
    given_range,
    instance_of,
    one_of,
    positive_number,
    true_or_false,
    without_none,
)
from .match_job import MatchSettings
from .modes import MODES, each, scale
from .modes.mode import Mode

_MARGINS = (0.5, 2.0)
_CODE_OPTIONS = ("structure_periods", "target_psd", "vertical_target_psd")
CRITERIA = (
    *("code", "vertical_target", "period_range", "vertical_period_range", "near_fault"),
    *_CODE_OPTIONS,
    *ANY_CODE,
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Config:
    """`settings` has "horizontal" and perhaps "vertical". `output` is for `render_record`.

    criteria: the keyword arguments of the check, if there is a code or there are bounds.
    preparation: what the user asks to be done to each seed.
    duration, max_dt: what the code needs of each seed, as in its `Plan`.
    measure: of a pair, if the user gave one.
    needs_pairs: a single component may not stand among pairs.
    direction_periods: at which the code wants like means along X and Y, if it does.
    selection: by which the motions are first chosen from a library.
    arguments: of `match_suite`, which repeat the suite.
    """

    settings: dict[str, MatchSettings]
    output: dict[str, Any] = field(default_factory=dict)
    mode: Mode = each.MODE
    reading: ReadOptions = AS_STATED
    criteria: dict[str, Any] | None = None
    preparation: Preparation = field(default_factory=Preparation)
    duration: float | None = None
    max_dt: float | None = None
    near_fault: bool = False
    measure: str | None = None
    needs_pairs: bool = False
    direction_periods: Array | None = None
    selection: SelectionOptions | None = None
    arguments: dict[str, Any] = field(default_factory=dict)
    version: str = __version__

    @property
    def horizontal(self) -> MatchSettings:
        """The settings that every run has."""
        return self.settings["horizontal"]

    def stem(self, name: str) -> str:
        """Return the stem of a result, which no one can take for the seed called `name`."""
        return f"{name}_{'scaled' if self.horizontal.options.method == 'scale' else 'matched'}"

    def record_name(self, component: ComponentFile) -> str:
        """Return the name of the file for the values of `component`."""
        return file_name(self.stem(component.name), self.output["format"], self.output["quantity"])

    def file_names(self, motion: Motion[ComponentFile]) -> list[str]:
        """Return the names of the motion's records, and of any scripts beside them."""
        names = map(self.record_name, motion.components)
        kind = self.output["format"], self.output["quantity"]
        return [own for name in names for own in file_names(name, *kind)]


def match_config(arguments: Mapping[str, Any], measure: str = "psa") -> Config:
    """Resolve the options of motions that are no suite. They have the names of `match_suite`'s."""
    options = Options(period_range=given_range(arguments), **_matching(arguments))
    target, vertical = arguments["target"], arguments.get("vertical_target")
    settings_of = partial(MatchSettings, in_hertz=arguments.get("frequency_range") is not None)
    settings = {"horizontal": settings_of(target, options.checked(target), measure)}
    if vertical is not None:
        settings["vertical"] = settings_of(vertical, options.checked(vertical))
    return Config(
        settings=settings,
        output=_output(arguments),
        reading=ReadOptions.of(arguments),
        preparation=_preparation(arguments, settings),
    )


def suite_config(arguments: Mapping[str, Any], selection: SelectionOptions | None = None) -> Config:
    """Resolve the arguments of `match_suite`, or refuse those that cannot work."""
    target = instance_of("target", arguments["target"], Target)
    criteria = {name: arguments.get(name) for name in CRITERIA}
    near_fault = true_or_false("near_fault", criteria["near_fault"])
    matching, output, reading = _matching(arguments), _output(arguments), ReadOptions.of(arguments)
    if reading.response is not None and not is_path(reading.response):
        raise WavematchError("For a suite, response must be the path of a StationXML file.")
    if selection is not None and matching.get("scale", "fit") != "fit":
        raise WavematchError(
            f"{named('select')} chooses the scales. Leave out {named('scale')}, or give "
            f"{named('max_scale')}."
        )
    mode = _mode(arguments["mode"], matching.get("method"), target)
    method = matching.setdefault("method", "scale" if mode.only_scales else Options.method)
    given_measure, margin = arguments["measure"], arguments["margin"]
    asked = Bounds.of(*map(criteria.get, BOUND_OPTIONS))
    plan = _plan(target, criteria, mode, output["quantity"], given_measure)
    target, vertical = plan.targets or (target, criteria["vertical_target"])
    bounds = asked.within(plan.bounds)
    measure = one_of("measure", given_measure or plan.measure, MEASURES)
    if method == "paper":
        _require_paper_can(mode, given_measure, near_fault)
        measure = "psa"
    preserving = method == "preserving"
    defaults = {"tolerance": mode.tolerance or plan.tolerance}
    matching = defaults | matching | (plan.options if preserving else {})
    matching = matching | ({"keep_pulse": True} if near_fault and preserving else {})

    hertz = speaks_of_frequencies(criteria["code"]) or criteria["frequency_range"] is not None

    def settings_of(
        own: Target, ends: Any, psd: Any, factor: float, **changes: Any
    ) -> MatchSettings:
        options = Options(period_range=ends, minimum_psd=psd if preserving else None, **matching)
        factor = float(factor if margin is None else _margin(margin, bounds))
        if mode.only_scales:
            # A single motion is not held to the bounds. The suite is raised until its mean is.
            factor = min(max(factor, bounds.low), bounds.high)
            changes |= dict.fromkeys(BOUND_OPTIONS)
        elif bounds.given:
            factor, high = bounds.aim(factor), None if math.isinf(bounds.high) else bounds.high
            changes |= {"at_least": bounds.low or None, "at_most": high, "margin": factor}
        if plan.min_pga and preserving:
            changes["min_pga"] = plan.min_pga * zero_period(own)
        options = replace(options, **changes).checked(own)
        return MatchSettings(
            own, options, margin=factor, in_hertz=hertz, rigid_period=plan.rigid_period
        )

    horizontal = settings_of(target, plan.period_range, plan.minimum_psd, plan.factor)
    settings = {"horizontal": replace(horizontal, measure=measure)}
    if vertical is not None:
        planned = plan.vertical_period_range, plan.vertical_minimum_psd, plan.vertical_factor
        settings["vertical"] = settings_of(vertical, *planned, keep_pulse=False)
    preparation = _preparation(arguments, settings)
    # These are there only if they are given.
    optional = {name: arguments.get(name) for name in (*ANY_CODE, "trim", "highpass")}
    repeated = (
        {name: _plain(value) for name, value in criteria.items() if name != "vertical_target"}
        | {"mode": mode.name, "measure": given_measure, "margin": margin}
        | {name: getattr(horizontal.options, name) for name in SHARED_OPTIONS}
        | {name: arguments[name] for name in ("format", "out_units", "quantity")}
        | {name: _plain(value) for name, value in reading.given.items()}
    )
    repeated = {name: value for name, value in repeated.items() if name not in optional}
    repeated |= {name: _plain(value) for name, value in without_none(optional).items()}
    balances = plan.balances_directions
    return Config(
        settings=settings,
        output=output,
        mode=mode,
        reading=reading,
        criteria=_check_options(criteria, mode, measure, horizontal),
        preparation=preparation,
        duration=plan.duration,
        max_dt=plan.max_dt,
        near_fault=near_fault,
        measure=given_measure,
        needs_pairs=bool(given_measure) or mode.joint or plan.needs_pairs,
        direction_periods=checked_periods(plan.period_range, target) if balances else None,
        selection=selection and _selection(selection, plan, criteria["code"]),
        arguments=repeated,
    )


def _check_options(
    criteria: dict[str, Any], mode: Mode, measure: str, settings: MatchSettings
) -> dict[str, Any] | None:
    """Return the keyword arguments of the suite's check, if it has one."""
    options = criteria | {"scaled": mode.only_scales, "computed": True}
    if criteria["code"] is not None:
        return options
    if criteria["at_least"] is None and criteria["at_most"] is None:
        return None
    if criteria["at_least"] is None and not mode.only_scales:
        # As in one match, a spectrum with only an upper bound must still reach its aim.
        options["at_least"] = round(settings.margin * (1 - settings.options.tolerance), 6)
    return options | {"measure": measure, "near_fault": False}


def _preparation(arguments: Mapping[str, Any], settings: dict[str, MatchSettings]) -> Preparation:
    preparation = Preparation.of(arguments)
    for own in settings.values():
        require_corner_below(preparation.highpass_hz or 0.0, own.options)
    return preparation


def _selection(selection: SelectionOptions, plan: Plan, code: str | None) -> SelectionOptions:
    """Return the options, held to the code's rules on counts and earthquakes."""
    if selection.count < plan.count:
        raise WavematchError(
            f"{code} needs at least {plan.count} motions, but {named('select')} is "
            f"{selection.count}."
        )
    most, given = plan.max_per_event, selection.filters.max_per_event
    if most is None:
        return selection
    if given is not None and given > most:
        raise WavematchError(
            f"{code} allows {most} motions from one earthquake, but {named('max_per_event')} is "
            f"{given}. Lower it, or leave it out."
        )
    return replace(selection, filters=replace(selection.filters, max_per_event=given or most))


def _plain(value: Any) -> Any:
    return str(value) if is_path(value) else np.asarray(value).tolist()


def _matching(arguments: Mapping[str, Any]) -> dict[str, Any]:
    return without_none({name: arguments.get(name) for name in SHARED_OPTIONS})


def _output(arguments: Mapping[str, Any]) -> dict[str, Any]:
    output = {"format": arguments["format"], "units": arguments.get("out_units")}
    output["quantity"] = arguments.get("quantity", "acceleration")
    output_unit(**output)
    return output


def _mode(name: str | None, method: str | None, target: Target) -> Mode:
    usual = scale.MODE if method == "scale" else each.MODE
    mode = MODES[one_of("mode", name or usual.name, MODES)]
    if method is not None and (method == "scale") != mode.only_scales:
        raise WavematchError(f"The mode {name!r} cannot use the method {method!r}. Leave one out.")
    if mode.scatter_tolerance and target.scatter is None:
        raise WavematchError(
            f"The mode {name!r} needs a target with scatter. Give its table a column sigma_ln, the "
            "standard deviation of ln PSA, or use a conditional spectrum."
        )
    return mode


def _require_paper_can(mode: Mode, measure: str | None, near_fault: bool) -> None:
    if near_fault:
        raise WavematchError(
            "Near a fault the pulses must be kept, which the method 'paper' cannot do. Use "
            "'preserving', or the mode 'scale'."
        )
    if mode.joint or measure not in (None, "psa"):
        raise WavematchError("The method 'paper' matches one component. Use 'preserving'.")


def _plan(
    target: Target, criteria: dict[str, Any], mode: Mode, quantity: str, measure: str | None
) -> Plan:
    if criteria["vertical_period_range"] is not None and criteria["vertical_target"] is None:
        raise WavematchError(
            "vertical_period_range= (--vertical-periods) needs vertical_target= "
            "(--vertical-target) too."
        )
    code, bounded = criteria["code"], any(criteria[name] is not None for name in BOUND_OPTIONS)
    if (code is not None or bounded) and quantity != "acceleration":
        raise WavematchError(
            f"A {'code' if code else 'bound'} is checked on the saved accelerations. Leave out "
            "quantity= (--quantity), and convert the suite afterwards."
        )
    if code is not None:
        plan = matching_plan(target, scaled=mode.only_scales, measure=measure, **criteria)
        if plan.judges_each and mode.joint:
            raise WavematchError(f"{code} judges each record, not the mean. Match each record.")
        return plan
    for name in _CODE_OPTIONS:
        if criteria[name] is not None:
            raise WavematchError(f"{named(name)} needs code= (--code).")
    if (period_range := given_range(criteria)) is None:
        raise WavematchError(
            "Give period_range= (--periods LOW HIGH), or code= (--code) to have the code set it."
        )
    return plain_plan(period_range, criteria["vertical_period_range"])


def _margin(margin: float, bounds: Bounds) -> float:
    if not _MARGINS[0] <= positive_number("margin", margin) <= _MARGINS[1]:
        raise WavematchError(
            f"margin is {margin:g}, but it multiplies the target and must be from {_MARGINS[0]:g} "
            f"to {_MARGINS[1]:g}. For 15% above the target, give 1.15."
        )
    if not bounds.low <= margin <= bounds.high:
        raise WavematchError(f"margin is {margin:g}, but the spectrum must be {bounds}.")
    return margin
