"""Rows of cells from a text table, in any usual encoding and separator, or from a workbook."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import NamedTuple

from ...limits import MAX_CELLS, MAX_SAMPLES
from ..numbers import split_words, to_number
from ..source import Source
from .workbook import sheet_rows

_BLANKS = " "
_SEPARATORS = (";", "\t", "|", ",", _BLANKS)
_COMMENT = re.compile(r"""\s*"?(#(?!N/A|[A-Z/0]{3,6}[!?]|###+\s*($|[,;\t]\s*[-\d]))|%|!|//)""")
_END_COMMENT = re.compile(r"\s(#|!|//)\s")
_QUOTED_WORDS = re.compile(r'"([^"]*)"|(\S+)')
_SAMPLE_LINES = 150
_SAMPLE_WIDTH = 2000


class Row(NamedTuple):
    """A line that is not empty. Cells are stripped, and empty ones at the end are dropped."""

    line: int
    cells: list[str]
    comment: bool = False


class Table:
    """The rows of a file, read on demand. `to_number(cell, table.decimal)` reads a cell.

    `separator` is " " for blanks and "" for a workbook.
    """

    def __init__(self, source: Source, *, sheet: str | None = None, start: int = 0) -> None:
        self.source = source
        self._sheet = sheet
        self._start = start
        self.separator, self.decimal = ("", ".") if source.is_zip else _dialect(source, start)

    def __iter__(self) -> Iterator[Row]:
        total = 0
        for line, cells, comment in self._raw_rows():
            total += len(cells)
            if total > MAX_CELLS or len(cells) > MAX_SAMPLES:
                raise self.source.error(
                    f"the table passes the limit of {MAX_CELLS:,} cells, or of {MAX_SAMPLES:,} on "
                    "a line. Cut it to the part that you need.",
                    line,
                )
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(line, cells, comment)

    def _raw_rows(self) -> Iterator[tuple[int, list[str], bool]]:
        if self.source.is_zip:
            for line, cells in sheet_rows(self.source, self._sheet):
                yield line, cells, bool(cells and _COMMENT.match(cells[0]))
            return
        for line, text in enumerate(islice(self.source.lines, self._start, None), self._start + 1):
            if mark := _COMMENT.match(text):
                text = '"' * ('"' in mark[0]) + text[mark.end() :].lstrip("#%!")
            yield line, _split(text, self.separator), bool(mark)


def _split(text: str, separator: str) -> list[str]:
    if ("#" in text or "!" in text or "//" in text) and (mark := _END_COMMENT.search(text)):
        before = _split(text[: mark.start()], separator)
        if all(to_number(cell.replace(",", ".")) is not None for cell in before if cell):
            return before
    if separator == _BLANKS:
        if '"' not in text:
            return split_words(text)
        words = islice(_QUOTED_WORDS.finditer(text), MAX_SAMPLES + 1)
        return [(word[1] or word[2] or "").strip() for word in words]
    cells = text.split(separator, MAX_SAMPLES)
    if '"' in text and len(cells) <= MAX_SAMPLES:
        try:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except csv.Error:  # A cell too long to be a number or a heading.
            return [text]
    return [cell.strip() for cell in cells]


def _dialect(source: Source, start: int) -> tuple[str, str]:
    """Return the separator and decimal mark under which most lines are wholly numbers."""
    lines = source.lines
    stride = max(1, (len(lines) - start) // _SAMPLE_LINES)
    picked = sorted({*range(start, len(lines), stride), *range(start, len(lines))[:_SAMPLE_LINES]})
    sample = [_shortened(lines[index]) for index in picked]
    sample = [line for line in sample if line.strip() and not _COMMENT.match(line)]
    scores = {}
    for separator in _SEPARATORS:
        if separator == _BLANKS or any(separator in line for line in sample):
            rows = [[cell for cell in _split(line, separator) if cell] for line in sample]
            for decimal in ".,":
                numeric = [r for r in rows if all(to_number(c, decimal) is not None for c in r)]
                scores[separator, decimal] = sum(map(bool, numeric)), sum(map(len, numeric))
    separator, decimal = max(scores, key=scores.__getitem__)
    if 2 * scores[separator, decimal][0] < len(sample) and scores[separator, decimal][0] < 2:
        # A table of words: the separator is the one that most lines hold.
        counts = {mark: sum(mark in line for line in sample) for mark in _SEPARATORS[:-1]}
        common = max(counts, key=counts.__getitem__)
        if 2 * counts[common] > len(sample):
            commas = common != "," and any(re.search(r"\d,\d", line) for line in sample)
            return common, "," if commas else "."
    if separator == "," and scores[_BLANKS, ","][0] >= scores[separator, decimal][0]:
        return (_BLANKS, ",") if _is_one_column(sample) else (separator, decimal)
    if (separator, decimal) == (",", "."):
        _refuse_comma_as_both(source, [(index, _shortened(lines[index])) for index in picked])
    return separator, decimal


def _shortened(line: str) -> str:
    if len(line) <= _SAMPLE_WIDTH:
        return line
    cut = line[:_SAMPLE_WIDTH]
    ends = [cut.rfind(mark) for mark in _SEPARATORS if mark != ","]
    return cut[: max(ends) if max(ends) > 0 else cut.rfind(",")]


def _is_one_column(sample: list[str]) -> bool:
    """Tell `0,25` with a decimal comma from two columns of whole numbers, whose first must rise."""
    pairs = [m for line in sample if (m := re.fullmatch(r"\s*([+-]?\d{1,18}),(\d\S*)\s*", line))]
    if not pairs:
        return False
    rising = all(int(one[1]) < int(two[1]) for one, two in pairwise(pairs))
    return not rising or any(re.match(r"0\d", pair[2]) for pair in pairs)


def _refuse_comma_as_both(source: Source, lines: list[tuple[int, str]]) -> None:
    numeric = [(index, line) for index, line in lines if re.fullmatch(r"[-+\d,.eE\s]+", line)]
    if not any("." in line for _, line in numeric):
        for index, line in numeric:
            if re.search(r"\d,0\d", line):
                raise source.error(
                    "commas seem to be both the decimal mark and the separator. Save the table "
                    "with semicolons or tabs between the columns.",
                    index + 1,
                )
