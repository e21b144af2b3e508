"""What the page says, and how it is written."""

import base64
import hashlib
import html
import io
import re
import struct
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import matplotlib
import matplotlib.style
import numpy as np
import pytest
from PIL import Image

import wavematch as wm
from wavematch.report.api import overview_png, report_html
from wavematch.report.drawing.fonts import font
from wavematch.report.drawing.sheet import Text
from wavematch.report.figures import overview
from wavematch.report.option_names import for_any_reader
from wavematch.report.pages import panels

MATCH_FIGURES = [
    "Acceleration spectra",
    "Displacement spectra",
    "Ratio to the target at 5% damping",
    "Convergence",
    "Acceleration, velocity and displacement",
    "What was changed",
    "Build-up of Arias intensity",
    "Fourier amplitude",
]


def text_of(page):
    body = page[page.index("<body>") :]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def figures_of(page):
    return re.findall(r'<img alt="([^"]*)"', page)


def test_the_verdict_and_the_misfit_come_before_every_figure(results, pages):
    result, page = results["one"], pages["one"]
    first = text_of(page[: page.index("<img")])
    assert "Converged: within 10% of the target" in first
    assert f"5% {result.seed_misfit[0].mean:.2%} {result.misfit[0].mean:.2%}" in first
    assert figures_of(page) == MATCH_FIGURES


def test_a_miss_is_marked_and_explained(results, pages):
    page = pages["dampings"]
    first = text_of(page[: page.index("<img")])
    assert 'class="verdict fail"' in page
    assert "Not converged" in first
    assert results["dampings"].warnings
    assert all(warning in first for warning in results["dampings"].warnings)
    assert "Ratio to the target at 20% damping" in figures_of(page)


def test_scaling_has_no_map_and_no_convergence(pages):
    assert set(MATCH_FIGURES) - set(figures_of(pages["scale"])) == {
        "Convergence",
        "What was changed",
    }


def test_a_pair_and_its_vertical_share_a_page(pages):
    figures = figures_of(pages["hostile"])
    counts = [figures.count(name) for name in ("Convergence", "What was changed", "RotD spectra")]
    assert counts == [2, 3, 1]
    assert "Displacement orbit" in figures


def test_a_million_samples_give_the_right_measures_on_a_small_page(results):
    time = np.arange(1_000_000) * 0.001
    noise = np.random.default_rng(0).uniform(-0.1, 0.1, time.size)
    record = wm.Record(0.2 * np.cos(2 * np.pi * time), 0.001, units="g")
    page = report_html(
        replace(results["one"], seeds=(wm.Record(noise, 0.001, units="g"),), records=(record,))
    )
    assert len(page) < 1_000_000
    # PGA, a / w, 2 a / w^2, pi a^2 T / 4 g, 2 a T / pi, 0.7 T and 0.9 T.
    assert "Matched 0.200 31.2 9.94 308 1249 700 900" in text_of(page.decode())


def test_the_most_dampings_fit_on_a_small_page(results):
    target = wm.design_spectrum("eurocode8", ag=0.3, ground="C", damping=np.arange(1, 33) / 100)
    result = wm.match(results["one"].seed, target, period_range=(0.2, 2), method="scale", threads=1)
    page = report_html(result).decode()
    assert len(page) < 2_000_000
    assert all(f"{percent}% " in text_of(page) for percent in range(1, 33))


def test_a_suite_with_no_code_has_figures_for_each_damping(pages):
    figures = figures_of(pages["uncoded"])
    for damping in "5%", "10%":
        for name in "Scaled seeds", "Matched records", "Ratio to the target":
            assert f"{name}, {damping} damping" in figures
    assert "The aim was 1.2 times the target." in pages["uncoded"]


def test_a_long_real_record_has_a_small_page(data):
    record = wm.read_record(data / "records" / "RSN1180_CHICHI_CHY002-N.AT2")
    target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    result = wm.match(record, target, period_range=(0.05, 5), max_iterations=2, threads=1)
    assert len(report_html(result)) < 1_000_000


def test_a_check_lists_each_rule_and_what_was_not_checked(results, pages):
    check, page = results["check"], pages["check"]
    outcomes = re.findall(r'<td class="text (pass|fail)">', page)
    assert outcomes == ["pass" if rule.passed else "fail" for rule in check.rules]
    assert set(outcomes) == {"pass", "fail"}
    assert all(for_any_reader(clause) in text_of(page) for clause in check.not_checked)
    assert "Horizontal power spectral density" in figures_of(page)
    assert "hashes are not known" in page


def test_a_suite_gives_the_hashes_of_its_files(results, pages):
    text = text_of(pages["suite"])
    for (record,) in (motion.records for motion in results["suite"].motions):
        digest = hashlib.sha256(record.input.read_bytes()).hexdigest()
        assert f"{record.input.as_posix()} {digest}" in text
        assert f"{record.path.name} {hashlib.sha256(record.path.read_bytes()).hexdigest()}" in text
    assert "Rules, checked on the saved files" in text
    assert f"wavematch {wm.__version__}" in text


def test_no_warning_of_a_large_suite_is_lost(results):
    suite = results["uncoded"]
    motions = tuple(
        replace(suite.motions[0], name=f"m{n}", warnings=(f"Doubt {n}.",), converged=n != 7)
        for n in range(100)
    )
    page = report_html(replace(suite, motions=motions, warnings=("Of the whole.",))).decode()
    assert all(f"Doubt {n}." in page for n in range(100))
    assert page.index("Of the whole.") < page.index("<img") < page.index("Doubt 0.")
    assert re.findall(r'<tr class="failed"><th class="name">(\w+)', page) == ["m7"]


