"""The flags that name a target: a code's spectrum, a file, or a record's own spectrum."""

from __future__ import annotations

import argparse
import inspect
import os
import re
import textwrap
import warnings
from typing import Any, NamedTuple

from ...codes.damping import DAMPING_MODELS, DEFAULT_MODEL, REFERENCE, scale_damping
from ...codes.parameters import checked_parameters, parameters_of
from ...codes.registry import SPECTRA, SPECTRUM_EXAMPLES, design_spectrum
from ...errors import WavematchError, unknown_name
from ...formats.channel import ReadOptions
from ...formats.file_spectrum import TargetOptions
from ...formats.files import as_path, read_bytes
from ...formats.records import parse_record
from ...formats.source import Source
from ...formats.targets import target_in
from ...inputs.saved_files import as_saved
from ...measures.plausibility import HORIZONTAL_MODEL, has_horizontal_model, record_warnings
from ...measures.spectrum import target_from_record
from ...selection.conditional import conditional_spectrum
from ...target import Target, kind_of
from ...validation import one_of
from ..output import print_warning
from .reading_flags import add_target_file_arguments, target_file_options

_RECORD, _CONDITIONAL = "record:", "conditional"
_SCENARIO = {_CONDITIONAL: "period=1,epsilon=1,magnitude=7,rjb=15,vs30=400,mechanism=reverse"}
# Two letters or more, so that a Windows drive is no name.
_NAMED = re.compile(r"[\w-]{2,}(:.*|[ ,].*=.*)?", re.DOTALL)


class Targets(NamedTuple):
    """The targets that the flags name, and the files that they were read from."""

    target: Target
    vertical_target: Target | None
    paths: tuple[str, ...]


def add_target_arguments(
    parser: argparse.ArgumentParser, *, required: bool = True, damping: bool = True
) -> None:
    """Add --target, --vertical-target, the flags for their files, and those for `damping`."""
    add = parser.add_argument_group("the target", _target_forms()).add_argument
    add(
        "--target",
        required=required,
        help="the horizontal target, in one of the forms above",
    )
    add(
        "--vertical-target",
        metavar="TARGET",
        help="the target for vertical components; for a code's spectrum, give the same words "
        "as for --target",
    )
    add(
        "--vertical-target-spectrum",
        metavar="NAME",
        help="the spectrum to read, if the vertical target's file has several",
    )
    if damping:
        add(
            "--damping",
            type=float,
            nargs="+",
            metavar="RATIO",
            help="the damping ratios to fit, such as 0.05 0.1 for 5%% and 10%% (default: the "
            "target's own)",
        )
        add(
            "--damping-model",
            metavar="MODEL",
            help="how the 5%% spectrum is converted to a damping that the target lacks: "
            f"{DEFAULT_MODEL}, asce41, or rezaeian2014:magnitude=7,distance=10 (default: the "
            f"code's own rule, or else {DEFAULT_MODEL})",
        )
    else:
        parser.set_defaults(damping=None, damping_model=None)
    add_target_file_arguments(parser)


def _target_forms() -> str:
    """Return the ways to write a target, with every spectrum's keys."""
    lines = [
        "A target is a file, such as site.csv; or record:FILE, for a record's own",
        "spectrum; or a spectrum's name with its values, such as",
        "",
        *(f'  "{name}:{text}"' for name, text in (SPECTRUM_EXAMPLES | _SCENARIO).items()),
        "",
        "PowerShell needs the quotes. Accelerations are in g, periods in s and",
        "distances in km. The keys are these; those in brackets are not always needed.",
        "",
    ]
    for name, spectrum in (SPECTRA | {_CONDITIONAL: conditional_spectrum}).items():
        keys = inspect.signature(spectrum).parameters
        needed = [key for key, own in keys.items() if own.default is own.empty]
        others = [key for key in keys if key not in (*needed, "component", "damping")]
        text = " ".join([", ".join(needed), *[f"[{', '.join(others)}]"] * bool(others)])
        lines += textwrap.wrap(text, 78, initial_indent=f"  {name:<19}", subsequent_indent=" " * 21)
    return "\n".join(lines)


def read_targets(args: argparse.Namespace) -> Targets:
    """Return the targets of the parsed flags. `args.target` must be given."""
    target, vertical, paths = given_targets(args)
    if target is None:
        raise WavematchError("Give --target.")
    return Targets(target, vertical, paths)


