"""`check`: of records, of their files, or of a saved suite by what it was made for."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from ..codes import checking
from ..codes.registry import CODES
from ..codes.result import CheckResult, Rule
from ..errors import WavematchError
from ..formats.channel import ReadOptions
from ..formats.files import PathLike, as_path, is_path, sha256
from ..inputs.component_file import ComponentFile
from ..inputs.finding import SUITE_SUMMARY, Listing
from ..inputs.listing import Seeds, list_motions
from ..inputs.preparation import highest_filter
from ..inputs.saved_files import saved_as, saved_files
from ..matching.bounds import BOUND_OPTIONS, LIMIT_OPTIONS
from ..motion import Motion, as_motions
from ..record import Record, relabel
from ..target import Target
from ..validation import without_none
from .config import CRITERIA
from .saving.reopening import SavedSuite, reopen, suite_folder
from .tolerance import check_tolerance

_RANGES = ("period_range", "frequency_range")


def check(
    motions: Seeds,
    target: Target | None = None,
    *,
    code: str | None = None,
    structure_periods: ArrayLike | None = None,
    period_range: tuple[float, float] | None = None,
    frequency_range: tuple[float, float] | None = None,
    measure: str | None = None,
    at_least: float | None = None,
    at_most: float | None = None,
    max_displacement: float | None = None,
    max_velocity: float | None = None,
    scaled: bool = False,
    near_fault: bool = False,
    vertical_target: Target | None = None,
    vertical_period_range: tuple[float, float] | None = None,
    target_psd: ArrayLike | None = None,
    vertical_target_psd: ArrayLike | None = None,
    units: str | None = None,
    dt: float | None = None,
    channel: str | int | None = None,
    layout: str | None = None,
    sheet: str | None = None,
    skip_lines: int | None = None,
    sensitivity: float | None = None,
    response: PathLike | None = None,
    threads: int | None = None,
) -> CheckResult:
    """Judge records against the acceptance rules of a code, or against bounds of your own.

    The rules come from secondary sources, not from the printed standards, and the result lists the
    clauses that are left to you. Spectra are judged at 5% damping, except that IEEE 693-2005 judges
    at 2%, and "srp371" also at every other damping that the target has.

    The folder of a saved suite needs no other argument, and whatever is given replaces the suite's
    own. A suite that was made with no code is judged by its tolerance.

    Parameters
    ----------
    motions : path or iterable
        The folder of a saved suite, or paths as for `match_suite`, or motions. Each motion is a
        Record, ``(h1, h2)`` or ``(h1, h2, vertical)``, so one set of three components is written
        ``[(h1, h2, vertical)]``. They are taken one at a time, and may come from a generator.
    target : Target, optional
        The horizontal spectrum to judge by. Only a saved suite can do without it.
    code : str, optional
        For buildings, "asce7", "eurocode8", "tbdy2018", "gb50011", "ntc2018" or "e030". For nuclear
        plants, "srp371". For shake tables, "ac156" or "ieee693".
    structure_periods : float or list of float, optional
        The structure's first-mode period in each direction, in s. A building code sets its range
        from them, such as from 0.2 times the shortest to twice the longest. For "gb50011", give
        the periods of all the main modes.
    period_range : (float, float), optional
        A range in s, in place of the code's. It may be wider than that, and for "asce7" it may end
        at 1.5 times the longest period. "ntc2018" needs it, and so do bounds with no code.
    frequency_range : (float, float), optional
        The range in Hz, in place of `period_range`. For a shake table's code, it can raise the
        lowest frequency that is judged.
    measure : {"rotd100", "rotd50", "geomean", "srss", "psa"}, optional
        The spectrum of a pair, for bounds with no code. By default it is "rotd100".
    at_least, at_most : float, optional
        Bounds on the ratio of the mean spectrum to the target, such as 1.0 and 1.3. If the code
        judges each record, they are on each spectrum.
    max_displacement, max_velocity : float, optional
        Limits on each record's peak displacement, in m, and its peak velocity, in m/s.
    scaled : bool
        True if the records were only scaled, and not matched. "asce7" then asks for 90% of the
        target in place of 110%.
    near_fault : bool
        For "asce7", True if the site is near a fault. The rule on directions is then replaced by
        the rule that the seeds' pulses have survived. Only a saved suite knows its seeds, so for
        other records that rule is listed as not checked.
    vertical_target : Target, optional
        The spectrum for the vertical components, which every motion must then have.
    vertical_period_range : (float, float), optional
        The range for the vertical components, in s. By default it is the horizontal range.
    target_psd, vertical_target_psd : (array_like, array_like), optional
        For "srp371": frequencies in Hz, and the one-sided target power spectral density at each,
        in m^2/s^3. That of the horizontal RG 1.60 spectrum is built in.

    Returns
    -------
    CheckResult
        The verdict, and each rule with what was required and what was achieved.

    Other Parameters
    ----------------
    units, dt, channel, layout, sheet, skip_lines, sensitivity, response : optional
        What the record files do not say, as for `read_record`.
    threads : int, optional
        The number of threads. By default it follows from the amount of work.

    Examples
    --------
    Three records that have been neither scaled nor matched are enough in number, but too weak:

    >>> import wavematch as wm
    >>> seeds = [wm.synthetic_record(seed=n, duration=15, dt=0.01) for n in range(3)]
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> result = wm.check(seeds, target, code="eurocode8", structure_periods=0.8)
    >>> [(rule.name, rule.passed) for rule in result.rules]
    [('count', True), ('mean_pga', False), ('mean_spectrum', False)]
    """
    arguments = dict(locals())
    criteria = {name: arguments[name] for name in ("target", "scaled", "measure", *CRITERIA)}
    reading = ReadOptions.of(arguments)
    given, has_paths = _peeked(motions)
    if has_paths:
        return review(given, criteria, reading).judge(threads)
    if reading.given:
        raise WavematchError(
            f"{next(iter(reading.given))} is for files, not for Records. Leave it out."
        )
    return checking.check(given, **_complete(criteria), threads=threads)


@dataclass(frozen=True)
class Review:
    """The files to judge, the check that they get, and the suite that they are, if any."""

    listing: Listing
    check: Callable[..., CheckResult]
    warnings: list[str] = field(default_factory=list)
    suite: SavedSuite | None = None

    def judge(self, threads: int | None) -> CheckResult:
        """Read the motions one at a time, and return the verdict."""
        motions, suite = self.listing.motions, self.suite
        result = self.check(map(_read, motions), threads=threads)
        if suite and suite.factors and result.passed:
            scaled = (_times(own, suite.factors.get(own.name, 1)) for own in motions)
            other = self.check(map(_read, scaled), threads=threads)
            result = result if other.passed else other
        if suite and suite.unloadable:
            total = sum(len(motion.components) for motion in motions)
            rule = Rule(
                name="scripts",
                description="Records that their script loads",
                required=total,
                achieved=total - len(suite.unloadable),
                worst_motion=suite.unloadable[0],
            )
            result = replace(result, rules=(*result.rules, rule))
        return replace(result, warnings=(*self.listing.warnings, *self.warnings, *result.warnings))


def _times(motion: Motion[ComponentFile], factor: float) -> Motion[ComponentFile]:
    parts = (replace(own, apply_scale=factor * (own.apply_scale or 1)) for own in motion.components)
    return motion.with_components(list(parts))


def review(
    seeds: Sequence[Any],
    criteria: dict[str, Any],
    reading: ReadOptions,
    ignore: Iterable[PathLike] = (),
) -> Review:
    """List `seeds`. In `criteria`, None and False stand for what is not given."""
    alone = len(seeds) == 1 and is_path(seeds[0])
    if alone and (folder := suite_folder(as_path(seeds[0]))):
        suite = reopen(folder, reading)
        given = {key: value for key, value in without_none(criteria).items() if value is not False}
        bounded = any(name in suite.options for name in BOUND_OPTIONS)
        if suite.code is None and not bounded and given.keys() <= {*LIMIT_OPTIONS}:
            return Review(suite.listing, partial(check_tolerance, suite, given), suite=suite)
        return Review(
            suite.listing, partial(checking.check, **_inherited(suite, given)), suite=suite
        )
    criteria = _complete(criteria)
    responses = [reading.response] if is_path(reading.response) else []
    listing = list_motions(seeds, reading, [*ignore, *responses])
    _refuse_failures(listing)
    unfinished = _hold_to_their_suites(listing, scaled=criteria.get("scaled") is True)
    return Review(listing, partial(checking.check, **criteria), [*unfinished, *_unpaired(listing)])


def _peeked(motions: Any) -> tuple[Any, bool]:
    """Return `motions`, and whether they name files. A generator of records is not run through."""
    if is_path(motions):
        return [motions], True
    if not isinstance(motions, Iterable) or isinstance(motions, bytes):
        return motions, False
    rest = iter(motions)
    first = list(rest if isinstance(motions, Sequence) else islice(rest, 1))
    parts = chain.from_iterable(
        each if isinstance(each, list | tuple) else [each] for each in first
    )
    if any(map(is_path, parts)):
        return [*first, *rest], True
    first.reverse()
    return chain((first.pop() for _ in range(len(first))), rest), False


def _complete(criteria: dict[str, Any]) -> dict[str, Any]:
    bounded = any(criteria.get(name) is not None for name in BOUND_OPTIONS)
    for name, what in ("code", f", one of: {', '.join(CODES)}"), ("target", ""):
        if criteria.get(name) is None and not (name == "code" and bounded):
            raise WavematchError(
                f"Give {name}= (--{name}){what}. Only the folder of a finished suite that had one "
                "knows its own." + " Or state the rule with --at-least." * (name == "code")
            )
    return criteria


def _inherited(suite: SavedSuite, given: dict[str, Any]) -> dict[str, Any]:
    """Return the suite's own criteria, as far as they still hold beside the given ones."""
    if given.get("scaled") is True and not suite.scaled:
        raise _not_scaled(suite.folder)
    own: dict[str, Any] = {
        "code": suite.code,
        "target": suite.target,
        "vertical_target": suite.vertical_target,
    }
    own |= {name: suite.options[name] for name in BOUND_OPTIONS if name in suite.options}
    code = _complete(own | given)["code"]
    taken = checking.options_of(code)
    if suite.wants_verticals and (own | given)["vertical_target"] is None:
        raise WavematchError(
            f"{suite.folder} was made for a vertical target too, but holds no vertical component. "
            "Run the suite again, with verticals or without that target."
        )
    new_range = code != suite.code or bool({"structure_periods", *_RANGES} & given.keys())
    stale = {
        **dict.fromkeys(_RANGES, new_range),
        "target_psd": "target" in given,
        "vertical_target_psd": "vertical_target" in given,
    }
    own |= {name: suite.options[name] for name in taken if name in suite.options}
    own = {name: value for name, value in own.items() if not stale.get(name)}
    if code is None:
        # Bounds stand alone, on the suite's own measure and range unless others are given.
        level = suite.summary.horizontal
        own["measure"] = own.get("measure") or level.measure
        if all((own | given).get(name) is None for name in _RANGES):
            own["period_range"] = level.period_range
    facts = {"scaled": suite.scaled, "fixed_directions": suite.fixed, "computed": True}
    own["corner"] = highest_filter(motion.preparation for motion in suite.summary.motions)
    return own | facts | {"seed_pulses": suite.seed_pulses} | given


