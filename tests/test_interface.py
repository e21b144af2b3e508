"""What is exported."""

import inspect
import re
from pathlib import Path

import pytest

import wavematch as wm

MANUAL = (Path(__file__).parent.parent / "docs/interfaces.md").read_text("utf-8")


def test_the_manual_lists_exactly_the_public_names():
    table = MANUAL.partition("## Python")[2].partition("###")[0]
    listed = re.findall(r"`(\w+)", "".join(re.findall(r"^\|[^|]*\|", table, re.M)))
    assert sorted(listed) == sorted(wm.__all__) == dir(wm)


@pytest.mark.parametrize("name", sorted(set(wm.__all__) - {"__version__"}))
def test_each_public_name_loads_and_is_documented(name):
    assert getattr(wm, name).__name__ == name
    assert inspect.getdoc(getattr(wm, name))
