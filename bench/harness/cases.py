"""The records and targets to work on."""

import csv
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

import reference
import wavematch as wm
from wavematch.inputs.listing import list_motions

TARGETS = {
    "eurocode8": wm.design_spectrum("eurocode8", ag=0.3, ground="C"),
    "asce7": wm.design_spectrum("asce7", sds=1.2, sd1=0.5, tl=8),
}
PAPER_SEED = "RSN794_LOMAP_DMH090.AT2"


@dataclass(frozen=True)
class Case:
    name: str
    seeds: tuple
    target: wm.Target

    @property
    def period_range(self):
        return max(0.05, 5 * self.seeds[0].dt), 5.0


def at_rest(record):
    """Correct a record that drifts by 1% of its peaks, so that every matcher starts level."""
    if all(abs(x[-1]) < 0.01 * np.abs(x).max() for x in (record.vel, record.disp)):
        return record
    return wm.Record(reference.correct_baseline(record.acc, record.dt), record.dt, units="m/s2")


@dataclass(frozen=True)
class Setting:
    folder: Path | None
    table: Path | None
    threads: int
    peers: bool

    @cached_property
    def _motions(self):
        if self.folder is None:
            shapes = [(20, 0.02), (30, 0.01), (40, 0.005), (60, 0.01)]
            return {
                f"synthetic {duration} s": [
                    wm.synthetic_record(seed=duration + n, duration=duration, dt=dt) for n in (0, 1)
                ]
                for duration, dt in shapes
            }
        return {
            motion.name: [component.read() for component in motion.components[:2]]
            for motion in list_motions(self.folder).motions
        }

    def singles(self):
        if self.table is None:
            named = [(name, own[0], "eurocode8") for name, own in self._motions.items()]
        else:
            rows = csv.DictReader(self.table.read_text().splitlines())
            named = [
                (
                    Path(row["record"]).stem,
                    wm.read_record(self.folder / row["record"]),
                    row["target"],
                )
                for row in rows
            ]
        return [Case(name, (at_rest(seed),), TARGETS[target]) for name, seed, target in named]

    def pairs(self):
        return [
            Case(name, tuple(map(at_rest, own)), TARGETS["eurocode8"])
            for name, own in self._motions.items()
            if len(own) == 2
        ]

    def paper_seed(self):
        """Return the paper's record where the folder has it, and else a generated one as long."""
        if self.folder and (self.folder / PAPER_SEED).exists():
            return wm.read_record(self.folder / PAPER_SEED)
        return wm.synthetic_record(duration=7191 * 0.005, dt=0.005)
