"""The library of real pairs in the folder that WAVEMATCH_DATA names."""

from __future__ import annotations

import os
import sys
import tempfile
import zipfile
from itertools import groupby
from pathlib import Path

import wavematch as wm


def library_records() -> list[wm.Record]:
    """Return every component, in the order of the files' names."""
    if not (data := os.environ.get("WAVEMATCH_DATA")):
        sys.exit("Set WAVEMATCH_DATA to the folder that holds library/peer_100_pairs.zip.")
    with tempfile.TemporaryDirectory() as folder:
        with zipfile.ZipFile(Path(data, "library", "peer_100_pairs.zip")) as archive:
            archive.extractall(folder)
        return [wm.read_record(path) for path in sorted(Path(folder).iterdir())]


def library_pairs() -> list[list[wm.Record]]:
    """Return the two components of each record sequence number."""
    numbered = groupby(library_records(), lambda record: record.name.partition("_")[0])
    return [list(pair) for _, pair in numbered]
