"""From a library and a target to a selection: sift the records, scale them, and pick the set."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Any

import numpy as np

from ..errors import WavematchError
from ..formats.files import read_bytes
from ..inputs.loading import load, sha256
from ..measures.plausibility import target_doubts
from ..target import Target, dampings_of
from ..validation import Array, frozen
from .brief import Brief
from .filters import Sieve, named
from .libraries.folder import with_parts
from .libraries.library import ROUNDING, Chosen, Entry, Library, some_of
from .libraries.measuring import Gauge
from .result import Selection
from .sets.scaling import Fitting
from .sets.search import Indices
from .trial import MOST_SPARES, Trial

_NO_SCATTER = 0.01  # at the conditioning period of a table that was rounded
_SLACK = 0.1  # in ln(scale); matching makes up for it, and that counts in the change
_USUAL_SCALE = 4.0


def pick(
    library: Library,
    target: Target,
    brief: Brief,
    span: tuple[float, float],
    *,
    each: bool = False,
    verticals: bool = False,
    trial: Trial | None = None,
) -> Selection:
    """Return the best set. The target has the library's damping, and perhaps others."""
    notes = list(library.notes)
    periods = _periods(library, span, brief.ranking, notes)
    anchor = brief.scale_period or (None if brief.ranking or each else _conditioning(target))
    if anchor is not None:
        _require_period(library, anchor, "The period of the scales")
        if periods[0] < anchor < periods[-1] and not (brief.ranking or _among(anchor, periods)):
            periods = np.union1d(periods, [anchor])
    needed = periods if anchor is None else np.append(periods, anchor)
    row = int(np.argmin(np.abs(np.array(dampings_of(target)) - library.damping)))
    target_psa = np.atleast_2d(target.psa_at(needed))[row]
    scatter = None if target.scatter is None else frozen(target.scatter_at(periods))
    least, most = brief.filters.scales
    method = "ranking" if brief.ranking else "least_change" if each else "set"
    fitting = Fitting(
        count=brief.count,
        weights=_weights(periods, equal=brief.ranking),
        scatter=scatter,
        anchored=anchor is not None,
        limits=(np.log(least) if least else -np.inf, np.log(most)),
        singly=method != "set",
        slack=_SLACK if method == "least_change" and anchor is None else 0.0,
    )
    ratios = library.ln_psa_at(needed) - np.log(target_psa)
    longest = max(span[1], float(needed.max()))
    sieve = _sifted(library, brief, ratios, fitting, longest, verticals, notes)
    left = np.flatnonzero(sieve.left)
    events = _events([library.entries[at] for at in left], brief, sieve)
    energy = library.energy_near(periods) if method == "least_change" else None
    trial = trial if method == "least_change" and library.has_records else None
    per_event = brief.filters.max_per_event or left.size
    possible = int(np.minimum(np.bincount(events), per_event).sum())
    tried = min(brief.count + min(brief.count, MOST_SPARES), possible) if trial else brief.count
    taken, scales = replace(fitting, count=tried).best(
        ratios[left], events, min(per_event, tried), None if energy is None else energy[left]
    )
    if trial is not None and tried > brief.count:
        trial_scales = np.clip(np.exp(fitting.settled(ratios[left[taken]], scales)), least, most)
        changes = trial.changes([library.entries[at] for at in left[taken]], trial_scales)
        best = np.sort(np.argsort(changes, kind="stable")[: brief.count])
        taken, scales = taken[best], scales[best]
    entries, ratios = [library.entries[at] for at in left[taken]], ratios[left[taken]]
    if library.has_records and not all(_among(period, library.periods) for period in needed):
        # Interpolated spectra were good enough to choose by, but not to scale by or to report.
        ratios = np.log([_measured(entry, library, needed) for entry in entries] / target_psa)
    factors = np.clip(
        [float(f"{x:.6g}") for x in np.exp(fitting.settled(ratios, scales))], least, most
    )
    errors = fitting.errors(ratios, np.log(factors))
    records = tuple(map(_chosen, entries, factors.tolist(), errors.tolist()))
    target_psa = frozen(target_psa[: periods.size])
    return Selection(
        records=records,
        periods=frozen(periods),
        psa=frozen(np.exp(fitting.scaled(ratios, np.log(factors))) * target_psa),
        target=target,
        target_psa=target_psa,
        target_scatter=scatter,
        measure=_measure(library),
        damping=library.damping,
        method=method,
        scale_period=anchor,
        steps=tuple(sieve.steps),
        options={"period_range": list(span), "measure": library.measure} | brief.as_dict(),
        warnings=(
            *target_doubts(target, _measure(library)),
            *notes,
            *_doubts(records, library, brief, longest),
        ),
        inputs=(*library.files, *library.tables),
        hashes=tuple(_hashes(entries, library)),
    )


def _among(period: float, periods: Array) -> bool:
    return bool(np.isclose(period, periods, rtol=1e-6, atol=0).any())


def _require_period(library: Library, period: float, what: str) -> None:
    first, last = library.periods[[0, -1]]
    if not first * (1 - ROUNDING) <= period <= last * (1 + ROUNDING):
        raise WavematchError(
            f"{what} is {period:g} s, but the library's spectra run from {first:g} to {last:g} s. "
            "Keep within those."
        )


def _periods(library: Library, span: tuple[float, float], ranking: bool, notes: list[str]) -> Array:
    """Return the library's periods in the range. PEER's ranking does not add the range's ends."""
    low, high = span
    own = library.periods
    _require_period(library, high, "The longest period")
    if low < own[0] * (1 - ROUNDING):
        low = own[0]
        notes.append(
            f"The records were chosen by their spectra from {low:g} s, the shortest period."
        )
    periods = own[(own >= low * (1 - ROUNDING)) & (own <= high * (1 + ROUNDING))]
    if not ranking:
        periods = np.union1d(periods, [end for end in (low, high) if not _among(end, periods)])
    if periods.size < 2:
        raise WavematchError(
            f"The library has under 2 periods from {low:g} to {high:g} s. Widen the range."
        )
    return periods


