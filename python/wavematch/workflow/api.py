"""`match_suite` and `select`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from typing import Any, Literal

from numpy.typing import ArrayLike

from ..errors import WavematchError
from ..executors import Progress, Resources
from ..formats.channel import ReadOptions
from ..formats.files import PathLike
from ..inputs.listing import Seeds
from ..selection.filters import Range
from ..selection.options import OPTIONS, SelectionOptions
from ..selection.result import Selection
from ..target import Target
from ..validation import fields_in, one_of, true_or_false
from .config import suite_config
from .result import SuiteResult
from .selecting import choose
from .suite import run_suite


def match_suite(
    records: Seeds | Selection,
    target: Target,
    *,
    out: PathLike,
    flatfile: PathLike | None = None,
    select: Mapping[str, Any] | None = None,
    code: str | None = None,
    structure_periods: ArrayLike | None = None,
    period_range: tuple[float, float] | None = None,
    frequency_range: tuple[float, float] | None = None,
    trim: tuple[float, float] | None = None,
    highpass: float | None = None,
    at_least: float | None = None,
    at_most: float | None = None,
    max_displacement: float | None = None,
    max_velocity: float | None = None,
    mode: str | None = None,
    measure: str | None = None,
    margin: float | None = None,
    vertical_target: Target | None = None,
    vertical_period_range: tuple[float, float] | None = None,
    near_fault: bool = False,
    target_psd: ArrayLike | None = None,
    vertical_target_psd: ArrayLike | None = None,
    method: str | None = None,
    scale: Literal["fit"] | float | None = None,
    tolerance: float | None = None,
    closeness: float | None = None,
    keep_damage: bool = True,
    keep_pulse: bool = False,
    residual: str | None = None,
    wavelet: str | None = None,
    depth: int | None = None,
    max_iterations: int | None = None,
    units: str | None = None,
    dt: float | None = None,
    channel: str | int | None = None,
    layout: str | None = None,
    sheet: str | None = None,
    skip_lines: int | None = None,
    sensitivity: float | None = None,
    response: PathLike | None = None,
    format: str = "at2",
    out_units: str | None = None,
    quantity: str = "acceleration",
    overwrite: bool = False,
    threads: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> SuiteResult:
    """Match many motions, save them in the folder `out`, and check the saved files.

    `records` is a folder, a zip, a table that lists motions, or a list of those, of record files
    and of motions. A motion is a Record, `(h1, h2)` or `(h1, h2, vertical)`, of Records or paths.
    It may also be what `select` returns.
    A bad record goes to `failures`, and the rest go on. A second call with the same `out` redoes
    only the motions that are unfinished, or whose input or options have changed.

    code: one of those of `check`. It sets the range, measure, margin and tolerance.
        `structure_periods` and the two PSDs are as for `check`. With no code, give `period_range`.
    frequency_range: the range in Hz, in place of `period_range`. The result then speaks of Hz.
    trim, highpass: first keep these times of each seed, in s, and taper them; and filter it, in Hz.
    at_least, at_most: bounds on the mean over the target, or on each spectrum if the code judges
        each. The saved files are checked by them.
    max_displacement, max_velocity: limits on each record, in m and m/s, as for `match`.
    mode: "each", the default, matches each motion. "mean" scales each and matches only their mean.
        "scale" only scales, and with a code raises all the scales until the mean passes.
        "scatter" matches the median and the scatter of a target that has both.
    measure: of a pair, "rotd100" if there is no code. "psa" matches each component by itself.
    margin: a factor on the targets, such as 1.15, in place of the code's.
    vertical_target: for the vertical components, which are otherwise not in the suite.
    vertical_period_range: for those, in place of the horizontal range.
    near_fault: turn each pair to the normal and parallel of its fault, and keep the pulses.
    method ... max_iterations: as for `match`.
    units ... response: as for `read_record`.
    format, out_units, quantity: as for `write_record`.
    overwrite: delete earlier results that no longer hold. Otherwise they move to replaced/.
    threads: how many cores to use; all, unless given. With `executor`, how many workers it has.
    executor: any concurrent.futures.Executor, in place of a pool of threads.
    scheduler: the address of a Dask scheduler, whose workers need no shared disk.
    progress: gets the number of motions that are done, and their total. While motions are matched
        together, the first is an estimate. An error that it raises cancels the run.
    """
    arguments = dict(locals())
    for name in "overwrite", "keep_pulse":  # Near a fault, nothing else looks at the second.
        true_or_false(name, arguments[name], lenient=True)
    if isinstance(records, Selection) and (select is not None or flatfile is not None):
        raise WavematchError("These records are chosen already. Leave out select= and flatfile=.")
    config = suite_config(arguments, None if select is None else _choice(select, flatfile))
    resources = Resources(**fields_in(arguments, Resources))
    return run_suite(records, config, resources, out, overwrite=overwrite, flatfile=flatfile)[0]


def _choice(select: Mapping[str, Any], flatfile: PathLike | None) -> SelectionOptions:
    if not isinstance(select, Mapping) or "count" not in select:
        raise WavematchError(
            "select must be a dictionary with a count, such as {'count': 11, 'max_scale': 4}, not "
            f"{select!r:.60}."
        )
    for name in select:
        one_of("key of select", name, ["count", *(own for own in OPTIONS if own != "flatfile")])
    return SelectionOptions.of(select["count"], {**select, "flatfile": flatfile})


def select(
    library: Seeds,
    target: Target,
    *,
    period_range: tuple[float, float],
    count: int = 11,
    measure: str | None = None,
    ranking: bool = False,
    scale_period: float | None = None,
    flatfile: PathLike | None = None,
    magnitude: Range | None = None,
    distance: Range | None = None,
    rjb: Range | None = None,
    vs30: Range | None = None,
    mechanism: str | Iterable[str] | None = None,
    duration: Range | None = None,
    pulse: bool | None = None,
    pulses: int | None = None,
    pulse_periods: Range | None = None,
    max_scale: float | None = None,
    min_scale: float | None = None,
    max_per_event: int | None = None,
    exclude: int | str | Iterable[int | str] | None = None,
    ignore_usable_periods: bool = False,
    units: str | None = None,
    dt: float | None = None,
    channel: str | int | None = None,
    layout: str | None = None,
    sheet: str | None = None,
    skip_lines: int | None = None,
    sensitivity: float | None = None,
    response: PathLike | None = None,
    cache: PathLike | bool = True,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Selection:
    """Choose and scale the `count` records that together fit the target best over `period_range`.

    `library` is a folder, PEER's zip, a suite's table, or a PEER flatfile alone. If the target has
    scatter, the set's median and standard deviation are fitted. Otherwise its mean is, with
    records that each lie near the target. The same input gives the same set.

    A record that is over twice the target below the range, or that a match would warn of, is
    taken only if no other will do, and then with a warning.

    measure: of a pair. "rotd50", or a flatfile's own, unless given. "psa" takes single components.
    ranking: take the records that are best one by one, as PEER's tool does.
    scale_period: the period, in s, at which every record is scaled to the target. A conditional
        spectrum's own, unless given. With none, scales are fitted over the range.
    flatfile: joins its facts to the library's records, by RSN.
    magnitude, distance, rjb, vs30, duration: (low, high), with None for an open end. `distance` is
        to the rupture, in km, `vs30` in m/s, and `duration` that of 5 to 95% of the energy, in s.
    mechanism: "strike-slip", "normal", "reverse", "reverse-oblique", "normal-oblique", or several.
    pulse: True for only records with a velocity pulse, and False for none.
    pulses: the number of records that have a velocity pulse. The others have none.
    pulse_periods: (low, high), in s, for the period of any pulse that is chosen.
    max_scale, min_scale: the second is 1 over the first, unless given.
    max_per_event: the most records from one earthquake.
    exclude: RSNs, and names of records or earthquakes.
    ignore_usable_periods: also take records whose filtering has cut into the range.
    units ... response: as for `read_record`.
    cache: a folder for the records' spectra, True for the user's own, or False for none.
    threads: how many cores to use; all, unless given.
    progress: gets the number of motions that have been measured, and their total.
    """
    arguments = dict(locals())
    options, reading = SelectionOptions.of(count, arguments), ReadOptions.of(arguments)
    resources = Resources(threads=threads, progress=progress)
    return choose(
        library, target, options, reading, resources, period_range=period_range, measure=measure
    )
