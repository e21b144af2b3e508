"""The records that there are to choose from: what is known of each, and its spectrum."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ...inputs.component_file import SEED_FACTS, ComponentFile
from ...motion import Motion
from ...validation import Array

# In the order of PEER's numbers for them, from 0.
MECHANISMS = ("strike-slip", "normal", "reverse", "reverse-oblique", "normal-oblique")
# A range typed as a table's own ends may differ from them in the last digits.
ROUNDING = 1e-9
_FIELDS = {key: re.sub(r"_(km|m_s|s)$", "", key) for key in SEED_FACTS}


@dataclass(frozen=True, kw_only=True, slots=True)
class LibraryEntry:
    """One motion of a library. `Chosen` describes the fields."""

    name: str
    database: str = ""
    rsn: int | None = None
    event: str = ""
    year: int | None = None
    station: str = ""
    magnitude: float | None = None
    mechanism: str = ""
    rrup: float | None = None
    rjb: float | None = None
    vs30: float | None = None
    strike: float | None = None
    usable_period: float | None = None
    duration: float | None = None
    pulse_period: float | None = None
    motion: Motion[ComponentFile] | None = None


def seed_facts(entry: LibraryEntry) -> dict[str, str | float]:
    """Return what is known of an entry's earthquake and site, under the columns of our tables."""
    found = {key: getattr(entry, name) for key, name in _FIELDS.items()}
    return {key: value for key, value in found.items() if value not in (None, "")}


def entry_fields(facts: dict[str, str | float]) -> dict[str, Any]:
    """Return a table's facts as fields of an entry, without those that no filter could use."""
    fields: dict[str, Any] = {
        _FIELDS[key]: value
        for key, value in facts.items()
        if isinstance(value, float) or key in ("event", "station") or value in MECHANISMS
    }
    return fields | ({"year": int(fields["year"])} if "year" in fields else {})


@dataclass(frozen=True, kw_only=True, slots=True)
class Chosen(LibraryEntry):
    """One chosen record. A number that is not known is None, and a text that is not known is empty.

    Attributes
    ----------
    name : str
        The name of the motion.
    scale : float
        The factor by which it is to be multiplied.
    error : float
        The mean square of ln(scaled spectrum / target) over the range.
    database : str
        "PEER", "NGA-Sub" or "ESM", if a flatfile lists it.
    rsn : int or None
        PEER's record sequence number.
    event, station, mechanism : str
        The earthquake, the station and the style of faulting.
    year : int or None
        The year of the earthquake.
    magnitude : float or None
        The moment magnitude.
    rrup, rjb : float or None
        The closest distance to the rupture and the Joyner-Boore distance, in km.
    vs30 : float or None
        The site's Vs30, in m/s.
    strike : float or None
        The strike of the fault, in degrees clockwise from north.
    usable_period : float or None
        The longest period that the record's filtering leaves usable, in s.
    duration : float or None
        The significant duration, from 5 to 95% of the Arias intensity, in s.
    pulse_period : float or None
        The period of its velocity pulse, in s, or 0 if it has no pulse.
    motion : object or None
        Its files, as `match_suite` reads them. It is None if the library is a flatfile alone.
    """

    scale: float
    error: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Library:
    """`psa` has a row for each entry, in m/s^2, and NaN where it is unknown.

    `energy_below` is the share of each record's squared acceleration at periods below each one.
    `lengths` and `time_steps` are those of the records, in s.
    `tables` are the flatfiles that were read, and `files` those of the records.
    """

    entries: list[LibraryEntry]
    periods: Array
    psa: Array
    energy_below: Array | None = None
    lengths: Array | None = None
    time_steps: Array | None = None
    measure: str
    damping: float
    tables: tuple[Path, ...] = ()
    files: tuple[Path, ...] = ()
    notes: list[str] = field(default_factory=list)

    @property
    def has_records(self) -> bool:
        """Whether the records themselves are here, and not only a table of them."""
        return self.entries[0].motion is not None

    def ln_psa_at(self, periods: Array) -> Array:
        """Return ln PSA at `periods`, which is straight against ln T between the library's own."""
        return self._between(np.log(self.psa), periods)

    def energy_near(self, periods: Array) -> Array | None:
        """Return each record's share of energy in the band about each period of a range."""
        if self.energy_below is None:
            return None
        edges = np.r_[periods[0], np.sqrt(periods[1:] * periods[:-1]), periods[-1]]
        return np.diff(self._between(self.energy_below, edges))

    def energy_at(self, periods: Array) -> Array:
        """Return each record's share of energy between each period and the one before it."""
        if self.energy_below is None:
            return np.zeros((len(self.entries), periods.size))
        below = self._between(self.energy_below, np.maximum(periods, self.periods[0]))
        return np.diff(below, prepend=0)

    def _between(self, table: Array, periods: Array) -> Array:
        place = np.interp(np.log(periods), np.log(self.periods), np.arange(self.periods.size))
        below, above = np.floor(place + 1e-6).astype(int), np.ceil(place - 1e-6).astype(int)
        low, high = table[:, below], table[:, above]
        return np.asarray(low + (place - below) * (high - low))
