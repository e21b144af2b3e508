"""A build uses what its machine has, and a wheel holds only what Python needs."""

from importlib import metadata
from pathlib import Path

import pytest
from numpy._core._multiarray_umath import __cpu_features__ as features

import wavematch as wm
from wavematch import _core


@pytest.mark.parametrize(
    ("name", "needs"), [("avx2", ["AVX2", "FMA3"]), ("neon", ["ASIMD"])], ids=["avx2", "neon"]
)
def test_the_core_has_the_vector_instructions_that_numpy_finds(name, needs):
    assert (name in _core.instruction_sets()) == all(features.get(need) for need in needs)


def test_the_threads_asked_for_are_used_with_or_without_openmp():
    assert _core.team_size(100, 3) == 3


def test_the_wheel_holds_no_headers_or_static_library():
    site = Path(wm.__file__).parent.parent
    installed = list(metadata.distributions(name="wavematch", path=[str(site)]))
    if not installed:
        pytest.skip("wavematch is not installed from a wheel")
    files = installed[0].files
    assert any(file.name.startswith("_core.") and file.suffix in (".so", ".pyd") for file in files)
    assert [file for file in files if file.suffix in (".hpp", ".a", ".lib", ".cmake")] == []
