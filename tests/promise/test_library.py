"""A program written against any release finds every name, argument, attribute and shape."""

import subprocess
import sys
from importlib import import_module

import pytest

import wavematch as wm
from promise import examples, surface

SIGNATURES = surface.load("signatures")
NAMES = {release: SIGNATURES.pop((release, "names")) for release in surface.RELEASES}
ATTRIBUTES = surface.load("attributes")


@pytest.fixture(scope="module")
def objects(workshop):
    return examples.objects()


@pytest.mark.parametrize(("release", "name"), [(r, name) for r in NAMES for name in NAMES[r]])
def test_names(release, name):
    module, names = import_module(name), NAMES[release][name].split()
    assert [n for n in names if n not in module.__all__ or not hasattr(module, n)] == []


@pytest.mark.parametrize(
    ("release", "module", "name"), [(*key, name) for key in SIGNATURES for name in SIGNATURES[key]]
)
def test_arguments(release, module, name):
    function = getattr(import_module(module), name)
    assert surface.signature_breaks(SIGNATURES[release, module][name], function) == []


@pytest.mark.parametrize(("release", "name"), ATTRIBUTES)
def test_attributes_and_shapes(objects, release, name):
    released = surface.from_text(ATTRIBUTES[release, name])
    assert surface.losses(released, surface.describe(objects[name], released)) == []


def test_the_arguments_of_methods(objects):
    assert surface.signature_breaks("periods", objects["Target"].psa_at) == []
    assert surface.signature_breaks("", objects["check"].as_dict) == []
    assert surface.signature_breaks("periods", objects["Target"].scatter_at) == []
    assert surface.signature_breaks("path * overwrite=False", objects["select"].write) == []
    for name, released in {
        "psa": "acc * threads=None",
        "rotd": "h1 h2 * percentile=50 threads=None",
        "gradient": "acc weights * threads=None",
    }.items():
        assert surface.signature_breaks(released, getattr(objects["Oscillators"], name)) == []


def test_the_package_alone_gives_the_plots():
    code = "import wavematch; wavematch.plot.spectra"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_bad_input_is_a_value_error():
    assert issubclass(wm.WavematchError, ValueError)
    with pytest.raises(wm.WavematchError):
        wm.Record([0, 1, 0], -1, units="g")
