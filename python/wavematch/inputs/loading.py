"""A motion with the content of its files, so that a worker needs no disk."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..alignment import aligned
from ..formats.files import is_path, read_bytes, sha256, stored_path
from ..measures.rotation import bearing_of, rotate
from ..motion import Motion
from ..record import Record, derive, relabel
from .component_file import ComponentFile, Turn
from .preparation import Preparation

# The components of a pair that is turned to its fault, or to its pulse.
AXES = {"fault": ("FN", "FP"), "pulse": ("X", "Y")}


@dataclass(frozen=True, eq=False)
class Loaded:
    """`contents` holds each record's bytes or else the record. Both dicts are by component name."""

    motion: Motion[ComponentFile]
    contents: dict[str, bytes | Record]
    inputs: dict[str, dict[str, Any]]

    def record(self, component: ComponentFile) -> Record:
        """Return the seed of `component`, aligned with the others and at its recorded level.

        A pulse is judged at that level.
        """
        own = self._parsed(component)
        if own.start_time is None:
            return own
        others = (part for part in self.motion.components if part.name != component.name)
        return aligned(own, *map(self._parsed, others))[0]

    def _parsed(self, component: ComponentFile) -> Record:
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
        data, reading = files[component.path], component.reading
        facts: dict[str, Any] = {"path": stored_path(component.path), "sha256": sha256(data)}
        facts["reading"] = reading
        response = reading.get("response")
        # A response is a second file, which a worker could not open.
        parsed = response is not None or component.record is not None
        contents[component.name] = component.parse(data) if parsed else data
        if is_path(response):
            reading["response"] = stored_path(response)
            facts["response_sha256"] = sha256(read_bytes(response))
        if (given := component.record) is not None:
            facts["record"] = {
                key: getattr(given, key) for key in ("dt", "event", "date", "station", "channel")
            }
        turn = component.turn and component.turn._asdict()
        listed: dict[str, Any]
        listed = {"apply_scale": component.apply_scale, "label": component.label, "turn": turn}
        listed["preparation"] = component.preparation and component.preparation.steps
        listed["filtered_hz"] = component.record and component.record._corner
        inputs[component.name] = facts | {key: value for key, value in listed.items() if value}
    loaded = Loaded(motion, contents, inputs)
    if motion.horizontals[0].turn is not None:
        pair = _turned(*map(loaded.record, motion.horizontals), turn=motion.horizontals[0].turn)
        contents |= {record.name: record for record in pair}
    if (preparation := motion.horizontals[0].preparation) is not None:
        contents |= {
            own.name: preparation.applied_to(loaded.record(own)) for own in motion.components
        }
    return loaded


def with_preparation(motion: Motion[ComponentFile], steps: Preparation) -> Motion[ComponentFile]:
    """Return the motion, to be prepared so when it is loaded."""
    own = steps if steps.steps else None
    return motion.with_components([replace(part, preparation=own) for part in motion.components])


def _turned(h1: Record, h2: Record, *, turn: Turn) -> tuple[Record, Record]:
    first, second = rotate(h1, h2, turn.degrees)
    labels = first.channel, second.channel
    if turn.to == "fault" or bearing_of(first, second) is None:
        labels = AXES[turn.to]
    if turn.reverses:
        second = derive(second, -second.acc)
    first = relabel(first, name=h1.name, channel=labels[0])
    return first, relabel(second, name=h2.name, channel=labels[1])
