"""Every spectrum is labelled with the damping that it was computed at."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import wavematch as wm
from wavematch import plot
from wavematch.report.api import report_html

RANGE = {"period_range": (0.2, 1), "threads": 1}
MOTION = tuple(wm.synthetic_record(seed=seed, duration=10, dt=0.02) for seed in range(3))


def eurocode8(damping):
    return wm.design_spectrum("eurocode8", ag=0.3, ground="C", damping=damping)


@pytest.mark.parametrize(("dampings", "shown"), [(0.02, 0.02), ([0.2, 0.07], 0.07)])
def test_a_suite_with_no_code_is_checked_at_its_own_damping(tmp_path, dampings, shown):
    suite = wm.match_suite(MOTION[:1], eurocode8(dampings), out=tmp_path, mode="scale", **RANGE)
    found = wm.check(tmp_path)
    (curves,), saved = found.spectra, wm.read_record(suite.motions[0].records[0].path)
    assert curves.damping == shown
    expected = wm.response_spectrum(saved, curves.periods, shown).psa
    np.testing.assert_allclose(curves.psa[0], expected, rtol=1e-6)
    page = report_html(found).decode()
    assert (f"{100 * shown:g}% damping" in page, "5% damping" in page) == (True, False)
    worst = max(suite.horizontal.misfit, key=lambda misfit: misfit.worst)
    assert found.rules[0].description.endswith(f"at {100 * worst.damping:g}% damping")


def test_a_vertical_at_another_damping_is_labelled_and_drawn(tmp_path):
    targets = {"target": eurocode8(0.05), "vertical_target": eurocode8(0.02)}
    suite = wm.match_suite([MOTION], **targets, out=tmp_path, mode="scale", **RANGE)
    assert "Spectra at 5% damping, and the vertical at 2%." in report_html(suite).decode()
    found = wm.check(tmp_path)
    assert [own.damping for own in found.spectra] == [0.05, 0.02]
    assert plot.suite_spectra(found, direction="vertical", ax=Figure().subplots()).lines


def test_bounds_show_a_vertical_whose_target_has_only_the_other_damping():
    found = wm.check(
        [MOTION], eurocode8([0.02, 0.05]), vertical_target=eurocode8(0.02), at_least=0.1, **RANGE
    )
    assert [(own.component, own.damping) for own in found.spectra] == [
        ("horizontal", 0.05),
        ("vertical", 0.02),
    ]
    assert "no vertical target" not in " ".join(found.not_checked)