def _not_scaled(path: Path) -> WavematchError:
    return WavematchError(
        f"{path} was matched, not only scaled, as its suite records. Leave out scaled= (--scaled)."
    )


def _hold_to_their_suites(listing: Listing, *, scaled: bool) -> list[str]:
    """Refuse to take a suite's matched files for scaled ones, and return warnings."""
    recorded = cache(saved_files)
    folders: dict[Path, None] = {}
    for part in (part for motion in listing.motions for part in motion.components):
        saved = None if part.record else saved_as(part.path.name, recorded(part.path.parent))
        if saved is not None and saved.sha256 == sha256(part.data()):
            if scaled and not saved.scaled:
                raise _not_scaled(part.path)
            folders[part.path.parent] = None
    return [
        f"{folder} has no {SUITE_SUMMARY}, so its suite did not finish and may lack motions."
        for folder in folders
        if suite_folder(folder) is None
    ]


def _refuse_failures(listing: Listing) -> None:
    # A verdict on the remaining records would pass for one on the whole suite.
    if listing.failures:
        more = len(listing.failures) - 1
        raise WavematchError(
            listing.failures[0].reason
            + (f" {more} more file(s) cannot be used either." if more else "")
            + " A check leaves nothing out: mend it, or name only the suite's files."
        )


def _unpaired(listing: Listing) -> Iterator[str]:
    paired = any(len(motion.horizontals) == 2 for motion in listing.motions)
    for motion in listing.motions:
        if motion.unpaired and (paired or motion.vertical is not None):
            yield f"{motion.name} is judged alone: {motion.unpaired}."


def _read(motion: Motion[ComponentFile]) -> Motion[Record]:
    records = [part.read() for part in motion.horizontals]
    if event := motion.horizontals[0].facts.get("event"):
        records = [relabel(record, event=event) for record in records]
    named = next(as_motions([records]))
    return replace(named, vertical=motion.vertical.read() if motion.vertical else None)
