"""The records and targets to work on."""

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
# The cases of the headline table, under the names that PEER gives the files. The Rinaldi record is
# component 228 of record 1063.
HEADLINE_CASES = {
    PAPER_SEED: "eurocode8",
    "RSN6_IMPVALL.I_I-ELC180.AT2": "asce7",
    "RSN125_FRIULI.A_A-TMZ000.AT2": "eurocode8",
    "RSN140_TABAS_FER-L1.AT2": "asce7",
    "RSN146_COYOTELK_G01230.AT2": "asce7",
    "RSN181_IMPVALL.H_H-E06230.AT2": "eurocode8",
    "RSN288_ITALY_A-BRZ000.AT2": "eurocode8",
    "RSN758_LOMAP_EMY260.AT2": "eurocode8",
    "RSN77_SFERN_PUL164.AT2": "asce7",
    "RSN808_LOMAP_TRI090.AT2": "asce7",
    "RSN862_LANDERS_IND000.AT2": "eurocode8",
    "RSN879_LANDERS_LCN260.AT2": "asce7",
    "RSN1633_MANJIL_ABBAR--L.AT2": "eurocode8",
    "RSN4843_CHUETSU_65006NS.AT2": "asce7",
    "Rinaldi228.AT2": "eurocode8",
    "RSN1180_CHICHI_CHY002-N.AT2": "eurocode8",
}
_OTHER_NAMES = {"Rinaldi228.AT2": "RSN1063_NORTHR_RRS228.AT2"}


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
    headline: bool
    threads: int
    peers: bool
    other_build: Path | None = None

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

    def _path(self, name):
        return self.folder / (
            name if (self.folder / name).exists() else _OTHER_NAMES.get(name, name)
        )

    def singles(self):
        if self.headline:
            paths = {self._path(name): target for name, target in HEADLINE_CASES.items()}
            if missing := [path.name for path in paths if not path.exists()]:
                raise SystemExit(f"{self.folder} lacks these records: {', '.join(missing)}")
            named = [(path.stem, wm.read_record(path), target) for path, target in paths.items()]
        else:
            named = [(name, own[0], "eurocode8") for name, own in self._motions.items()]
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
