"""Choosing from a flatfile alone: the fit, the filters, and reading the file."""

import csv
import json

import numpy as np
import openpyxl
import pytest

import wavematch as wm
from selection.libraries import PERIODS, RANGE, SHAPE, TARGET, numbers, spectra, write_flatfile
from wavematch.units import G

FACTS = {
    "event": ["Big, the", "Big, the", "Big, the", "Small", "Small", "-999"],
    "magnitude": [7.5, 7.5, 7.5, 6, 6, -999],
    "rrup": [0, 10, 20, 30, -999, 50],
    "rjb": [0, 0, 15, 25, 35, -999],
    "vs30": [200, -999, 400, 500, 600, 700],
    "mechanism": [0, 1, 2, 3, 4, -999],
    "strike": [0, 10, 20, 30, 40, -999],
}


@pytest.fixture
def six(tmp_path):
    """Records of the target's shape, which need scales of 1/8 to 4."""
    psa = SHAPE / np.array([[0.125], [0.25], [0.5], [1], [2], [4]])
    return write_flatfile(tmp_path / "six.csv", psa, **FACTS)


def scaled_logs(selection, psa):
    """Return ln(spectrum / SHAPE) from the table that was written, and the scales."""
    return np.log([record.scale * psa[record.rsn - 1] / SHAPE for record in selection.records])


def test_the_mean_of_the_set_fits_far_better_than_that_of_the_best_records(tmp_path):
    psa = spectra(60) * (PERIODS / 0.6) ** 0.2
    path = write_flatfile(tmp_path / "flat.csv", psa)
    found, ranked = (
        wm.select(path, TARGET, period_range=RANGE, count=7, ranking=way) for way in (False, True)
    )
    worst = abs(np.exp(scaled_logs(found, psa)).mean(axis=0) - 1).max()
    assert found.worst_misfit == pytest.approx(worst)
    assert worst < 0.5 * ranked.worst_misfit
    variances = np.log(psa / SHAPE).var(axis=1)
    assert [record.rsn - 1 for record in ranked.records] == list(np.argsort(variances)[:7])
    assert [record.error for record in ranked.records] == pytest.approx(np.sort(variances)[:7])


@pytest.mark.parametrize("conditional", [True, False])
def test_a_target_with_scatter_is_fitted_in_median_and_deviation(tmp_path, conditional):
    psa = spectra(90)
    scatter = 0.25 * np.sqrt(abs(np.arange(8) - 4)) if conditional else np.full(8, 0.6)
    target = wm.Target(PERIODS, SHAPE, units="g", scatter=scatter)
    path = write_flatfile(tmp_path / "flat.csv", psa)
    found = wm.select(path, target, period_range=RANGE, count=20, max_scale=3)
    logs = scaled_logs(found, psa)
    assert len(set(numbers(found))) == 20
    assert all(1 / 3 <= record.scale <= 3 for record in found.records)
    assert found.worst_misfit == pytest.approx(abs(np.expm1(logs.mean(axis=0))).max())
    assert found.worst_scatter_misfit == pytest.approx(abs(logs.std(0, ddof=1) - scatter).max())
    assert found.worst_misfit < 0.02
    assert found.worst_scatter_misfit < 0.02
    assert (abs(logs[:, 4]).max() < 1e-5) == conditional


def test_the_order_of_the_rows_does_not_change_the_set(tmp_path):
    psa, order = spectra(30), np.random.default_rng(0).permutation(30)
    paths = (
        write_flatfile(tmp_path / "a.csv", psa),
        write_flatfile(tmp_path / "b.csv", psa[order], rsn=order + 1),
    )
    one, two = (wm.select(path, TARGET, period_range=RANGE, count=5) for path in paths)
    assert one.records == two.records


@pytest.mark.parametrize(
    ("options", "left"),
    [
        ({"magnitude": (6, 7)}, [4, 5]),
        ({"magnitude": (7, None)}, [1, 2, 3]),
        ({"distance": (0, np.inf)}, [1, 2, 3, 4, 6]),
        ({"rjb": (None, 0)}, [1, 2]),
        ({"vs30": (0, 400)}, [1, 3]),
        ({"mechanism": "Strike slip"}, [1]),
        ({"mechanism": ["normal", "reverse-oblique"]}, [2, 4]),
        ({"max_scale": 2}, [3, 4, 5]),
        ({"max_scale": 2, "min_scale": 0.1}, [1, 2, 3, 4, 5]),
        ({"exclude": [4, "RSN6", "big the"]}, [5]),
    ],
)
def test_a_filter_leaves_what_is_known_to_pass_and_names_itself_when_that_is_too_few(
    six, options, left
):
    assert numbers(wm.select(six, TARGET, period_range=RANGE, count=len(left), **options)) == left
    flag = "--" + next(iter(options)).replace("_", "-")
    said = rf"{flag}\).* removes {6 - len(left)} and leaves {len(left)} record"
    with pytest.raises(wm.WavematchError, match=said):
        wm.select(six, TARGET, period_range=RANGE, count=len(left) + 1, **options)


