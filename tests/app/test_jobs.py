"""Whole jobs, by clicking."""

import os
import shlex
import subprocess
import sys
import zipfile

import numpy as np
import pytest

import wavematch as wm
from selection.libraries import spectra, write_flatfile
from workflow import reviewer
from workflow.seeds import contents, write_pairs, write_seed


def shot(page, name):
    """Save a picture of the screen, if WAVEMATCH_SCREENS names a folder for them."""
    if folder := os.environ.get("WAVEMATCH_SCREENS"):
        page.wait_for_timeout(500)
        page.screenshot(path=f"{folder}/{name}.png")


def step(page, name):
    page.get_by_role("navigation").get_by_role("button", name=name).click()


def fill(page, values):
    for label, value in values.items():
        field = page.get_by_label(label).locator("visible=true").first
        if value is True:
            field.check()
        elif field.evaluate("own => own.tagName") == "SELECT":
            field.select_option(value)
        else:
            field.fill(value)


def add(page, *paths):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose files").click()
    chooser.value.set_files(paths)


def run(page):
    page.get_by_role("button", name="Run", exact=True).click()
    verdict = page.locator("#results .message strong")
    verdict.wait_for()
    return verdict.inner_text()


def export(page, name):
    step(page, "Export")
    fill(page, {"Format": name})
    with page.expect_download() as download:
        page.get_by_role("button", name="Save and download").click()
    return download.value.path()


def traces(page, selector):
    page.locator(f"{selector} .scatterlayer .trace").first.wait_for(state="attached")
    return page.locator(selector).evaluate("box => box.data.map(({name, x, y}) => ({name, x, y}))")


def test_the_demo_and_its_command_give_the_same_files(page, server):
    shot(page, "empty")
    page.get_by_role("button", name="Try the demo").click()
    page.get_by_text(
        "Converged: within 10% of the target at every period from 0.05 to 5 s"
    ).wait_for()
    shot(page, "demo-match")
    fill(page, {"Periods to fit, upper end": "3"})
    page.get_by_text("from 0.05 to 3 s").wait_for()
    target = next(own for own in traces(page, "#match .spectra") if own["name"] == "Target")
    assert max(target["y"]) == pytest.approx(0.3 * 1.15 * 2.5)
    page.locator("#match").get_by_label("Frequencies", exact=True).check()
    in_hertz = next(own for own in traces(page, "#match .spectra") if own["name"] == "Target")
    np.testing.assert_allclose(in_hertz["x"], 1 / np.array(target["x"]))

    assert run(page).startswith("Passed: 1 motion")
    page.locator("#suite-motions").get_by_role("button", name="synthetic").click()
    saved = wm.read_record(server.folder / "suite/synthetic_matched.AT2")
    seed, matched = traces(page, "#saved .histories")[:2]
    assert (seed["name"], matched["name"]) == ("Scaled seed", "Matched")
    assert max(matched["y"]) == pytest.approx(saved.acc.max() / 9.80665, rel=1e-6)
    with page.expect_response("**/api/motion"):
        page.locator("#saved .histories").evaluate(
            "box => Plotly.relayout(box, {'xaxis.range[0]': 8, 'xaxis.range[1]': 9})"
        )
    page.wait_for_function("() => document.querySelector('#saved .histories').data[1].x[0] > 7")
    zoomed = traces(page, "#saved .histories")[1]
    at = np.rint(np.array(zoomed["x"]) / saved.dt).astype(int)
    assert set(np.diff(at)) == {1}
    np.testing.assert_allclose(zoomed["y"], saved.acc[at] / 9.80665, rtol=1e-6)

    export(page, "opensees")
    made = {name: contents(server.folder / name) for name in ("suite", "exports")}
    command, python = (page.locator(f"#{name}").inner_text() for name in ("command", "python"))
    lines = [[sys.executable, "-m", *shlex.split(line)] for line in command.splitlines()]
    for number, commands in enumerate([lines, [[sys.executable, "-c", python]]]):
        for name in made:
            (server.folder / name).rename(server.folder / f"{name}{number}")
        for words in commands:
            subprocess.run(words, cwd=server.folder, check=True, capture_output=True)
        again = {name: contents(server.folder / name) for name in made}
        if commands is not lines:  # The library's page gives no command.
            del again["suite"]["report.html"], made["suite"]["report.html"]
        assert again == made
    assert "wm.match_suite(" in python


