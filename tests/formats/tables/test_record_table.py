import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wavematch as wm
from formats.samples import COUNT, DT, GAL, THREE, TIME, G, fields, table, text, workbook
from wavematch.formats.records import parse_record, parse_records
from wavematch.formats.source import Source
from wavematch.formats.tables.cells import Table

ROWS = table(TIME, GAL, separator=",")
HEADING = "time (s),acc (cm/s2)"


def parse(*parts, **options):
    return parse_record("quake.csv", text(*parts).encode(), **options)


def assert_clean(record):
    assert record.dt == DT
    np.testing.assert_allclose(record.acc, GAL / 100, rtol=1e-12)


@settings(max_examples=200)
@given(
    marks=st.sampled_from([".,", ".;", ".\t", ". ", ".|", ",;", ",\t", ", "]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"]),
    form=st.sampled_from(["{:.3f}", "{:+.6E}", "{:.6E}D", "{:g}", "{:10.3f}"]),
    quote=st.sampled_from(["", '"']),
    title=st.sampled_from(
        ["", "# made by hand", "Loma Prieta, 1989; PGA = 0.6 g", "1940 El Centro"]
    ),
    margin=st.integers(0, 2),
    gaps=st.booleans(),
)
def test_any_usual_table_is_the_clean_record(
    marks, encoding, end, form, quote, title, margin, gaps
):
    decimal, separator = marks

    def cell(number):
        shown = form.format(number)
        return (shown[:-1].replace("E", "D") if "D" in form else shown).replace(".", decimal)

    rows = [
        ["Time (s)", "Accel. (cm/s²)"],
        *(map(cell, row) for row in zip(TIME, GAL, strict=True)),
    ]
    lines = [separator * margin + separator.join(quote + c + quote for c in row) for row in rows]
    if gaps:
        lines[9:9] = ["", separator * 2, "# a remark"]
    assert_clean(parse_record("quake.csv", end.join([title, *lines, ""]).encode(encoding)))


def test_decimal_commas_never_make_four_numbers():
    record = parse("0,00;0,5", "0,01;0,123", "0,02;-1,5", units="m/s2")
    assert (record.dt, record.acc.tolist()) == (0.01, [0.5, 0.123, -1.5])
    with pytest.raises(wm.WavematchError, match="both the decimal mark and the separator"):
        parse("0,00,0,5", "0,01,0,123", "0,02,-1,5", units="m/s2", dt=0.01)


def test_one_column_with_decimal_commas():
    assert_clean(parse("acc (gal)", [line.replace(".", ",") for line in table(GAL)], dt=DT))
    assert parse("0,5", "1,25", "0,75", units="m/s2", dt=DT).acc.tolist() == [0.5, 1.25, 0.75]


@pytest.mark.parametrize(
    ("heading", "size"),
    [
        *((name, G) for name in ["a(g)", "Acc [G]", "acc_g", "a/g", "Acceleration in g", "(g's)"]),
        *((name, 1) for name in ["a (m/s/s)", "a [m s-2]", "acc_m_s2", "acc_mps2", "a m/sec^2"]),
        *((name, 0.01) for name in ["NS (gal)", "a_g (cm/s**2)", "acc cm/s2", "a (CM/SEC/SEC)"]),
        ("acc (in/s2)", 0.0254),
        ("acc (ft/sec2)", 0.3048),
        ("acc (mm/s2)", 0.001),
        ("acc (mg)", G / 1000),
        ("acc milli-g", G / 1000),
        ("acc (%g)", G / 100),
        ("acc % g", G / 100),
        ("acc (g/10)", G / 10),
    ],
)
def test_units_in_a_heading(heading, size):
    np.testing.assert_allclose(parse(f"t,{heading}", ROWS).acc, GAL * size, rtol=1e-12)


@pytest.mark.parametrize(
    "head",
    [
        "t,acc",
        "t,acc (10^-3 g)",
        "t,acc x 100 (g)",
        "t,acc (0.01 g)",
        "t,acc (micro g)",
        "t,Station G",
        "t,acc (1/100 g)",
        "PGA (g): 0.3\nt,acc",
        "Peak acceleration in g is 0.3\nt,acc",
        "Units: g\nt,acc (furlongs)",
        "Units: g x 1000\nt,acc",
        "Acceleration, originally in cm/s2, now g\nt,acc",
    ],
)
def test_units_are_never_guessed(head):
    with pytest.raises(wm.WavematchError, match=r"units= \(--units\)"):
        parse(head, ROWS)


@pytest.mark.parametrize(
    "parts",
    [
        ("time,acc", "s,gal", ROWS),
        ("Time Acceleration", "(sec) (cm/s2)", table(TIME, GAL)),
        ("# Time [sec] Ground acceleration [gal]", table(TIME, GAL)),
        ("Units: cm/s2", ROWS),
        ("Acceleration in gal, station X", ROWS),
        ("Ground acceleration (gal)", "-----", table(TIME, GAL), "End of data"),
        ("dt = 0.01 s", "acc (gal)", table(GAL)),
        ("Time step (ms): 10", "Units: gal", table(GAL)),
        ("Sampling rate: 100 Hz", "Units: gal", f"Number of points: {COUNT}", table(GAL)),
        ("time (ms),acc (gal)", table(TIME * 1000, GAL, separator=",")),
        (",time,acc (gal)", table(range(COUNT), TIME, GAL, separator=",")),
        ("acc (gal),time", table(GAL, TIME, separator=",")),
        ("t,acc (gal),vel (cm/s),disp (cm)", table(TIME, *THREE, separator=",")),
        (HEADING + ",remark", [row + ",fine" * (at % 3 == 0) for at, row in enumerate(ROWS)]),
        (HEADING, [f"{row} # checked" for row in ROWS]),
        (HEADING, table(TIME + 25, GAL, separator=",")),
        ("Units: gal", fields(np.column_stack([TIME, GAL]).ravel(), "%10.3f", 6)),
        ("Units: gal", table(*np.array([TIME, GAL]).T)),
        ("t\uff08s\uff09,a\uff08gal\uff09", "\uff10" + ROWS[0][1:], ROWS[1:]),
    ],
    ids=lambda parts: ascii(parts[0]),
)
def test_layouts(parts):
    assert_clean(parse(*parts))


@pytest.mark.parametrize("per_line", [2, 3, 5, 8, 100])
@pytest.mark.parametrize("count", [240, 241])
def test_several_values_on_a_line(per_line, count):
    values = np.round(np.sin(0.2 * np.arange(count) + 1), 5)
    record = parse(fields(values, "%9.5f", per_line), units="m/s2", dt=DT)
    np.testing.assert_array_equal(record.acc, values)


def test_bare_channels_are_not_strung_together():
    wave = np.sin(0.1 * np.arange(300))
    noise = np.random.default_rng(1).normal(size=(3, 300))
    options = {"units": "m/s2", "dt": DT}
    assert len(parse_records("q", text(table(wave, -wave, wave**2)).encode(), **options)) == 3
    for columns in (noise, [wave, 1.01 * wave, 1.02 * wave]):
        with pytest.raises(wm.WavematchError, match=r"layout= \(--layout\)"):
            parse(table(*columns), **options)
    assert parse(table(*noise), layout="rows", **options).acc.size == 900
    np.testing.assert_allclose(parse(table(*noise), channel=2, **options).acc, noise[1], rtol=1e-9)
    first = parse(table(*noise), channel=1, layout="columns", **options)
    np.testing.assert_allclose(first.acc, noise[0], rtol=1e-9)


@pytest.mark.parametrize("title", ["Station DTX 0.5", "dt = 10 us", "Sampling rate 1 kHz"])
def test_the_step_is_never_guessed(title):
    with pytest.raises(wm.WavematchError, match=r"dt= \(--dt\)"):
        parse(title, table(GAL), units="gal")


def test_a_counter_is_not_a_time():
    rows = table(range(1, COUNT + 1), GAL)
    with pytest.raises(wm.WavematchError, match=r"dt= \(--dt\)"):
        parse(rows, units="gal")
    assert_clean(parse(rows, units="gal", dt=DT))


@pytest.mark.parametrize("dt", [0.0025, 1 / 256, 1 / 128, 1 / 60, 0.0125, 0.0029, 0.02])
@pytest.mark.parametrize("form", ["%.3f", "%.4f", "%.4E", "%g", "%.17g"])
def test_times_rounded_in_print(dt, form):
    rows = [f"{form % (at * dt)} {(-1) ** at}" for at in range(2000)]
    assert parse(rows, units="g").dt == dt


def test_times_summed_in_single_precision():
    times = np.cumsum(np.full(20000, 0.005, np.float32), dtype=np.float32)
    assert parse(table(times, np.sin(times)), units="g").dt == 0.005


def test_times_that_mostly_fall():
    times = np.append(-np.sqrt(np.arange(40.0)), 0.5)
    with pytest.raises(wm.WavematchError, match="time jumps"):
        parse("time acc", [f"{time:.17g} 1" for time in times], units="g")


def test_times_too_coarse_to_tell_from_gaps_need_dt():
    rows = [f"{at * 0.005:.2f} {(-1) ** at}" for at in range(200)]
    with pytest.raises(wm.WavematchError, match=r"too coarsely, give dt="):
        parse(rows, units="g")
    assert parse(rows, units="g", dt=0.005).dt == 0.005


@given(
    dt=st.sampled_from([0.01, 0.02, 0.005, 1 / 256]),
    at=st.integers(1, 298),
    fault=st.sampled_from(["gap", "repeat", "long step"]),
    told=st.booleans(),
)
def test_one_fault_in_the_times_is_found(dt, at, fault, told):
    times = np.arange(300) * dt
    times[at:] += {"gap": dt, "repeat": -dt, "long step": 0.6 * dt}[fault]
    rows = [f"{time:.3f},{(-1) ** n}" for n, time in enumerate(times)]
    with pytest.raises(wm.WavematchError, match=f"line {at + 2}: time jumps from"):
        parse(HEADING, rows, dt=dt if told else None)


@pytest.mark.parametrize("at", [0, 20, COUNT - 1])
@pytest.mark.parametrize(
    "row", ["{t},NaN", "{t},abc", "{t},#N/A", "{t},", ",{a}", "ca. {t},{a}", "#REF!,{a}", "{t},1,2"]
)
def test_a_damaged_row_is_never_skipped(at, row):
    rows = [*ROWS[:at], row.format(t=TIME[at], a=GAL[at]), *ROWS[at + 1 :]]
    with pytest.raises(wm.WavematchError, match=rf"line {at + 2}\b"):
        parse(HEADING, rows)


@pytest.mark.parametrize(
    ("head", "message"),
    [
        ("t,vel", "holds velocity"),
        ("t,x (cm/s)", "holds velocity"),
        ("Displacement time history", "holds displacement"),
        ("T,Sa", "holds a spectrum"),
        ("t,acc (counts)", "raw counts"),
        ("time (min),acc", "must be in s or ms"),
        ("dt = 0.02\nt,acc", "title gives a step of 0.02"),
        ("NPTS: 50\nt,acc", "50 samples, but the file holds 43"),
    ],
)
def test_headings_that_forbid_a_reading(head, message):
    with pytest.raises(wm.WavematchError, match=message):
        parse(head, ROWS, units="g")


def test_counts_in_a_table():
    record = parse("t,acc (counts)", "0,110", "0.01,90", sensitivity=5)
    assert record.acc.tolist() == [2, -2]


def test_workbooks():
    rows = [[None, *row] for row in zip(TIME, GAL, strict=True)]
    sheet = [["A title"], [], [None, "Time", "Acc"], [None, "s", "cm/s²"], *rows]
    assert_clean(parse_record("q.xlsx", workbook(notes=[["Read me"]], data=sheet)))
    pasted = [[cell.replace(".", ",") for cell in row.split(",")] for row in ROWS]
    assert_clean(parse_record("q.xlsx", workbook(data=pasted), units="gal"))
    both = workbook(north=[[0, 1], [1, 2]], east=sheet)
    assert_clean(parse_record("q.xlsx", both, sheet="east"))
    with pytest.raises(wm.WavematchError, match=r"sheet= .*1: north; 2: east"):
        parse_record("q.xlsx", both)
    with pytest.raises(wm.WavematchError, match=r"not a readable \.xlsx"):
        parse_record("q.xlsx", both[:-100])


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_rows_of_words_keep_their_line_numbers(separator):
    lines = ["file,scale", "", '"El Centro, 180.AT2",2', "b c.AT2,1"]
    content = "\n".join(line.replace(",", separator) for line in lines).replace(
        f"{separator} ", ", "
    )
    assert [row[:2] for row in Table(Source("list", content.encode()))] == [
        (1, ["file", "scale"]),
        (3, ["El Centro, 180.AT2", "2"]),
        (4, ["b c.AT2", "1"]),
    ]
