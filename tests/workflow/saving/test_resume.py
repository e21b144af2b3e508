import json
import shutil
import subprocess
import sys
import time
from functools import partial

import pytest

import wavematch as wm
from promise import examples
from wavematch.cli.main import main
from workflow.seeds import RANGE, TARGET, contents, stamps, write_seed, write_singles

# No __main__ guard: the library's default must not need one.
SCRIPT = f"""
import sys
import wavematch as wm

def progress(done, total):
    if done == 3:
        print("three", flush=True)
        sys.stdin.read()

target = wm.Target({TARGET.periods.tolist()}, {TARGET.psa.tolist()}, units="m/s2", name="test")
wm.match_suite("in", target, out="out", period_range={RANGE}, max_iterations=2, progress=progress)
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_singles(tmp_path / "in", 3)


def run(out="out", target=TARGET, **options):
    return wm.match_suite("in", target, out=out, period_range=RANGE, max_iterations=2, **options)


def redone(result):
    return [motion.name for motion in result.motions if not motion.resumed]


def test_a_killed_script_resumes(tmp_path):
    write_singles(tmp_path / "in", 8)
    (tmp_path / "script.py").write_text(SCRIPT)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "script.py"], **pipes) as process:
        said = process.stdout.readline()
        with pytest.raises(wm.WavematchError, match="Another suite is running"):
            run()
        process.kill()
    assert said == "three\n"
    finished = stamps(tmp_path.glob("out/*.AT2"))
    assert len(finished) == 3
    assert len(redone(run())) == 5
    assert stamps(finished) == finished
    run("whole")
    assert contents("out") == contents("whole")


def test_a_killed_command_takes_its_workers_with_it(tmp_path):
    write_singles(tmp_path / "in", 12)
    words = "suite in --target eurocode8:ag=0.3,ground=C --periods 0.2 1.5 --no-report --out out"
    command = [
        sys.executable,
        "-m",
        "wavematch",
        *words.split(),
        "--threads=2",
        "--max-iterations=2",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        while process.poll() is None and len(list(tmp_path.glob("out/*.AT2"))) < 3:
            time.sleep(0.002)
        process.kill()
        process.communicate(timeout=60)  # The pipes close only once every worker has ended.
    finished = stamps(tmp_path.glob("out/*.AT2"))
    target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    assert len(finished) >= 3
    assert len(redone(run(target=target))) == 12 - len(finished)
    assert stamps(finished) == finished
    run("whole", target)
    kept = {name: data for name, data in contents("out").items() if "replaced" not in name}
    assert kept == contents("whole")


def test_a_second_run_touches_nothing(tmp_path):
    run()
    before = stamps(tmp_path.glob("out/**/*"))
    assert redone(run(threads=1)) == []
    assert stamps(tmp_path.glob("out/**/*")) == before


def test_a_changed_input_is_redone_and_the_old_result_kept(tmp_path):
    run()
    before = contents("out")
    write_seed(tmp_path / "in/seed01.AT2", 99)
    assert redone(run()) == ["seed01"]
    run("whole")
    old = (
        "seed01_matched.AT2",
        "summaries/seed01.json",
        "suite.json",
        "motions.csv",
        "spectra.csv",
    )
    assert contents("out") == contents("whole") | {f"replaced/1/{n}": before[n] for n in old}


@pytest.mark.parametrize(
    "change",
    [
        {"closeness": 2},
        {"margin": 1.05},
        {"format": "csv"},
        {"mode": "scale"},
        {"units": "g"},
        {"target": wm.Target(TARGET.periods, TARGET.psa * 1.01, units="m/s2", name="test")},
    ],
)
def test_a_changed_option_redoes_all_and_leaves_nothing_stale(change):
    run()
    assert len(redone(run(overwrite=True, **change))) == 3
    run("whole", **change)
    assert contents("out") == contents("whole")


def test_a_new_version_redoes_all(monkeypatch):
    run()
    from wavematch.workflow import batch, config

    monkeypatch.setattr(config, "Config", partial(config.Config, version="99"))
    with pytest.raises(wm.WavematchError, match="Install the same version everywhere"):
        run("other")
    monkeypatch.setattr(batch, "__version__", "99")
    assert len(redone(run())) == 3


@pytest.mark.parametrize("name", ["seed01_matched.AT2", "summaries/seed01.json"])
def test_a_damaged_result_is_redone(tmp_path, name):
    run()
    before = contents("out")
    (tmp_path / "out" / name).write_bytes(before[name][:500])
    assert redone(run(overwrite=True)) == ["seed01"]
    assert contents("out") == before


def test_a_kill_between_two_writes(tmp_path):
    run()
    before = contents("out")
    (tmp_path / "out/seed02_matched.AT2").unlink()
    (tmp_path / "out/.wavematch-0123.tmp").write_text("half a record")
    assert redone(run()) == ["seed02"]
    assert {n: data for n, data in contents("out").items() if "replaced" not in n} == before


def test_a_motion_that_left_the_suite_leaves_the_folder(tmp_path):
    run()
    (tmp_path / "in/seed00.AT2").unlink()
    assert redone(run()) == []
    assert not (tmp_path / "out/seed00_matched.AT2").exists()
    assert (tmp_path / "out/replaced/1/seed00_matched.AT2").exists()


def test_the_verdict_goes_before_a_new_motion_comes(tmp_path):
    run()
    write_seed(tmp_path / "in/new.AT2", 99)
    seen = []
    run(progress=lambda done, total: seen.append((done, (tmp_path / "out/suite.json").exists())))
    assert seen == [(3, True), (4, False)]


def test_one_changed_seed_redoes_a_whole_mean(tmp_path):
    run(mode="mean")
    write_seed(tmp_path / "in/seed01.AT2", 99)
    assert len(redone(run(mode="mean"))) == 3


def test_a_users_page_is_safe_whether_or_not_a_report_is_written(tmp_path, capsys):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "report.html").write_text("mine")
    words = "suite in --target eurocode8:ag=0.3,ground=C --periods 0.2 1 --out out"
    assert main(words.split()) == 2
    assert "already exists" in capsys.readouterr().err
    assert contents("out") == {"report.html": b"mine"}
    assert len(redone(run())) == 3
    assert contents("out")["report.html"] == b"mine"


@pytest.mark.parametrize("name", ["seed01_matched.AT2", "suite.json", "motions.csv"])
def test_files_that_no_suite_wrote_are_safe(tmp_path, name):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / name).write_text("mine")
    with pytest.raises(wm.WavematchError, match="already exists"):
        run()
    assert contents("out") == {name: b"mine"}
    assert len(redone(run(overwrite=True))) == 3
    assert contents("out").get(name) != b"mine"


def test_an_edited_summary_cannot_remove_other_files(tmp_path):
    run()
    (tmp_path / "precious").write_text("mine")
    path = tmp_path / "out/summaries/seed00.json"
    files = {"../precious": "", str(tmp_path / "precious"): ""}
    path.write_text(json.dumps(json.loads(path.read_text()) | {"files": files}))
    assert redone(run(overwrite=True)) == ["seed00"]
    assert (tmp_path / "precious").read_text() == "mine"


@pytest.mark.parametrize("link", ["symlink_to", "hardlink_to"])
def test_an_input_is_not_cleared_away(tmp_path, link, request):
    if link == "symlink_to":
        request.getfixturevalue("symlinks")
    run()
    (tmp_path / "in/seed00.AT2").unlink()
    getattr(tmp_path / "in/again.AT2", link)(tmp_path / "out/seed00_matched.AT2")
    before = contents("out")
    with pytest.raises(wm.WavematchError, match="is an input"):
        run(overwrite=True)
    assert contents("out") == before


def test_a_second_suite_is_refused_while_the_first_runs(tmp_path, capsys):
    words = "suite in --target eurocode8:ag=0.3,ground=C --periods 0.2 1.5 --out in/../out"
    statuses = []
    run(progress=lambda done, total: statuses.append(main(words.split())))
    assert statuses == [2] * 4
    assert "Another suite is running in" in capsys.readouterr().err
    run("whole")
    assert contents("out") == contents("whole")


def test_a_folder_of_version_1_0_is_redone_and_loses_nothing(tmp_path, monkeypatch):
    shutil.unpack_archive(examples.FIRST_SAVED, tmp_path / "old")
    monkeypatch.chdir(tmp_path / "old")
    before = contents("suite")
    summary = json.loads(before["suite.json"])
    targets = [
        wm.Target(t["periods_s"], t["psa_m_s2"], t["damping"], units="m/s2", name=t["name"])
        for t in (summary[key]["target"] for key in ("horizontal", "vertical") if summary[key])
    ]
    options = summary["options"] | dict(zip(("target", "vertical_target"), targets, strict=False))
    result = wm.match_suite("seeds", out="suite", **options)
    assert len(redone(result)) == 3
    assert contents("suite/replaced/1") == before
