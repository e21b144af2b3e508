"""From a library and a target to a selection: sift the records, scale them, and pick the set."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields, replace
from functools import cache
from typing import Any

import numpy as np

from ..errors import WavematchError
from ..formats.files import hashed
from ..inputs.component_file import ComponentFile
from ..inputs.loading import load
from ..measures.flaws import flaw_warnings, unsaid
from ..measures.plausibility import target_warnings
from ..target import Target, dampings_of
from ..validation import Array, frozen
from . import advice
from .candidates import Candidates
from .libraries.folder import with_parts
from .libraries.library import ROUNDING, Chosen, Library, LibraryEntry, seed_facts
from .libraries.measuring import SpectrumDefinition
from .options import SelectionOptions
from .outside import TWICE, Ceiling, SpectraBelowRange, ratios_above
from .result import Selection
from .screening import apply_filters, quotas_of, sampling_flaws, shape_flaws
from .sets.scaling import Scaling
from .trial import Trial

_NO_SCATTER = 0.01  # at the conditioning period of a table that was rounded
_SLACK = 0.1  # in ln(scale); matching makes up for it, and that counts in the change
# Of the ceiling, for a set with scatter. The next is tried if the set's median is too high.
_DEVIATIONS = (2.0, 1.5, 0.0)


def pick(
    library: Library,
    target: Target,
    options: SelectionOptions,
    span: tuple[float, float],
    *,
    each: bool = False,
    margin: float = 1.0,
    verticals: bool = False,
    trial: Trial | None = None,
) -> Selection:
    """Return the best set. The target has the library's damping, and perhaps others.

    each: every record will then be matched by itself, so take those that need the least change.
    margin: by which `target` has been multiplied.
    """
    notes = list(library.notes)
    periods = _periods(library, span, options.ranking, notes)
    anchor = options.scale_period or (None if options.ranking or each else _conditioning(target))
    if anchor is not None:
        _require_period(library, anchor, "The period of the scales")
        if periods[0] < anchor < periods[-1] and not (options.ranking or _among(anchor, periods)):
            periods = np.union1d(periods, [anchor])
    needed = periods if anchor is None else np.append(periods, anchor)
    row = int(np.argmin(np.abs(np.array(dampings_of(target)) - library.damping)))
    target_psa = np.atleast_2d(target.psa_at(needed))[row]
    scatter = None if target.scatter is None else frozen(target.scatter_at(periods))
    least, most = options.filters.scales
    method = "ranking" if options.ranking else "least_change" if each else "set"
    scaling = Scaling(
        count=options.count,
        weights=_weights(periods, equal=options.ranking),
        scatter=scatter,
        anchored=anchor is not None,
        limits=(np.log(least) if least else -np.inf, np.log(most)),
        singly=method != "set",
        slack=_SLACK if method == "least_change" and anchor is None else 0.0,
    )
    ratios = library.ln_psa_at(needed) - np.log(target_psa)
    longest = max(span[1], float(needed.max()))
    filtered = apply_filters(library, options, ratios, scaling, longest, verticals, notes)
    left = np.flatnonzero(filtered.left)
    entries = [library.entries[at] for at in left]
    own = np.clip(scaling.own_scales(ratios), *scaling.limits)
    energy = library.energy_near(periods) if method == "least_change" else None
    quotas = quotas_of(entries, options, filtered)

    @cache
    def exact(at: int) -> Array:
        return np.asarray(np.log(_measured(entries[at], library, needed) / target_psa))

    flaws = {} if trial and trial.final and trial.only_scales else sampling_flaws(library, span)
    if trial.fits_each if trial else scatter is None:
        above = np.exp(own) * ratios_above(library, target, row, span[1])
        flaws |= shape_flaws(scaling.scaled(ratios, own), above)
    flawed = np.any([np.zeros(own.size), *flaws.values()], axis=0)
    interpolated = not all(_among(period, library.periods) for period in needed)
    for deviations in _DEVIATIONS if scatter is not None and not each else (0.0,):
        ceiling = Ceiling(target, margin, deviations)
        below = SpectraBelowRange.of(library, ceiling, row, span[0])
        outside = np.zeros(own.size)
        if energy is not None:
            outside = below.scaled(slice(None), np.exp(own)).errors(
                library.energy_at(below.periods)
            )
        candidates = Candidates(
            entries=entries,
            ratios=ratios[left],
            exact=exact if library.has_records and interpolated else None,
            scaling=scaling,
            scales=(least, most),
            quotas=quotas,
            errors=(scaling.errors(ratios, own, energy) + outside)[left],
            outside=outside[left],
            shares=below.shares[left] * (not options.ranking),
            flawed=flawed[left] & (not options.ranking),
            needs_room=scatter is None and not (trial and trial.fits_each),
        )
        found, settled = candidates.untried, True
        if options.ranking or below.scaled(left[found.taken], found.factors).median_ratio <= TWICE:
            break
    if trial is not None:
        found, settled = candidates.tried(trial, deviations)
    entries, factors, ratios = [entries[at] for at in found.taken], found.factors, found.ratios
    below, names = below.scaled(left[found.taken], factors), [entry.name for entry in entries]
    shares = np.array([each.share for each in found.outcomes]) if trial else below.shares
    way_out = filtered.advice
    notes += advice.about_below(
        names, shares, below, way_out, ranking=options.ranking, settled=settled
    )
    if trial is not None:
        # In a joint match, what becomes of a record depends on the others too.
        sure = settled and not trial.joint
        notes += advice.about_trials(
            names, found.outcomes, way_out, final=trial.final, settled=sure
        )
    if not options.ranking:
        notes += advice.about_reach(library, span[0])
        if trial is None or (trial.only_scales and not trial.final):
            chosen = {words: has[left[found.taken]] for words, has in flaws.items()}
            notes += advice.about_flaws(names, chosen, way_out)
    if not (trial and trial.final):  # The suite's own matches warn of these.
        parts = (part for entry in entries if entry.motion for part in entry.motion.components)
        notes += list(unsaid((text for part in parts for text in _flaws_of(part)), notes))
    errors = scaling.errors(ratios, np.log(factors))
    records = tuple(map(_chosen, _verticals_once(entries), factors.tolist(), errors.tolist()))
    target_psa = frozen(target_psa[: periods.size])
    return Selection(
        records=records,
        periods=frozen(periods),
        psa=frozen(np.exp(scaling.scaled(ratios, np.log(factors))) * target_psa),
        target=target,
        target_psa=target_psa,
        target_scatter=scatter,
        measure=_measure(library),
        damping=library.damping,
        method=method,
        scale_period=anchor,
        steps=tuple(filtered.steps),
        options={"period_range": list(span), "measure": library.measure} | options.as_dict(),
        warnings=(
            *target_warnings(target, _measure(library)),
            *notes,
            *advice.about_records(records, library, options, longest),
        ),
        inputs=(*library.files, *library.tables),
        hashes=tuple(_hashes(entries, library)),
        _below=below,
        _about_others=tuple(advice.about_others(library, names)),
    )


def _flaws_of(part: ComponentFile) -> Iterator[str]:
    try:
        yield from flaw_warnings(part.read())
    except WavematchError as error:  # A vertical has not been read before.
        yield str(error)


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


def _measured(entry: LibraryEntry, library: Library, periods: Array) -> Array:
    records = [part.read() for part in entry.motion.horizontals] if entry.motion else []
    return SpectrumDefinition(library.measure, library.damping).spectrum(records, periods)


def _measure(library: Library) -> str:
    pairs = (len(entry.motion.horizontals) == 2 for entry in library.entries if entry.motion)
    return "geomean" if library.measure == "psa" and any(pairs) else library.measure


def _verticals_once(entries: list[LibraryEntry]) -> Iterator[LibraryEntry]:
    """Yield the entries. Of two components of one recording, the first keeps its vertical."""
    seen = set()
    for entry in entries:
        if entry.motion is not None and (vertical := entry.motion.vertical) is not None:
            again = vertical.path, vertical.name, id(vertical.record)
            yield (
                replace(entry, motion=replace(entry.motion, vertical=None))
                if again in seen
                else entry
            )
            seen.add(again)
        else:
            yield entry


def _chosen(entry: LibraryEntry, scale: float, error: float) -> Chosen:
    if entry.motion is not None:
        entry = replace(
            entry,
            motion=with_parts(
                entry.motion, apply_scale=scale, strike=entry.strike, facts=seed_facts(entry)
            ),
        )
    facts = {field.name: getattr(entry, field.name) for field in fields(LibraryEntry)}
    return Chosen(**facts, scale=scale, error=error)


def _hashes(entries: list[LibraryEntry], library: Library) -> Iterator[dict[str, Any]]:
    yield from hashed(library.tables)
    for entry in entries:
        if entry.motion is not None:
            yield from load(replace(entry.motion, vertical=None)).inputs.values()
