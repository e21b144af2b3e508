"""A suite's result from its motions' summaries, taken one at a time, and its own summary."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean
from typing import Any, TypeVar

import numpy as np
from msgspec import UNSET, Struct

from ...errors import WavematchError
from ...formats.channel import ReadOptions
from ...formats.documents import TargetSummary
from ...formats.files import read_bytes, sha256, stored_path
from ...inputs.component_file import SEED_FACTS, ComponentFile
from ...inputs.summary import (
    ListedMotion,
    ListedRecord,
    MatchSummary,
    MotionSummary,
    SpectraSummary,
    SuiteSummary,
)
from ...matching.lower_bounds import PeriodRanges
from ...motion import Motion
from ...record import Record, relabel
from ...validation import Array, frozen, without_none
from ..config import Config
from ..match_job import MatchSettings
from ..members import DAMAGE, SuiteMotion, SuiteRecord, SuiteSpectra
from ..prepare import SuiteState
from ..result import SuiteResult
from .store import SuiteFolder, summary_name
from .tables import suite_tables

_SAMPLED_PERIODS = 120

Keys = TypeVar("Keys", bound=Struct)


def gather(
    state: SuiteState, config: Config, folder: SuiteFolder
) -> tuple[list[SuiteMotion], dict[str, SuiteSpectra]]:
    """Return the motions, and the spectra of each direction that has any."""
    gathered = []
    tallies: dict[str, _Tally] = {}
    for motion in state.motions:
        summary = current_summary(folder, motion.name)
        gathered.append(_motion(motion, summary, folder.out, resumed=motion.name in state.resumed))
        for match in summary.matches:
            tally = tallies.setdefault(match.direction, _Tally(match))
            tally.add(motion.name if match.records[1:] else match.records[0].name, match)
            # With targets of their own, the other motions make up for one that keeps its pulse.
            if not config.mode.scatter_tolerance:
                tally.floors.update(match.floors_s)
    return gathered, {name: own.spectra(config.settings[name]) for name, own in tallies.items()}


def saved_records(
    motions: Sequence[Motion[ComponentFile]], folder: SuiteFolder
) -> Iterator[Motion[Record]]:
    """Yield each motion's records as a solver would get them: read back from the saved files."""
    for motion in motions:
        summary = current_summary(folder, motion.name)
        records = {}
        for own in summary.records:
            path = folder.out / own.file
            data = read_bytes(path)
            if sha256(data) != summary.files[own.file]:
                raise _changed(path)
            reading = ReadOptions(units=own.units, dt=own.dt_s)
            record = ComponentFile(path, own.name, reading).parse(data)
            event = motion.horizontals[0].facts.get("event") or own.labels.get("event", "")
            records[own.name] = relabel(record, event=event)
        yield motion.with_components([records[part.name] for part in motion.components])


def current_summary(folder: SuiteFolder, motion: str) -> MotionSummary:
    """Return the summary of a motion that this run has saved or kept."""
    if (summary := folder.summary(motion)) is None:
        raise _changed(folder.out / summary_name(motion))
    return summary


def _changed(path: Path) -> WavematchError:
    return WavematchError(f"{path} changed while the suite ran. Run the suite again.")


def _motion(
    motion: Motion[ComponentFile], summary: MotionSummary, out: Path, *, resumed: bool
) -> SuiteMotion:
    parts = {component.name: component for component in motion.components}
    misfits = [misfit for match in summary.matches for misfit in match.misfit]
    worst = max(misfits, key=lambda misfit: misfit.worst)
    records = (
        SuiteRecord(
            name=facts.name,
            direction=match.direction,
            input=parts[facts.name].path,
            input_sha256=facts.input["sha256"],
            path=out / facts.file,
            sha256=summary.files[facts.file],
            usage=facts.usage,
            dt=facts.dt_s,
            units=facts.units,
            tag=parts[facts.name].tag,
            scale=match.scale,
            correlation=facts.correlation,
            change=facts.change,
            intensity=facts.intensity,
            seed_intensity=facts.seed_intensity,
            damage={key: facts.damage[key] for key in DAMAGE},
            seed_damage={key: facts.seed_damage[key] for key in DAMAGE},
        )
        for match in summary.matches
        for facts in match.records
    )
    first = motion.horizontals[0]
    level = (match for match in summary.matches if match.direction == "horizontal")
    pulses: Iterator[dict[str, Any]] = (dict(match.pulse) for match in level if match.pulse)
    reaches = (match.met_to_s for match in summary.matches if match.met_to_s is not UNSET)
    return SuiteMotion(
        name=summary.name,
        records=tuple(sorted(records, key=lambda record: list(parts).index(record.name))),
        mean_misfit=max(misfit.mean for misfit in misfits),
        worst_misfit=worst.worst,
        worst_period=worst.worst_period,
        converged=summary.converged,
        resumed=resumed,
        warnings=tuple(summary.warnings),
        rsn=first.rsn,
        strike=first.strike,
        turned=None if first.turn is None else first.turn.degrees,
        pulse=max(pulses, key=lambda pulse: pulse["lost"], default=None),
        seed=_seed_facts(first, summary),
        preparation=first.preparation.steps if first.preparation else {},
        met_to_period=min(reaches, default=None),
    )


