import csv
import errno
import os
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import wavematch as wm
from wavematch.formats.files import check_folder, check_outputs, safe_stem, write_files
from wavematch.formats.text import csv_cell
from wavematch.workflow.saving.folder import OutputFolder


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def failing(code):
    def fail(*args, **options):
        raise OSError(code, os.strerror(code))

    return fail


def test_a_result_is_replaced_only_when_asked(tmp_path):
    write_files({tmp_path / "a": b"old"})
    with pytest.raises(wm.WavematchError, match=r"overwrite=True \(--overwrite\)"):
        write_files({tmp_path / "b": b"new", tmp_path / "a": b"new"})
    assert contents(tmp_path) == {"a": b"old"}
    write_files({tmp_path / "a": b"new"}, overwrite=True)
    assert contents(tmp_path) == {"a": b"new"}


def test_an_input_is_never_replaced_under_any_name(tmp_path):
    (tmp_path / "seed").write_bytes(b"seed")
    (tmp_path / "hard").hardlink_to(tmp_path / "seed")
    for path in (tmp_path / "seed", tmp_path / "hard", tmp_path / "new" / ".." / "seed"):
        with pytest.raises(wm.WavematchError, match="is an input"):
            write_files({path: b"new"}, overwrite=True, inputs=[tmp_path / "seed"])
    assert (tmp_path / "seed").read_bytes() == b"seed"


def test_a_full_disk_leaves_everything_as_it_was(tmp_path, monkeypatch):
    write_files({tmp_path / "a": b"old"})
    outcomes = iter([lambda: None, failing(errno.ENOSPC)])
    monkeypatch.setattr(os, "fsync", lambda descriptor: next(outcomes)())
    with pytest.raises(wm.WavematchError, match="b: the disk is full"):
        write_files({tmp_path / "a": b"new", tmp_path / "b": b"new"}, overwrite=True)
    assert contents(tmp_path) == {"a": b"old"}


def test_a_file_that_appears_while_writing_is_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: (tmp_path / "a").write_bytes(b"theirs"))
    with pytest.raises(wm.WavematchError, match="already exists"):
        write_files({tmp_path / "a": b"ours"})
    assert contents(tmp_path) == {"a": b"theirs"}


def test_a_file_system_without_links(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "link", failing(errno.EPERM))
    write_files({tmp_path / "a": b"new"})
    assert contents(tmp_path) == {"a": b"new"}


def test_names_that_differ_only_in_case_collide(tmp_path):
    with pytest.raises(wm.WavematchError, match="Two results"):
        OutputFolder(tmp_path, overwrite=False).save({"a": b"1", "A": b"2"})
    with pytest.raises(wm.WavematchError, match="Two results"):
        check_outputs([tmp_path / "a", tmp_path / "A"])
    assert not contents(tmp_path)


def test_a_folder_is_checked_early_and_not_made(tmp_path):
    check_folder(tmp_path / "new" / "deeper")
    assert not contents(tmp_path)
    (tmp_path / "file").touch()
    with pytest.raises(wm.WavematchError, match="is not a folder"):
        check_folder(tmp_path / "file" / "out")
    with pytest.raises(wm.WavematchError, match="disk is full"):
        check_folder(tmp_path, needed_bytes=2**70)


@pytest.mark.parametrize("save", [check_folder, lambda folder: write_files({folder / "a": b""})])
def test_a_folder_that_denies_writing_is_tried_once(tmp_path, monkeypatch, save):
    tries = []

    def deny(path, *args, **options):
        tries.append(path)
        failing(errno.EACCES)()

    with monkeypatch.context() as patch:
        patch.setattr(os, "open", deny)
        patch.setattr(Path, "open", deny)
        with pytest.raises(wm.WavematchError, match="Permission denied"):
            save(tmp_path)
    assert len(tries) == 1


def test_nothing_uses_tempfile_which_retries_a_denial_on_windows():
    modules = list(Path(wm.__file__).parent.rglob("*.py"))
    uses = re.compile(r"^\s*(import|from) tempfile", re.MULTILINE)
    assert modules
    assert [module for module in modules if uses.search(module.read_text("utf-8"))] == []


@given(st.text(max_size=300) | st.text("./\\-_ :aCON", max_size=8))
def test_a_stem_stays_in_its_folder(text):
    stem = safe_stem(text)
    assert re.fullmatch(r"\w[\w.+-]*", stem)
    assert ".." not in stem
    assert len(stem.encode()) < 130


def test_stems():
    texts = ["El Centro #9", "../../x", "NUL", "", "Düzce"]
    assert [safe_stem(text) for text in texts] == ["El_Centro_9", "x", "_NUL", "record", "Düzce"]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("=1+1", "'=1+1"),
        ("\t@SUM(A1)", "'@SUM(A1)"),
        ("-2+3", "'-2+3"),
        ("a;=1", "a;'=1"),
        ('a, "b"\n=c', 'a, "b" =c'),
        ("-0.5", "-0.5"),
    ],
)
def test_a_csv_cell_is_never_a_formula(text, shown):
    assert list(csv.reader([csv_cell(text)])) == [[shown]]


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("held", ["a.txt", "a.tcl", "a@velocity.txt"])
@pytest.mark.parametrize("fault", [PermissionError(errno.EACCES, "In use"), KeyboardInterrupt()])
def test_a_records_files_are_replaced_all_or_none(fault, held, links, tmp_path, monkeypatch):
    before = {"a.txt": b"old values", "a@velocity.txt": b"old velocity", held: b"held"}
    write_files({tmp_path / name: data for name, data in before.items()})
    replace = Path.replace

    def unless_held(path, new):
        if new.name == held:
            raise fault
        return replace(path, new)

    monkeypatch.setattr(Path, "replace", unless_held)
    if not links:
        monkeypatch.setattr(os, "link", failing(errno.EPERM))
    options = {"format": "opensees", "quantity": "displacement", "overwrite": True}
    with pytest.raises((wm.WavematchError, KeyboardInterrupt)) as raised:
        wm.write_record(wm.synthetic_record(), tmp_path / "a.txt", **options)
    assert contents(tmp_path) == before
    assert raised.value is fault or f"{held}: In use. Close the program" in str(raised.value)
