"""What 1.0.0 saved still opens and checks, and a rerun over it loses nothing."""

import hashlib
import json
from pathlib import Path

import pytest

from promise import examples
from promise.surface import run


def read(path):
    return json.loads(Path(path).read_bytes())


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def assert_whole(folder):
    """Each summary's records are beside it, and have its hashes."""
    summaries = [read(path) for path in Path(folder).glob("summaries/*.json")]
    assert summaries
    for summary in summaries:
        for name, digest in summary["files"].items():
            assert hashlib.sha256(Path(folder, name).read_bytes()).hexdigest() == digest


def test_the_suite_opens(saved):
    assert_whole("suite")


def test_the_suite_checks(saved):
    status, text = run(examples.SAVED_CHECK)
    assert status == 0
    assert json.loads(text)["motions"] == read("check.json")["motions"]


@pytest.mark.parametrize("change", ["", "--mode scale"])
def test_a_rerun_loses_nothing(saved, change):
    before = contents(saved)
    assert run(examples.SAVED_SUITE, change)[0] in (0, 1)
    after = set(contents(saved).values())
    assert [path for path, data in before.items() if data not in after] == []
    assert_whole("suite")
