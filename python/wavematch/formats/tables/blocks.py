"""The runs of numbers in a table, each with the text above it."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from ...limits import MAX_SAMPLES, MAX_SPECTRA, MAX_TEXT_LINES
from ...validation import Array
from ..numbers import not_a_number, to_number
from ..source import Source
from .cells import Row, Table
from .headings import spelled_unit

_TEXT_WIDTH = 400
_SENTENCE_WORDS = {"and", "at", "by", "for", "from", "of", "the", "to", "vs", "with"}
_YEAR = re.compile(r"(19|20)\d\d")
_FAILED_NUMBER = re.compile(
    r"[+-]?(nan|inf\w*|n/?a|null|none)|#.*|\*{3,}|[-+.,\d]*[a-z?]?[-+.,\d]*[.,][-+.,\d]+\S{0,4}",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Block:
    """Rows of equally many numbers. A shorter last row is padded with NaN."""

    values: Array
    lines: Array
    headings: list[str]
    titles: list[Row]

    @property
    def title_texts(self) -> list[str]:
        """The lines above the headings."""
        return [row_text(row) for row in self.titles]

    @property
    def flat(self) -> Array:
        """The numbers in reading order."""
        return self.values[~np.isnan(self.values)]

    @property
    def is_ragged(self) -> bool:
        """Whether the last row is shorter than the others."""
        return bool(np.isnan(self.values[-1, -1]))


def row_text(row: Row) -> str:
    """Return a row's cells as one line, cut so that patterns stay quick on it."""
    return " ".join(cell[:_TEXT_WIDTH] for cell in row.cells[:100] if cell)[:_TEXT_WIDTH]


def read_blocks(table: Table, rows: Iterable[Row] | None = None) -> Iterator[Block]:
    """Yield the blocks of `table`, or of some of its `rows`. A line of text ends a block."""
    above: list[Row] = []
    run: _Run | None = None
    texts = 0
    for row in table if rows is None else rows:
        if not row.comment:
            numbers = [to_number(cell, table.decimal) for cell in row.cells if cell]
            remark = None
            if None in numbers and (remark := _first_remark(table, row, numbers, run)):
                cells = [
                    cell if to_number(cell, table.decimal) is not None else "" for cell in row.cells
                ]
                while not cells[-1]:
                    cells.pop()
                row, numbers = Row(row.line, cells), [each for each in numbers if each is not None]
            if None not in numbers:
                if run is not None and above and _restarts(run, above, numbers):
                    yield run.block()
                    run = None
                if run is None:
                    run = _Run(table, row, above, remark)
                run.add(row, numbers)
                above = []
                continue
            _refuse_damaged(table, row, numbers, run)
        texts += 1
        if texts > MAX_TEXT_LINES:
            raise table.source.error(
                f"more than {MAX_TEXT_LINES:,} lines are not numbers. Is this the right file?",
                row.line,
            )
        above.append(row)
    if run is None:
        raise table.source.error("no table of numbers is found, and no known format's header.")
    yield run.block()


def only_block(table: Table, rows: Iterable[Row] | None = None) -> Block:
    """Return the one run of numbers in a table, or in some of its `rows`."""
    blocks = read_blocks(table, rows)
    block = next(blocks)
    if (second := next(blocks, None)) is not None:
        text = next(row for row in table if row.line > block.lines[-1])
        raise table.source.error(
            f"{not_a_number(row_text(text))} If a second table starts on line "
            f"{second.lines[0]:.0f}, give it a file of its own.",
            text.line,
        )
    return block


def require_full_rows(source: Source, block: Block) -> None:
    """Refuse a table whose last row lacks a cell."""
    if block.is_ragged:
        raise source.error(
            "the row lacks a value. The file may be cut short; restore or remove the row.",
            int(block.lines[-1]),
        )


