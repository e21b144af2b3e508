"""Finding the components that belong together, from their headers and their files' names."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..formats.agencies.at2 import labels_only
from ..formats.files import read_bytes
from ..formats.records import parse_records
from ..motion import Motion
from .component_file import ComponentFile, Failure, component_at, name_of
from .orientation import Orientation, orientation_of, split_name


@dataclass(frozen=True)
class Found:
    """One channel of a file. Channels of one motion share an `origin`, and mostly a `family`."""

    component: ComponentFile
    origin: Hashable
    family: str
    orientation: Orientation | None

    @property
    def is_vertical(self) -> bool:
        """Whether the channel is known to be vertical."""
        return self.orientation is not None and self.orientation.is_vertical


def channels_in(path: Path, reading: dict[str, Any]) -> list[Found]:
    """Read a file, and keep only what tells where its channels belong."""
    records = parse_records(str(path), labels_only(read_bytes(path)), **reading)
    if len(records) > 1:
        return [
            Found(
                ComponentFile(
                    path, f"{path.stem}_{record.channel}", reading | {"channel": position}
                ),
                path,
                path.stem,
                # A table's unnamed columns are labelled by position, which is no azimuth.
                None if record.channel == str(position) else orientation_of(record.channel),
            )
            for position, record in enumerate(records, 1)
        ]
    record = records[0]
    component = component_at(path, reading)
    family, named = split_name(component.name)
    number = re.match(r"RSN\d+", path.name, re.IGNORECASE)
    # KiK-net has one sensor at the surface and one in a borehole.
    sensor = re.fullmatch(r"(?:NS|EW|UD)(\d)", record.channel)
    origin = (
        record.event.casefold(),
        record.station.casefold(),
        number[0].upper() if number else "" if record.event and record.station else family,
        sensor[1] if sensor else "",
    )
    return [Found(component, origin, family, orientation_of(record.channel) or named)]


def paired(channels: Iterable[Found]) -> Iterator[Motion[ComponentFile] | Failure]:
    """Yield motions, and a failure for each vertical that belongs to none."""
    for group in _grouped(channels, lambda found: found.origin):
        crowded = _crowded(group)
        for family in _grouped(group, lambda found: found.family) if crowded else [group]:
            yield from _motions(family)


def _grouped(channels: Iterable[Found], key: Callable[[Found], Hashable]) -> list[list[Found]]:
    groups: dict[Hashable, list[Found]] = {}
    for found in channels:
        groups.setdefault(key(found), []).append(found)
    return list(groups.values())


def _crowded(group: list[Found]) -> bool:
    verticals = sum(found.is_vertical for found in group)
    return verticals > 1 or len(group) - verticals > 2


def _motions(group: list[Found]) -> Iterator[Motion[ComponentFile] | Failure]:
    horizontals = [found for found in group if not found.is_vertical]
    verticals = [found.component for found in group if found.is_vertical]
    unpaired = _why_unpaired(group, horizontals)
    if not unpaired or (len(horizontals) == 1 and len(verticals) <= 1):
        parts = tuple(found.component for found in horizontals)
        name = parts[0].path.stem if len({p.path for p in parts}) < len(parts) else name_of(parts)
        yield Motion(name, parts, verticals[0] if verticals else None, unpaired)
        return
    for found in horizontals:
        yield Motion(found.component.name, (found.component,), None, unpaired)
    for vertical in verticals:
        yield Failure(
            vertical.name,
            f"{vertical.path} holds a vertical component whose horizontals were not found. List "
            "the suite in a table.",
        )


def _why_unpaired(group: list[Found], horizontals: list[Found]) -> str:
    if _crowded(group):
        return f"{len(group)} components seem to be of the same motion"
    if len(horizontals) < 2:
        return "no other horizontal component of the same motion was found"
    one, two = (found.orientation for found in horizontals)
    if one is None or two is None or not one.crosses(two):
        names = " and ".join(found.component.name for found in horizontals)
        return f"nothing shows that {names} are at right angles"
    return ""