@pytest.mark.parametrize("ranking", [False, True])
def test_no_event_gives_more_than_its_share_and_an_unknown_one_gives_none(six, ranking):
    options = {"period_range": RANGE, "max_per_event": 1, "ranking": ranking}
    assert {record.event for record in wm.select(six, TARGET, count=2, **options).records} == {
        "Big, the",
        "Small",
    }
    with pytest.raises(wm.WavematchError, match=r"--max-per-event\) leaves 2"):
        wm.select(six, TARGET, count=3, **options)


def test_a_record_is_used_only_as_far_as_its_usable_period(tmp_path):
    path = write_flatfile(tmp_path / "flat.csv", spectra(4), frequency=[0.25, 0.5, 1, -999])
    assert numbers(wm.select(path, TARGET, period_range=(0.1, 2), count=2)) == [1, 2]
    # The period of the scales counts too.
    with pytest.raises(wm.WavematchError, match="usable up to 3 s removes 3 and leaves 1"):
        wm.select(path, TARGET, period_range=(0.1, 2), count=2, scale_period=3)
    found = wm.select(path, TARGET, period_range=(0.1, 2), count=4, ignore_usable_periods=True)
    assert "Not usable up to 2 s, for the way they were filtered: RSN3." in found.warnings


def test_the_ends_of_the_range_are_judged_between_the_flatfiles_periods(tmp_path):
    path = write_flatfile(tmp_path / "flat.csv", np.array([0.3 / PERIODS]))
    target = wm.Target([0.1, 3], [6, 0.2], units="g")
    found = wm.select(path, target, period_range=(0.6, 1.2), count=1, scale_period=0.7)
    assert found.periods == pytest.approx([0.6, 0.7, 1, 1.2])
    assert found.psa[0] / G == pytest.approx(0.6 / found.periods)
    assert found.records[0].scale == pytest.approx(2)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"duration": (5, 50)}, r"cannot answer duration= \(--duration\).*folder or zip"),
        ({"pulse": False}, "cannot answer pulse="),
        ({"magnitude": (7, 6)}, "lower first"),
        ({"magnitude": 7}, "is a range"),
        ({"magnitude": (np.nan, 7)}, "finite"),
        ({"mechanism": "reversed"}, "Did you mean 'reverse'"),
        ({"pulse": "no"}, "True or False"),
        ({"max_scale": 0.5}, "No scale is at least 2 and at most 0.5"),
        ({"count": 0}, "whole number"),
        ({"count": 7}, "the library has 6"),
        ({"measure": "rotd100"}, "holds rotd50, not rotd100"),
        ({"period_range": (3, 1)}, "in that order"),
        ({"period_range": (0.1, 4)}, "never extrapolated"),
        ({"flatfile": "other.csv"}, "is a flatfile"),
    ],
)
def test_what_cannot_be_done_is_refused_with_the_cause(six, options, cause):
    with pytest.raises(wm.WavematchError, match=cause):
        wm.select(six, TARGET, **{"period_range": RANGE, "count": 2} | options)


@pytest.mark.parametrize(
    ("size", "facts", "cause"),
    [
        (1, {"damping": 2}, "at 2% damping, which the target lacks"),
        (1, {"percentile": [50, 100]}, "differ in RotD percentile"),
        (981, {}, "are in g"),
        (1, {"rsn": "none"}, "no row under the heading has an RSN"),
    ],
)
def test_a_flatfile_of_other_spectra_is_refused(tmp_path, size, facts, cause):
    path = write_flatfile(tmp_path / "flat.csv", size * spectra(2), **facts)
    with pytest.raises(wm.WavematchError, match=cause):
        wm.select(path, TARGET, period_range=RANGE, count=1)