def _first_remark(
    table: Table, row: Row, numbers: list[float | None], run: _Run | None
) -> str | None:
    """Return the first word of a row of data whose words all stand in columns of their own."""
    if (
        table.separator == " "
        or numbers[0] is None
        or (run is None and _YEAR.fullmatch(row.cells[0]))
    ):
        return None
    places = (at for at, cell in enumerate(row.cells) if cell)
    words = {at: row.cells[at] for at, each in zip(places, numbers, strict=True) if each is None}
    if any(not word[0].isalpha() or _FAILED_NUMBER.fullmatch(word[:40]) for word in words.values()):
        return None
    return None if run and not words.keys().isdisjoint(run.places) else next(iter(words.values()))


def _restarts(run: _Run, above: list[Row], numbers: list[float | None]) -> bool:
    """Return whether numbers after text begin a new block. After comments they mostly do not."""
    if not all(row.comment for row in above):
        return True
    return (
        run.width > 1
        and len(run.lines) > 1
        and run.values[:1].tolist() == numbers[:1]
        and (bool(np.all(np.diff(np.frombuffer(run.values)[:: run.width][:100]) > 0)))
    )


def _refuse_damaged(table: Table, row: Row, numbers: list[float | None], run: _Run | None) -> None:
    """Refuse a row of data with a bad cell, which must not pass for a title or a footnote."""
    cells = [cell[:_TEXT_WIDTH] for cell in row.cells[:100] if cell]
    bad = next(
        cell for cell, value in zip(filter(None, row.cells), numbers, strict=True) if value is None
    )
    words = numbers.count(None)
    blanks = table.separator == " "
    if numbers[0] is not None:
        # A title can start with a year or a count, but mostly words follow.
        title = _YEAR.fullmatch(cells[0]) or (blanks and words > 1 and 2 * words >= len(numbers))
        damaged = run is not None or not title
    elif re.fullmatch(r"[\d.,]+%|\d+\.\d+\.\d+", cells[0]):
        damaged = False
    elif _FAILED_NUMBER.fullmatch(cells[0][:40]):
        damaged = words == 1 or all(_FAILED_NUMBER.fullmatch(cell[:40]) for cell in cells)
    elif len(cells) > 1:
        damaged = words == 1 and bool(re.search(r"(?<![\w%])\d[\d.,]*(?![\d.,%])", cells[0]))
    else:
        follows = run is not None and run.width == 1 and row.line == run.lines[-1] + 1
        damaged = follows and not re.search(r"(?i)\s|end|eof|^\W+$", cells[0])
    if damaged:
        raise table.source.error(not_a_number(bad), row.line)


