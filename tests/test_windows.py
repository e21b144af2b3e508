"""What a user of Windows meets. Other systems imitate the part of Windows that each test needs."""

import argparse
import errno
import io
import json
import ntpath
import os
import subprocess
import sys
import time
import zipfile
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import wavematch as wm
from wavematch.cli import quoting
from wavematch.cli.main import COMMANDS, main
from wavematch.formats import files
from wavematch.workflow.saving.folder import OutputFolder

WINDOWS = sys.platform == "win32"
SEED = wm.synthetic_record(duration=8, dt=0.02)
TARGET = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
FIT = "--target eurocode8:ag=0.3,ground=C --periods 0.2 1 --threads 1"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wm.write_record(SEED, "in/a.AT2")


@pytest.fixture
def windows_names(monkeypatch):
    monkeypatch.setattr(files, "_ON_WINDOWS", True)


@pytest.mark.parametrize("failing", ["write", "flush"])
@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_closed_pipe_is_an_invalid_argument(failing, flags, monkeypatch, capsys):
    def closed(*text):
        raise OSError(errno.EINVAL, "Invalid argument")

    with Path("pipe").open("w") as pipe, monkeypatch.context() as patch:
        stream = {"write": len, "flush": list, "fileno": pipe.fileno, "encoding": "cp1252"}
        patch.setattr(sys, "stdout", SimpleNamespace(**stream | {failing: closed}))
        assert main(["info", "in/a.AT2", *flags]) == 141
    assert capsys.readouterr().err == ""


def test_another_invalid_argument_is_not_taken_for_a_closed_pipe(monkeypatch):
    def invalid(*_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(argparse.ArgumentParser, "parse_args", invalid)
    with pytest.raises(OSError, match="Invalid argument"):
        main(["info", "in/a.AT2"])


def test_the_help_prints_in_any_code_page(monkeypatch):
    monkeypatch.setitem(COMMANDS, "info", "Show \N{GREEK SMALL LETTER ZETA} in m/s²")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    with pytest.raises(SystemExit):
        main(["--help"])
    sys.stdout.flush()
    assert b"Show ? in m/s\xb2" in sys.stdout.buffer.getvalue()


def test_a_name_outside_the_code_page_is_read_and_kept_in_json():
    Path("in/a.AT2").rename("in/神戸.AT2")
    command = [sys.executable, "-m", "wavematch", "info", "in/神戸.AT2"]
    options = {"env": os.environ | {"PYTHONIOENCODING": "cp1252"}, "check": True}
    assert b"??.AT2" in subprocess.run(command, capture_output=True, **options).stdout
    printed = subprocess.run([*command, "--json"], capture_output=True, **options).stdout
    assert "神戸.AT2" in str(json.loads(printed))


def test_summaries_and_pages_give_paths_with_forward_slashes():
    assert files.stored_path(PureWindowsPath(r"C:\in\a.AT2")) == "C:/in/a.AT2"
    assert main(f"suite {Path('in/a.AT2')} {FIT} --mode scale --out out".split()) in (0, 1)
    for name in "suite.json", "summaries/a.json", "motions.csv", "report.html":
        text = Path("out", name).read_text("utf-8")
        assert "in/a.AT2" in text
        assert "in\\\\" not in text


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("con.AT2", "keeps the name con.AT2 for a device"),
        ("NUL/a.AT2", "keeps the name NUL for a device"),
        ("com¹.AT2", "for a device"),
        ("run 12:30.AT2", "allows no ':' in a name"),
        ("what?.AT2", r"allows no '\?' in a name"),
        ('out"/a.AT2', "allows no '\"' in a name"),
        ("Rev. A./a.AT2", r"allows no '\.' at the end of a name"),
        ("out /a.AT2", "allows no ' ' at the end of a name"),
    ],
)
def test_a_name_that_windows_forbids_is_refused(name, fault, windows_names, capsys):
    with pytest.raises(wm.WavematchError, match=fault):
        wm.write_record(SEED, name)
    assert main([*f"suite in {FIT} --out".split(), name]) == 2
    assert "Choose another name" in capsys.readouterr().err
    assert [path.name for path in Path().iterdir()] == ["in"]


@pytest.mark.parametrize("name", ["console.AT2", "in/../com10.AT2", "Rev. A/Düzce (1).AT2"])
def test_a_name_that_windows_allows_is_written(name, windows_names, tmp_path):
    wm.write_record(SEED, tmp_path / name)
    assert wm.read_record(name).acc.size == SEED.acc.size


@given(st.text(max_size=40) | st.text("./\\ :¹1cCOMN", max_size=6))
def test_a_name_that_we_make_is_one_that_windows_allows(text):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(files, "_ON_WINDOWS", True)
        stem = files.safe_stem(text)
        files.check_outputs([f"new/{stem}", f"new/{stem}.AT2"])


