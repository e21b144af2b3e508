"""What only a suite's page has: one verdict, each warning once, and the appendix."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wavematch as wm
from wavematch.report.api import report_html
from wavematch.report.drawing.sheet import Sheet
from wavematch.report.pages import appendix
from wavematch.workflow.saving.envelopes import envelope


def test_there_is_one_verdict_and_each_warning_is_said_once(results):
    suite = results["suite"]
    doubted = replace(
        suite,
        check=replace(suite.check, warnings=("Of the check.", "Of both.")),
        warnings=("Of both.",),
        motions=tuple(replace(motion, warnings=("Of each.",)) for motion in suite.motions),
    )
    page = report_html(doubted).decode()
    assert [page.count(f"Of {what}.") for what in ("the check", "both", "each")] == [1, 1, 1]
    assert "quake0x, quake1x, quake2x: Of each." in page
    assert len(re.findall(r"Passed:|Not passed:|Passes |Fails ", page)) == 1


def test_a_sheet_draws_the_seed_and_the_saved_file(results, pages, monkeypatch):
    suite, charts = results["suite"], []
    assert appendix.sheets(suite)[1].source in pages["suite"]
    monkeypatch.setattr(
        Sheet, "column", lambda sheet, left, width, rows: charts.extend(row[0] for row in rows)
    )
    appendix.sheets(replace(suite, motions=suite.motions[1:2]))
    (record,), (spectrum, *histories, build_up) = suite.motions[1].records, charts
    seed = wm.read_record(record.input)
    both = wm.Record(record.scale * seed.acc, seed.dt, units="m/s2"), wm.read_record(record.path)
    for at, own in enumerate(both):
        curve = next(
            mark for mark in spectrum.marks if mark.label == ("Scaled seed", "Matched")[at]
        )
        psa = wm.response_spectrum(own, curve.x).psa / 9.80665
        np.testing.assert_allclose(curve.y, psa, rtol=1e-3)
        in_units = own.acc / 9.80665, 100 * own.vel, 100 * own.disp
        for chart, values in zip(histories, in_units, strict=True):
            drawn, close = chart.marks[at], 0.011 * chart.y.limits[1]
            extremes = [values.min(), values.max()]
            np.testing.assert_allclose([drawn.y.min(), drawn.y.max()], extremes, atol=close)
            assert drawn.x[drawn.y.argmax()] == pytest.approx(own.time[values.argmax()], abs=0.3)
        energy, drawn = np.cumsum(own.acc**2), build_up.marks[at]
        shares = np.interp(drawn.x, own.time, 100 * energy / energy[-1])
        np.testing.assert_allclose(drawn.y, shares, atol=1)
    assert [chart.y.label.split()[-1] for chart in charts] == [
        "(g)",
        "(g)",
        "(cm/s)",
        "(cm)",
        "(%)",
    ]


def test_the_spectra_past_the_range_are_those_of_the_files(results, pages):
    suite = results["uncoded"]
    spectra = suite.horizontal
    periods = spectra.outside_periods
    np.testing.assert_allclose(periods[[0, -1]], [0.01, 2 * 3])
    for index, motion in enumerate(suite.motions):
        (record,) = motion.records
        saved, seed = (
            wm.response_spectrum(wm.read_record(path), periods, [0.05, 0.1]).psa
            for path in (record.path, record.input)
        )
        np.testing.assert_allclose(spectra.outside_psa[index], saved, rtol=1e-4)
        np.testing.assert_allclose(spectra.outside_seed_psa[index], record.scale * seed, rtol=1e-3)
    assert all("Past the ends of the range" in pages[name] for name in ("suite", "uncoded"))


def test_each_pulse_has_a_row(results, pages):
    suite = results["suite"]
    pulse = {"seed": {"period_s": 1.25}, "period_s": 2.17, "amplitude_ratio": 0.75, "lost": True}
    motions = (replace(suite.motions[0], pulse=pulse), *suite.motions[1:])
    page = report_html(replace(suite, motions=motions)).decode()
    assert "quake0x 1.25 s 2.17 s 75% NO" in " ".join(re.sub("<[^>]+>", " ", page).split())
    assert "with a pulse" not in pages["suite"]


def test_hundreds_of_motions_make_a_small_page(results):
    suite = results["suite"]
    page = report_html(replace(suite, motions=suite.motions * 100))
    assert page.count(b'<img alt="quake') == 300
    assert len(page) < 6e6


def test_a_motion_that_was_redone_since_is_not_drawn(results):
    suite = results["suite"]
    first = suite.motions[0]
    older = replace(first, records=(replace(first.records[0], sha256="0"),))
    (sheet,) = appendix.sheets(replace(suite, motions=(older,)))
    assert (sheet.source, "no longer holds" in sheet.caption) == ("", True)


@given(st.integers(2, 3000), st.integers(1, 300))
def test_an_outline_keeps_the_peaks_and_their_order(size, stretches):
    values = np.random.default_rng(size).normal(size=size)
    kept = envelope(values, stretches)
    places = [np.flatnonzero(values == value)[0] for value in kept]
    assert kept.size == min(size, 2 * stretches)
    assert places == sorted(places)
    assert {values.argmin(), values.argmax()} <= set(places)


def test_the_change_in_nonlinear_response_is_a_sentence(results, pages):
    records = [motion.records[0] for motion in results["uncoded"].motions]
    deflects, slides = (
        sorted(own.damage[key] / own.seed_damage[key] for own in records)[1]
        for key in ("inelastic_displacement_m", "sliding_m")
    )
    assert (
        f"Under a matched record, a yielding structure deflects {deflects:.2f} times as far, and a "
        f"rigid block slides {slides:.2f} times as far as under its scaled seed"
    ) in pages["uncoded"]
