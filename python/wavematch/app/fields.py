"""The fields of the forms. Spectra, codes, modes and formats come from their registries."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from ..codes.damping import DAMPING_MODELS
from ..codes.parameters import DESCRIPTIONS, Description
from ..codes.registry import CODES, SPECTRA
from ..errors import WavematchError
from ..formats.channel import LAYOUTS
from ..formats.export import QUANTITIES
from ..formats.registry import WRITERS
from ..matching.result import MEASURE_NAMES
from ..report.option_names import LABELS
from ..selection.conditional import conditional_spectrum
from ..selection.libraries.library import MECHANISMS
from ..units import UNITS
from ..workflow.modes import MODES
from .words import FORMATS, PARAMETERS

ACCELERATION_UNITS = [name for name, unit in UNITS.items() if unit.quantity == "acceleration"]
CONDITIONAL = "conditional"
# The spectrum's default is the design level, while its check, which comes with it, is for MCE_R.
_NO_DEFAULT = ("asce7.level",)
Form = Mapping[str, str]


@dataclass(frozen=True)
class Field:
    """One thing that a user enters. Its `kind` is that of the page's input.

    flag: of the command, which gets the value, times `scale` if that is a number.
    when: the field is shown, and counts, only if each of these fields has one of these values.
    fold: the heading that it is folded away under, unless it is needed for the common job.
    open_ends: what stands for the blank end of a range.
    """

    name: str
    label: str
    unit: str = ""
    kind: str = "number"
    flag: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    default: str = ""
    hint: str = ""
    required: bool = False
    when: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    fold: str = ""
    scale: float = 1.0
    open_ends: tuple[str, str] | None = None

    def value(self, form: Form) -> str:
        """Return what was typed or chosen."""
        return form.get(self.name, self.default).strip()

    def counts(self, form: Form) -> bool:
        """Return whether the field is shown."""
        return all(BY_NAME[name].value(form) in values for name, values in self.when.items())


def number_in(text: str) -> float:
    """Return the number that a user has typed."""
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    advice = " Write decimals with a point." if "," in text else ""
    raise WavematchError(f"{text.strip()!r:.40} is not a number.{advice}")


def _flagged(name: str, unit: str = "", kind: str = "number", **more: object) -> Field:
    """Return a field whose flag has its name."""
    return replace(Field(name, LABELS[name], unit, kind, f"--{name.replace('_', '-')}"), **more)  # type: ignore[arg-type]


def _plain(names: object, blank: str = "") -> dict[str, str]:
    return ({"": blank} if blank else {}) | {str(name): str(name) for name in names}  # type: ignore[attr-defined]


def _under(fold: str, when: Mapping[str, tuple[str, ...]], *fields: Field) -> list[Field]:
    return [replace(own, fold=fold, when={**when, **own.when}) for own in fields]


def _codes_with(option: str) -> dict[str, tuple[str, ...]]:
    return {"code": tuple(name for name, code in CODES.items() if option in code.options)}


def _parameters(
    owner: str, function: Callable[..., object], when: dict[str, tuple[str, ...]]
) -> Iterator[Field]:
    """Yield a field for each parameter of a spectrum or a model, named `owner.parameter`."""
    choices = DESCRIPTIONS.get(function, Description(owner, {})).choices
    for name, given in inspect.signature(function).parameters.items():
        if name in ("component", "damping"):
            continue
        words = PARAMETERS.get(f"{owner}.{name}") or PARAMETERS.get(name) or (name, "", False)
        required, usual = given.default is given.empty, given.default
        required |= f"{owner}.{name}" in _NO_DEFAULT
        usual = "" if required or usual is None else f"{usual}"
        own = Field(f"{owner}.{name}", *words[:2], required=required, when=when)
        if name in choices:
            listed = {str(key): PARAMETERS.get(f"={key}", (str(key),))[0] for key in choices[name]}
            blank = {} if usual else {"": "Choose" if required or words[2] else "None"}
            own = replace(own, kind="choice", choices=blank | listed, default=usual)
        elif "float" not in str(given.annotation):
            own = replace(own, kind="numbers" if "Array" in str(given.annotation) else "text")
        own = replace(own, hint=usual if own.kind != "choice" else "")
        yield own if required or words[2] else replace(own, fold="More about the spectrum")


def _target_fields() -> Iterator[Field]:
    sources = {"code": "A code's spectrum", "file": "A file", "pasted": "Two pasted columns"}
    sources[CONDITIONAL] = "A conditional spectrum"
    yield Field("source", "The target is", kind="choice", choices=sources, default="code")
    titles = {name: DESCRIPTIONS.get(own, (name,))[0] for name, own in SPECTRA.items()}
    titles = {"": "Choose"} | dict(sorted(titles.items(), key=lambda item: item[1]))
    coded, tabled = {"source": ("code",)}, {"source": ("file", "pasted")}
    yield Field("spectrum", "Spectrum", kind="choice", choices=titles, required=True, when=coded)
    for name, spectrum in SPECTRA.items():
        yield from _parameters(name, spectrum, coded | {"spectrum": (name,)})
    yield from _parameters(CONDITIONAL, conditional_spectrum, {"source": (CONDITIONAL,)})
    yield Field("target_file", "File", kind="file", required=True, when={"source": ("file",)})
    hint = "Periods in s, and accelerations, with their headings if they have any"
    yield Field(
        "pasted", "Columns", kind="lines", hint=hint, required=True, when={"source": ("pasted",)}
    )
    units = _plain(ACCELERATION_UNITS, "As its heading states")
    yield _flagged("target_units", kind="choice", choices=units, when=tabled)
    yield from _under(
        "More about the table",
        tabled,
        _flagged("target_spectrum", kind="text"),
        _flagged(
            "target_axis",
            kind="choice",
            choices=_plain(("period", "frequency"), "What its heading states"),
        ),
        _flagged("target_damping", "%", "numbers", scale=0.01, hint="5"),
        _flagged("target_sheet", kind="text"),
        _flagged(
            "interpolation",
            kind="choice",
            choices={
                "": "As usual for it",
                "loglog": "Straight on log axes",
                "linear": "Straight on linear axes",
            },
        ),
    )
    verticals = {"": "The code's, if it has one and every motion has a vertical"}
    verticals |= {
        "code": "The code's vertical spectrum",
        "file": "A file",
        "none": "Leave verticals out",
    }
    models = _plain(DAMPING_MODELS, "The spectrum's own rule")
    yield from _under(
        "Verticals and dampings",
        {},
        Field("vertical", "Vertical target", kind="choice", choices=verticals),
        Field(
            "vertical_file", "Its file", kind="file", required=True, when={"vertical": ("file",)}
        ),
        _flagged("damping", "%", "numbers", scale=0.01, hint="5, or several: 2 5 10"),
        Field("damping_model", "From 5% to other dampings by", kind="choice", choices=models),
        *(
            own
            for name, model in DAMPING_MODELS.items()
            for own in _parameters(f"model-{name}", model, {"damping_model": (name,)})
        ),
    )


def _match_fields() -> Iterator[Field]:
    codes = {"": "None: only fit a range"} | {name: code.title for name, code in CODES.items()}
    yield _flagged("code", kind="choice", choices=codes)
    yield _flagged(
        "structure_periods",
        "s",
        "numbers",
        hint="One for each direction: 1.0 1.2",
        required=True,
        when=_codes_with("structure_periods"),
    )
    yield _flagged("near_fault", kind="switch", when=_codes_with("near_fault"))
    # Such a code has a range of its own, or works it out from the structure.
    ranged = {
        name for name, code in CODES.items() if code.for_table or "period_range" not in code.options
    }
    ranged |= set(_codes_with("structure_periods")["code"])
    uncoded = {"code": ("", *(name for name in CODES if name not in ranged))}
    on_table = {"code": tuple(name for name, code in CODES.items() if code.for_table)}
    limits = (
        _flagged("max_displacement", "m"),
        _flagged("max_velocity", "m/s"),
    )
    yield from (
        replace(
            own, name=f"table.{own.name}", label=f"The table's {own.label.lower()}", when=on_table
        )
        for own in limits
    )
    axes = {"": "Periods", "hz": "Frequencies"}
    yield Field("range_in", "The range to fit is in", kind="choice", choices=axes, when=uncoded)
    yield _flagged("periods", "s", "range", required=True, when=uncoded | {"range_in": ("",)})
    yield _flagged(
        "frequencies",
        "Hz",
        "range",
        required=True,
        when=uncoded | {"range_in": ("hz",)},
    )
    modes = {name: mode.words.capitalize() for name, mode in MODES.items()}
    yield _flagged("mode", kind="choice", choices=modes, default=next(iter(MODES)))
    yield Field("choose", "Choose the best of my records", kind="switch")
    choosing = {"choose": ("on",)}
    yield _flagged("select", default="11", required=True, when=choosing)
    yield _flagged("max_scale", default="4", when=choosing)
    ends, pulses = (
        ("0", "inf"),
        {"": "Any", "--pulse": "Only with a pulse", "--no-pulse": "Only without"},
    )
    yield from _under(
        "Which records may be chosen",
        choosing,
        _flagged("magnitude", kind="range", open_ends=ends),
        _flagged("distance", "km", "range", open_ends=ends),
        _flagged("vs30", "m/s", "range", open_ends=ends),
        _flagged("duration", "s", "range", open_ends=ends),
        _flagged("mechanism", kind="choice", choices=_plain(MECHANISMS, "Any")),
        _flagged("max_per_event"),
        Field("pulse", "Velocity pulses", kind="choice", choices=pulses),
        _flagged("pulses"),
        _flagged("pulse_periods", "s", "range", open_ends=ends),
        _flagged("ignore_usable_periods", kind="switch"),
        _flagged("ranking", kind="switch"),
    )
    others = {"code": ("", *(name for name in CODES if name not in on_table["code"]))}
    yield from _under(
        "Bounds, limits and filters",
        {},
        _flagged("at_least", hint="Such as 1"),
        _flagged("at_most", hint="Such as 1.3"),
        *(replace(own, when=others) for own in limits),
        Field(
            "table.frequencies",
            "Frequencies, in place of the code's",
            "Hz",
            "range",
            "--frequencies",
            when=on_table,
        ),
        _flagged("trim", "s", "range"),
        _flagged("highpass", "Hz"),
    )
    yield from _under(
        "More about the fit",
        {},
        Field(
            "code_periods",
            "Periods, in place of the code's",
            "s",
            "range",
            "--periods",
            when=_codes_with("structure_periods"),
        ),
        _flagged("vertical_periods", "s", "range"),
        _flagged(
            "measure",
            kind="choice",
            choices={"": "The code's, or RotD100"} | MEASURE_NAMES,
        ),
        _flagged("margin", hint="The code's, or 1"),
        _flagged("tolerance", "%", scale=0.01, hint="The code's, or 10"),
        _flagged("closeness", hint="1; more is closer and fits less"),
        _flagged("scale", hint="Fitted"),
        _flagged("keep_pulse", kind="switch"),
        _flagged("no_keep_damage", kind="switch"),
        _flagged(
            "target_psd",
            kind="file",
            when=_codes_with("target_psd"),
        ),
        _flagged(
            "vertical_target_psd",
            kind="file",
            when=_codes_with("vertical_target_psd"),
        ),
        _flagged("title", kind="text"),
    )


STEPS = {
    "records": _under(
        "More about reading the files",
        {},
        _flagged(
            "layout",
            kind="choice",
            choices=_plain(LAYOUTS, "What the file shows"),
        ),
        _flagged("sheet", kind="text"),
        _flagged("sensitivity", "counts per m/s²"),
    ),
    "target": list(_target_fields()),
    "match": list(_match_fields()),
    "export": [
        _flagged(
            "format",
            kind="choice",
            choices={name: FORMATS.get(name, name) for name in WRITERS},
            default="at2",
        ),
        _flagged(
            "quantity",
            kind="choice",
            choices={own: own.capitalize() for own in QUANTITIES},
            default=QUANTITIES[0],
        ),
        _flagged("out_units", kind="choice", choices=_plain(UNITS, "The format's usual ones")),
    ],
}
BY_NAME = {own.name: own for fields in STEPS.values() for own in fields}