class _Run:
    """A block while it is being read."""

    def __init__(self, table: Table, first: Row, above: list[Row], remark: str | None) -> None:
        self.remark = remark
        self.table = table
        self.above = above
        self.places = [at for at, cell in enumerate(first.cells) if cell]
        self.width = len(self.places)
        self.values = array("d")
        self.lines = array("d")
        self.short: Row | None = None

    def add(self, row: Row, numbers: list[float | None]) -> None:
        if self.short is not None:
            self._refuse(self.short)
        if len(numbers) > self.width:
            if self.remark and len(self.lines) == 1:
                raise self.table.source.error(not_a_number(self.remark), int(self.lines[0]))
            self._refuse(row)
        # Tabs that only align columns vary in number, so their empty cells mean nothing.
        aligned = self.table.separator == "\t" and len(numbers) == self.width
        if not aligned and len(row.cells) != self.places[len(numbers) - 1] + 1:
            self._refuse(row)
        if len(numbers) < self.width:
            self.short = row
        if len(self.lines) == MAX_SAMPLES:
            raise self.table.source.error(
                f"the table passes the limit of {MAX_SAMPLES:,} rows.", row.line
            )
        self.values.extend(numbers)  # type: ignore[arg-type]
        self.lines.append(row.line)

    def _refuse(self, row: Row) -> NoReturn:
        raise self.table.source.error(
            f"the row has {sum(map(bool, row.cells))} value(s), which do not line up with the "
            f"{self.width} on line {self.lines[0]:.0f}. Restore the missing cell or remove the "
            "extra one.",
            row.line,
        )

    def block(self) -> Block:
        values = np.full((len(self.lines), self.width), np.nan)
        values.reshape(-1)[: len(self.values)] = self.values
        titles = [row for row in self.above if any(char.isalnum() for char in row_text(row))]
        stacked: list[list[str]] = []
        # Headings take up to three rows, such as names over units.
        while titles and len(stacked) < 3 and (cells := self._headings(titles[-1], stacked)):
            stacked.insert(0, cells)
            titles.pop()
        headings = [" ".join(filter(None, column)) for column in zip(*stacked, strict=True)]
        return Block(values, np.array(self.lines), headings or [""] * self.width, titles)

    def _headings(self, row: Row, below: list[list[str]]) -> list[str] | None:
        if len(row.cells) > MAX_SPECTRA:
            return None
        cells = [cell[:_TEXT_WIDTH] for cell in row.cells]
        filled = [cell for cell in cells if cell]
        if re.search(r"^[^=:]*[=:]\s*[-\d.]", filled[0]) or filled[0].endswith((":", "=")):
            return None
        if below and self.width > 1 and all(below[0]) and not all(map(_is_suffix, below[0][1:])):
            return None
        if below and self.width == 1 and not _is_suffix(below[0][0]):
            return None
        if self.table.separator != " ":
            if len(filled) == self.width:
                return filled
            if len(cells) > self.places[-1] and all(cells[at] for at in self.places):
                return [cells[at] for at in self.places]
            inside = len(cells) <= self.places[-1] + 1 and len(filled) < self.width
            # One cell alone is a title, unless it names the first column or the only other one.
            if inside and (len(filled) > 1 or not cells[0] or _is_axis(filled[0])):
                return [cells[at] if at < len(cells) else "" for at in self.places]
        for parts in self._regroupings(row):
            if len(parts) == self.width:
                return parts
        return None

    def _regroupings(self, row: Row) -> Iterator[list[str]]:
        """Yield ways to cut a line of headings that is not separated as its data are."""
        text = row_text(row)
        source = self.table.source
        whole = text if source.is_zip else source.line(row.line - 1).strip().lstrip("#%!/ ")
        if self.width == 1:
            if len(text.split()) <= 4:
                yield [text]
            return
        for pattern in (r"\t+", r"\s{2,}", ";", ","):
            yield [part.strip(' "') for part in re.split(pattern, whole) if part.strip()]
        if '"' in whole:
            yield [cell for cell in row.cells if cell]
        words = re.findall(r"[(\[][^()\[\]]*[)\]]|[^\s(\[]+", text)
        if all(word[0] in "([" for word in words):
            yield words
        groups: list[str] = []
        for word in words:
            if groups and (word[0] in "([" or word == "in" or _is_suffix(word, percent=False)):
                groups[-1] += f" {word}"
            else:
                groups.append(word)
        if _SENTENCE_WORDS.intersection(groups):
            return
        yield groups
        yield [part.strip() for part in re.findall(r"[^()\[\]]+[(\[][^()\[\]]*[)\]]", text)]
        yield words


def _is_axis(cell: str) -> bool:
    return bool(re.fullmatch(r"(?i)(t|time|period|f|freq\w*)\b\W*(s|sec|hz)?\W*", cell))


def _is_suffix(cell: str, *, percent: bool = True) -> bool:
    """Return whether `cell` only qualifies a name: it is a unit, or a damping."""
    bare = cell.strip("()[] ").lower()
    if bare in ("s", "sec", "secs", "seconds", "ms", "hz") or spelled_unit(bare):
        return True
    return percent and bool(re.fullmatch(r"[\d.,]+\s*%?", bare))
