"""What is exported, and which way imports point."""

import ast
import inspect
import re
from pathlib import Path

import pytest

import wavematch as wm

PACKAGE = Path(wm.__file__).parent
MANUAL = (Path(__file__).parent.parent / "docs/interfaces.md").read_text("utf-8")
# A layer imports only from those before it. Modules that are not named here come first.
LAYERS = ["matching", "codes", "formats", "suites", "report", "plot", "cli", "__main__", "__init__"]


def layer(name):
    return LAYERS.index(name) if name in LAYERS else -1


def test_the_manual_lists_exactly_the_public_names():
    table = MANUAL.partition("## Python")[2].partition("###")[0]
    listed = re.findall(r"`(\w+)", "".join(re.findall(r"^\|[^|]*\|", table, re.M)))
    assert sorted(listed) == sorted(wm.__all__) == dir(wm)


@pytest.mark.parametrize("name", sorted(set(wm.__all__) - {"__version__"}))
def test_each_public_name_loads_and_is_documented(name):
    assert getattr(wm, name).__name__ == name
    assert inspect.getdoc(getattr(wm, name))


def test_imports_point_one_way():
    upward = []
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                imported = (node.module or node.names[0].name).partition(".")[0]
                if layer(imported) > layer(parts[0]):
                    upward.append(f"{'/'.join(parts)} imports {imported}")
    assert upward == []
