"""Every public name is in the reference and fully documented, and its examples run."""

import argparse
import dataclasses
import doctest
import inspect
import pkgutil
import re
from importlib.util import find_spec
from pathlib import Path

import pytest
from matplotlib import pyplot

import wavematch as wm
from wavematch import plot
from wavematch.cli.main import COMMANDS, build_parser
from wavematch.codes.parameters import parameters_of
from wavematch.codes.registry import CODES, SPECTRA
from wavematch.formats.registry import WRITERS

FOLDER = Path(__file__).parent.parent / "docs/reference"
PAGES = "".join(page.read_text("utf-8") for page in sorted(FOLDER.glob("*.md")))
LISTED = re.findall(r"^\.\. auto\w+:: wavematch(?:\.|::)([\w.]+)", PAGES, re.M)
PUBLIC = {name: getattr(wm, name) for name in wm.__all__ if name != "__version__"}
PUBLIC |= {f"plot.{name}": getattr(plot, name) for name in plot.__all__}
METHODS = {
    f"{name}.{key}": own
    for name, kind in PUBLIC.items()
    if inspect.isclass(kind)
    for key, own in inspect.getmembers(kind, inspect.isfunction)
    if not key.startswith("_")
}
DOCUMENTED = PUBLIC | METHODS
CALLED = {name: own for name, own in DOCUMENTED.items() if inspect.isfunction(own)}
CALLED |= {name: PUBLIC[name] for name in ("Record", "Target", "Oscillators")}
CLASSES = {name: pkgutil.resolve_name(f"wavematch.{name}") for name in LISTED}
CLASSES = {name: own for name, own in CLASSES.items() if inspect.isclass(own)}
NEEDS = {"from_obspy": "obspy", "to_obspy": "obspy", "conditional_spectrum": "pygmm"}


def sections(documented):
    parts = re.split(r"^([\w ]+)\n-{3,}\n", inspect.getdoc(documented), flags=re.M)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def described(documented, *headings):
    """Return the names in these sections that have a description under them."""
    text = "\n".join(sections(documented).get(heading, "") for heading in headings)
    entries = re.findall(r"^([*\w][\w, *]*?)(?: : .*)?\n {4}\S", text, re.M)
    return sorted(name.strip(" *") for entry in entries for name in entry.split(","))


def test_every_public_name_and_command_is_in_the_reference_once():
    assert [name for name in PUBLIC if LISTED.count(name) != 1] == []
    assert sorted(re.findall(r"\{command-help\} (\w+)", PAGES)) == sorted(COMMANDS)


@pytest.mark.parametrize("name", CALLED)
def test_the_parameters_and_the_result_are_documented(name):
    own = CALLED[name]
    signature = inspect.signature(own)
    wanted = sorted(signature.parameters.keys() - {"self"})
    assert described(own, "Parameters", "Other Parameters") == wanted
    returns = inspect.isfunction(own) and signature.return_annotation != "None"
    assert ("Returns" in sections(own)) == returns


@pytest.mark.parametrize("name", CLASSES)
def test_the_attributes_are_documented(name):
    kind = CLASSES[name]
    fields = (
        [own.name for own in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    )
    public = {key for key in fields or inspect.get_annotations(kind) if not key.startswith("_")}
    assert described(kind, "Attributes") == sorted(public)
    computed = (key for key in vars(kind).keys() - public if not key.startswith("_"))
    assert [key for key in computed if not getattr(kind, key).__doc__] == []


def test_every_class_within_a_result_is_in_the_reference():
    shown = {kind.__name__ for kind in CLASSES.values()}
    for own in *CLASSES.values(), *CALLED.values():
        typed = "".join(sections(own).get(heading, "") for heading in ("Attributes", "Returns"))
        types = " ".join(re.findall(r"^(?:[\w, ]+ : )?(\S.*)", typed, re.M))
        assert set(re.findall(r"(?<![.\w])[A-Z][a-z]\w+", types)) - {"None", "Path"} <= shown


def test_every_spectrum_code_and_format_is_described():
    notes = re.findall(r'^"(\w+)".*\n((?: {4}.*\n)+)', sections(wm.design_spectrum)["Notes"], re.M)
    named = {name: set(re.findall(r"`(\w+)`", text)) for name, text in notes}
    common = {"component", "damping"}
    assert named == {name: parameters_of(own).keys() - common for name, own in SPECTRA.items()}
    assert [name for name in CODES if f'"{name}"' not in wm.check.__doc__] == []
    assert [name for name in WRITERS if f'"{name}"' not in wm.write_record.__doc__] == []


@pytest.mark.filterwarnings("ignore:SelectableGroups:DeprecationWarning")  # ObsPy's, on import
@pytest.mark.parametrize("name", DOCUMENTED)
def test_the_example_runs(name, tmp_path, monkeypatch):
    if name in NEEDS and find_spec(NEEDS[name]) is None:
        pytest.skip(f"{NEEDS[name]} is not installed")
    monkeypatch.chdir(tmp_path)
    pyplot.switch_backend("agg")
    text, said = sections(DOCUMENTED[name])["Examples"], []
    examples = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples, out=said.append)
    pyplot.close("all")
    assert (outcome.failed, outcome.attempted > 1) == (0, True), "".join(said)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_has_help_of_its_own(command):
    (commands,) = (
        own for own in build_parser(command)._actions if isinstance(own, argparse._SubParsersAction)
    )
    helps = {own.dest: own.help or "" for own in commands.choices[command]._actions}
    assert [name for name, text in helps.items() if not re.match(r"(?!of |the same)\w", text)] == []
