"""SRP 3.7.1 at several dampings, and what its page shows."""

import re

import numpy as np
import pytest

import wavematch as wm

SET = tuple(wm.synthetic_record(seed=seed, duration=21, dt=0.01) for seed in (1, 2, 3))
PERIODS = np.geomspace(0.02, 10, 271)


def target_of(record, factors):
    """Return the record's own spectrum at each damping, over that damping's factor."""
    psa = [wm.response_spectrum(record, PERIODS, own).psa / by for own, by in factors.items()]
    return wm.Target(PERIODS, psa, damping=list(factors), units="m/s2")


@pytest.fixture(scope="module")
def result():
    level, up = target_of(SET[0], {0.02: 0.5, 0.05: 1.1}), target_of(SET[2], {0.05: 1.1, 0.07: 1})
    return wm.check([SET], level, vertical_target=up, code="srp371")


def test_every_damping_of_the_target_is_judged(result):
    lowest = {(r.component, r.damping): r for r in result.rules if r.name == "lowest_spectrum"}
    assert list(lowest) == [
        *((slot, damping) for slot in ("h1", "h2") for damping in (0.05, 0.02)),
        *(("vertical", damping) for damping in (0.05, 0.07)),
    ]
    assert lowest["h1", 0.05].achieved == pytest.approx(1.1, rel=0.03)
    assert lowest["h1", 0.02].achieved == pytest.approx(0.5, rel=0.03)
    assert re.search(r"H1: .*lowest, 2% damping .* Hz +FAIL", repr(result))
    assert "Spectra at dampings other than 2%, 5%, 7%." in result.not_checked


def test_all_three_correlations_are_given(result):
    matrix = np.abs(np.corrcoef([record.acc for record in SET]))
    expected = {"H1-H2": matrix[0, 1], "H1-V": matrix[0, 2], "H2-V": matrix[1, 2]}
    (rule,) = (rule for rule in result.as_dict()["rules"] if rule["name"] == "correlation")
    assert rule["correlations"] == pytest.approx(expected)
    assert rule["achieved"] == pytest.approx(max(expected.values()))
    assert all(f"{pair} {value:.3f}" in repr(result) for pair, value in expected.items())


def test_each_figure_is_against_frequency_and_names_its_damping(result, tmp_path, monkeypatch):
    from wavematch.report.pages import check_page

    labels, panel = [], check_page.panel

    def noted(chart, *words, **options):
        labels.append(chart.x.label)
        return panel(chart, *words, **options)

    monkeypatch.setattr(check_page, "panel", noted)
    wm.write_report(result, tmp_path / "a.html")
    captions = re.findall(r"<figcaption>(.*)", (tmp_path / "a.html").read_text("utf-8"))
    assert labels == ["Frequency (Hz)"] * 8
    assert [re.search(r"(\d)% damping", text)[1] for text in captions] == list("55225577")


def test_a_suite_speaks_of_frequencies_throughout(tmp_path):
    target = wm.design_spectrum("rg160", pga=0.3)
    suite = wm.match_suite([SET[:2]], target, code="srp371", mode="scale", out=tmp_path, threads=1)
    wm.write_report(suite, tmp_path / "report.html")
    for text in repr(suite), (tmp_path / "report.html").read_text("utf-8"):
        assert "from 0.1 to 50 Hz" in text
        assert "at frequency" in text.lower()
        assert re.findall(r"(?i)at period|period \(s\)|\(at [\d.]+ s|to 10 s", text) == []
