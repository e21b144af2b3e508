"""PEER's tables of records: a flatfile, and the report of a search that comes in its zip."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import dropwhile, islice, takewhile
from pathlib import Path

import numpy as np

from ...errors import WavematchError
from ...formats.files import read_bytes
from ...formats.numbers import to_number
from ...formats.source import Source
from ...formats.tables.cells import Row, Table
from ...units import G
from ...validation import Array
from .library import MECHANISMS, Entry, Library, some_of

# Headings, in lower case and with only their letters and digits. The first that is there is used.
_HEADINGS = {
    "rsn": ("recordsequencenumber", "rsn"),
    "event": ("earthquakename",),
    "event_number": ("eqid",),
    "station": ("stationname",),
    "magnitude": ("earthquakemagnitude", "magnitude"),
    "mechanism": ("mechanismbasedonrakeangle", "mechanism"),
    "rrup": ("clstdkm", "rrupkm"),
    "rjb": ("joynerbooredistkm", "rjbkm"),
    "vs30": ("vs30msselectedforanalysis", "vs30msec", "vs30ms"),
    "strike": ("strikedeg",),
    "frequency": (
        "lowestusablefreqavecomponenthz",
        "lowestuseablefrequencyhz",
        "lowestusablefrequencyhz",
    ),
    "damping": ("damping",),
    "percentile": ("rotdpercentile",),
    "ordinate": ("spectralordinate",),
}
_PERIOD = re.compile(r"T(\d+(?:[.,]\d+)?)S", re.IGNORECASE)
_COMPONENT = re.compile(r"RSN-(\d+) Horizontal-([12]) pSa \(g\)")
_TITLE_ROWS = 60
_MOST_G = 100.0


def _plain(text: str) -> str:
    return re.sub(r"[^a-z\d]", "", text.lower())


def _is_heading(row: Row) -> bool:
    """Tell the heading from a line of a search's criteria, and from a suite's table."""
    words = set(map(_plain, row.cells))
    named = not words.isdisjoint(_HEADINGS["rsn"]) and not row.cells[0].endswith(":")
    return named and len(words) > 1 and "h1" not in words


def _table(path: Path) -> Table:
    return Table(Source(str(path), read_bytes(path)))


def flatfile_at(path: Path) -> Flatfile | None:
    """Return the file as a flatfile, if it has the heading of one."""
    try:
        table = _table(path)
        found = any(map(_is_heading, islice(table, _TITLE_ROWS)))
    except WavematchError:
        return None
    return Flatfile(path, table) if found else None


class Flatfile:
    """The rows of one file. `entries` are in order of RSN, and `notes` tell of rows passed over."""

    def __init__(self, path: Path, table: Table | None = None) -> None:
        self.path = path
        self.notes: list[str] = []
        self._table = table or _table(path)
        rows = iter(self._table)
        heading = next(filter(_is_heading, islice(rows, _TITLE_ROWS)), None)
        if heading is None:
            raise self._table.source.error(
                "no column is headed Record Sequence Number. Give one of PEER's flatfiles, or the "
                "_SearchResults.csv of a download."
            )
        self._heading = heading.cells
        words = list(map(_plain, heading.cells))
        self._columns = {
            key: words.index(found[0])
            for key, names in _HEADINGS.items()
            if (found := [name for name in names if name in words])
        }
        self._is_report = words[0] == "resultid"
        if self._is_report:
            rows = takewhile(lambda row: row.cells[0].isdigit(), rows)
        self._rows = self._by_rsn(rows)
        self.entries = list(self._entries())

    def _by_rsn(self, rows: Iterator[Row]) -> dict[int, list[str]]:
        found: dict[int, list[str]] = {}
        faults: dict[str, list[str]] = {}
        width, at = len(self._heading), self._columns["rsn"]
        for row in rows:
            line, cells = row.line, row.cells
            if row.comment:
                continue
            cells += [""] * (width - len(cells))
            rsn = to_number(cells[at], self._table.decimal)
            if len(cells) > width:
                faults.setdefault("more cells than headings", []).append(str(line))
            elif rsn is None or rsn < 0 or rsn % 1:
                faults.setdefault("no RSN", []).append(str(line))
            elif found.setdefault(int(rsn), cells) is not cells:
                faults.setdefault("the RSN of an earlier row", []).append(str(line))
        if not found:
            raise self._table.source.error("no row under the heading has an RSN. Check the file.")
        self.notes += [
            f"{self.path}: passed over, as having {fault}: line {some_of(lines)}."
            for fault, lines in faults.items()
        ]
        return dict(sorted(found.items()))

    def _cells(self, key: str) -> list[str]:
        at = self._columns.get(key)
        return [""] * len(self._rows) if at is None else [row[at] for row in self._rows.values()]

    def _texts(self, key: str) -> list[str]:
        return ["" if cell.startswith("-999") else cell.strip('" ') for cell in self._cells(key)]

    def _numbers(self, cells: Sequence[str]) -> Array:
        """Return NaN for what is no number, and for one below zero: PEER's -999 is unknown."""
        try:
            if self._table.decimal != ".":
                raise ValueError
            values = np.array([float(cell) if cell else math.nan for cell in cells])
        except ValueError:
            values = np.array([to_number(cell, self._table.decimal) for cell in cells], dtype=float)
        return np.where(np.isfinite(values) & (values >= 0), values, np.nan)

    def _known(self, key: str) -> list[float | None]:
        return [None if math.isnan(x) else x for x in self._numbers(self._cells(key)).tolist()]

    def _entries(self) -> Iterator[Entry]:
        mechanisms = {_plain(name): name for name in MECHANISMS}
        mechanism_of = {
            cell: dict(enumerate(MECHANISMS)).get(number)  # type: ignore[call-overload]
            if (number := to_number(cell, self._table.decimal)) is not None
            else mechanisms.get(_plain(cell))
            for cell in set(self._cells("mechanism"))
        }
        keys = ("magnitude", "rrup", "rjb", "vs30", "strike", "frequency")
        texts = (self._events(), self._texts("station"), self._cells("mechanism"))
        for rsn, event, station, mechanism, magnitude, rrup, rjb, vs30, strike, frequency in zip(
            self._rows, *texts, *map(self._known, keys), strict=True
        ):
            yield Entry(
                name=f"RSN{rsn}",
                rsn=rsn,
                event=event,
                station=station,
                magnitude=magnitude or None,
                mechanism=mechanism_of[mechanism] or "",
                rrup=rrup,
                rjb=rjb,
                vs30=vs30 or None,
                strike=strike,
                usable_period=1 / frequency if frequency else None,
            )

    def _events(self) -> list[str]:
        """Return one name for each earthquake: its rows may spell it differently."""
        pairs = list(zip(self._texts("event_number"), self._texts("event"), strict=True))
        names: dict[str, str] = {}
        for (number, name), _ in Counter(pairs).most_common():
            if number and number not in names:
                taken = name in names.values()
                names[number] = f"{name} (EQID {number})".strip() if taken or not name else name
        return [names.get(number, name) for number, name in pairs]

    def library(self, measure: str | None) -> Library:
        """Return the records with their spectra, which must be the `measure` if one is given."""
        periods, psa, measure, damping = (
            self._report_spectra(measure) if self._is_report else self._spectra(measure)
        )
        if periods.size < 2 or np.unique(periods).size < periods.size:
            raise self._table.source.error(
                "there are no columns of spectra, such as T0.100S, or a period has two. To use "
                "only its facts, give the records as the library, and this as --flatfile."
            )
        if (psa > _MOST_G).any():
            raise self._table.source.error(
                f"a spectrum reaches {np.nanmax(psa):g}, but PEER's are in g. Convert them to g."
            )
        order = np.argsort(periods)
        return Library(
            entries=self.entries,
            periods=periods[order],
            psa=np.where(psa > 0, psa * G, np.nan)[:, order],
            measure=measure,
            damping=damping,
            tables=(self.path,),
            notes=self.notes,
        )

    def _spectra(self, wanted: str | None) -> tuple[Array, Array, str, float]:
        matches = enumerate(map(_PERIOD.fullmatch, self._heading))
        columns = {at: float(match[1].replace(",", ".")) for at, match in matches if match}
        columns = {at: period for at, period in columns.items() if period > 0}
        cells = [row[at] for row in self._rows.values() for at in columns]
        psa = self._numbers(cells).reshape(len(self._rows), -1)
        percentile, damping = self._one("percentile"), self._one("damping")
        if percentile is None and "lowestusablefreqvhz" in map(_plain, self._heading):
            raise self._table.source.error("its spectra are vertical. Give the RotD50 flatfile.")
        measure = (wanted or "rotd50") if percentile is None else f"rotd{percentile:g}"
        if measure not in ("rotd50", "rotd100") and percentile is not None:
            raise self._table.source.error(f"it holds {measure}. Give the RotD50 flatfile.")
        if wanted not in (None, measure):
            raise self._table.source.error(
                f"it holds {measure}, not {wanted}. Leave the measure out, or give the records."
            )
        if percentile is None:
            self.notes.append(f"{self.path} has no RotD percentile, and is taken for {measure}.")
        if damping is None:
            self.notes.append(f"{self.path} has no Damping (%), and is taken for 5%.")
        ratio = 0.05 if damping is None else damping / 100
        return np.array(list(columns.values())), psa, measure, ratio

    def _one(self, key: str) -> float | None:
        values = {value for value in self._known(key) if value is not None}
        if len(values) > 1:
            heading = self._heading[self._columns[key]]
            raise self._table.source.error(f"its rows differ in {heading}. Keep those of one.")
        return values.pop() if values else None

    def _report_spectra(self, wanted: str | None) -> tuple[Array, Array, str, float]:
        """Combine the spectra of the components, which are the only unscaled ones in a report."""
        measure = wanted or ("srss" if self._texts("ordinate")[0] == "SRSS" else "geomean")
        if measure not in ("srss", "geomean"):
            raise self._table.source.error(
                f"a search's report gives srss or geomean, not {measure}. Give the whole zip."
            )
        stated = [row.cells[1:2] for row in self._table if row.cells[0] == "Damping Ratio:"]
        damping = to_number(stated[0][0], self._table.decimal) if any(stated) else None
        rows = dropwhile(lambda row: not any(map(_COMPONENT.fullmatch, row.cells)), self._table)
        heading = next(rows, Row(0, [])).cells
        body = [
            row.cells + [""] * len(heading)
            for row in takewhile(lambda row: to_number(row.cells[0], self._table.decimal), rows)
        ]
        if not body or damping is None:
            raise self._table.source.error("the report has no unscaled spectra. Give the zip.")
        pairs = np.full((2, len(self._rows), len(body)), np.nan)
        for at, match in enumerate(map(_COMPONENT.fullmatch, heading)):
            if match and int(match[1]) in self._rows:
                place = int(match[2]) - 1, list(self._rows).index(int(match[1]))
                pairs[place] = self._numbers([row[at] for row in body])
        psa = np.hypot(*pairs) if measure == "srss" else np.sqrt(pairs.prod(axis=0))
        return self._numbers([row[0] for row in body]), psa, measure, damping
