"""PEER's tables of records: a flatfile, and the report of a search that comes in its zip."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import dropwhile, islice, takewhile
from pathlib import Path
from typing import NamedTuple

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
_UNKNOWN = re.compile(r"-9{3,}([.,]0*)?|-*|#?n/?a|nan", re.IGNORECASE)
_TITLE_ROWS = 60
_MOST_G = 100.0


class _Body(NamedTuple):
    """The rows under the heading: their lines, the cells of each fact, and the spectra in g."""

    lines: list[int]
    cells: dict[str, list[str]]
    psa: Array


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
        matches = enumerate(map(_PERIOD.fullmatch, heading.cells))
        periods = {at: float(match[1].replace(",", ".")) for at, match in matches if match}
        self._periods = {at: period for at, period in periods.items() if period > 0}
        self._is_report = words[0] == "resultid"
        if self._is_report:
            body = self._any_body(takewhile(lambda row: row.cells[0].isdigit(), rows))
        else:
            body = self._plain_body(heading.line) or self._any_body(rows)
        numbers = self._numbers(body.cells["rsn"])
        self._pass_over("no RSN", [body.lines[at] for at in np.flatnonzero(numbers % 1 != 0)])
        sound = np.flatnonzero(numbers % 1 == 0)
        if not sound.size:
            raise self._table.source.error("no row under the heading has an RSN. Check the file.")
        kept = sound[np.unique(numbers[sound], return_index=True)[1]]
        repeated = np.setdiff1d(sound, kept)
        self._pass_over("the RSN of an earlier row", [body.lines[at] for at in repeated])
        self._rsns = [int(number) for number in numbers[kept].tolist()]
        order = kept.tolist()
        self._facts = {key: [cells[at] for at in order] for key, cells in body.cells.items()}
        self._psa = body.psa[kept]
        self.entries = list(self._entries())

    def _plain_body(self, start: int) -> _Body | None:
        """Read a regular CSV file in one call, which is several times faster. None if it is not."""
        table = self._table
        if table.separator not in (",", ";", "\t") or table.decimal != ".":
            return None
        lines = table.source.lines[start:]
        filled = [line for line, text in enumerate(lines, start + 1) if text]
        kinds = dict.fromkeys(self._periods, "f8") | dict.fromkeys(self._columns.values(), "O")
        layout = np.dtype([(str(at), kinds.get(at, "U1")) for at in range(len(self._heading))])
        if not filled:
            return None
        try:
            rows = np.loadtxt(lines, layout, None, table.separator, ndmin=1, quotechar='"')
        except ValueError:
            return None
        if rows.size != len(filled):
            return None
        cells = {key: rows[str(at)].tolist() for key, at in self._columns.items()}
        psa = np.array([rows[str(at)] for at in self._periods]).reshape(-1, rows.size)
        return _Body(filled, cells, psa.T)

    def _any_body(self, given: Iterator[Row]) -> _Body:
        width = len(self._heading)
        rows = [row for row in given if not row.comment]
        # In a row with a cell too many or too few, the values stand under the wrong headings.
        odd = {row.line for row in rows if len(row.cells) > width or self._is_short(row)}
        self._pass_over("more or fewer cells than headings", sorted(odd))
        kept = {row.line: row.cells + [""] * width for row in rows if row.line not in odd}
        cells = {key: [row[at] for row in kept.values()] for key, at in self._columns.items()}
        psa = [self._numbers([row[at] for at in self._periods]) for row in kept.values()]
        return _Body(list(kept), cells, np.reshape(psa, (len(kept), len(self._periods))))

    def _is_short(self, row: Row) -> bool:
        """Tell a row that lacks cells from one whose last cells are empty."""
        table, width = self._table, len(self._heading)
        if len(row.cells) >= width or not table.separator or self._is_report:
            return False
        return (
            table.separator == " "
            or table.source.lines[row.line - 1].count(table.separator) < width - 1
        )

    def _pass_over(self, fault: str, lines: list[int]) -> None:
        if lines:
            places = some_of(list(map(str, lines)))
            self.notes.append(f"{self.path}: passed over, as having {fault}: line {places}.")

    def _cells(self, key: str) -> list[str]:
        return self._facts.get(key) or [""] * len(self._rsns)

    def _texts(self, key: str) -> list[str]:
        texts = (cell.strip().strip('" ') for cell in self._cells(key))
        return ["" if text.startswith("-999") else text for text in texts]

    def _numbers(self, cells: Sequence[str]) -> Array:
        """Return NaN for what is no number, and for one below zero: PEER's -999 is unknown."""
        try:
            if self._table.decimal != ".":
                raise ValueError
            values = np.array([cell or "nan" for cell in cells] if "" in cells else cells, float)
        except ValueError:
            values = np.array(
                [to_number(cell.strip(), self._table.decimal) for cell in cells], dtype=float
            )
        return np.where(np.isfinite(values) & (values >= 0), values, np.nan)

    def _known(self, key: str) -> list[float | None]:
        if key not in self._facts:
            return [None] * len(self._rsns)
        cells = self._cells(key)
        values = self._numbers(cells)
        unknown = {cells[at].strip() for at in np.flatnonzero(np.isnan(values))}
        if odd := sorted(cell for cell in unknown if not _UNKNOWN.fullmatch(cell)):
            heading, shown = self._heading[self._columns[key]], some_of([f"{x!r:.30}" for x in odd])
            self.notes.append(f"{self.path}: taken as unknown, under {heading}: {shown}.")
        return [None if math.isnan(x) else x for x in values.tolist()]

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
            self._rsns, *texts, *map(self._known, keys), strict=True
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
        return np.array(list(self._periods.values())), self._psa, measure, ratio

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
        pairs = np.full((2, len(self._rsns), len(body)), np.nan)
        for at, match in enumerate(map(_COMPONENT.fullmatch, heading)):
            if match and int(match[1]) in self._rsns:
                place = int(match[2]) - 1, self._rsns.index(int(match[1]))
                pairs[place] = self._numbers([row[at] for row in body])
        psa = np.hypot(*pairs) if measure == "srss" else np.sqrt(pairs.prod(axis=0))
        return self._numbers([row[0] for row in body]), psa, measure, damping
