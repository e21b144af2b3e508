import csv
import re

import numpy as np
import pytest

import wavematch as wm
from formats.samples import COUNT, DT, GAL, RECORDS, TARGETS, G, at2, cosmos
from wavematch.formats.records import parse_record, parse_records, record_format
from wavematch.formats.registry import READERS
from wavematch.formats.source import Source

COUNTED = [name for name in RECORDS if name not in ("abaqus", "lsdyna", "table", "jma")]


def parse(text, name="quake.txt", **options):
    return parse_record(name, text.encode(), **options)


def test_every_text_format_has_a_sample():
    assert set(READERS) - set(RECORDS) == {"miniseed", "sac"}


@pytest.mark.parametrize(
    ("encoding", "end"), [("ascii", "\n"), ("utf-16", "\r\n"), ("ascii", "\r")]
)
@pytest.mark.parametrize("format", RECORDS)
def test_a_format_is_known_by_its_content(format, encoding, end, tmp_path):
    sample, path = RECORDS[format], tmp_path / "quake.bin"
    path.write_bytes(sample.text.replace("\n", end).encode(encoding))
    records = wm.read_records(path)
    assert record_format(Source("quake.bin", path.read_bytes())) == format
    assert [record.channel for record in records] == sample.labels
    for record, gal in zip(records, sample.gal, strict=True):
        assert (record.name, record.station, record.dt) == ("quake", sample.station, DT)
        np.testing.assert_allclose(record.acc, gal / 100, rtol=1e-7)


def last_data_line(format):
    """Return a sample's lines, and the index of a line near the end of its first acceleration."""
    lines = RECORDS[format].text.splitlines()
    return lines, {"csmip": 12, "cosmos": 52, "geonet": 29, "bhrc": 30}.get(format, len(lines) - 1)


@pytest.mark.parametrize("format", COUNTED)
def test_a_lost_line_is_an_error_with_both_counts(format):
    lines, at = last_data_line(format)
    del lines[at]
    with pytest.raises(wm.WavematchError, match=r"line \d+: the header gives \d+ .* holds \d+"):
        parse_records("quake", "\n".join(lines).encode())


@pytest.mark.parametrize("format", [*COUNTED, "jma", "abaqus", "table"])
def test_a_bad_cell_is_an_error_with_its_line(format):
    lines, at = last_data_line(format)
    lines[at] = re.sub(r"\d(\D*)$", r"x\1", lines[at])
    with pytest.raises(wm.WavematchError, match=f"line {at + 1}: .*x.* is not a finite number"):
        parse_records("quake", "\n".join(lines).encode())


@pytest.mark.parametrize(
    "sizes",
    [
        "NPTS=   43, DT= .0050 SEC",
        "NPTS=43,dt=0.005",
        "NPTS= 43, DT= 5.0E-03 SEC,   0 POLE @ 30.0 HZ",
        "NPTS= 43, DT= 0,005 SEC",
        "43    0.0050    NPTS, DT",
    ],
)
def test_at2_header_styles(sizes):
    record = parse(at2(sizes))
    assert (record.dt, record.acc.size) == (0.005, COUNT)
    assert (record.event, record.station, record.channel) == ("Test, Chile", "Hill", "90")


HEAD = "PEER\nTest\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS= {}, DT= .0050 SEC\n"


def test_fortran_numbers_in_at2():
    record = parse(HEAD.format(5) + " -.1234E-02-.5000E+00 .25D+00 0.1000-100\n 1.\n")
    np.testing.assert_allclose(record.acc / G, [-0.001234, -0.5, 0.25, 1e-101, 1], rtol=1e-15)


@pytest.mark.parametrize("found", [8, 12])
def test_header_and_data_disagree(found):
    with pytest.raises(wm.WavematchError, match=f"line 4: .* 10 samples, .* holds {found}"):
        parse(HEAD.format(10) + "0.1 " * found)


@pytest.mark.parametrize(
    ("text", "what"),
    [
        (at2(kind="VELOCITY TIME SERIES IN UNITS OF CM/S"), "velocity"),
        (at2(kind="DISPLACEMENT TIME HISTORY IN UNITS OF CM"), "displacement"),
        (at2(kind="Velocity in cm/sec"), "velocity"),
        (RECORDS["esm"].text.replace("ACCELERATION", "VELOCITY"), "velocity"),
        (RECORDS["smc"].text.replace("2 CORRECTED ACCELEROGRAM", "3 VELOCITY"), "velocity"),
        (cosmos(quantity=2), "velocity"),
        (TARGETS["table"], "a spectrum"),
    ],
    ids=range(7),
)
def test_other_quantities_are_named(text, what):
    with pytest.raises(wm.WavematchError, match=f"holds {what}"):
        parse(text, units="g")


