"""Where each component of a motion is on disk."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..formats.files import read_bytes
from ..formats.records import parse_record
from ..record import Record
from .orientation import split_name


@dataclass(frozen=True)
class ComponentFile:
    """Where one record is. `reading` holds the options of `read_record`.

    `name` is the file's stem, with the channel if the file has several.
    """

    path: Path
    name: str
    reading: dict[str, Any] = field(default_factory=dict)

    def parse(self, data: bytes) -> Record:
        """Return the record, under this component's name, from the content of its file."""
        record = parse_record(str(self.path), data, **self.reading)
        labels = {"event": record.event, "station": record.station, "channel": record.channel}
        return Record(record.acc, record.dt, units="m/s2", name=self.name, **labels)

    def read(self) -> Record:
        """Return the record."""
        return self.parse(read_bytes(self.path))


@dataclass(frozen=True)
class Failure:
    """A file or a motion that is not in the suite, and why."""

    name: str
    reason: str


def component_at(path: Path, reading: dict[str, Any]) -> ComponentFile:
    """Return the component that `reading` picks from a file, named so as to tell it from others."""
    # K-NET's components differ only in their suffix.
    suffix = path.suffix[1:] if re.fullmatch(r"(?i)\.(NS|EW|UD)\d?", path.suffix) else ""
    words = (path.stem, suffix, str(reading.get("channel", "")))
    return ComponentFile(path, "_".join(filter(None, words)), reading)


def name_of(horizontals: Sequence[ComponentFile]) -> str:
    """Return the name of a motion: what the names of a pair share, or else the first name."""
    families = {split_name(component.name)[0] for component in horizontals}
    shared = families.pop() if len(horizontals) == 2 and len(families) == 1 else ""
    return shared or horizontals[0].name