def given_targets(args: argparse.Namespace) -> tuple[Target | None, Target | None, tuple[str, ...]]:
    """Return what `read_targets` does, where either target may be left out."""
    if args.damping_model is not None and args.damping is None:
        raise WavematchError("--damping-model needs --damping, with the dampings to scale to.")
    options = target_file_options(args)
    texts = [text for text in (args.target, args.vertical_target) if text is not None]
    if options and all(_is_design_spectrum(text) for text in texts):
        flag = next(iter(options))
        flag = flag if flag == "interpolation" else f"target-{flag}"
        cause = "the target is a code's" if texts else "no --target is given"
        raise WavematchError(f"--{flag} is for a target's file, but {cause}.")
    target = None if args.target is None else _target(args.target, "horizontal", options, args)
    vertical = None
    if args.vertical_target is not None:
        options = options | {"spectrum": args.vertical_target_spectrum}
        try:
            vertical = _target(args.vertical_target, "vertical", options, args)
        except WavematchError as error:
            text = str(error).replace("--target-spectrum", "--vertical-target-spectrum")
            raise WavematchError(f"--vertical-target: {text}") from None
    elif args.vertical_target_spectrum is not None:
        raise WavematchError("--vertical-target-spectrum needs --vertical-target, with the file.")
    paths = [text.removeprefix(_RECORD) for text in texts if not _is_design_spectrum(text)]
    return target, vertical, tuple(dict.fromkeys(paths))


def _is_design_spectrum(text: str) -> bool:
    return bool(_NAMED.fullmatch(text)) and not (text.startswith(_RECORD) or os.path.lexists(text))


def _target(text: str, component: str, options: dict[str, Any], args: argparse.Namespace) -> Target:
    wanted = args.damping[0] if args.damping and len(args.damping) == 1 else args.damping
    own = REFERENCE if wanted is None or args.damping_model else wanted
    if _is_design_spectrum(text):
        target = _design_spectrum(text, component, own)
    elif text.startswith(_RECORD):
        target = _record_spectrum(text.removeprefix(_RECORD), options, own)
    else:
        reading = target_in(Source(text, read_bytes(text)), TargetOptions(**options))
        for note in reading.notes:
            print_warning(f"{text}: {note}")
        target = reading.target
    if wanted is None:
        return target
    model, parameters = _named(args.damping_model or DEFAULT_MODEL)
    one_of("damping model", model, DAMPING_MODELS)
    if reserved := {"target", "damping", "model"} & set(parameters):
        raise unknown_name(
            f"{model} parameter", min(reserved), parameters_of(DAMPING_MODELS[model])
        )
    scaled = scale_damping(target, wanted, model=model, **parameters)
    # A target that is known to be vertical carries this warning into the result by itself.
    if component == "vertical" != kind_of(scaled).direction and has_horizontal_model(scaled):
        print_warning(HORIZONTAL_MODEL)
    return scaled


def _design_spectrum(text: str, component: str, damping: Any) -> Target:
    name = text.partition(":")[0].lower()
    if name not in (*SPECTRA, _CONDITIONAL):
        error = unknown_name("target", name, [*SPECTRA, _CONDITIONAL, "record"])
        raise WavematchError(
            f"{error} A colon goes before the parameters. There is no file {text!r} either."
        )
    parameters = _named(text)[1]
    if "damping" in parameters:
        raise WavematchError(f"Give the damping with --damping, not in {text!r}.")
    if name == _CONDITIONAL:
        return _conditional(component, parameters)
    return design_spectrum(name, damping=damping, **{"component": component} | parameters)


def _conditional(component: str, parameters: dict[str, Any]) -> Target:
    if component == "vertical":
        raise WavematchError(
            "A conditional spectrum comes from models of horizontal motion. Give the vertical "
            "target as a file."
        )
    checked = checked_parameters(_CONDITIONAL, conditional_spectrum, parameters)
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        target = conditional_spectrum(**checked)
    for text in dict.fromkeys(str(each.message) for each in caught):
        print_warning(text)
    return target


def _record_spectrum(path: str, options: dict[str, Any], damping: Any) -> Target:
    given = {"units": options.get("units"), "sheet": options.get("sheet")}
    try:
        reading = as_saved(
            as_path(path), ReadOptions.of(given | {"channel": options.get("spectrum")})
        )
        record = parse_record(path, read_bytes(path), **reading.given)
    except WavematchError as error:
        # The reader names the flags of the seed, which do not apply to a target.
        text = str(error).replace("--units", "--target-units")
        raise WavematchError(text.replace("--channel", "--target-spectrum")) from None
    for text in record_warnings(record):
        print_warning(f"{_RECORD}{path}: {text}")
    return target_from_record(record, damping=damping)


def _named(text: str) -> tuple[str, dict[str, Any]]:
    """Split `name:key=value,key=value`. A value that is a list has spaces between its numbers."""
    name, _, rest = text.partition(":")
    parameters: dict[str, Any] = {}
    for item in filter(None, map(str.strip, rest.split(","))):
        key, equals, value = (part.strip() for part in item.partition("="))
        if not (key and equals and value):
            raise WavematchError(
                f"In {text!r}, {item!r} is not NAME=VALUE. Put commas between parameters, and "
                "write decimals with a point."
            )
        if key.lower() in parameters:
            raise WavematchError(f"In {text!r}, {key} is given twice.")
        parameters[key.lower()] = _value(value)
    return name.strip().lower(), parameters


def _value(text: str) -> float | list[float] | str:
    try:
        numbers = [float(word) for word in text.split()]
    except ValueError:
        return text.lower()
    return numbers[0] if len(numbers) == 1 else numbers