def test_a_long_path_that_seems_to_be_missing_gets_a_hint(windows_names):
    with pytest.raises(wm.WavematchError, match="characters may be too long for Windows"):
        wm.read_record("folder/" * 40 + "a.AT2")
    with pytest.raises(wm.WavematchError, match=r"Check the path\.$"):
        wm.read_record("b.AT2")


@pytest.fixture
def hold(monkeypatch):
    """Open a file, which on Windows keeps it from being moved, replaced or removed."""
    held = {}

    def unless_held(change):
        def changed(*paths, **options):
            if any(path in held and not held[path].closed for path in paths):
                error = PermissionError(errno.EACCES, "In use")
                error.winerror = 32
                raise error
            return change(*paths, **options)

        return changed

    for name in () if WINDOWS else ("replace", "rename", "unlink"):
        monkeypatch.setattr(Path, name, unless_held(getattr(Path, name)))
    yield lambda path: held.setdefault(path, path.open("rb"))
    for stream in held.values():
        stream.close()


CHANGES = {
    "replaced": lambda: files.write_files({Path("in/a.AT2"): b"new"}, overwrite=True),
    "removed": lambda: OutputFolder(Path("in"), overwrite=True).put("a.AT2", b"new"),
    "moved": lambda: OutputFolder(Path("in"), overwrite=False).put("a.AT2", b"new"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_file_that_is_held_for_a_moment_is_waited_for(change, hold, monkeypatch):
    stream = hold(Path("in/a.AT2"))
    monkeypatch.setattr(time, "sleep", lambda seconds: stream.close())
    CHANGES[change]()
    assert (stream.closed, Path("in/a.AT2").read_bytes()) == (True, b"new")


@pytest.mark.parametrize("change", CHANGES)
def test_a_file_that_stays_open_is_named_and_kept(change, hold, monkeypatch):
    before = hold(Path("in/a.AT2")).read()
    monkeypatch.setattr(time, "sleep", lambda seconds: None)
    with pytest.raises(wm.WavematchError, match=r"a\.AT2: .*Close the program that has it open"):
        CHANGES[change]()
    assert [path.read_bytes() for path in Path("in").rglob("*") if path.is_file()] == [before]


def test_a_drive_that_numbers_no_files_still_tells_inputs_from_results(monkeypatch):
    stat = Path.stat

    def unnumbered(path, **options):
        mode, _, *others = stat(path, **options)
        return os.stat_result((mode, 0, *others))

    Path("b").write_bytes(b"old")
    monkeypatch.setattr(Path, "stat", unnumbered)
    files.write_files({Path("b"): b"new"}, overwrite=True, inputs=["in/a.AT2"])
    assert Path("b").read_bytes() == b"new"
    with pytest.raises(wm.WavematchError, match="is an input"):
        files.write_files({Path("in/../in/a.AT2"): b""}, overwrite=True, inputs=["in/a.AT2"])


def test_a_zips_files_that_would_have_one_path_are_refused(monkeypatch):
    with zipfile.ZipFile("both.zip", "w") as archive:
        for name in "a.AT2", "A.AT2":
            archive.write("in/a.AT2", name)
    monkeypatch.setattr(os.path, "normcase", ntpath.normcase)
    with pytest.raises(wm.WavematchError, match=r"two files called A\.AT2"):
        wm.read_records("both.zip")


def test_a_suites_file_is_known_in_any_case(capsys):
    assert main(f"suite in {FIT} --max-iterations 1 --no-report --out out".split()) in (0, 1)
    Path("out/a_matched.AT2").rename("out/A_MATCHED.AT2")
    with pytest.raises(wm.WavematchError, match="was matched, not only scaled"):
        wm.check("out/A_MATCHED.AT2", TARGET, code="asce7-22", period_range=(0.2, 1), scaled=True)


def test_the_app_lists_files_in_one_order_on_every_system():
    from wavematch.app.workspace import Workspace

    Path("in/B.AT2").touch()
    assert [path.name for path in Workspace().files_in(Path("in"))] == ["B.AT2", "a.AT2"]


TYPED = {
    "eurocode8:ag=0.3": "eurocode8:ag=0.3",
    "my records\\a.AT2": '"my records\\a.AT2"',
    "my records\\": '"my records\\\\"',
    "R&D": '"R&D"',
    'the "A" & B': '"the ""A"" & B"',
    "it's": '"it\'s"',
    "": '""',
}


def test_a_command_is_quoted_for_command_prompt(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert quoting.command_line(TYPED) == " ".join(TYPED.values())


def test_this_systems_shell_reads_a_command_back():
    Path("echo.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    line = quoting.command_line([sys.executable, "echo.py", *TYPED])
    assert json.loads(subprocess.check_output(line, shell=True)) == list(TYPED)
