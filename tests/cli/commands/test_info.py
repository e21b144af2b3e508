import json

import numpy as np
import pytest

from formats.samples import GAL, PERIODS, PSA_G, RECORDS, TARGETS, G, table, text
from wavematch.cli.main import main


@pytest.fixture
def info(tmp_path, capsys):
    def run(content, *words):
        (tmp_path / "file").write_text(content)
        return main(["info", str(tmp_path / "file"), *words]), *capsys.readouterr()

    return run


def test_every_channel_is_shown(info):
    status, out, _ = info(RECORDS["afad"].text, "--json")
    records = json.loads(out)["records"]
    assert (status, [each["channel"] for each in records]) == (0, ["N-S", "E-W", "U-D"])
    facts = {"format": "afad", "file_units": "cm/s2", "samples": 43, "dt_s": 0.01}
    assert facts.items() <= records[0].items()
    assert records[0]["pga_m_s2"] == pytest.approx(np.abs(GAL).max() / 100)


def test_what_was_assumed_is_said(info):
    assert "g is its format's convention" in info(RECORDS["deepsoil"].text)[1]
    out = info(text(table(PERIODS, PSA_G)), "--target-units", "g")[1]
    for words in ("5% is taken", "taken as the period", "log-log", "1 g at 0.5 s"):
        assert words in out


@pytest.mark.parametrize("format", TARGETS)
def test_a_target_is_told_from_a_record(info, format):
    out = info(TARGETS[format], "--target-spectrum", "1", "--interpolation", "linear", "--json")[1]
    (target,) = json.loads(out)["targets"]
    assert (target["format"], target["interpolation"]) == (format, "linear")
    np.testing.assert_allclose(target["psa_m_s2"], [PSA_G * G])


def test_errors_name_the_flag_for_the_kind_of_file(info):
    status, _, error = info(text(table(PERIODS, PSA_G)))
    assert (status, "--target-units" in error) == (2, True)
    assert "(--units)" in info(text(table(GAL)))[2]
    assert "2 at 0.01 s" in info("0 1\n0.01 2", "--kind", "record", "--units", "g")[1]
