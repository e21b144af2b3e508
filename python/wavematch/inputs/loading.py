"""A motion with the content of its files, so that a worker needs no disk."""

from __future__ import annotations

import hashlib
import os
from dataclasses import dataclass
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
    paths = dict.fromkeys(component.path for component in motion.components)
    files = {path: read_bytes(path) for path in paths}
    contents: dict[str, bytes | Record] = {}
    inputs = {}
    for component in motion.components:
        data, reading = files[component.path], dict(component.reading)
        facts = {"path": str(component.path), "sha256": sha256(data), "reading": reading}
        response = reading.get("response")
        # A response is a second file, which a worker could not open.
        contents[component.name] = data if response is None else component.parse(data)
        if isinstance(response, str | os.PathLike):
            reading["response"] = str(response)
            facts["response_sha256"] = sha256(read_bytes(response))
        inputs[component.name] = facts
    return Loaded(motion, contents, inputs)