@pytest.mark.parametrize("choosing", [{}, {"Choose the best": True, "How many motions": "2"}])
def test_the_python_of_a_job_with_a_flatfile_calls_the_library(page, server, tmp_path, choosing):
    flatfile = write_flatfile(tmp_path / "flat.csv", spectra(3), magnitude=[6.1, 6.6, 7.2])
    add(page, *write_pairs(tmp_path, 3), flatfile)
    page.get_by_text("3 motions, with facts from flat.csv.").wait_for()
    step(page, "Target")
    fill(page, {"Spectrum": "is1893", "Peak ground acceleration": "0.3", "Ground type": "soft"})
    step(page, "Match")
    fill(page, {"Periods to fit": "0.2", "Periods to fit, upper end": "1", "Mode": "scale"})
    fill(page, choosing)
    run(page)
    export(page, "csv")
    calls = page.locator("#python").inner_text().partition("subprocess.run")[0]
    made = contents((server.folder / "suite").rename(server.folder / "clicked"))
    subprocess.run([sys.executable, "-c", calls], cwd=server.folder, check=True)
    again = contents(server.folder / "suite")
    del again["report.html"], made["report.html"]  # The library's page gives no command.
    assert again == made
    rows = reviewer.rows_of(server.folder / "suite/motions.csv")
    assert len({row["magnitude"] for row in rows}) == (2 if choosing else 3)


def test_an_asce7_suite_from_a_zip_goes_to_etabs(page, server, data, tmp_path):
    add(page, data / "library/peer_100_pairs.zip", data / "library/nga_west2_flatfile_928.csv")
    page.get_by_text("100 motions, with facts from nga_west2_flatfile_928.csv.").wait_for()
    page.get_by_role("button", name="RSN181_IMPVALL.H_H-E06").click()
    assert len(traces(page, "#seed .histories")) == 3
    shot(page, "records")
    page.get_by_role("button", name="Next: the target").click()
    fill(page, {"Spectrum": "asce7", "SDS": "1", "SD1": "0.6", "Long-period corner": "8"})
    page.get_by_text("Fill in: Level.").wait_for()
    page.get_by_role("combobox", name="Level").select_option("mcer")
    page.get_by_text("Target: ASCE 7 MCE_R spectrum, SDS 1 g, SD1 0.6 g, TL 8 s.").wait_for()
    shot(page, "target")
    page.get_by_role("button", name="Next: the match").click()
    fill(page, {"first-mode periods": "1.0 1.2", "Choose the best": True, "Largest scale": "8"})
    page.get_by_text("from 0.2 to 2.4 s").wait_for()
    shot(page, "match")
    assert run(page).startswith("Passed: 11 motions, each motion matched; the saved files meet")
    shot(page, "results")
    page.locator("#suite-motions button").first.click()
    assert len(traces(page, "#saved .histories")) == 6
    shot(page, "motion")
    with zipfile.ZipFile(export(page, "etabs")) as archive:
        archive.extractall(tmp_path / "sent")
    shot(page, "export")
    rows = reviewer.rows_of(tmp_path / "sent/motions.csv")
    assert (len(rows), np.loadtxt(tmp_path / "sent" / rows[0]["h1"]).shape[1]) == (11, 2)
    assert (tmp_path / "sent/report.html").is_file()
    assert any(row["magnitude"] for row in reviewer.rows_of(tmp_path / "sent/chosen.csv"))
    assert wm.check(tmp_path / "sent").passed
    note = " ".join((tmp_path / "sent/README.txt").read_text("utf-8").split())
    assert "motions.csv Build your model from this table" in note
    assert "chosen.csv Do not use this table for your model" in note


def test_a_motion_for_ac156(page, server, data):
    add(page, data / "formats/cwb/TCU049_cx921.txt")
    page.get_by_text("pair and vertical").wait_for()
    step(page, "Target")
    fill(page, {"Spectrum": "ac156", "SDS": "2", "Height in the building": "1"})
    page.get_by_text("Vertical: AC156").wait_for()
    step(page, "Match")
    fill(page, {"table's largest displacement": "0.125", "table's largest velocity": "1.3"})
    traces(page, "#match .spectra")
    shot(page, "table-match")
    assert run(page).startswith("Passed")
    shot(page, "table-results")
    records = list(map(wm.read_record, (server.folder / "suite").glob("*.AT2")))
    assert [(wm.pgd(own) <= 0.125, wm.pgv(own) <= 1.3) for own in records] == [(True, True)] * 3