def _weights(periods: Array, *, equal: bool) -> Array:
    """Return each period's share of the range: equal, or else its share of ln T."""
    steps = np.diff(np.log(periods))
    shares = np.ones(periods.size) if equal else np.r_[0, steps] + np.r_[steps, 0]
    return np.asarray(shares / shares.sum())


def _conditioning(target: Target) -> float | None:
    """Return the period at which a conditional spectrum has no scatter."""
    if target.scatter is None:
        return None
    periods, scatter = target.periods[target.periods > 0], target.scatter[target.periods > 0]
    calm = periods[scatter <= _NO_SCATTER]
    pinched = 0 < calm.size < periods.size and calm[-1] < 1.5 * calm[0]
    return float(periods[scatter.argmin()]) if pinched else None


def _sifted(
    library: Library,
    brief: Brief,
    ratios: Array,
    fitting: Fitting,
    longest: float,
    verticals: bool,
    notes: list[str],
) -> Sieve:
    entries, filters = library.entries, brief.filters
    filters.require_answers(entries)
    sieve = Sieve(entries, brief.count)
    if filters.exclude:
        out, absent = filters.excluded(entries)
        if absent:
            notes.append(f"Nothing in the library is called {some_of(absent)}, to be left out.")
        sieve.keep(~out, "not excluded", named("exclude"), "Leave out less")
    for test in filters.tests():
        sieve.apply(test)
    if verticals and library.has_records:
        has = [bool(entry.motion and entry.motion.vertical) for entry in entries]
        sieve.keep(has, "with a vertical", "The vertical target", "Add the vertical components")
    known = np.isfinite(ratios).all(axis=1)
    sieve.keep(known, "with a spectrum", "The lack of spectra", "Narrow the range", quiet=True)
    if not filters.ignore_usable_periods and any(entry.usable_period for entry in entries):
        # A record that is at hand can be judged by the user. A flatfile's row cannot.
        unknown = np.inf if library.has_records else 0
        usable = [(entry.usable_period or unknown) >= longest * (1 - ROUNDING) for entry in entries]
        cause = f"The need to be usable up to {longest:g} s"
        way_out = f"Narrow the range, give {named('ignore_usable_periods')}"
        sieve.keep(usable, f"usable up to {longest:g} s", cause, way_out)
    if filters.max_scale or filters.min_scale:
        least, most = filters.scales
        words = f"with a scale from {least:.3g}" + (f" to {most:g}" if filters.max_scale else "")
        options = [name for name in ("max_scale", "min_scale") if getattr(filters, name)]
        sieve.keep(
            fitting.within_limits(ratios), words, " with ".join(map(named, options)), "Widen it"
        )
    return sieve


def _events(entries: list[Entry], brief: Brief, sieve: Sieve) -> Indices:
    events = np.unique([entry.event.casefold() for entry in entries], return_inverse=True)[1]
    if most := brief.filters.max_per_event:
        possible = int(np.minimum(np.bincount(events), most).sum())
        sieve.require(possible, named("max_per_event"), "Raise it, widen the other filters")
    return events


def _measured(entry: Entry, library: Library, periods: Array) -> Array:
    records = [part.read() for part in entry.motion.horizontals] if entry.motion else []
    return Gauge(library.measure, library.damping).spectrum(records, periods)


def _measure(library: Library) -> str:
    pairs = (len(entry.motion.horizontals) == 2 for entry in library.entries if entry.motion)
    return "geomean" if library.measure == "psa" and any(pairs) else library.measure


def _chosen(entry: Entry, scale: float, error: float) -> Chosen:
    if entry.motion is not None:
        entry = replace(
            entry, motion=with_parts(entry.motion, apply_scale=scale, strike=entry.strike)
        )
    facts = {field.name: getattr(entry, field.name) for field in fields(Entry)}
    return Chosen(**facts, scale=scale, error=error)


def _hashes(entries: list[Entry], library: Library) -> Iterator[dict[str, Any]]:
    for path in library.tables:
        yield {"path": str(path), "sha256": sha256(read_bytes(path))}
    for entry in entries:
        if entry.motion is not None:
            yield from load(replace(entry.motion, vertical=None)).inputs.values()


def _doubts(
    records: tuple[Chosen, ...], library: Library, brief: Brief, longest: float
) -> Iterator[str]:
    reach = longest * (1 - ROUNDING)
    if short := [record.name for record in records if (record.usable_period or np.inf) < reach]:
        yield f"Not usable up to {longest:g} s, for the way they were filtered: {some_of(short)}."
    if unknown := [record.name for record in records if record.usable_period is None]:
        which = some_of(unknown) if len(unknown) < len(records) else "the chosen records"
        way_out = "" if library.tables else f" PEER's are in its flatfile: {named('flatfile')}."
        yield f"The longest usable period of {which} is not known.{way_out}"
    scales = [record.scale for record in records]
    if brief.filters.max_scale is None and max(scales) > _USUAL_SCALE:
        yield f"The scales reach {max(scales):.3g}. To limit them, give {named('max_scale')}."
    event, number = Counter(record.event for record in records).most_common(1)[0]
    if event and brief.filters.max_per_event is None and number > max(len(records) / 2, 3):
        yield f"{number} of the records are of {event}. For fewer, give {named('max_per_event')}."
