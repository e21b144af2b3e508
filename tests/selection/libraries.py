"""Generated flatfiles, and folders of generated pairs."""

import csv

import numpy as np

import wavematch as wm

PERIODS = np.array([0.1, 0.2, 0.3, 0.5, 1.0, 1.5, 2.0, 3.0])
RANGE = (0.1, 3)
SHAPE = 0.8 / np.hypot(1, PERIODS / 0.5)
TARGET = wm.Target(PERIODS, SHAPE, units="g")
HEADINGS = {
    "rsn": "Record Sequence Number",
    "event": "Earthquake Name",
    "station": "Station Name",
    "magnitude": "Earthquake Magnitude",
    "strike": "Strike (deg)",
    "mechanism": "Mechanism Based on Rake Angle",
    "rjb": "Joyner-Boore Dist. (km)",
    "rrup": "ClstD (km)",
    "vs30": "Vs30 (m/s) selected for analysis",
    "frequency": "Lowest Usable Freq - Ave. Component (Hz)",
    "damping": "Damping (%)",
    "percentile": "RotD percentile",
}


def spectra(count, seed=0):
    """Return spectra, in g, that wander about SHAPE."""
    walks = np.random.default_rng(seed).normal(0, 0.25, (count, PERIODS.size)).cumsum(axis=1)
    return SHAPE * np.exp(walks)


def write_flatfile(path, psa, separator=",", **facts):
    """Write a row for each spectrum. A fact is one value or a list; None leaves its column out."""
    count = len(psa)
    facts = {"rsn": range(1, count + 1), "frequency": 0.1, "damping": 5, "percentile": 50} | facts
    columns = {
        HEADINGS[key]: np.broadcast_to(np.array(value, dtype=object), count)
        for key, value in facts.items()
        if value is not None
    }
    columns |= {f"T{period:.3f}S": own for period, own in zip(PERIODS, psa.T, strict=True)}
    with path.open("w", newline="", encoding="utf-8") as stream:
        rows = [list(columns), *zip(*columns.values(), strict=True)]
        csv.writer(stream, delimiter=separator).writerows(rows)
    return path


def write_pair(folder, rsn, *, event="Quake", duration=8, pulse=False, channels=("000", "090")):
    """Write PEER's files of one motion, with a velocity pulse of 1 m/s and 2 s if asked."""
    for index, channel in enumerate(channels):
        record = wm.synthetic_record(seed=3 * rsn + index, duration=duration, dt=0.02)
        acc = 0.3 * record.acc  # too weak to pass for a pulse
        if pulse and not index:
            time = record.time - 3
            acc = acc + np.gradient(np.exp(-(time**2) / 2) * np.sin(np.pi * time), 0.02)
        labels = {"event": event, "station": f"Station {rsn}", "channel": channel}
        wm.write_record(
            wm.Record(acc, 0.02, units="m/s2", **labels), folder / f"RSN{rsn}_QUAKE_ST{channel}.AT2"
        )


def numbers(selection):
    return sorted(record.rsn for record in selection.records)