def test_options_may_agree_with_the_file_but_not_override_it():
    assert parse(at2(), units="G", dt=DT, channel=90).acc.size == COUNT
    for option, message in [
        ({"units": "m/s2"}, r"in g, but units= \(--units\) says m/s2"),
        ({"dt": 0.02}, r"0.01 s, but dt= \(--dt\) is 0.02"),
        ({"channel": "UP"}, "no channel fits 'UP'.* 1: 90"),
        ({"sensitivity": 5}, "not counts"),
        ({"response": "a.xml"}, "only for raw miniSEED"),
    ]:
        with pytest.raises(wm.WavematchError, match=message):
            parse(at2(), **option)


def test_a_convention_yields_to_the_user():
    record = parse(RECORDS["deepsoil"].text, units="m/s2")
    np.testing.assert_allclose(record.acc, GAL / 100 / G, rtol=1e-8)


def test_a_count_and_a_step_alone_imply_no_units():
    with pytest.raises(wm.WavematchError, match="units="):
        parse("Some program\n4 0.01\n0.1\n-0.2\n0.3\n0.1\n")


@pytest.mark.parametrize("format", ["deepsoil", "cwb"])
def test_a_header_step_must_be_that_of_the_times(format):
    text = RECORDS[format].text.replace("43 0.01", "43 0.02").replace("(Hz): 100", "(Hz): 50")
    with pytest.raises(wm.WavematchError, match=r"times step 0\.01 s"):
        parse(text)


def test_an_absurd_header_step():
    with pytest.raises(wm.WavematchError, match=r"step of 1e\+308 s"):
        parse(RECORDS["deepsoil"].text.replace("43 0.01", "43 1e308"))


def test_choosing_a_channel():
    text = RECORDS["afad"].text
    assert [parse(text, channel=c).channel for c in (2, "2", "e-w", "E")] == ["E-W"] * 4
    with pytest.raises(wm.WavematchError, match=r"channel= \(--channel\).*1: N-S; 2: E-W; 3: U-D"):
        parse(text)
    with pytest.raises(wm.WavematchError, match="more than one channel fits '90'"):
        parse(RECORDS["csmip"].text, channel="90")


def test_paths_that_hold_no_record(tmp_path):
    (tmp_path / "empty").touch()
    (tmp_path / "binary").write_bytes(bytes(range(256)))
    causes = {"empty": "is empty", "binary": "binary data", "none": "Cannot read", "": "a folder"}
    for name, cause in causes.items():
        with pytest.raises(wm.WavematchError, match=cause):
            wm.read_record(tmp_path / name)
    with pytest.raises(wm.WavematchError, match="must be a str or a Path"):
        wm.read_record(None)


def test_agencies_files_agree_with_their_own_headers(data):
    files = {}
    for row in csv.DictReader((data / "formats/expected.csv").read_text().splitlines()):
        if not row["file"].startswith(("sac", "mseed")):
            files.setdefault(row["file"], []).append(row)
    assert len(files) > 20
    for name, rows in files.items():
        known = rows[0]["how_known"]
        options = {"units": "g"} if "NOT in file" in known or "inferred" in known else {}
        options |= {"dt": float(rows[0]["dt_s"])} if "NOT in file" in known else {}
        records = wm.read_records(data / "formats" / name, **options)
        for record, row in zip(records, rows, strict=True):
            assert (record.acc.size, record.dt) == (int(row["npts"]), float(row["dt_s"])), name
            # Some headers print their peak to only three digits.
            rel = 1e-3 if "peak stated" in row["how_known"] else 1e-6
            assert wm.pga(record) == pytest.approx(float(row["pga_m_s2"]), rel=rel), name


def test_times_in_single_precision(data):
    records = wm.read_records(data / "records/non_at2/sct190985.txt", units="g")
    assert [(record.acc.size, record.dt) for record in records] == [(8171, 0.02)] * 3
