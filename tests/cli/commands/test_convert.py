import json
from pathlib import Path

import numpy as np
import pytest

import wavematch as wm
from formats.samples import RECORDS, THREE
from wavematch.cli.main import main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("El Centro.AT2").write_text(RECORDS["at2"].text)
    Path("three.txt").write_text(RECORDS["afad"].text)


def test_one_channel_to_a_file():
    words = "convert three.txt --channel E-W --out a.csv --out-units cm/s2"
    assert main(words.split()) == 0
    np.testing.assert_allclose(np.loadtxt("a.csv", delimiter=",", skiprows=1)[:, 1], THREE[1])


def test_every_channel_to_a_folder(capsys):
    assert main(["convert", "three.txt", "El Centro.AT2", "--out", "out", "--json"]) == 0
    names = [Path(each["path"]).name for each in json.loads(capsys.readouterr().out)["files"]]
    assert names == ["three_N-S.AT2", "three_E-W.AT2", "three_U-D.AT2", "El_Centro.AT2"]
    assert sorted(path.name for path in Path("out").iterdir()) == sorted(names)


def test_opensees_gets_its_line(capsys):
    assert main(["convert", "El Centro.AT2", "--out", "out", "--format", "opensees"]) == 0
    assert "timeSeries Path 1 -dt 0.01 -filePath El_Centro.txt" in capsys.readouterr().out
    assert Path("out/El_Centro.txt").exists()


def test_processing():
    words = "convert three.txt --channel 1 --out a.AT2 --trim 0.1 0.3 --resample 0.005 --pad 0 1"
    assert main(words.split()) == 0
    record = wm.read_record("a.AT2")
    assert (record.dt, record.acc.size) == (0.005, 241)
    assert record.acc[0] == pytest.approx(THREE[0][10] / 100)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["El Centro.AT2", "--out", "El Centro.AT2", "--overwrite"], "is an input"),
        (["El Centro.AT2", "--out", "three.txt", "--format", "etabs"], "--overwrite"),
        (["El Centro.AT2", "El Centro.AT2", "--out", "out"], "Two results"),
        (["El Centro.AT2", "missing", "--out", "out"], "Cannot read missing"),
        (["El Centro.AT2", "three.txt", "--out", "a.csv"], "Give --out a folder"),
        (["three.txt", "--out", "a.csv"], "--channel"),
        (["missing", "--out", "three.txt/out"], "is not a folder"),
    ],
)
def test_a_refusal_changes_nothing(words, message, capsys):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main(["convert", *words]) == 2
    assert message in capsys.readouterr().err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