def test_files_with_no_units_are_mended_in_place_and_the_work_comes_back(page, server, tmp_path):
    seeds = [wm.synthetic_record(seed=number, duration=15, dt=0.01) for number in range(2)]
    for name, seed in zip(("kobe.txt", "other.txt"), seeds, strict=True):
        np.savetxt(tmp_path / name, 100 * seed.acc)
    step(page, "Target")
    fill(page, {"Spectrum": "eurocode8", "Ground type": "C", "Peak ground acceleration": "0,3"})
    page.get_by_text("'0,3' is not a number. Write decimals with a point.").wait_for()
    fill(page, {"Peak ground acceleration": "30"})
    page.locator('[data-field="eurocode8.ag"]').get_by_text("30 g is no design value").wait_for()
    shot(page, "field-error")
    fill(page, {"Peak ground acceleration": "0.3"})

    step(page, "Records")
    add(page, tmp_path / "kobe.txt", tmp_path / "other.txt")
    card = page.locator("#problems .notice", has_text="kobe.txt")
    assert "Give the units, such as g" in card.inner_text()
    card.get_by_label("Units").select_option("cm/s2")
    page.get_by_role("button", name="The same for the other 1").wait_for()
    shot(page, "mending")
    card.get_by_label("Time step").fill("0.01")
    card.get_by_label("Time step").press("Tab")
    card.get_by_text("It is read as you have said.").wait_for()
    card.get_by_role("button", name="The same for the other 1").click()
    page.get_by_label("What other is").select_option(label="second horizontal of kobe")
    page.get_by_text("1 motion.").wait_for()
    row = page.locator("#motions tbody tr").inner_text().split()
    assert {"kobe", "pair", "cm/s2", "0.01", f"{max(map(wm.pga, seeds)) / 9.80665:.3g}"} <= set(row)

    step(page, "Match")
    fill(page, {"first-mode periods": "1"})
    assert run(page).startswith("Not passed")
    page.locator("#rules .failed", has_text="Motions").wait_for()
    page.goto("about:blank")
    server.stop()
    server.start()
    page.goto(server.address)
    page.get_by_text("Not passed").wait_for()
    assert not page.locator("#outdated").is_visible()
    page.locator("#suite-motions button").click()
    assert len(traces(page, "#saved .histories")) == 6
    step(page, "Target")
    page.reload()
    page.get_by_text("Target: Eurocode 8").wait_for()
    assert page.locator('[name="eurocode8.ag"]').input_value() == "0.3"


def test_names_stay_text_and_every_field_has_a_label(page, tmp_path):
    name = "<a href=x>b<img src=x onerror=alert(1)>"
    table = np.c_[np.arange(900) / 100, np.random.default_rng(0).normal(size=(900, 2)) / 10]
    heading = f"time (s),{name} NS (g),{name} EW (g)"
    np.savetxt(tmp_path / "a.csv", table, delimiter=",", header=heading, comments="")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr(f"{name}.txt", "not a record")
    add(page, tmp_path / "a.csv", tmp_path / "a.zip")
    page.locator("#motions button").first.click()
    traces(page, "#seed .histories")
    assert name in page.locator("#problems").inner_text()
    step(page, "Target")
    fill(page, {"The target is": "pasted", "Columns": f"T (s),{name} (g)\n0.1,1\n0.5,1\n2,0.2"})
    traces(page, "#target .spectra")
    assert page.locator("main img, main svg a").count() == 0
    unlabelled = """() => [...document.querySelectorAll('input, select, textarea')]
        .filter(own => !own.labels.length && !own.ariaLabel).map(own => own.outerHTML)"""
    assert page.evaluate(unlabelled) == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_run_is_cancelled_and_a_motion_left_out_by_keyboard(page, server, tmp_path):
    add(page, *(write_seed(tmp_path / f"s{n}.AT2", n, duration=40.0, dt=0.005) for n in range(3)))
    page.get_by_text("3 motions.").wait_for()
    step(page, "Target")
    fill(page, {"Spectrum": "rg160", "Peak ground acceleration": "0.3"})
    page.get_by_text("Verticals and dampings").press("Enter")
    fill(page, {"Dampings to match": "0.5 1 2 5"})
    step(page, "Match")
    fill(page, {"Periods to fit": "0.03", "Periods to fit, upper end": "9", "Mode": "mean"})
    page.get_by_role("button", name="Run", exact=True).press("Enter")
    page.get_by_text("of 3 motions").wait_for()
    shot(page, "running")
    page.keyboard.press("Escape")
    page.get_by_text("Cancelled.").wait_for()
    assert not list(server.folder.glob("suite/*.AT2"))

    fill(page, {"Mode": "scale"})
    assert "3 motions" in run(page)
    page.locator("#suite-motions").get_by_label("Use s1").press("Space")
    page.get_by_role("button", name="Run again").press("Enter")
    page.get_by_text("2 motions, amplitude scaling only").wait_for()
    assert [row["name"] for row in reviewer.rows_of(server.folder / "suite/motions.csv")] == [
        "s0",
        "s2",
    ]
