import contextlib
import random
import struct
import zipfile
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest

import wavematch as wm
from formats.samples import GAL, at2
from wavematch.formats import archive, files
from wavematch.formats.files import is_file, is_folder, list_folder, read_bytes, record_files


def packed(path, contents, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as opened:
        for name, data in contents.items():
            opened.writestr(name, data)
    return path


def restate(path, offset, layout, value):
    """Change a field of the first member's entry in the index."""
    data = bytearray(path.read_bytes())
    struct.pack_into(layout, data, data.index(b"PK\x01\x02") + offset, value)
    path.write_bytes(data)


def test_a_zip_is_a_folder(tmp_path):
    path = packed(tmp_path / "lib.zip", {"b.AT2": b"B", "in/": b"", "in/deep/a.AT2": b"A"})
    assert list_folder(path) == [path / "b.AT2", path / "in/deep/a.AT2"]
    assert list_folder(path / "in") == [path / "in/deep/a.AT2"]
    assert [read_bytes(each) for each in list_folder(path)] == [b"B", b"A"]
    places = [tmp_path, path, path / "in", path / "b.AT2", path / "none"]
    assert list(map(is_folder, places)) == [True, True, True, False, False]
    assert list(map(is_file, places)) == [False, True, False, True, False]
    assert list_folder(tmp_path) == [path]


def test_a_workbook_is_no_folder(tmp_path):
    openpyxl.Workbook().save(tmp_path / "book.xlsx")
    assert not is_folder(tmp_path / "book.xlsx")
    assert record_files(tmp_path / "book.xlsx") == [tmp_path / "book.xlsx"]


def test_only_acceleration_is_taken_from_a_download(tmp_path):
    names = ["_SearchResults.csv", "_readME.txt", "a.AT2", "a.VT2", "a.DT2", "__MACOSX/._a.AT2"]
    path = packed(tmp_path / "peer.zip", dict.fromkeys(names, b"x"))
    assert record_files(path) == [path / "a.AT2"]
    assert files.record_file(path) == path / "a.AT2"
    packed(path, {"a.AT2": b"x", "b.AT2": b"y"})
    with pytest.raises(wm.WavematchError, match=r"2 files of records\. Name one, such as .*a\.AT2"):
        files.record_file(path)


def test_records_are_read_from_a_zip(tmp_path):
    path = packed(tmp_path / "peer.zip", {"a.AT2": at2(), "a.VT2": "", "in/b.AT2": at2()})
    records = [*wm.read_records(path), wm.read_record(path / "in" / "b.AT2")]
    assert [record.name for record in records] == ["a", "b", "b"]
    assert [wm.pga(record) for record in records] == pytest.approx([abs(GAL).max() / 100] * 3)


def test_odd_names_stay_inside(tmp_path):
    names = ["../up", "/root", "C:\\drive", "a\\b", "x/./../y", "new\nline", ".. /dots", "Düzce"]
    path = packed(tmp_path / "lib.zip", {name: name.encode() for name in names})
    listed = list_folder(path)
    assert {read_bytes(each).decode() for each in listed} == set(names)
    inside = {each.relative_to(path).as_posix() for each in listed}
    assert inside == {"up", "root", "C_/drive", "a/b", "x/y", "new_line", "dots", "Düzce"}
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("contents", "member", "message"),
    [
        ({"a": b"1", "./a": b"2"}, "a", "two files called a"),
        ({"in/a.AT2": b"1"}, "A.at2", r"Did you mean .*in.a\.AT2"),
        ({"in/a": b"1"}, "in", "is a folder"),
        ({"in.zip": b"1"}, "in.zip/a", "Unpack the outer one"),
        ({"a": bytes(33 * 2**20)}, "a", "100 times its size"),
    ],
    ids=["twice", "elsewhere", "folder", "nested", "bomb"],
)
def test_refusals(tmp_path, contents, member, message):
    with pytest.raises(wm.WavematchError, match=message):
        read_bytes(packed(tmp_path / "lib.zip", contents) / member)


@pytest.mark.parametrize(
    ("field", "message"),
    [
        ((8, "<H", 1), "encrypted"),
        ((10, "<H", zipfile.ZIP_BZIP2), "other than Deflate"),
        ((16, "<I", 0), "damaged"),
        ((24, "<I", 10), "damaged"),
        ((24, "<I", 10**6), "damaged"),
    ],
)
def test_an_index_is_not_believed(tmp_path, field, message):
    path = packed(tmp_path / "lib.zip", {"a": b"0123456789" * 1000})
    restate(path, *field)
    with pytest.raises(wm.WavematchError, match=message):
        read_bytes(path / "a")


@pytest.mark.parametrize(
    ("module", "limit", "value", "message"),
    [
        (archive, "MAX_MEMBERS", 5, "limit of 5 files"),
        (archive, "_MOST_INDEX_BYTES", 200, "of names"),
        (archive, "MAX_FILE_BYTES", 99, "unpacks to 100 bytes"),
        (files, "MAX_FILE_BYTES", 599, "unpack to 600 bytes"),
    ],
)
def test_limits(tmp_path, monkeypatch, module, limit, value, message):
    path = packed(tmp_path / "lib.zip", dict.fromkeys("abcdef", bytes(100)))
    monkeypatch.setattr(module, limit, value)
    with pytest.raises(wm.WavematchError, match=message):
        read_bytes(record_files(path)[0])


def test_a_download_that_was_cut_short(tmp_path):
    path = packed(tmp_path / "lib.zip", {"a": b"1"})
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(wm.WavematchError, match="Download it again"):
        record_files(path)


def test_damage_never_gives_other_content(tmp_path):
    contents = {"a": b"0.1 0.2 0.3\n" * 20, "b": b"0.4 0.5\n" * 20}
    whole, rng, read = packed(tmp_path / "lib.zip", contents).read_bytes(), random.Random(1), 0
    for count in range(300):
        data, path = bytearray(whole), tmp_path / f"{count}.zip"
        data[rng.randrange(len(data))] = rng.randrange(256)
        path.write_bytes(data)
        with contextlib.suppress(wm.WavematchError):
            assert {name: read_bytes(path / name) for name in contents} == contents
            read += 1
    assert 0 < read < 300


def test_threads_read_at_once(tmp_path):
    contents = {f"{n:03}": random.Random(n).randbytes(5000) for n in range(100)}
    path = packed(tmp_path / "lib.zip", contents)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(read_bytes, list_folder(path))) == list(contents.values())


def test_the_archive_of_an_input_is_never_replaced(tmp_path):
    path = packed(tmp_path / "lib.zip", {"a": b"1"})
    with pytest.raises(wm.WavematchError, match="is an input"):
        files.write_files({path: b""}, overwrite=True, inputs=[path / "a"])
