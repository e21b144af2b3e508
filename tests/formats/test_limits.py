import io
import tracemalloc
import zipfile

import numpy as np
import pytest

import wavematch as wm
from formats.samples import RECORDS, at2, workbook
from wavematch import limits
from wavematch.formats import numbers
from wavematch.formats.records import parse_record
from wavematch.formats.tables import cells, runs


@pytest.mark.parametrize(
    "text",
    [
        at2("NPTS= 99999999999, DT= .01"),
        RECORDS["esm"].text.replace("NDATA: 43", "NDATA: 1e300"),
        RECORDS["knet"].text.replace("0.43", "1e308"),
        RECORDS["deepsoil"].text.replace("43 0.01", "99999999999 0.01"),
        RECORDS["smc"].text.replace("        43", "9999999999"),
        RECORDS["csmip"].text.replace(" 43 points", " 99999999999 points"),
    ],
    ids=range(6),
)
def test_a_claimed_count_takes_no_memory(text):
    tracemalloc.start()
    try:
        with pytest.raises(wm.WavematchError, match=r"claims .* 4,000,000"):
            parse_record("quake", text.encode())
        assert tracemalloc.get_traced_memory()[1] < 2**22
    finally:
        tracemalloc.stop()


def test_a_huge_file_is_refused_by_its_size(tmp_path):
    with (tmp_path / "huge").open("wb") as stream:
        stream.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(wm.WavematchError, match="256 MiB"):
        wm.read_record(tmp_path / "huge")


@pytest.mark.parametrize(
    ("piece", "times", "message"),
    [
        (b"1\n", limits.MAX_LINES + 1, "more lines than"),
        (b"1", limits.MAX_LINE_LENGTH + 1, "line 1: the line is longer"),
        (b"words\n", limits.MAX_TEXT_LINES + 1, "lines are not numbers"),
    ],
)
def test_too_much_text(piece, times, message):
    with pytest.raises(wm.WavematchError, match=message):
        parse_record("quake", piece * times)


def test_a_zip_bomb():
    stream = io.BytesIO(workbook(data=[[0, 1]]))
    with zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b" " * 2**23)
    with pytest.raises(wm.WavematchError, match="unpacks to"):
        parse_record("quake.xlsx", stream.getvalue())


@pytest.mark.parametrize(
    ("module", "limit", "format"),
    [
        (runs, "MAX_SAMPLES", "table"),
        (cells, "MAX_CELLS", "table"),
        (numbers, "MAX_SAMPLES", "esm"),
    ],
)
def test_reading_stops_at_a_limit(module, limit, format, monkeypatch):
    monkeypatch.setattr(module, limit, 20)
    text = RECORDS[format].text.replace("NDATA: 43", "NDATA: 10")
    with pytest.raises(wm.WavematchError, match=r"line \d+: .* limit of 20"):
        parse_record("quake", text.encode())


def test_a_million_samples(tmp_path):
    record = wm.Record(np.sin(np.arange(1e6)), 0.001, units="g")
    back = wm.read_record(wm.write_record(record, tmp_path / "long.AT2"))
    np.testing.assert_allclose(back.acc, record.acc, rtol=1e-7)
