"""Spectra that agencies and other programs computed."""

import csv
import gzip
import json

import numpy as np
import pytest

import wavematch as wm

G = 9.80665


@pytest.mark.parametrize("channel", ["HNE", "HNN"])
def test_absolute_acceleration_agrees_with_esm(data, channel):
    stem = f"oracles/esm/TK.4612..{channel}.D.20230206.102449.C"
    periods, expected = np.loadtxt(data / f"{stem}.SA.ASC", skiprows=64).T
    spectrum = wm.response_spectrum(wm.read_record(data / f"{stem}.ACC.ASC"), periods)
    assert 100 * spectrum.sa == pytest.approx(expected, rel=0.01)


def assert_agrees_with_peer(psa, expected, periods, dt):
    """Below 20 steps a period PEER misses peaks between samples, and so reads low."""
    ratio, resolved = psa / G / expected, periods >= 20 * dt
    assert ratio[resolved] == pytest.approx(1, abs=0.01)
    assert ratio[~resolved].min() >= 0.99
    assert ratio[~resolved].max() <= 1.03


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("RSN6_IMPVALL.I_I-ELC180", "RSN-6 Horizontal-1"),
        ("RSN20_NCALIF.FH_H-FRN044", "RSN-20 Horizontal-1"),
        ("RSN31_PARKF_C08050", "RSN-31 Horizontal-1"),
        ("RSN57_SFERN_ORR021", "RSN-57 Horizontal-1"),
        ("RSN57_SFERN_ORR291", "RSN-57 Horizontal-2"),
        ("RSN57_SFERN_ORRDWN", "RSN-57 Vertical"),
    ],
)
def test_pseudo_acceleration_agrees_with_peer(data, name, column):
    folder = data / "oracles/peer_search"
    lines = (folder / "_SearchResults.csv").read_text().partition("as recorded --")[2].splitlines()
    rows = list(csv.DictReader(lines[1:113]))
    periods, expected = np.array(
        [[row["Period (sec)"], row[f"{column} pSa (g)"]] for row in rows], dtype=float
    ).T
    record = wm.read_record(folder / f"{name}.AT2")
    assert_agrees_with_peer(wm.response_spectrum(record, periods).psa, expected, periods, record.dt)


@pytest.mark.parametrize("index", [0, 1])
def test_rotd50_agrees_with_peer(data, index):
    folder = data / "oracles/peer_rotd50"
    entry = json.loads(gzip.decompress((folder / "peer_nga_west2.json.gz").read_bytes()))[index]
    pair = [wm.read_record(folder / name) for name in entry["fnames"]]
    assert entry["spectra"]
    for known in entry["spectra"]:
        rotd = wm.rotd_spectrum(*pair, entry["period"], known["damping"])
        assert rotd.psa / G == pytest.approx(known["rotd50"], rel=0.02)
