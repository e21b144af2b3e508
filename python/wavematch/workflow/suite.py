"""One suite from end to end: list or choose, match what is unfinished, and check the files."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from ..codes.checking import check
from ..errors import WavematchError, named
from ..executors import Resources
from ..formats.files import PathLike, as_path, check_folder
from ..inputs.finding import SUITE_SUMMARY, Listing
from ..inputs.listing import Seeds, list_motions
from ..inputs.preparation import highest_filter
from ..inputs.summary import as_file
from ..matching.bounds import bounds_of
from ..printing import some
from ..selection.libraries.cache import Cache
from ..selection.libraries.flatfile import read_flatfile
from ..selection.libraries.folder import with_facts
from ..selection.result import Selection
from ..selection.table import table_of
from .batch import Batch
from .config import Config
from .directions import match_along_axes
from .members import SuiteMotion, outside_warnings
from .prepare import SuiteState, screen_motions
from .result import SuiteResult
from .saving.gathering import current_summary, gather, saved_records, summarise_suite
from .saving.reopening import seed_pulses
from .saving.store import REPORT, TRIALS, SuiteFolder
from .saving.tables import suite_tables
from .selecting import TrialMatches, choose_for_suite


def run_suite(
    records: Seeds | Selection,
    config: Config,
    resources: Resources,
    out: PathLike,
    *,
    overwrite: bool,
    other_inputs: Sequence[PathLike] = (),
    flatfile: PathLike | None = None,
    page: Callable[[SuiteResult], bytes] | None = None,
) -> tuple[SuiteResult, SuiteFolder]:
    """Do what `match_suite` does. `other_inputs`, such as the target's file, are no records.

    `flatfile` tells of the seeds, where none are chosen. `page` draws the report, while the folder
    is still locked.
    """
    # Here, since only a run needs the lock's library, which is slow to import.
    from .saving.lock import locked

    check_folder(out := as_path(out))
    others = [
        as_path(path)
        for path in (*other_inputs, *filter(None, [config.reading.response, flatfile]))
    ]
    with locked(out):
        trials = TrialMatches(config, resources, out / TRIALS)
        selection = None
        if isinstance(records, Selection):
            selection = records
        elif config.selection is not None:
            selection = choose_for_suite(records, config.selection, trials, [*others, out])
        else:
            table = None if flatfile is None else read_flatfile(as_path(flatfile), Cache(True))
            listing = with_facts(list_motions(records, config.reading, [*others, out]), table)
        if selection is not None:
            listing = Listing(selection.motions, (), (), selection.warnings, selection.inputs)
        _refuse_own_folder(listing, out)
        inputs = [*listing.files, *others]
        chosen = None if selection is None else table_of(selection.records, out)
        folder = SuiteFolder(
            out, overwrite=overwrite, inputs=inputs, chosen=chosen, page=page is not None
        )
        state = screen_motions(listing.motions, config, resources.cores, listing.failures)
        state = match_along_axes(state, Batch(config, folder, resources, trials.results))
        result = _result(state, config, folder, listing, selection)
        summary = {SUITE_SUMMARY: as_file(summarise_suite(result))}
        for name, data in (suite_tables(result) | summary).items():
            folder.put_table(name, data)
        if page is not None:
            folder.put_page(REPORT, partial(page, result))
    return result, folder


def _result(
    state: SuiteState,
    config: Config,
    folder: SuiteFolder,
    listing: Listing,
    selection: Selection | None,
) -> SuiteResult:
    motions, spectra = gather(state, config, folder)
    checked = None
    if config.criteria is not None:
        pulses = [
            seed_pulses(
                current_summary(folder, motion.name),
                [own.path.name for own in motion.records if own.direction == "horizontal"],
            )
            for motion in motions
            if config.near_fault
        ]
        checked = check(
            saved_records(state.motions, folder),
            config.horizontal.target,
            fixed_directions=True,
            seed_pulses=pulses,
            corner=highest_filter(own.preparation for own in motions),
            threads=state.job.threads,
            **config.criteria,
        )
    outside = [] if config.mode.fits_each else list(outside_warnings(spectra))
    return SuiteResult(
        out=folder.out,
        mode=config.mode.name,
        code=config.arguments["code"],
        tolerance=config.horizontal.options.tolerance,
        options=dict(config.arguments),
        motions=tuple(motions),
        horizontal=spectra["horizontal"],
        vertical=spectra.get("vertical"),
        check=checked,
        failures=state.failures,
        skipped=tuple(path for path in listing.skipped if not _same(path, folder.out)),
        warnings=(*listing.warnings, *state.warnings, *outside, *_overscaled(motions, selection)),
        selection=selection,
        _bounded=bounds_of(vars(config.horizontal.options)).given,
    )


def _overscaled(motions: Sequence[SuiteMotion], selection: Selection | None) -> Iterator[str]:
    largest = math.inf if selection is None else selection.options.get("max_scale", math.inf)
    records = (record for motion in motions for record in motion.records)
    if names := [record.name for record in records if record.scale > largest * (1 + 1e-9)]:
        yield (
            f"To reach their target, {some(names)} are scaled by more than the {largest:g} that "
            f"{named('max_scale')} allows for choosing the horizontals."
        )


def _same(one: Path, two: Path) -> bool:
    return os.path.realpath(one) == os.path.realpath(two)


def _refuse_own_folder(listing: Listing, out: Path) -> None:
    folders = {
        part.path.parent
        for motion in listing.motions
        for part in motion.components
        if not part.record
    }
    if any(_same(folder, out) for folder in folders):
        raise WavematchError(
            f"{out} holds the seeds, and the results would mix with them. Write to another folder."
        )
