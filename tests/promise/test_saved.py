"""What 1.0.0 saved still opens and checks, and a rerun over it loses nothing."""

import hashlib
import json
from pathlib import Path

import numpy as np
import pytest

import wavematch as wm
from promise import examples, surface


def read(path):
    return json.loads(Path(path).read_bytes())


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def summaries():
    return [read(path) for path in sorted(Path("suite/summaries").glob("*.json"))]


def target_of(table):
    spectrum = table["periods_s"], table["psa_m_s2"], table["damping"]
    return wm.Target(*spectrum, units="m/s2", interpolation=table["interpolation"])


def assert_one_whole_suite():
    """Each record has one summary with its hash, and this release stands behind them all."""
    owned = {name: digest for each in summaries() for name, digest in each["files"].items()}
    assert owned
    assert {path.name for path in Path("suite").glob("*.AT2")} == set(owned)
    for name, digest in owned.items():
        assert hashlib.sha256(Path("suite", name).read_bytes()).hexdigest() == digest
    suite = read("suite/suite.json")
    assert {r["file"]: r["sha256"] for m in suite["motions"] for r in m["records"]} == owned
    assert {each["wavematch_version"] for each in [suite, *summaries()]} == {wm.__version__}


def test_the_records_hold_the_spectra_that_their_summaries_give(saved):
    assert len(summaries()) == 3
    for summary in summaries():
        (match,) = summary["matches"]
        records = [wm.read_record(Path("suite", each["file"])) for each in match["records"]]
        h1, h2 = (wm.response_spectrum(each, match["periods_s"]).psa for each in records)
        np.testing.assert_allclose(np.sqrt(h1 * h2), match["psa_m_s2"][0], rtol=1e-4)


def test_the_suite_checks_as_it_did(saved):
    before = contents(saved)
    status, text = surface.run(examples.SAVED_CHECK)
    old, new = read("check.json"), json.loads(text)
    assert (status, new["motions"]) == (0, old["motions"])
    assert all(each in new["inputs"] for each in old["inputs"])
    achieved = {rule["name"]: rule["achieved"] for rule in new["rules"]}
    for rule in old["rules"]:
        assert achieved[rule["name"]] == pytest.approx(rule["achieved"], rel=0.01)
    assert contents(saved) == before


def test_a_motions_summary_is_enough_to_match_it_again(saved):
    (match,) = read("motion/quake0_H1_matched.json")["matches"]
    seed = match["records"][0]["input"]
    record = wm.read_record(seed["path"], **seed["reading"])
    again = wm.match(record, target_of(match["target"]), **match["options"])
    assert again.converged
    assert again.scale == pytest.approx(match["scale"], rel=0.01)


def test_a_suites_summary_is_enough_to_run_it_again(saved):
    old = read("suite/suite.json")
    target = target_of(old["horizontal"]["target"])
    again = wm.match_suite("seeds", target, out="again", threads=1, **old["options"])
    assert [each.name for each in again.motions] == [each["name"] for each in old["motions"]]
    assert again.passed
    now = surface.describe_json(read("again/suite.json"))
    assert surface.losses(surface.describe_json(old), now) == []


@pytest.mark.parametrize(
    "command",
    [
        examples.SAVED_SUITE,
        f"{examples.SAVED_SUITE} --mode scale",
        examples.SAVED_SUITE.replace("seeds", examples.PAIR),
    ],
    ids=["the same", "another mode", "fewer motions"],
)
def test_a_rerun_loses_nothing(saved, command):
    Path("suite/notes.md").write_text("The engineer's own notes.\n")
    before = contents(saved)
    assert surface.run(command)[0] in (0, 1)
    after = contents(saved)
    for path, data in before.items():
        places = [path]
        if path.is_relative_to(saved / "suite") and path.name != "notes.md":
            places.append(saved / "suite/replaced/1" / path.relative_to(saved / "suite"))
        assert data in map(after.get, places), path
    assert_one_whole_suite()


def test_a_match_does_not_replace_a_saved_one_unasked(saved):
    before = contents(saved)
    assert surface.run(examples.SAVED_MOTION)[0] == 2
    assert contents(saved) == before
