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
    """Match many motions, save them in a folder, and check the saved files against a code.

    A motion is one component, a horizontal pair, or a pair with its vertical. A motion that cannot
    be used is listed in the result's `failures`, and the others go on. A second call with the same
    `out` redoes only the motions that are unfinished, or whose input or options have changed.

    Parameters
    ----------
    records : path, list or Selection
        The seeds. Give a folder, a zip, a table that lists motions, or what `select` returned. Or
        give a list of such paths, of record files and of motions. In a list, a motion is a Record,
        ``(h1, h2)`` or ``(h1, h2, vertical)``, and a path may stand for each Record.
    target : Target
        The horizontal spectrum to fit.
    out : str or Path
        The folder for the results. Its motions.csv says which file goes along X and along Y.
    code : str, optional
        The code whose rules the suite must meet, as for `check`. It sets the range, the measure,
        the margin and the tolerance.
    structure_periods : float or list of float, optional
        The structure's first-mode period in each direction, in s. A building code needs them.
    period_range : (float, float), optional
        The shortest and the longest period to fit, in s. It is needed if there is no code.
    frequency_range : (float, float), optional
        The range in Hz, in place of `period_range`. The result then speaks of frequencies.
    mode : {"each", "mean", "scatter", "scale"}, optional
        "each", the default, matches every motion to the target. "mean" scales every motion and
        then matches only their mean spectrum. "scatter" matches both the median and the scatter of
        a target that has a scatter. "scale" only scales, and with a code it then raises all the
        scale factors together until the mean passes.
    measure : {"rotd100", "rotd50", "geomean", "srss", "psa"}, optional
        The spectrum of a pair that is fitted, as for `match_pair`. "psa" matches each component by
        itself. By default it is the code's measure, or "rotd100" if there is no code.
    margin : float, optional
        A factor on the targets, such as 1.15. By default it is the code's, or 1.
    vertical_target : Target, optional
        The spectrum for the vertical components. Without it, they are left out of the suite.
    vertical_period_range : (float, float), optional
        The range for the vertical components, in s. By default it is the horizontal range.
    near_fault : bool
        If True, each pair is turned to the directions normal and parallel to its fault, and its
        velocity pulse is kept.
    flatfile : str or Path, optional
        PEER's or NGA-Sub's flatfile. It supplies each record's magnitude, distance and other facts,
        which are found by the record sequence number (RSN).
    select : dict, optional
        If it is given, the motions are first chosen from `records`. It holds the `count`, and any
        of the function `select`'s options from `ranking` to `ignore_usable_periods`, and `cache`.
        An example is ``{"count": 11, "max_scale": 4}``. Unlike that function, this chooses for the
        target times the margin, and judges the candidates by the suite's own matching.
    format, out_units, quantity : str, optional
        How the records are saved, as `format`, `units` and `quantity` of `write_record`.
    overwrite : bool
        If True, earlier results in `out` that no longer hold are deleted. Otherwise they are moved
        to its subfolder "replaced".

    Returns
    -------
    SuiteResult
        The verdict, the spectra and the paths of the saved files. Print it for a summary, and give
        it to `write_report` for the page.

    Other Parameters
    ----------------
    trim : (float, float), optional
        Keep only the part of each seed between these times, in s, and taper its ends.
    highpass : float, optional
        Filter each seed with this corner frequency, in Hz, and put nothing back below it.
    at_least, at_most : float, optional
        Bounds on the ratio of the mean spectrum to the target. If the code judges each record, they
        are on each spectrum. The saved files are checked against them.
    max_displacement, max_velocity : float, optional
        Limits on each record's peak displacement, in m, and its peak velocity, in m/s.
    target_psd, vertical_target_psd : (array_like, array_like), optional
        As for `check`.
    method, scale, tolerance, closeness, keep_damage, keep_pulse : optional
        As for `match`. They apply to every motion.
    residual, wavelet, depth, max_iterations : optional
        As for `match`.
    units, dt, channel, layout, sheet, skip_lines, sensitivity, response : optional
        What the record files do not say, as for `read_record`.
    threads : int, optional
        The number of cores to use, which is all of them by default. With an `executor`, give the
        number of its workers.
    executor : concurrent.futures.Executor, optional
        What runs the matches, such as a pool of processes. By default it is a pool of threads.
    scheduler : str, optional
        The address of a Dask scheduler that is to run the matches. Its workers need no shared disk.
    progress : callable, optional
        It is called with the number of motions that are done, and their total. While motions are
        matched together, the first number is an estimate. An error that it raises cancels the run.

    Examples
    --------
    >>> import wavematch as wm
    >>> seeds = [wm.synthetic_record(seed=n, duration=15, dt=0.01) for n in range(3)]
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> suite = wm.match_suite(seeds, target, out="suite", code="eurocode8", structure_periods=0.8)
    >>> suite.passed, len(suite.motions)
    (True, 3)
    >>> wm.write_report(suite, "suite/report.html")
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
    """Choose and scale the records of a library that together fit a target best.

    If the target has a scatter, the set's median and standard deviation are fitted. Otherwise its
    mean is fitted, with records that each lie near the target. The same input gives the same set.

    Some records are taken only if no other will do, and then with a warning. They are those that
    are over twice the target at periods below the range, and those that a match would warn about.

    Parameters
    ----------
    library : path or list
        A folder of records, PEER's zip, a table that lists motions, or a list as for `match_suite`.
        It may also be a flatfile alone. The result then says which records to download.
    target : Target
        The spectrum to fit.
    period_range : (float, float)
        The shortest and the longest period to fit, in s.
    count : int
        The number of motions to choose.
    measure : {"rotd50", "rotd100", "geomean", "srss", "psa"}, optional
        The spectrum of a pair, as for `match_pair`. "psa" chooses single components. By default it
        is "rotd50", or the measure that a flatfile holds.
    flatfile : str or Path, optional
        PEER's or NGA-Sub's flatfile. It supplies each record's magnitude, distance and other facts,
        which are found by the record sequence number (RSN).
    ranking : bool
        If True, the records that fit best one by one are taken, as PEER's search tool does, and not
        those that fit best together.
    scale_period : float, optional
        The period, in s, at which every record is scaled to the target. For a conditional spectrum
        it is by default the conditioning period. Otherwise the scales are fitted over the range.
    magnitude : (float, float), optional
        The lowest and the highest moment magnitude. In this range and those below, None leaves an
        end open. A record whose value is not known fails the filter.
    distance, rjb : (float, float), optional
        The ranges of the closest distance to the rupture and of the Joyner-Boore distance, in km.
    vs30 : (float, float), optional
        The range of the site's Vs30, in m/s.
    mechanism : str or list of str, optional
        Any of "strike-slip", "normal", "reverse", "reverse-oblique" and "normal-oblique".
    duration : (float, float), optional
        The range of the significant duration, from 5 to 95% of the Arias intensity, in s.
    pulse : bool, optional
        True takes only records that have a velocity pulse, and False only records that have none.
    pulses : int, optional
        The exact number of chosen records that have a velocity pulse.
    pulse_periods : (float, float), optional
        The range, in s, in which the period of any chosen pulse must lie.
    max_scale, min_scale : float, optional
        The largest and the smallest scale factor. By default the smallest is 1 / `max_scale`.
    max_per_event : int, optional
        The largest number of records from one earthquake.
    exclude : int, str or list, optional
        RSNs, names of records and names of earthquakes to leave out.
    ignore_usable_periods : bool
        If True, a record may be chosen although its filtering has cut into the range.

    Returns
    -------
    Selection
        The chosen records with their scale factors. `match_suite` takes it as its `records`.

    Other Parameters
    ----------------
    units, dt, channel, layout, sheet, skip_lines, sensitivity, response : optional
        What the record files do not say, as for `read_record`.
    cache : bool, str or Path
        Where the records' spectra are kept between calls: in this folder, in the user's cache
        folder if it is True, or nowhere if it is False.
    threads : int, optional
        The number of cores to use, which is all of them by default.
    progress : callable, optional
        It is called with the number of motions that have been measured, and their total.

    Examples
    --------
    >>> import wavematch as wm
    >>> seeds = [wm.synthetic_record(seed=n, duration=15, dt=0.01) for n in range(3)]
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> chosen = wm.select(seeds, target, period_range=(0.2, 1.5), count=2, max_scale=6)
    >>> [1 / 6 <= record.scale <= 6 for record in chosen.records]
    [True, True]
    """
    arguments = dict(locals())
    options, reading = SelectionOptions.of(count, arguments), ReadOptions.of(arguments)
    resources = Resources(threads=threads, progress=progress)
    return choose(
        library, target, options, reading, resources, period_range=period_range, measure=measure
    )
