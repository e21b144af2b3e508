"""Unusual paths, in our own tables and in zips."""

import csv
import re
import sys
import zipfile
from pathlib import Path

import pytest

import wavematch as wm
from wavematch.cli.main import main

TARGET = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
RANGE = {"period_range": (0.2, 1)}
FIT = "--target eurocode8:ag=0.3,ground=C --periods 0.2 1 --threads 1"
YEAR = "records\uff08\uff12\uff10\uff12\uff14\uff09"
PLAIN = [YEAR, "two  spaces", "a\u3000b\xa0c", "a\uff0cb", "a, b; c", "=1+1", "-a", "@a", "50%20"]
ESCAPED = ["a;=1", "a\uff02b", "a\u200bb"]
if sys.platform == "linux":
    PLAIN += ['a "b"', " a"]
    ESCAPED += ["a\nb", "a\tb", "a\\b", "file:a"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rows_of(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.mark.parametrize("name", PLAIN + ESCAPED)
def test_a_table_gives_its_paths_back(name):
    seed = Path(name, "quake\uff11.AT2")
    wm.write_record(wm.synthetic_record(duration=8, dt=0.02), seed)
    wm.write_record(wm.synthetic_record(seed=5), "records(2024)/quake1.AT2")
    wm.select(name, TARGET, count=1, ranking=True, **RANGE).write("chosen.csv")
    first = wm.match_suite("chosen.csv", TARGET, mode="scale", out="one", **RANGE)
    again = wm.match_suite("one/motions.csv", TARGET, mode="scale", out="two", **RANGE)
    assert first.motions[0].records[0].input == seed
    assert again.motions[0].records[0].input == first.motions[0].records[0].path
    (chosen,), (saved,) = rows_of("chosen.csv"), rows_of("one/motions.csv")
    for cell in chosen["h1"], saved["h1_source"]:
        assert not re.search(r'(^|;)[ "]*[=+@-]', cell)
        assert (Path(cell) == seed) == (name in PLAIN)


def test_a_path_that_was_typed_in_full_width_still_finds_its_ascii_file():
    wm.write_record(wm.synthetic_record(duration=8, dt=0.02), "records(2024)/a.AT2")
    Path("suite.csv").write_text(f"name,h1\na,{YEAR}/a.AT2\n", "utf-8")
    result = wm.match_suite("suite.csv", TARGET, mode="scale", out="one", **RANGE)
    assert result.motions[0].records[0].input == Path("records(2024)/a.AT2")


@pytest.mark.parametrize(
    "words",
    [
        f"suite a.zip {FIT} --out out",
        f"suite a.zip {FIT} --select 1 --out out",
        f"select a.zip {FIT} --count 1",
        "check a.zip --code eurocode8 --target eurocode8:ag=0.3,ground=C --structure-periods 1",
        "info a.zip",
        "spectrum a.zip",
        "convert a.zip --out out",
        "convert b.AT2 --out LONG",
        f"select b.AT2 {FIT} --count 1 --out LONG.csv",
        f"suite b.AT2 {FIT} --out LONG",
    ],
)
def test_a_path_that_is_too_long_is_an_error(words, capsys):
    long = ("folder" * 40 + "/") * 140 + "a.AT2"  # Windows allows up to 32,767 characters.
    wm.write_record(wm.synthetic_record(duration=8, dt=0.02), "b.AT2")
    with zipfile.ZipFile("a.zip", "w") as archive:
        archive.write("b.AT2", long)
    assert main(words.replace("LONG", long).split()) == 2
    assert "too long" in capsys.readouterr().err
