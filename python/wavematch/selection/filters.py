"""The limits on which records may be chosen, and how many records each one leaves."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import WavematchError, named
from ..orientation import split_name
from ..validation import finite_number, one_of, positive_number, true_or_false, whole_number
from .libraries.library import MECHANISMS, LibraryEntry

Range = tuple[float | None, float | None]

# The field of an entry that each range is on, and its unit.
_RANGES = {
    "magnitude": ("magnitude", ""),
    "distance": ("rrup", " km"),
    "rjb": ("rjb", " km"),
    "vs30": ("vs30", " m/s"),
    "duration": ("duration", " s"),
}
_OF_RECORDS = ("duration", "pulse", "pulses", "pulse_periods")


class Filter(NamedTuple):
    """One filter on the `field` of an entry."""

    option: str
    words: str
    field: str
    passes: Callable[[Any], bool]


@dataclass(frozen=True, kw_only=True)
class Filters:
    """The filters of `select`, checked. An open end of a range is None."""

    magnitude: Range | None = None
    distance: Range | None = None
    rjb: Range | None = None
    vs30: Range | None = None
    duration: Range | None = None
    mechanism: Any = None
    pulse: bool | None = None
    pulses: int | None = None
    pulse_periods: Range | None = None
    max_scale: float | None = None
    min_scale: float | None = None
    max_per_event: int | None = None
    exclude: Any = None
    ignore_usable_periods: bool = False

    def __post_init__(self) -> None:
        checks: dict[str, Callable[[str, Any], object]] = {
            **dict.fromkeys([*_RANGES, "pulse_periods"], _range),
            **dict.fromkeys(["max_scale", "min_scale"], positive_number),
            **dict.fromkeys(["pulse", "ignore_usable_periods"], true_or_false),
            "max_per_event": whole_number,
            "pulses": partial(whole_number, least=0),
            "mechanism": _mechanisms,
            "exclude": _names,
        }
        for name, check in checks.items():
            if getattr(self, name) is not None:
                object.__setattr__(self, name, check(name, getattr(self, name)))
        least, most = self.scales
        if least > most:
            raise WavematchError(
                f"No scale is at least {least:g} and at most {most:g}. {named('min_scale')} is "
                f"1 over {named('max_scale')} unless it is given."
            )
        if self.pulse is not None and self.pulses is not None:
            raise WavematchError(
                f"{named('pulses')} says how many records have a pulse, and pulse= (--pulse, "
                "--no-pulse) that all or none do. Leave one out."
            )
        if self.pulse_periods is not None and (self.pulse is False or self.pulses == 0):
            other = named("pulses") + " of 0" if self.pulse is None else "pulse=False (--no-pulse)"
            raise WavematchError(
                f"{named('pulse_periods')} is for records with a pulse, and {other} allows none. "
                "Leave one out."
            )

    @property
    def wants_pulses(self) -> bool:
        """Whether records with a pulse are asked for."""
        return bool(self.pulse or self.pulses or self.pulse_periods)

    @property
    def scales(self) -> tuple[float, float]:
        """The least and the largest scale."""
        most = self.max_scale or math.inf
        return self.min_scale or 1 / most, most

    def per_record(self) -> Iterator[Filter]:
        """Yield the filters that judge each entry by itself."""
        for option, (field, unit) in _RANGES.items():
            if (ends := getattr(self, option)) is not None:
                yield _within(option, field, unit, *ends)
        if self.mechanism:
            yield Filter(
                "mechanism", " or ".join(self.mechanism), "mechanism", self.mechanism.__contains__
            )
        if self.pulse is not None:
            words = "with a pulse" if self.pulse else "with no pulse"
            yield Filter("pulse", words, "pulse_period", lambda period: bool(period) == self.pulse)
        if self.pulses is not None:
            yield Filter("pulses", "known to have a pulse or none", "pulse_period", lambda _: True)
        if self.pulse_periods is not None:
            limit = _within("pulse_periods", "pulse_period", " s", *self.pulse_periods)
            words = limit.words.replace("pulse_periods", "with no pulse, or one")
            yield limit._replace(words=words, passes=lambda own: not own or limit.passes(own))
        if self.max_per_event is not None:
            yield Filter("max_per_event", "of a known earthquake", "event", bool)

    def require_answers(self, entries: Sequence[LibraryEntry], *, unmeasured: bool = False) -> None:
        """Refuse a filter whose value is known for no entry, unless it is yet to be measured."""
        for limit in self.per_record():
            own = limit.option in _OF_RECORDS
            if unmeasured and (own or limit.field == "event"):
                continue
            if all(getattr(entry, limit.field) in (None, "") for entry in entries):
                way_out = (
                    "It is measured on the records themselves: give their folder or zip"
                    if own
                    else f"Give {named('flatfile')}, with a column for it"
                )
                raise WavematchError(
                    f"The library cannot answer {named(limit.option)}: no record's "
                    f"{limit.field.removesuffix('_period')} is known. {way_out}, or leave it out."
                )

    def excluded(self, entries: Sequence[LibraryEntry]) -> tuple[NDArray[np.bool_], list[str]]:
        """Return which entries are to be left out, and the names that fit none."""
        wanted = {_label(name): name for name in self.exclude}
        # A single component also goes by the name of its pair.
        names = ((e.name, e.motion and split_name(e.name)[0], e.rsn, e.event) for e in entries)
        labels = [{_label(str(text)) for text in own if text} for own in names]
        present = set().union(*labels)
        out = np.array([not own.isdisjoint(wanted) for own in labels])
        return out, [name for label, name in wanted.items() if label not in present]


def _label(text: str) -> str:
    return re.sub(r"^rsn(?=\d+$)", "", re.sub(r"[\W_]+", "", text.casefold()))


def _within(option: str, field: str, unit: str, low: float | None, high: float | None) -> Filter:
    least, most = -math.inf if low is None else low, math.inf if high is None else high
    span = (
        f"up to {most:g}"
        if low is None
        else f"from {low:g}" + (f" to {high:g}" if high is not None else "")
    )
    return Filter(option, f"{option} {span}{unit}", field, lambda value: least <= value <= most)


def _range(name: str, given: Any) -> Range | None:
    ends = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else []
    if len(ends) != 2:
        raise WavematchError(f"{name} is a range: give (low, high), not {given!r:.60}.")
    low, high = (
        None if end is None or end == unbounded else finite_number(name, end)
        for end, unbounded in zip(ends, (-math.inf, math.inf), strict=True)
    )
    if low is not None and high is not None and low > high:
        raise WavematchError(
            f"{named(name)} runs from {low:g} down to {high:g}. Give the lower first."
        )
    return None if low is None and high is None else (low, high)


def _names(name: str, given: Any) -> tuple[str, ...]:
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not all(isinstance(item, str | numbers.Integral) for item in items):
        raise WavematchError(
            f"{name} must be a name, a number or a list of them, not {given!r:.60}."
        )
    return tuple(map(str, items))


def _mechanisms(name: str, given: Any) -> tuple[str, ...]:
    words = (re.sub("[ _]", "-", text.lower()) for text in _names(name, given))
    return tuple(one_of(name, word, MECHANISMS) for word in words)


class FilterSteps:
    """Which entries are `left` after each step, of which `count` are needed."""

    def __init__(self, entries: Sequence[LibraryEntry], count: int) -> None:
        self._entries, self._count = entries, count
        self.left = np.ones(len(entries), dtype=bool)
        self.steps = [("in the library", len(entries))]
        self._removed: list[tuple[str, int]] = []
        if len(entries) < count:
            raise WavematchError(
                f"{count} records are asked for, but the library has {len(entries)} usable."
            )

    def keep(
        self, passing: Any, words: str, cause: str, way_out: str, *, quiet: bool = False
    ) -> None:
        """Keep the entries that are `passing`. A `quiet` step is listed only if it drops some."""
        before, self.left = int(self.left.sum()), self.left & np.asarray(passing)
        left = int(self.left.sum())
        if left < before:
            self._removed.append((cause[0].lower() + cause[1:], before - left))
        if not quiet or left < self.steps[-1][1]:
            self.steps.append((words, left))
        self.require(left, f"{cause} removes {before - left:,} and", way_out)

    @property
    def advice(self) -> str:
        """How to have more candidates: which limits removed how many records."""
        others = "add records to the library, or ask for fewer."
        if not self._removed:
            return others.capitalize()
        counts = ", and ".join(f"{cause} removed {count:,}" for cause, count in self._removed)
        return f"Of the library's {len(self._entries):,} records, {counts}. Allow more, {others}"

    @property
    def summary(self) -> str:
        """Where the records went, for an error."""
        return "Step by step: " + "; ".join(f"{left:,} {words}" for words, left in self.steps) + "."

    def require(self, left: int, cause: str, way_out: str) -> None:
        """Refuse to go on with too few records, and say where the others went."""
        if left < self._count:
            raise WavematchError(
                f"{cause} leaves {left} record(s), but {self._count} are asked for. {way_out}, or "
                f"ask for fewer. {self.summary}"
            )

    def apply(self, limit: Filter) -> None:
        """Keep the entries whose value is known and passes."""
        values = [getattr(entry, limit.field) for entry in self._entries]
        known = np.array([value not in (None, "") for value in values])
        unknown = int((self.left & ~known).sum())
        words = limit.words + (f" (unknown for {unknown:,})" if unknown else "")
        passing = [is_known and limit.passes(x) for is_known, x in zip(known, values, strict=True)]
        self.keep(passing, words, named(limit.option), "Loosen it")