def digest(values):
    return hashlib.sha256(struct.pack(f"<{len(values)}d", *values)).hexdigest()


def test_without_files_the_samples_identify_the_inputs(results, pages):
    result, text = results["one"], text_of(pages["one"])
    assert digest(result.seed.acc) in text
    assert digest([*result.target.periods, *result.target.psa]) in text
    assert "period_range=(0.1, 2.0), method='preserving'" in text


def test_a_summary_gives_the_files_and_further_warnings(results):
    summary = {
        "matches": [{"records": [{"input": {"path": "in.AT2", "sha256": "a1"}}]}],
        "files": {"out.AT2": "b2"},
        "warnings": ["Not at right angles."],
    }
    text = text_of(report_html(results["scale"], summary=summary).decode())
    assert all(words in text for words in ("in.AT2 a1", "out.AT2 b2", "Not at right angles."))


def test_writing_lists_the_inputs_and_loses_nothing(results, tmp_path):
    result, path, seed = results["scale"], tmp_path / "new" / "report.html", tmp_path / "seed.txt"
    seed.write_bytes(b"abc")
    record = wm.Record([1, 2], 0.01, units="m/s2")
    wm.write_report(result, path, title="Pier <4>", inputs=[seed, record])
    page = path.read_text(encoding="utf-8")
    assert "<h1>Pier &lt;4&gt;</h1>" in page
    assert "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad" in page
    assert digest([1, 2]) in page
    with pytest.raises(wm.WavematchError, match="already exists"):
        wm.write_report(result, path)
    with pytest.raises(wm.WavematchError, match="never overwritten"):
        wm.write_report(result, seed, inputs=seed, overwrite=True)
    for wrong in record, [], [result, None]:
        with pytest.raises(wm.WavematchError, match="A report is of a MatchResult"):
            wm.write_report(wrong, path, overwrite=True)
    assert (path.read_text(encoding="utf-8"), seed.read_bytes()) == (page, b"abc")
    wm.write_report(result, path, overwrite=True)
    assert "Pier" not in path.read_text(encoding="utf-8")


def test_the_page_is_the_same_from_any_thread(results, pages):
    with ThreadPoolExecutor(2) as pool:
        made = list(pool.map(report_html, [results["one"], results["suite"]]))
    assert [page.decode() for page in made] == [pages["one"], pages["suite"]]


def test_the_users_style_does_not_reach_the_figures(results, pages):
    plain = overview_png(results["one"])
    theirs = {
        "text.usetex": True,
        "font.size": 22,
        "font.family": "serif",
        "axes.formatter.use_mathtext": True,
        "figure.constrained_layout.use": True,
        "savefig.bbox": "tight",
        "savefig.transparent": True,
    }
    with matplotlib.style.context(["dark_background", theirs]):
        assert overview_png(results["one"]) == plain
        same = report_html(results["one"]).decode() == pages["one"]
    assert same


def test_figures_hold_no_users_text_and_link_nowhere(pages):
    for encoded in re.findall(r'base64,([^"]*)"', pages["hostile"] + pages["check"]):
        svg = base64.b64decode(encoded).decode()
        assert "script" not in svg
        assert all(link.startswith("#") for link in re.findall(r'href="([^"]*)"', svg))


@pytest.fixture
def texts(monkeypatch):
    """Collects each text that is drawn, and whether all of it is on its sheet."""
    found = []

    def measure(sheet, *_):
        for text in (shape for shape in sheet.shapes if isinstance(shape, Text)):
            anchor = {"start": "ls", "middle": "ms", "end": "rs"}[text.anchor]
            box = font(10 * text.size, bold=text.bold).getbbox(text.text, anchor=anchor)
            x, y = np.reshape(box, (2, 2)).T / 10
            x, y = (text.x + y, text.y - x) if text.turned else (text.x + x, text.y + y)
            inside = min(*x, *y) >= 0 and max(x) <= sheet.width and max(y) <= sheet.height
            found.append((text.text, inside))
        return b""

    monkeypatch.setattr(panels, "svg", measure)
    monkeypatch.setattr(overview, "png", measure)
    return found


def test_no_label_is_cut_off(results, texts):
    one = results["one"]
    drifting = wm.Record(np.ones(30_000), 0.01, units="g")
    for result in (
        replace(one, seeds=(drifting,), records=(drifting,)),
        results["dampings"],
        results["suite"],
    ):
        report_html(result)
    overview_png(results["hostile"])
    assert len(texts) > 300
    assert [text for text, inside in texts if not inside] == []


def test_the_overview_takes_a_title_literally(results, texts):
    overview_png(results["one"], title="_$\\frac{$ 地\n\x00é")
    assert "_$\\frac{$ 地 \ufffdé" in dict(texts)


def test_the_overview_is_a_small_picture(results):
    picture = overview_png(results["one"])
    with Image.open(io.BytesIO(picture)) as image:
        assert image.format == "PNG"
        colours = np.array(image.convert("RGB"), dtype=int)
    for colour in (0xE6, 0x9F, 0x00), (0x0B, 0x62, 0xA4):
        assert (np.abs(colours - colour).max(axis=-1) < 20).sum() > 500
    assert len(picture) < 150_000
