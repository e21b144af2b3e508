"""`match_suite` chooses its records and reads a flatfile, as the command does."""

import re

import pytest

import wavematch as wm
from selection.libraries import spectra, write_flatfile
from wavematch.cli.main import main
from workflow.seeds import contents, write_pairs

TARGET = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
QUICK = {"period_range": (0.2, 1), "mode": "scale", "threads": 1}


@pytest.fixture(autouse=True)
def library(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_pairs(tmp_path / "seeds", 4)
    write_flatfile(tmp_path / "flat.csv", spectra(4), magnitude=[5.5, 6.1, 6.6, 7.2])


def test_the_function_and_the_command_save_the_same():
    choice = {"count": 2, "magnitude": (6.5, None)}
    suite = wm.match_suite("seeds", TARGET, out="one", flatfile="flat.csv", select=choice, **QUICK)
    assert sorted(motion.seed["magnitude"] for motion in suite.motions) == [6.6, 7.2]
    typed = (
        "suite seeds --target eurocode8:ag=0.3,ground=C --periods 0.2 1 --mode scale --select 2 "
        "--magnitude 6.5 inf --flatfile flat.csv --no-report --threads 1 --out two"
    )
    main(typed.split())
    assert contents("one") == contents("two")


@pytest.mark.parametrize(
    ("select", "message"),
    [
        (11, "dictionary with a count"),
        ({"max_scale": 4}, "dictionary with a count"),
        ({"count": 2, "max_scal": 4}, "Did you mean 'max_scale'"),
        ({"count": 2, "flatfile": "flat.csv"}, "Unknown key of select 'flatfile'"),
    ],
)
def test_a_wrong_choice_is_refused(select, message):
    with pytest.raises(wm.WavematchError, match=message):
        wm.match_suite("seeds", TARGET, out="out", select=select, **QUICK)


@pytest.mark.parametrize("again", [{"select": {"count": 1}}, {"flatfile": "flat.csv"}])
def test_a_selection_is_not_chosen_from_again(again):
    chosen = wm.select("seeds", TARGET, period_range=(0.2, 1), count=2, ranking=True)
    with pytest.raises(wm.WavematchError, match="chosen already"):
        wm.match_suite(chosen, TARGET, out="out", **again, **QUICK)


def test_a_warning_of_too_few_candidates_says_what_removed_how_many(tmp_path):
    wm.write_record(wm.synthetic_record(duration=10, dt=0.02), "singles/usual.AT2")
    for number in 1, 2:
        seed = wm.synthetic_record(seed=number, duration=10, dt=0.02)
        wm.write_record(wm.Record(seed.acc / 100, 0.02, units="m/s2"), f"singles/weak{number}.AT2")
    # The step of 0.02 s is too coarse for this range, so the one record that is left is flawed.
    chosen = wm.select("singles", TARGET, period_range=(0.03, 1), count=1, max_scale=8)
    said = r"Of the library's 3 records, max_scale= \(--max-scale\) removed 2\. Allow more"
    assert re.search(said, " ".join(chosen.warnings))
