"""Advice names an option so that a user of the app, the command or Python can find it."""

import html
import re

import pytest

import wavematch as wm
from wavematch.report.api import report_html
from wavematch.report.option_names import for_any_reader, in_app_words
from workflow.seeds import TARGET, write_pairs


def test_the_app_names_fields_and_not_flags():
    said = "Give keep_pulse=True (--keep-pulse), --max-scale or dt= (--dt), for a--b and --other."
    assert in_app_words(said) == (
        'Give "Keep a velocity pulse", "Largest scale factor" or the time step, '
        "for a--b and --other."
    )


@pytest.mark.parametrize(
    ("said", "shown"),
    [
        (
            "at_most=1.3 (--at-most).",
            '"Spectrum over the target, at most" (--at-most on the command line, at_most=1.3 in '
            "Python).",
        ),
        ("--highpass or", '"High-pass filter" (--highpass on the command line) or'),
        ("with convert --highpass", "with convert --highpass"),
        ("cache= (--cache)", "cache= (--cache)"),
    ],
)
def test_a_report_names_all_three(said, shown):
    assert for_any_reader(said) == shown


def test_no_advice_on_a_suites_page_is_only_for_those_who_type(tmp_path):
    write_pairs(tmp_path / "seeds", 3)
    chosen = wm.select(tmp_path / "seeds", TARGET, period_range=(0.2, 1), count=2, ranking=True)
    code = {"code": "asce7", "structure_periods": 0.5, "mode": "scale"}
    suite = wm.match_suite(chosen, TARGET, out=tmp_path / "suite", threads=1, **code)
    page = html.unescape(report_html(suite).decode())
    assert 'set "The site is near a fault" (--near-fault on the command line, near_fault=' in page
    assert page.count("give a flatfile along with the records (--flatfile on the command") == 2
    assert re.findall(r"\w+=\S* \(--.*", page) == []
