import sys
import warnings

import numpy as np
import pytest

import wavematch as wm
from formats.samples import DT, GAL, G

COUNTS = np.tile(np.round(GAL * 100), 40).astype(np.int32) + 700


@pytest.fixture
def obspy():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        return pytest.importorskip("obspy")


@pytest.fixture
def raw(obspy):
    return obspy.Trace(COUNTS, {"delta": DT, "network": "XX", "station": "HILL", "channel": "HNE"})


def inventory(obspy, units):
    parts = obspy.core.inventory
    response = parts.Response(
        instrument_sensitivity=parts.InstrumentSensitivity(2e4, 1, units, "COUNTS")
    )
    channel = parts.Channel("HNE", "", 0, 0, 0, 0, response=response)
    return obspy.Inventory([parts.Network("XX", [parts.Station("HILL", 0, 0, 0, [channel])])])


def test_counts_need_a_sensitivity_or_a_response(obspy, raw, tmp_path):
    path, xml = tmp_path / "quake", tmp_path / "station.xml"
    raw.write(str(path), format="MSEED")
    inventory(obspy, "M/S**2").write(str(xml), format="STATIONXML")
    for options in ({}, {"units": "g"}):
        with pytest.raises(wm.WavematchError, match=r"raw counts.*sensitivity=.*response="):
            wm.read_record(path, **options)
    expected = (COUNTS - COUNTS.mean()) / 2e4
    for options in ({"sensitivity": 2e4}, {"response": xml}):
        record = wm.read_record(path, **options)
        assert (record.dt, record.station, record.channel) == (DT, "HILL", "HNE")
        np.testing.assert_allclose(record.acc, expected)
    in_gal = wm.from_obspy(raw, response=inventory(obspy, "CM/S**2"))
    np.testing.assert_allclose(in_gal.acc, expected / 100)
    with pytest.raises(wm.WavematchError, match="no accelerometer"):
        wm.read_record(path, response=inventory(obspy, "M/S"))


def test_gaps_and_cut_files_are_refused(obspy, raw, tmp_path):
    later = raw.copy()
    later.stats.starttime += 100
    obspy.Stream([raw, later]).write(str(tmp_path / "gap"), format="MSEED")
    with pytest.raises(wm.WavematchError, match="gap"):
        wm.read_record(tmp_path / "gap", sensitivity=1)
    with pytest.raises(wm.WavematchError, match="gaps"):
        wm.from_obspy(raw + later, sensitivity=1)
    raw.write(str(tmp_path / "whole"), format="MSEED", reclen=512)
    for lost in (50, 256):
        (tmp_path / "cut").write_bytes((tmp_path / "whole").read_bytes()[:-lost])
        with pytest.raises(wm.WavematchError, match="Get a new copy"):
            wm.read_record(tmp_path / "cut", sensitivity=1)


@pytest.mark.parametrize(("order", "dt"), [("<", 0.005), (">", 1 / 128)])
def test_sac_needs_its_units(obspy, order, dt, tmp_path):
    trace, path = obspy.Trace(GAL, {"delta": dt}), tmp_path / "quake"
    trace.write(str(path), format="SAC", byteorder=order)
    with pytest.raises(wm.WavematchError, match="units="):
        wm.read_record(path)
    record = wm.read_record(path, units="g")
    assert record.dt == dt
    np.testing.assert_allclose(record.acc, GAL * G, rtol=1e-6)
    trace.stats.sac = {"idep": 7}
    trace.write(str(path), format="SAC")
    with pytest.raises(wm.WavematchError, match="holds velocity"):
        wm.read_record(path, units="g")


def test_to_and_from_a_trace(obspy):
    record = wm.Record(GAL, DT, units="gal", station="HILL", channel="HNE")
    trace = wm.to_obspy(record)
    assert (trace.stats.sampling_rate, trace.data.flags.writeable) == (100, True)
    back = wm.from_obspy(trace, units="m/s2")
    assert (back.dt, back.station, back.channel) == (DT, "HILL", "HNE")
    np.testing.assert_array_equal(back.acc, record.acc)


def test_obspy_is_optional(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "obspy", None)
    (tmp_path / "quake").write_bytes(b"000001D " + bytes(504))
    with pytest.raises(wm.WavematchError, match=r"pip install obspy"):
        wm.read_record(tmp_path / "quake")


def test_real_files(obspy, data):
    folder = data / "formats"
    seed = wm.read_record(folder / "mseed/CI.CCC..HNE.mseed", response=folder / "mseed/CI.CCC.xml")
    one = wm.read_record(folder / "sac/20190706031952.CJ.T001230.HNE.sac", units="m/s2")
    two = wm.read_record(folder / "sac/ALCTENE.UW..sac", units="m/s2")
    assert [(each.acc.size, each.dt, wm.pga(each)) for each in (seed, one, two)] == [
        (39000, 0.01, pytest.approx(5.542208, rel=1e-6)),
        (15001, 0.02, pytest.approx(0.043384, rel=1e-5)),
        (10400, 0.01, pytest.approx(0.407088, rel=1e-5)),
    ]
