"""The worked jobs run as their pages have them, and what the pages claim is so.

Each job runs on its real records, and on the generated ones that its page offers in their place.
"""

import json
import re
import shutil

import numpy as np
import pytest
from scipy import signal

import following
from wavematch.cli.main import main
from workflow import laboratory as lab
from workflow import reviewer

G = 9.80665


def folder_with_records(job, request, tmp_path_factory):
    data = request.getfixturevalue("data") if request.param == "real" else None
    folder = tmp_path_factory.mktemp(job)
    following.provide_records(job, folder, data)
    return folder


def commands(job):
    return [block for block in following.steps(job) if block.language == "sh"]


def prose(job):
    return " ".join(following.page_of(job).read_text("utf-8").split())


def assert_like_its_seed(acc, dt, seed, *, least):
    """The signs that a page tells its reader to look for in the histories."""
    for own, original in zip(lab.histories(acc, dt), lab.histories(seed, dt), strict=True):
        assert np.corrcoef(own, original)[0, 1] > least
        assert abs(own[-1]) < 0.01 * np.abs(own).max()
    matched, before = (np.cumsum(own**2) / (own @ own) for own in (acc, seed))
    assert np.abs(matched - before).max() < 0.2
    assert np.abs(acc - seed * np.std(acc) / np.std(seed))[:3].max() < 0.1 * np.abs(acc).max()


class TestBuilding:
    @pytest.fixture(scope="class", params=["real", "generated"])
    @staticmethod
    def job(request, tmp_path_factory):
        folder = folder_with_records("building", request, tmp_path_factory)
        return folder, [following.run(block, folder) for block in commands("building")]

    @pytest.fixture(scope="class")
    @staticmethod
    def pairs(job):
        """Each motion as ETABS gets it: X and then Y, in g."""
        pairs = []
        for row in reviewer.rows_of(job[0] / "for-etabs/motions.csv"):
            x, y = (np.loadtxt(job[0] / "for-etabs" / row[key]) for key in ("h1", "h2"))
            size = max(len(x), len(y))
            pairs.append(
                (np.array([np.pad(own[:, 1], (0, size - len(own))) for own in (x, y)]), x[1, 0])
            )
        return pairs

    def test_every_command_passes_and_leaves_its_files(self, job):
        folder, outcomes = job
        assert [outcome.status for outcome in outcomes] == [0, 0, 0]
        assert "from 0.2 to 2.4 s" in outcomes[0].printed
        assert (folder / "suite/report.html").exists()
        assert (folder / "check.html").exists()

    def test_the_files_for_the_solver_meet_asce_7(self, pairs):
        periods = np.geomspace(0.2, 2.4, 12)
        along_x, along_y, rotd100, _ = reviewer.spectra(pairs, periods)
        ratios = rotd100 / np.minimum(1.5 * 0.8, 1.5 * 0.4 / periods)
        assert len(pairs) == 11
        assert "aims at 113%" in prose("building")
        assert ratios.mean(axis=0) == pytest.approx(1.13, abs=0.02)
        assert ratios == pytest.approx(1.13, rel=0.1)
        assert reviewer.imbalance(along_x, along_y) < 0.1

    def test_the_scales_and_the_tags_are_as_described(self, job):
        rows = reviewer.rows_of(job[0] / "suite/motions.csv")
        assert all(0.25 <= float(row["seed_scale"]) <= 4 for row in rows)
        tags = set()
        for row in rows:
            for key in "h1", "h2":
                line = (job[0] / "suite" / row[key]).with_suffix(".tcl").read_text("utf-8")
                assert line.startswith(f"timeSeries Path {row[f'{key}_tag']} -dt {row['dt']} ")
                assert f"-filePath {row[key]} -factor {G}" in line
                tags.add(row[f"{key}_tag"])
        assert len(tags) == 22

    def test_the_pictured_motion_is_like_its_seed(self, job, pairs, tmp_path):
        row = reviewer.rows_of(job[0] / "suite/motions.csv")[0]
        shutil.unpack_archive(job[0] / "records.zip", tmp_path)
        for key, acc in zip(("h1", "h2"), pairs[0][0], strict=True):
            seed, dt = lab.read_at2(tmp_path / row[f"{key}_source"].removeprefix("records.zip/"))
            assert_like_its_seed(acc[: seed.size], dt, seed, least=0.6)

    def test_opensees_finds_the_displacement_that_the_page_predicts(self, job):
        try:
            import openseespy.opensees  # noqa: F401
        except (ImportError, RuntimeError):
            pytest.skip("openseespy is not installed, or does not load")
        (script,) = (own for own in following.steps("building") if own.language == "python")
        expected = 1.13 * 0.6 * G / (2 * np.pi) ** 2
        assert f"which is {expected:.3f} m" in prose("building")
        printed = following.run(script, job[0]).printed
        assert float(re.search(r"([\d.]+) m", printed)[1]) == pytest.approx(expected, rel=0.04)

    def test_the_check_names_a_file_that_has_changed(self, job, tmp_path, capsys):
        copy = shutil.copytree(job[0] / "for-etabs", tmp_path / "copy")
        changed = copy / reviewer.rows_of(copy / "motions.csv")[0]["h1"]
        np.savetxt(changed, np.loadtxt(changed) * [1, 1.01])
        main(["check", str(copy), "--no-report"])
        assert changed.name in capsys.readouterr().err


