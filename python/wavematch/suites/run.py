"""One suite from end to end: list, plan, match what is unfinished, and check the saved files."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..codes.checking import check
from ..errors import WavematchError
from ..formats.files import PathLike, as_path
from ..inputs.listing import Listing, list_motions
from ..matching.options import SHARED_OPTIONS
from ..pipeline.documents import encode
from ..pipeline.recipe import Recipe
from ..pipeline.workers import Workers, local_workers, usable_cores
from ..validation import whole_number
from .result import SuiteResult
from .running.admission import Admission, require_some
from .running.batch import Batch, Progress
from .running.cluster import cluster_workers
from .running.planning import Request, recipe_for
from .saving.gathering import gather, saved_records
from .saving.store import SUMMARY, Store
from .saving.suite_summary import summarise_suite


@dataclass(frozen=True, kw_only=True)
class Machine:
    """Where a suite runs, which does not change its result. See `match_suite`."""

    threads: int | None = None
    executor: Executor | None = None
    scheduler: str | None = None
    processes: bool = False

    def __post_init__(self) -> None:
        if self.threads is not None:
            whole_number("threads", self.threads)
        if self.executor is not None and self.scheduler is not None:
            raise WavematchError("Give executor= or scheduler=, not both.")
        if self.executor is not None and not hasattr(self.executor, "submit"):
            kind = type(self.executor).__name__
            raise WavematchError(f"executor must be a concurrent.futures.Executor, not {kind}.")
        if self.scheduler is not None and not (self.scheduler and isinstance(self.scheduler, str)):
            raise WavematchError("scheduler must be an address, such as tcp://HOST:8786.")

    @property
    def cores(self) -> int:
        """The number of this machine's cores to use."""
        return min(self.threads or usable_cores(), usable_cores())

    def start(self, tasks: int) -> AbstractContextManager[Workers]:
        """Return the workers for this many tasks."""
        if self.scheduler is not None:
            return cluster_workers(self.scheduler)
        if self.executor is None:
            return local_workers(self.cores, tasks, processes=self.processes)
        width = self.threads or getattr(self.executor, "_max_workers", None) or usable_cores()
        return nullcontext(Workers(self.executor, lambda: width))


def run_suite(
    records: PathLike | Iterable[PathLike],
    request: Request,
    out: PathLike,
    *,
    reading: dict[str, Any],
    machine: Machine,
    overwrite: bool,
    progress: Progress | None = None,
    other_inputs: Sequence[PathLike] = (),
) -> tuple[SuiteResult, Store]:
    """Do what `match_suite` does. `other_inputs`, such as the target's file, are no records."""
    if progress is not None and not callable(progress):
        raise WavematchError(f"progress must be a function, not {type(progress).__name__}.")
    response = reading.get("response")
    if response is not None and not isinstance(response, str | os.PathLike):
        raise WavematchError("For a suite, response must be the path of a StationXML file.")
    recipe = recipe_for(request)
    store = Store(as_path(out), overwrite=overwrite)
    others = [as_path(path) for path in (*other_inputs, *filter(None, [response]))]
    listing = list_motions(records, ignore=[*others, out], **reading)
    _refuse_own_folder(listing, store.out)
    store.inputs = [*listing.files, *others]

    admission = Admission(listing.motions, request, recipe, machine.cores)
    recipe, failures = admission.recipe, [*listing.failures, *admission.failures]
    require_some(admission.motions, failures)
    batch = Batch(admission.motions, recipe, store)
    batch.run(machine.start, progress or (lambda done, total: None))
    failed = {failure.name: failure for failure in batch.failures}
    failures += [failed[motion.name] for motion in admission.motions if motion.name in failed]
    motions = [motion for motion in admission.motions if motion.name not in failed]
    require_some(motions, failures)

    gathered, spectra = gather(motions, recipe, store, batch.resumed)
    checked = None
    if request.code is not None:
        checked = check(
            saved_records(motions, store),
            request.target,
            scaled=recipe.mode == "scale",
            threads=machine.cores,
            **request.criteria,
        )
    result = SuiteResult(
        out=store.out,
        mode=recipe.mode,
        code=request.code,
        tolerance=recipe.aims["horizontal"].options.tolerance,
        options=dict(_options(request, recipe, reading)),
        motions=tuple(gathered),
        horizontal=spectra["horizontal"],
        vertical=spectra.get("vertical"),
        check=checked,
        failures=tuple(failures),
        skipped=tuple(path for path in listing.skipped if not _same(path, store.out)),
        warnings=(*listing.warnings, *admission.warnings),
    )
    store.put(SUMMARY, encode(summarise_suite(result)))
    return result, store


def _same(one: Path, two: Path) -> bool:
    return os.path.realpath(one) == os.path.realpath(two)


def _refuse_own_folder(listing: Listing, out: Path) -> None:
    folders = {part.path.parent for motion in listing.motions for part in motion.components}
    if any(_same(folder, out) for folder in folders):
        raise WavematchError(
            f"{out} holds the seeds, and the results would mix with them. Write to another folder."
        )


def _options(request: Request, recipe: Recipe, reading: dict[str, Any]) -> Iterator[Any]:
    """Yield the keyword arguments of `match_suite` that repeat the suite."""
    for name, value in request.criteria.items():
        if name != "vertical_target":
            yield name, np.asarray(value).tolist()
    yield from {"mode": recipe.mode, "measure": request.measure, "margin": request.margin}.items()
    for name, value in recipe.aims["horizontal"].options.as_dict().items():
        if name in SHARED_OPTIONS:
            yield name, value
    for name, value in request.output.items():
        yield "out_units" if name == "units" else name, value
    for name, value in reading.items():
        yield name, str(value) if name == "response" else np.asarray(value).tolist()
