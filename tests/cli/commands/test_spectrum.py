import json
from pathlib import Path

import numpy as np
import pytest

import wavematch as wm
from wavematch.cli.main import main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sine = wm.Record(0.1 * np.sin(2 * np.pi * np.arange(0, 60, 0.005)), 0.005, units="g")
    wm.write_record(sine, "sine.AT2")
    wm.write_record(sine, "same.AT2")


def test_resonance_with_its_units(capsys):
    assert main(["spectrum", "sine.AT2", "--at", "0", "1"]) == 0
    _, heading, *rows = capsys.readouterr().out.splitlines()
    assert [cell.split("(")[1] for cell in heading.split(",")] == ["s)", "g)", "m/s)", "m)"]
    expected = [[0, 0.1, 0, 0], [1, 1.0, 1.561, 0.2484]]
    np.testing.assert_allclose(np.loadtxt(rows, delimiter=","), expected, rtol=1e-3)


def test_dampings_as_json(capsys):
    assert main(["spectrum", "sine.AT2", "--at", "1", "--damping", "0.05", "0.1", "--json"]) == 0
    (found,) = json.loads(capsys.readouterr().out)["spectra"]
    np.testing.assert_allclose(found["psa_m_s2"], [[9.80665], [9.80665 / 2]], rtol=1e-3)


@pytest.mark.parametrize(("flag", "ratio"), [("", 1), ("--percentile 100", 2**0.5)])
def test_a_pair_of_equal_components(capsys, flag, ratio):
    assert main(f"spectrum --pair sine.AT2 same.AT2 --at 1 --json {flag}".split()) == 0
    (found,) = json.loads(capsys.readouterr().out)["spectra"]
    assert found["psa_m_s2"][0][0] == pytest.approx(9.80665 * ratio, rel=1e-3)


def test_the_table_reads_back_as_a_target(capsys):
    assert main(["spectrum", "sine.AT2", "--periods", "0.1", "10", "--damping", "0.05", "0.1"]) == 0
    Path("target.csv").write_text(capsys.readouterr().out)
    target = wm.read_target("target.csv", spectrum="PSA")
    assert (target.periods[0], target.periods[-1], target.damping) == (0.1, 10, (0.05, 0.1))
    np.testing.assert_allclose(target.psa_at(1), [[9.80665], [9.80665 / 2]], rtol=1e-3)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--damping 5", "give 0.05"),
        ("--periods 2 1", "LOW and then HIGH"),
        ("--at -1", "Periods must be"),
        ("--percentile 100", "--pair"),
    ],
)
def test_bad_input(capsys, words, message):
    assert main(["spectrum", "sine.AT2", *words.split()]) == 2
    assert message in capsys.readouterr().err