class TestShakeTable:
    TOO_SMALL = "If the table is too small"

    @pytest.fixture(scope="class", params=["real", "generated"])
    @classmethod
    def job(cls, request, tmp_path_factory):
        folder = folder_with_records("shake-table", request, tmp_path_factory)
        blocks = (own for own in commands("shake-table") if own.section != cls.TOO_SMALL)
        return folder, [following.run(block, folder) for block in blocks]

    def test_every_command_passes(self, job):
        folder, outcomes = job
        assert [outcome.status for outcome in outcomes] == [0] * 5
        assert outcomes[0].printed.count("  PGA ") == 3
        assert "high-passed" in outcomes[1].printed
        assert (folder / "check.html").exists()

    def test_the_spectra_lie_just_above_the_required_ones_and_fall_below_the_range(self, job):
        (motion,) = lab.saved_motions(job[0] / "roof")
        frequencies = 1.3 * 2 ** (np.arange(29) / 6)
        required = [(3.2, 2.4), (3.2, 2.4), (0.67 * 2, 0.27 * 2)]
        for (acc, dt), (flexible, rigid) in zip(motion, required, strict=True):
            ratios = lab.spectrum(acc, dt, frequencies) / lab.ac156(frequencies, flexible, rigid)
            assert 1 <= ratios.min() <= ratios.max() <= 1.3
            assert np.median(ratios) == pytest.approx(1.04, abs=0.015)
            assert lab.spectrum(acc, dt, [0.5])[0] < 0.25 * flexible * 0.5 / 1.3
            assert np.abs(acc).max() >= 0.9 * rigid

    def test_the_table_can_play_the_files_for_its_controller(self, job):
        (motion,) = lab.saved_motions(job[0] / "roof")
        (row,) = reviewer.rows_of(job[0] / "drive/motions.csv")
        for key, (acc, dt) in zip(("h1", "h2", "vertical"), motion, strict=True):
            time, mm = np.loadtxt(job[0] / "drive" / row[key], delimiter=",", skiprows=1).T
            vel, disp = lab.histories(acc, dt)
            assert mm == pytest.approx(1000 * disp, abs=0.5)
            assert np.abs(mm).max() <= 125
            assert np.abs(vel).max() <= 1.3
            assert [mm[0], mm[-1], 1000 * vel[-1]] == pytest.approx([0, 0, 0], abs=0.1)
            assert time[-1] == pytest.approx(30, abs=0.01)
            assert lab.bracketed(acc, dt) >= 20

    def test_measured_files_need_only_their_directions_in_their_names(self, job, tmp_path):
        (motion,) = lab.saved_motions(job[0] / "roof")
        (tmp_path / "measured").mkdir()
        names = re.findall(r"`(table_\w\.csv)`", prose("shake-table"))
        for name, (acc, dt) in zip(names, motion, strict=True):
            columns = np.c_[np.arange(acc.size) * dt, acc]
            np.savetxt(tmp_path / "measured" / name, columns, delimiter=",")
        check = next(own for own in commands("shake-table") if " check " in own.text)
        status, printed = following.run(check._replace(text=f"{check.text} --units g"), tmp_path)
        assert status == 0
        assert "1 motion," in printed
        assert "Vertical: " in printed


def test_a_small_table_fails_and_then_passes_from_a_higher_frequency(data, tmp_path):
    following.provide_records("shake-table", tmp_path, data)
    blocks = (own for own in commands("shake-table") if own.section == TestShakeTable.TOO_SMALL)
    small, stiff = (following.run(block, tmp_path) for block in blocks)
    assert (small.status, stiff.status) == (1, 0)
    assert 1.3 < float(re.search(r"met from ([\d.]+) Hz", small.printed)[1]) <= 3 / 1.15
    assert "lowest resonance is at 4 Hz" in stiff.printed
    for name in "small", "stiff":
        (motion,) = lab.saved_motions(tmp_path / name)
        assert max(np.abs(lab.histories(*own)[1]).max() for own in motion) <= 0.03


def test_the_notebook_runs_and_shows_what_it_says(tmp_path, monkeypatch):
    import matplotlib as mpl
    import matplotlib.pyplot as plt

    monkeypatch.chdir(tmp_path)
    book = json.loads((following.JOBS / "notebook.ipynb").read_text("utf-8"))
    cells = [cell for cell in book["cells"] if cell["cell_type"] == "code"]
    assert all(cell["outputs"] for cell in cells[1:])
    found = {}
    plt.switch_backend("agg")
    with mpl.rc_context():
        for cell in cells:
            exec(compile("".join(cell["source"]), cell["id"], "exec"), found)
            plt.close("all")

    result, record = found["result"], found["record"]
    assert result.converged
    assert_like_its_seed(record.acc / G, record.dt, result.seed.acc / G, least=0.6)
    assert np.loadtxt("matched.txt") == pytest.approx(record.acc / G, abs=1e-7)

    assert found["enough"] < 0.8 * record.duration
    frequencies = 1 / found["periods"][::9]
    cut = record.acc * np.clip(found["enough"] - record.time, 0, 1)
    whole, short = (
        lab.spectrum(acc, record.dt, frequencies, absolute=False) for acc in (record.acc, cut)
    )
    assert short == pytest.approx(whole, rel=0.021)

    low, fitted, high = np.abs(found["spectra"] / found["code"] - 1).mean(axis=1)
    assert fitted < 0.02 < min(low, high) / 2

    gradient, omega = found["gradient"], 2 * np.pi
    system = [omega**2], [1, 0.1 * omega, omega**2]
    response = np.abs(signal.lsim(system, record.acc, record.time)[1])
    assert record.time[np.flatnonzero(gradient)[-1]] == pytest.approx(
        record.time[response.argmax()], abs=2 * record.dt
    )
    assert np.diff(record.time[signal.find_peaks(gradient)[0][:-1]]) == pytest.approx(1, abs=0.02)
    assert gradient @ record.acc == pytest.approx(response.max(), rel=1e-3)