def test_a_flatfile_reads_the_same_however_it_was_saved(tmp_path):
    psa = spectra(6)
    plain = write_flatfile(tmp_path / "plain.csv", psa, **FACTS)
    european = write_flatfile(tmp_path / "european.csv", psa, ";", **FACTS)
    head, body = european.read_text().split("\n", 1)
    european.write_text(f"A title\n{head}\n\n{body.replace('.', ',')}", encoding="utf-16")
    book = openpyxl.Workbook()
    for row in csv.reader(plain.read_text().splitlines()):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    paths = plain, european, tmp_path / "book.xlsx"
    one, two, three = (wm.select(path, TARGET, period_range=RANGE, count=6) for path in paths)
    assert one.records == two.records == three.records
    assert [record.strike for record in one.records] == [0, 10, 20, 30, 40, None]


@pytest.mark.parametrize("ragged", [False, True])
def test_bad_rows_are_passed_over_with_a_note(tmp_path, ragged):
    psa = spectra(6)
    psa[3, 2] = -999
    path = write_flatfile(
        tmp_path / "flat.csv", psa, rsn=[1, 1, "x", 4, 5, 6], rrup=[1, 2, 3, "", "5 km", -999]
    )
    path.write_text(path.read_text() + ragged * ("7" + ",1" * 13 + "\n8" + ",1" * 11))
    found = wm.select(path, TARGET, period_range=RANGE, count=3, ranking=True)
    assert numbers(found) == [1, 5, 6]
    assert ("with a spectrum", 3) in found.steps
    notes = " ".join(found.warnings)
    assert "an earlier row: line 3" in notes
    assert "no RSN: line 4" in notes
    assert "unknown, under ClstD (km): '5 km'." in notes
    assert ("cells than headings: line 8, 9" in notes) == ragged


def test_the_result_tells_what_to_download_and_keeps_text_as_text(tmp_path):
    path = write_flatfile(
        tmp_path / "flat.csv", spectra(2), rsn=[70, 8], event="=CMD()<b>", strike=15
    )
    found = wm.select(path, TARGET, period_range=RANGE, count=2, exclude=99)
    assert "database: 8,70" in str(found)
    assert "Nothing in the library is called 99" in str(found)
    assert json.loads(json.dumps(found.as_dict(), allow_nan=False))["kind"] == "selection"
    found.write(tmp_path / "chosen.csv")
    row = next(csv.DictReader((tmp_path / "chosen.csv").read_text().splitlines()))
    assert list(row.items())[:4] == [("name", "RSN8"), ("h1", ""), ("h2", ""), ("vertical", "")]
    assert (row["rsn"], row["strike"], row["event"]) == ("8", "15", "'=CMD()<b>")
    assert float(row["apply_scale"]) == found.records[0].scale
    wm.write_report(found, tmp_path / "page.html")
    for page in ((tmp_path / "page.html").read_text("utf-8"), found._repr_html_()):
        assert "=CMD()&lt;b&gt;" in page
    with pytest.raises(wm.WavematchError, match="is an input"):
        found.write(path, overwrite=True)


def test_eleven_real_records_fit_the_conditional_spectrum(data):
    periods, psa, scatter = np.loadtxt(
        data / "targets/conditional_1s.csv", delimiter=",", skiprows=1
    )[5:17].T
    path = data / "library/nga_west2_flatfile_928.csv"
    target = wm.Target(periods, psa, units="g", scatter=scatter)
    found = wm.select(path, target, period_range=(0.1, 3), magnitude=(6.2, 7.6), max_scale=4)
    rows = {
        int(row["Record Sequence Number"]): row
        for row in csv.DictReader(path.read_text().splitlines())
    }
    logs = np.log(
        [
            [record.scale * float(rows[record.rsn][f"T{period:.3f}S"]) for period in periods]
            for record in found.records
        ]
    )
    assert found.steps[-1][1] == 256
    assert len(set(numbers(found))) == 11
    assert abs(np.exp(logs.mean(axis=0)) / psa - 1).max() <= 0.03
    assert abs(logs.std(axis=0, ddof=1) - scatter).max() <= 0.025


def test_the_ranking_gives_peers_own_errors_and_scales(data):
    path = data / "oracles/selection/peer_search_minimize_mse.csv"
    rows = [row for row in csv.reader(path.read_text().splitlines()) if row[1:2] == [" SRSS"]]
    peer = {int(row[2]): (float(row[3]), float(row[18])) for row in rows if row[0].isdigit()}
    options = {"count": 10, "ranking": True, "ignore_usable_periods": True}
    found = wm.select(path, wm.read_target(path), period_range=(0.1, 3), **options)
    assert [record.rsn for record in found.records] == sorted(peer, key=peer.get)
    for record in found.records:
        assert round(record.error, 4) == peer[record.rsn][0]
        assert record.scale == pytest.approx(peer[record.rsn][1], abs=1e-4)
