import argparse

import numpy as np
import pytest

import wavematch as wm
from wavematch.cli.flags.target_flags import add_target_arguments, read_targets

G = 9.80665


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site.csv").write_text("period_s,psa_g_5%,psa_g_20%\n0,0.4,0.4\n1,1,0.5\n4,0.2,0.1")
    (tmp_path / "bare").write_text("0 4\n1 10\n4 2\n")
    (tmp_path / "hv.csv").write_text("period (s),across (g),up (g)\n0,0.4,0.3\n1,1,0.6\n4,0.2,0.1")
    return tmp_path


def read(*words):
    parser = argparse.ArgumentParser()
    add_target_arguments(parser)
    return read_targets(parser.parse_args(["--target", *words]))


def at_one_second(target):
    return target.psa_at([1]).ravel() / G


def test_a_codes_spectrum_in_any_case():
    target, vertical, paths = read("Eurocode8:ag=0.3, ground=b,TC=0.6,type=1")
    assert (at_one_second(target), vertical, paths) == (pytest.approx([0.54]), None, ())


def test_a_list_of_ordinates():
    target = read("asce7_multiperiod:psa=" + " ".join(map(str, np.linspace(2.2, 0.1, 22)))).target
    assert at_one_second(target) == pytest.approx([0.8])


def test_the_vertical_target_is_the_codes_vertical_spectrum():
    vertical = read("eurocode8:ag=0.3,ground=B", "--vertical-target", "eurocode8:ag=0.3")[1]
    assert at_one_second(vertical) == pytest.approx([0.3 * 0.9 * 3 * 0.15])


@pytest.mark.parametrize(
    "text",
    [
        "asce7:sds=1,sd1=0.6,tl=8",
        "asce7_multiperiod:psa=" + "1 " * 22,
        "nzs1170:z=0.4,ground=C",
        "eurocode8_2024:s_alpha=1,s_beta=0.4,td=2",
        "gb50011:alpha_max=0.9,tg=0.4",
        "is1893:pga=0.2,ground=soft",
        "conditional:period=1,epsilon=1,magnitude=7,rjb=15,vs30=400",
    ],
)
def test_a_horizontal_spectrum_is_never_given_for_a_vertical_one(text):
    with pytest.raises(wm.WavematchError, match=r"--vertical-target: .* as a file"):
        read("site.csv", "--vertical-target", text)


def test_a_damping_model_for_horizontals_is_doubted_on_a_vertical_target(capsys):
    words = ["--damping", "0.1", "--damping-model", "rezaeian2014:magnitude=7,distance=10"]
    read("site.csv", *words)
    assert "horizontal motion" not in capsys.readouterr().err
    read("site.csv", "--vertical-target", "site.csv", *words)
    assert capsys.readouterr().err.count("is for horizontal motion") == 1


def test_a_conditional_spectrum_keeps_its_scatter_at_other_dampings(capsys):
    pytest.importorskip("pygmm")
    text = "conditional:period=1,epsilon=1,magnitude=7,rjb=15,vs30=400,mechanism=strike-slip"
    plain, damped = read(text).target, read(text, "--damping", "0.15").target
    assert at_one_second(damped) == pytest.approx(at_one_second(plain) * 0.5**0.5)
    assert damped.scatter_at([0.2, 1]) == pytest.approx([plain.scatter_at([0.2])[0], 0], abs=1e-6)
    assert plain.scatter_at([0.2]) > 0.4
    read(text.replace("vs30=400", "vs30=120"))
    assert "warning" in capsys.readouterr().err


def test_one_file_gives_both_targets():
    words = ["--target-spectrum", "across", "--vertical-target-spectrum", "up"]
    target, vertical, paths = read("hv.csv", "--vertical-target", "hv.csv", *words)
    assert [*at_one_second(target), *at_one_second(vertical)] == pytest.approx([1, 0.6])
    assert paths == ("hv.csv",)


def test_a_file_keeps_its_own_dampings_and_gains_others():
    assert read("site.csv").target.damping == (0.05, 0.2)
    assert read("site.csv", "--damping", "0.2").target.damping == 0.2
    target = read("site.csv", "--damping", "0.05", "0.15", "0.2").target
    assert at_one_second(target) == pytest.approx([1, 0.5**0.5, 0.5])
    assert "15% from 5% by Eurocode 8" in target.name


def test_what_was_assumed_of_a_file_is_said(capsys):
    assert at_one_second(read("bare", "--target-units", "m/s2").target) == pytest.approx([10 / G])
    assert "5% is taken" in capsys.readouterr().err


def test_a_chosen_model_replaces_the_codes_own_rule():
    words = ["eurocode8:ag=0.3,ground=B", "--damping", "0.2"]
    assert at_one_second(read(*words).target) == pytest.approx([0.45 * 0.4**0.5])
    target = read(*words, "--damping-model", "rezaeian2014:magnitude=7,distance=10").target
    assert at_one_second(target) == pytest.approx([0.45 * 0.588], rel=1e-3)
    assert "Rezaeian" in target.name


def test_rg160_goes_past_its_own_dampings_by_the_default_model():
    target = read("rg160:pga=1", "--damping", "0.05", "0.1", "0.2").target
    assert target.psa_at([0.4]).ravel() / G == pytest.approx([3.13, 2.28, 3.13 * 0.4**0.5])
    assert "20% from 5% by Eurocode 8" in target.name


def test_a_records_own_spectrum(folder):
    np.savetxt(folder / "sine.txt", np.c_[t := np.arange(6000) / 100, 0.1 * np.sin(2 * np.pi * t)])
    with pytest.raises(wm.WavematchError, match="--target-units"):
        read("record:sine.txt")
    target, _, paths = read("record:sine.txt", "--target-units", "g", "--damping", "0.05", "0.1")
    assert at_one_second(target) == pytest.approx([1, 0.5], rel=2e-3)
    assert paths == ("sine.txt",)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["eurocod8:ag=0.3"], "Did you mean 'eurocode8'"),
        (["recrd:quake.AT2"], "Did you mean 'record'"),
        (["eurocode8,ag=0.3"], "Did you mean 'eurocode8'"),
        (["eurocode8:ag=0.3,grond=C"], "Did you mean 'ground'"),
        (["eurocode8"], "needs ag"),
        (["eurocode8:ag=0,3,ground=C"], "decimals with a point"),
        (["eurocode8:ag=0.3g,ground=C"], "must be a finite number"),
        (["rg160:pga=1,PGA=2"], "twice"),
        (["rg160:pga=1,damping=0.1"], "--damping"),
        (["rg160:pga=3", "--target-units", "m/s2"], "--target-units is for a target's file"),
        (["missing.csv"], "Cannot read missing.csv"),
        (["site.csv", "--damping", "5"], "give 0.05"),
        (["site.csv", "--damping-model", "asce41"], "needs --damping"),
        (["site.csv", "--damping", "0.1", "--damping-model", "rezaeian"], "'rezaeian2014'"),
        (["site.csv", "--damping", "0.1", "--damping-model", "asce41:model=x"], "parameter"),
        (["site.csv", "--vertical-target-spectrum", "1"], "needs --vertical-target"),
        (["site.csv", "--vertical-target", "hv.csv"], "--vertical-target-spectrum"),
    ],
)
def test_mistakes_are_named(words, message):
    with pytest.raises(wm.WavematchError, match=message):
        read(*words)
