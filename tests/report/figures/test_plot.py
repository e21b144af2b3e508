"""The figures hold the right numbers, in the units that their axes state."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import wavematch as wm
from wavematch import plot
from wavematch.matching.result import Band

G = 9.80665


@pytest.fixture
def ax():
    return Figure().subplots()


def curve(ax, label):
    (line,) = (line for line in ax.lines if line.get_label() == label)
    return line.get_xydata().T


@pytest.fixture
def sine(results):
    """A result whose seed is 0.1 g at 1 Hz for 100 s, and whose match is twice that."""
    wave = np.cos(2 * np.pi * np.arange(100_001) * 0.001)
    seed, record = (wm.Record(size * wave, 0.001, units="g") for size in (0.1, 0.2))
    return replace(results["one"], seeds=(seed,), records=(record,))


@pytest.mark.parametrize(
    ("quantity", "units", "peak"),
    [
        ("acc", "(g)", 0.1),
        ("vel", "(cm/s)", 98.0665 / (2 * np.pi)),
        ("disp", "(cm)", 2 * 98.0665 / (2 * np.pi) ** 2),
    ],
)
def test_histories_are_thinned_and_keep_their_peaks(sine, ax, quantity, units, peak):
    assert plot.time_history(sine, quantity=quantity, ax=ax) is ax
    assert ax.get_ylabel().endswith(units)
    for label, size in ("Scaled seed", 1), ("Matched", 2):
        time, values = curve(ax, label)
        assert time.size < 2000
        assert time[-1] == pytest.approx(100)
        assert np.abs(values).max() == pytest.approx(size * peak, rel=1e-4)
    assert ax.get_ylim()[1] > 2 * peak


def test_a_steady_sine_builds_its_energy_evenly(sine, ax):
    time, percent = curve(plot.husid(sine, ax=ax), "Matched")
    assert_allclose(percent, time, atol=0.1)


def test_the_fourier_peak_of_a_sine_is_drawn(sine, ax):
    frequency, amplitude = plot.fourier_amplitude(sine, ax=ax).lines[0].get_xydata().T
    assert frequency[amplitude.argmax()] == pytest.approx(1, rel=1e-3)
    assert amplitude.max() == pytest.approx(0.1 * G * 100 / 2, rel=1e-3)
    assert ax.get_ylim()[1] > 2 * amplitude.max()


@pytest.mark.parametrize(("quantity", "units"), [("psa", "(g)"), ("sd", "(cm)")])
def test_spectra_are_those_of_the_records_and_of_the_code(results, ax, quantity, units):
    result = results["one"]
    plot.spectra(result, quantity=quantity, ax=ax)
    assert ax.get_ylabel().endswith(units)
    for label, record in ("Scaled seed", result.seed), ("Matched", result.record):
        periods, values = curve(ax, label)
        spectrum = wm.response_spectrum(record, periods)
        assert_allclose(values, spectrum.psa / G if quantity == "psa" else 100 * spectrum.sd)
    plateau = 2.5 * 1.15 * 0.3
    peak = plateau if quantity == "psa" else plateau * 0.6 / 2 * 100 * G / np.pi**2
    assert curve(ax, "Target")[1].max() == pytest.approx(peak, rel=1e-3)


def test_the_pga_of_a_range_from_zero_is_in_view(results, ax):
    result = results["dampings"]
    plot.spectra(result, damping=0.2, ax=ax)
    assert ax.get_xticklabels()[0].get_text() == "PGA"
    marks = np.array([line.get_xydata()[0] for line in ax.lines if len(line.get_xdata()) == 1])
    assert_allclose(marks[:, 1], [0.345, wm.pga(result.seed) / G, wm.pga(result.record) / G])
    assert ax.get_xlim()[0] < marks[0, 0] == ax.get_xticks()[0]


@pytest.mark.parametrize("name", ["one", "scale"])
def test_the_ratio_shows_the_band_and_the_worst_period(results, ax, name):
    result = results[name]
    (period,), (worst,) = curve(plot.ratio(result, ax=ax), "Worst")
    psa = wm.response_spectrum(result.record, period).psa
    assert worst == pytest.approx((psa / result.target.psa_at(period))[0])
    assert abs(worst - 1) == pytest.approx(result.misfit[0].worst)
    assert_allclose(ax.patches[0].get_bbox().intervaly, [0.9, 1.1])
    assert ax.get_ylim()[0] < min(worst, 0.9) < max(worst, 1.1) < ax.get_ylim()[1]


def test_convergence_ends_on_the_returned_record(results, ax):
    result = results["one"]
    _, percent = curve(plot.convergence(result, ax=ax), "Worst")
    assert_allclose(percent[:-2], [100 * step.worst_misfit for step in result.history])
    assert percent[-1] == pytest.approx(100 * result.misfit[0].worst)


def shaded(ax):
    return {
        cells.get_label(): [path.get_extents().extents.tolist() for path in cells.get_paths()]
        for cells in ax.collections
        if cells.get_paths()
    }


def test_the_map_puts_a_change_at_its_time_and_period(results, ax):
    seed = np.full(22, 2.0)
    changed = seed.copy()
    changed[7], changed[12] = 2.6, -2
    bands = [
        Band((0.5, 1.0), np.arange(22.0), seed, changed),
        Band((0.25, 0.5), np.arange(22.0), seed, seed),
    ]
    plot.changes(replace(results["one"], bands=(tuple(bands),)), ax=ax)
    assert shaded(ax) == {"≥ 20%": [[6.5, 0.5, 7.5, 1]], "≥ 100%": [[11.5, 0.5, 12.5, 1]]}


def test_the_map_of_a_long_record_keeps_a_lone_change(results, ax):
    seed = np.ones(200_000)
    changed = seed.copy()
    changed[100_000] = 1.6
    band = Band((0.5, 1.0), np.linspace(0, 20, seed.size), seed, changed)
    plot.changes(replace(results["one"], bands=((band,),)), ax=ax)
    ((left, _, right, _),) = shaded(ax)["≥ 50%"]
    assert 9.9 < left < 10.0001 < right < 10.1


def test_a_pair_of_equal_components_moves_on_the_diagonal(results):
    one = results["one"]
    pair = replace(one, measure="rotd100", seeds=one.seeds * 2, records=one.records * 2)
    left, right = Figure().subplots(1, 2)
    x, y = curve(plot.orbit(pair, quantity="vel", ax=left), "Matched")
    assert_allclose(x, y)
    assert np.abs(x).max() == pytest.approx(100 * wm.pgv(one.record))
    plot.rotd_spectra(pair, ax=right)
    for label, factor in ("RotD100", 2**0.5), ("RotD50", 1):
        periods, psa = curve(right, label)
        assert_allclose(psa, factor * wm.response_spectrum(one.record, periods).psa / G, rtol=1e-2)


def test_a_suite_shows_its_saved_files_their_mean_and_the_limit(results, ax):
    suite = results["suite"]
    plot.suite_spectra(suite, ax=ax)
    saved = [wm.read_record(motion.records[0].path) for motion in suite.motions]
    greys = [line for line in ax.lines if line.get_linewidth() < 1 < len(line.get_xdata())]
    for line, record in zip(greys, saved, strict=True):
        periods, psa = line.get_xydata().T
        assert_allclose(psa, wm.response_spectrum(record, periods).psa / G, rtol=1e-4)
    periods, mean = curve(ax, "Mean")
    each = [wm.response_spectrum(record, periods).psa / G for record in saved]
    assert_allclose(mean, np.mean(each, axis=0), rtol=1e-4)
    assert curve(ax, "90%")[1].max() == pytest.approx(0.9 * 2.5 * 1.15 * 0.3)
    periods, scatter = curve(plot.scatter(suite, ax=Figure().subplots()), "Matched")
    assert_allclose(scatter, np.log(each).std(axis=0, ddof=1), atol=1e-4)


def test_a_suite_with_no_code_has_the_tolerance_around_its_aim(results, ax):
    plot.suite_ratio(results["uncoded"], damping=0.1, ax=ax)
    assert_allclose(ax.patches[0].get_bbox().intervaly, [1.08, 1.32])
    assert curve(ax, "Mean")[1].mean() == pytest.approx(1.2, rel=0.05)


def test_a_check_draws_what_its_rules_found(results):
    check = results["check"]
    achieved = {(rule.name, rule.component): rule.achieved for rule in check.rules}
    left, right = Figure().subplots(1, 2)
    plot.suite_ratio(check, ax=left)
    plot.power(check, ax=right)
    assert_allclose(curve(left, "90%/130%")[1], 0.9)
    for name in "h1", "h2":
        assert curve(left, name.upper())[1].min() == achieved["lowest_spectrum", name]
        shares = curve(right, name.upper())[1] / curve(right, "Target")[1]
        assert shares.min() == pytest.approx(achieved["power", name])


def test_thousands_of_spectra_are_drawn_as_their_extremes(results, ax):
    check = results["check"]
    curves = check.spectra[0]
    many = replace(curves, psa=np.outer(np.linspace(0.5, 2, 3000), curves.target_psa))
    plot.suite_ratio(replace(check, spectra=(many,)), ax=ax)
    assert_allclose([line.get_ydata().mean() for line in ax.lines[-2:]], [0.5, 2])
    assert len(ax.lines) < 10


def test_seed_and_match_differ_in_grey(results, ax):
    def luminance(label):
        (line,) = (line for line in ax.lines if line.get_label() == label)
        return np.array(to_rgb(line.get_color())) ** 2.2 @ [0.2126, 0.7152, 0.0722]

    plot.time_history(results["one"], ax=ax)
    assert (luminance("Scaled seed") + 0.05) / (luminance("Matched") + 0.05) > 2.5


@pytest.mark.parametrize(
    ("function", "name", "options", "message"),
    [
        (plot.spectra, "check", {}, "must be a wavematch.MatchResult"),
        (plot.spectra, "one", {"quantity": "sv"}, "Unknown quantity"),
        (plot.ratio, "dampings", {"damping": 5}, "only 0.05, 0.2"),
        (plot.time_history, "one", {"component": 1}, "has 1, counted from 0"),
        (plot.changes, "scale", {}, "changes no wavelets"),
        (plot.orbit, "one", {}, "match_pair"),
        (plot.suite_spectra, "one", {}, "SuiteResult or CheckResult"),
        (plot.suite_spectra, "check", {"seeds": True}, "no seeds"),
        (plot.suite_ratio, "suite", {"direction": "vertical"}, "no vertical spectra"),
        (plot.power, "suite", {}, "No horizontal power"),
        (plot.husid, "one", {"ax": "left"}, "one Matplotlib Axes"),
    ],
)
def test_a_figure_that_cannot_be_drawn_says_why(results, ax, function, name, options, message):
    with pytest.raises(wm.WavematchError, match=message):
        function(results[name], **{"ax": ax} | options)


def test_libraries_load_only_when_needed(tmp_path):
    script = """
import sys, wavematch as wm
target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
result = wm.match(wm.synthetic_record(), target, period_range=(0.1, 2), method="scale")
write = wm.write_report
assert not {"matplotlib", "jinja2"} & set(sys.modules)
write(result, "report.html")
assert not {"matplotlib", "wavematch.suites"} & set(sys.modules)
import matplotlib
matplotlib.use("agg")
from wavematch import plot
first, second = plot.spectra(result), plot.ratio(result)
assert first.figure is not second.figure and first.lines
first.figure.savefig("figure.png")
"""
    subprocess.run([sys.executable, "-W", "error", "-c", script], cwd=tmp_path, check=True)
