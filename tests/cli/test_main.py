import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

import wavematch as wm
from formats.samples import TARGETS, at2
from wavematch.cli.commands import info
from wavematch.cli.main import main

QUICK = "--target eurocode8:ag=0.3,ground=C --periods 0.2 1 --method scale --tolerance 0.9"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("job [1]").mkdir()
    for name in ("b.AT2", "a.AT2", "[ab].AT2", "job [1]/c.AT2"):
        Path(name).write_text(at2())
    with zipfile.ZipFile("peer.zip", "w") as archive:
        for name in ("RSN1_X.AT2", "RSN1_X.VT2", "RSN2_X.AT2", "_SearchResults.csv"):
            archive.writestr(name, at2())


def run(capsys, *words):
    main([*words, "--json"])
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(
    ("word", "files"),
    [
        ("*.AT2", ["[ab].AT2", "a.AT2", "b.AT2"]),
        ("?.AT2", ["a.AT2", "b.AT2"]),
        ("[a-b].AT2", ["a.AT2", "b.AT2"]),
        ("[ab].AT2", ["[ab].AT2"]),
        ("job [1]/*.AT2", ["job [1]/c.AT2"]),
        ("**/c.*", ["job [1]/c.AT2"]),
        ("peer.zip", ["peer.zip/RSN1_X.AT2", "peer.zip/RSN2_X.AT2"]),
        ("*.zip", ["peer.zip/RSN1_X.AT2", "peer.zip/RSN2_X.AT2"]),
        ("peer.zip/RSN2_*", ["peer.zip/RSN2_X.AT2"]),
    ],
)
def test_wildcards_and_zips(capsys, word, files):
    records = run(capsys, "info", word)["records"]
    assert [Path(record["path"]).as_posix() for record in records] == files


@pytest.mark.parametrize(
    "words",
    [
        "info",
        "spectrum",
        "convert --out out",
        f"match {QUICK} --out out",
        "select --target eurocode8:ag=0.3,ground=C --periods 0.1 1 --out a.csv",
        f"suite {QUICK} --out out",
        "check --code eurocode8 --target eurocode8:ag=0.3,ground=C",
    ],
)
def test_every_command_says_when_a_pattern_fits_nothing(capsys, words):
    command, *flags = words.split()
    assert "No file fits the pattern *.V2" in run(capsys, command, "*.V2", *flags)["error"]


def test_a_pattern_for_one_file(capsys):
    words = ["match", "a.AT2", *QUICK.split(), "--target", "site*", "--out", "out", "--no-report"]
    Path("site1.csv").write_text(TARGETS["table"])
    assert len(run(capsys, *words)["motions"]) == 1
    Path("site2.csv").write_text(TARGETS["table"])
    assert "fits 2 files" in run(capsys, *words)["error"]


def test_a_pattern_may_give_the_vertical_first(capsys):
    for seed, (end, channel) in enumerate([("-UP", "UP"), ("000", "0"), ("090", "90")]):
        acc = np.random.default_rng(seed).normal(size=200)
        wm.write_record(wm.Record(acc, 0.01, units="m/s2", channel=channel), f"RSN3_A{end}.AT2")
    flags = f"{QUICK} --vertical-target eurocode8:ag=0.3,ground=C --out out --no-report".split()
    matches = run(capsys, "match", "--pair", "RSN3*", *flags)["motions"][0]["matches"]
    assert [[record["file"][6:9] for record in match["records"]] for match in matches] == [
        ["000", "090"],
        ["-UP"],
    ]


def test_convert_numbers_its_files_when_asked(capsys):
    files = run(capsys, *"convert peer.zip --format opensees --tag 5 --out out".split())["files"]  # noqa: SIM905
    assert [file["usage"].split()[2] for file in files] == ["5", "6"]


@pytest.mark.parametrize("pair", [[], ["--pair"]])
def test_the_files_of_one_match_load_into_one_model(capsys, pair):
    flags = f"{QUICK} --format opensees --out out --no-report".split()
    run(capsys, "match", *pair, "peer.zip", *flags)
    assert [path.read_text().split()[2] for path in sorted(Path("out").glob("*.tcl"))] == ["1", "2"]


def test_a_matched_at2_keeps_its_seeds_title(capsys):
    run(capsys, "match", "a.AT2", *f"{QUICK} --out out --no-report".split())
    assert Path("out/a_scaled.AT2").read_text().splitlines()[1] == "Test; Chile, 1/2/2003, Hill, 90"


@pytest.mark.parametrize("words", ["spectrum --at 1", "convert --out out"])
def test_a_record_in_the_wrong_units_gets_a_warning(capsys, words):
    Path("gal.txt").write_text("0\n275\n-100\n50\n0\n")
    for units, warned in (("g", True), ("gal", False)):
        main(
            [
                *words.replace("out out", f"out {units}").split(),
                "--dt=0.01",
                f"--units={units}",
                "gal.txt",
            ]
        )
        assert ("275 g" in capsys.readouterr().err) == warned


def test_running_out_of_memory(capsys, monkeypatch):
    monkeypatch.setattr(info, "run", lambda args: np.empty(2**58))
    assert main(["info", "a.AT2", "--json"]) == 2
    out, err = capsys.readouterr()
    assert "ran out of memory" in json.loads(out)["error"]
    assert "ran out of memory" in err


@pytest.mark.parametrize("error", [RuntimeError("no font"), MemoryError(), ImportError("no PIL")])
def test_a_figure_that_fails_costs_no_record(capsys, monkeypatch, error):
    def fail(*args, **options):
        raise error

    monkeypatch.setattr("wavematch.report.api.overview_png", fail)
    monkeypatch.setattr("wavematch.report.api.report_html", lambda *args, **options: b"page")
    Path("out").mkdir()
    Path("out/a_scaled.png").write_text("of an earlier match")
    words = ["match", "a.AT2", "b.AT2", *QUICK.split(), "--out", "out", "--overwrite"]
    status = main(words)
    assert sorted(path.name for path in Path("out").iterdir()) == [
        f"{name}_scaled.{end}" for name in "ab" for end in ("AT2", "html", "json")
    ]
    assert f"a_scaled.png could not be made ({type(error).__name__}" in capsys.readouterr().err
    assert status == main([*words, "--no-report"]) != 2