def _seed_facts(first: ComponentFile, summary: MotionSummary) -> dict[str, Any]:
    """Return what a table says of a seed, or else its headers, and what is measured of it."""
    level = [match for match in summary.matches if match.direction == "horizontal"]
    labels = level[0].records[0].labels
    year = re.search(r"(?<!\d)(19|20)\d\d(?!\d)", f"{labels.get('date')} {labels.get('event')}")
    stated = {key: labels.get(key) or None for key in ("event", "station")}
    facts = stated | {"year": year and float(year[0])} | first.facts
    durations = [own.seed_intensity["significant_duration_s"] for m in level for own in m.records]
    pulses = (match.pulse["seed"]["period_s"] for match in level if match.pulse)
    measured = {"seed_pulse_period_s": next(pulses, 0.0), "duration_s": geometric_mean(durations)}
    return without_none({key: facts.get(key) for key in SEED_FACTS}) | measured


class _Tally:
    """Running sums on the dense periods. The first axis is matched, then seed."""

    def __init__(self, first: MatchSummary) -> None:
        self._periods = periods = np.array(first.periods_s)
        self._measure = "psa"
        self._outside: list[Array] = []
        spaced = np.linspace(0, periods.size - 1, _SAMPLED_PERIODS)
        self._sampled = np.unique(spaced.round().astype(np.intp))
        self._names: list[str] = []
        self._rows: list[Array] = []
        self.floors: set[tuple[float, float]] = set()
        self._sum = self._log_mean = self._log_squares = np.zeros(periods.size)

    def add(self, name: str, match: MatchSummary) -> None:
        psa = np.array([match.psa_m_s2, match.seed_psa_m_s2])
        self._names.append(name)
        self._rows.append(psa[..., self._sampled])
        if outside := match.outside:
            self._outside_periods = np.array(outside.periods_s)
            self._outside.append(np.array([outside.psa_m_s2, outside.seed_psa_m_s2]))
        if match.measure != "psa":
            self._measure = match.measure
        self._sum = self._sum + psa
        # Welford's update.
        step = np.log(psa) - self._log_mean
        self._log_mean = self._log_mean + step / len(self._names)
        self._log_squares = self._log_squares + step * (np.log(psa) - self._log_mean)

    def spectra(self, settings: MatchSettings) -> SuiteSpectra:
        count = len(self._names)
        mean = frozen(
            self._sum / count if settings.target.scatter is None else np.exp(self._log_mean)
        )
        scatter = frozen(np.sqrt(self._log_squares / max(count - 1, 1)))
        rows = frozen(np.stack(self._rows, axis=1))
        outside = frozen(np.stack(self._outside, axis=1))
        return SuiteSpectra(
            target=settings.target,
            measure=self._measure,
            period_range=settings.options.period_range,
            margin=settings.margin,
            periods=frozen(self._periods),
            target_psa=frozen(np.atleast_2d(settings.target.psa_at(self._periods))),
            mean_psa=mean[0],
            seed_mean_psa=mean[1],
            scatter=scatter[0],
            seed_scatter=scatter[1],
            names=tuple(self._names),
            sampled_periods=frozen(self._periods[self._sampled]),
            psa=rows[0],
            seed_psa=rows[1],
            floors=_merged(self.floors, settings.options.period_range),
            outside_periods=frozen(self._outside_periods),
            outside_psa=outside[0],
            outside_seed_psa=outside[1],
        )


def _merged(bands: set[tuple[float, float]], span: tuple[float, float]) -> PeriodRanges:
    """Return the parts of `span` that any of `bands` covers."""
    merged: list[tuple[float, float]] = []
    for low, high in sorted(bands):
        if merged and low <= merged[-1][1]:
            low, high = merged[-1][0], max(high, merged.pop()[1])
        merged.append((low, high))
    cut = ((max(low, span[0]), min(high, span[1])) for low, high in merged)
    return tuple((low, high) for low, high in cut if low <= high)


def summarise_suite(result: SuiteResult) -> SuiteSummary:
    """Return the summary of a whole suite."""
    return SuiteSummary(
        passed=result.passed,
        converged=result.converged,
        options=result.options,
        failures=list(result.failures),
        skipped=list(map(stored_path, result.skipped)),
        warnings=list(result.warnings),
        check=None if result.check is None else result.check.as_dict(),
        selection=None if result.selection is None else result.selection.as_dict(),
        motions=[
            _copied(
                own, ListedMotion, turned_deg=own.turned, records=list(map(_listed, own.records))
            )
            for own in result.motions
        ],
        horizontal=_spectra(result.horizontal),
        vertical=None if result.vertical is None else _spectra(result.vertical),
        files={name: sha256(data) for name, data in suite_tables(result).items()},
    )


def _copied(source: object, kind: type[Keys], **others: object) -> Keys:
    """Return a part of a summary, whose keys but for `others` are attributes of `source`."""
    shared = (name for name in kind.__struct_fields__ if name not in others)
    return kind(**{name: getattr(source, name) for name in shared}, **others)


def _listed(record: SuiteRecord) -> ListedRecord:
    given = {"path": stored_path(record.input), "sha256": record.input_sha256}
    return _copied(record, ListedRecord, input=given, file=record.path.name)


def _spectra(spectra: SuiteSpectra) -> SpectraSummary:
    return _copied(
        spectra,
        SpectraSummary,
        mean="arithmetic" if spectra.target.scatter is None else "geometric",
        floors_s=spectra.floors,
        target=TargetSummary.of(spectra.target),
        periods_s=spectra.periods,
        mean_psa_m_s2=spectra.mean_psa,
        seed_mean_psa_m_s2=spectra.seed_mean_psa,
    )
