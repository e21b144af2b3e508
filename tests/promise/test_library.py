"""A program written against 1.0.0 finds every name, argument, attribute and shape."""

import subprocess
import sys
from importlib import import_module

import pytest

import wavematch as wm
from promise import examples, surface

SIGNATURES = surface.load("signatures")
NAMES = SIGNATURES.pop("names")
ATTRIBUTES = surface.load("attributes")


@pytest.fixture(scope="module")
def objects(workshop):
    return examples.objects()


@pytest.mark.parametrize("name", NAMES)
def test_names(name):
    module = import_module(name)
    lost = [n for n in NAMES[name].split() if n not in module.__all__ or not hasattr(module, n)]
    assert lost == []


@pytest.mark.parametrize(
    ("module", "name"), [(module, name) for module in SIGNATURES for name in SIGNATURES[module]]
)
def test_arguments(module, name):
    function = getattr(import_module(module), name)
    assert surface.signature_breaks(SIGNATURES[module][name], function) == []


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_attributes_and_shapes(objects, name):
    released = surface.from_text(ATTRIBUTES[name])
    assert surface.losses(released, surface.describe(objects[name], released)) == []


def test_the_arguments_of_methods(objects):
    assert surface.signature_breaks("periods", objects["Target"].psa_at) == []
    assert surface.signature_breaks("", objects["check"].as_dict) == []


def test_the_package_alone_gives_the_plots():
    code = "import wavematch; wavematch.plot.spectra"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_bad_input_is_a_value_error():
    assert issubclass(wm.WavematchError, ValueError)
    with pytest.raises(wm.WavematchError):
        wm.Record([0, 1, 0], -1, units="g")
