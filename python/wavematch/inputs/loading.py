"""A motion with the content of its files, so that a worker needs no disk."""

from __future__ import annotations

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..formats.files import read_bytes
from ..motion import Motion
from ..record import Record
from .component_file import ComponentFile


def sha256(data: bytes) -> str:
    """Return the hash that summaries give for a file."""
    return hashlib.sha256(data).hexdigest()


@dataclass(frozen=True, eq=False)
class Loaded:
    """`contents` holds each record's bytes or else the record. Both dicts are by component name."""

    motion: Motion[ComponentFile]
    contents: dict[str, bytes | Record]
    inputs: dict[str, dict[str, Any]]

    def record(self, component: ComponentFile) -> Record:
        """Return the seed of `component`."""
        content = self.contents[component.name]
        return content if isinstance(content, Record) else component.parse(content)


def load(motion: Motion[ComponentFile]) -> Loaded:
    """Read the files of `motion`."""
    files: dict[Path, bytes] = {}
    contents: dict[str, bytes | Record] = {}
    inputs = {}
    for component in motion.components:
        if component.record is not None or component.path not in files:
            files[component.path] = component.data()
        data, reading = files[component.path], dict(component.reading)
        facts: dict[str, Any] = {"path": str(component.path), "sha256": sha256(data)}
        facts["reading"] = reading
        response = reading.get("response")
        # A response is a second file, which a worker could not open.
        parsed = response is not None or component.record is not None
        contents[component.name] = component.parse(data) if parsed else data
        if isinstance(response, str | os.PathLike):
            reading["response"] = str(response)
            facts["response_sha256"] = sha256(read_bytes(response))
        if (given := component.record) is not None:
            facts["record"] = {
                key: getattr(given, key) for key in ("dt", "event", "station", "channel")
            }
        listed = {"apply_scale": component.apply_scale, "label": component.label}
        inputs[component.name] = facts | {key: value for key, value in listed.items() if value}
    return Loaded(motion, contents, inputs)
