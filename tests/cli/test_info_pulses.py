"""What `wavematch info` says of pulses."""

import json

import numpy as np
import pytest
import pywt

import wavematch as wm
from wavematch.cli.main import main


@pytest.fixture
def files(tmp_path):
    """A pulse of 2.1 s at azimuth 80, with a vertical that is as pulse-like."""
    _, psi, x = pywt.Wavelet("db4").wavefun(10)
    acc = np.gradient(0.6 * np.interp(np.arange(2000) / 150 - 1, x, psi), 0.01)
    shares = {"000": np.cos(np.radians(80)), "090": np.sin(np.radians(80)), "UP": 1}
    for channel, share in shares.items():
        record = wm.Record(share * acc, 0.01, units="m/s2", event="E", station="S", channel=channel)
        wm.write_record(record, tmp_path / f"q{channel}.AT2")
    return [str(tmp_path / f"q{channel}.AT2") for channel in shares]


def test_each_horizontal_and_the_pair_are_tested(files, capsys):
    assert main(["info", *files, "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert [each["pulse"] is not None for each in facts["records"]] == [False, True, False]
    (pair,) = facts["pairs"]
    assert pair["pulse"]["period_s"] == pytest.approx(2.1, rel=0.02)
    assert pair["pulse"]["azimuth_deg"] == pytest.approx(80)
    assert main(["info", *files]) == 0
    north, east, up, both = capsys.readouterr().out.split("\n\n")
    assert "none along this component" in north
    assert "pulse      period 2.1" in east
    assert "pulse  " not in up
    assert "azimuth 80 degrees" in both


def test_the_flags_of_records_serve_for_a_lone_target(tmp_path, capsys):
    path = tmp_path / "target.txt"
    path.write_text("1 2 3\n0.1 0.5\n0.3 0.8\n1 0.4\n3 0.1\n")
    assert main(["info", str(path), "--kind=target", "--units=g", "--skip-lines=1"]) == 0
    assert "0.8 g at 0.3 s" in capsys.readouterr().out
