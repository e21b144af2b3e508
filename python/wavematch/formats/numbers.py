"""Numbers as programs and people print them."""

from __future__ import annotations

import math
import re
from array import array

import numpy as np

from .. import _core
from ..limits import MAX_SAMPLES
from ..validation import Array
from .source import Source

NUMBER = r"[+-]?(?:\d+(?:[.,]\d+|\.)?|[.,]\d+)(?:[eEdD][+-]?\d+)?"
"""The pattern of a number in a header, with either decimal mark."""

# Fortran writes D for double precision, and drops the letter before a three-digit exponent.
_FORTRAN = re.compile(r"([+-]?(?:\d+\.?\d{0,40}|\.\d+))(?:[dD]([+-]?\d+)|(?<=\d)([+-][123]\d\d))")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([,' \u2019]\d{3})+\.\d+"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([.' \u2019]\d{3})+,\d+"),
}
_RUN_TOGETHER = re.compile(r"-(?<=\d-)(?=\d{0,9}\.)")
_LONGEST = 80


def to_number(cell: str, decimal: str = ".") -> float | None:
    """Return the finite number that `cell` spells with the `decimal` mark, or None."""
    if len(cell) > _LONGEST or "_" in cell:
        return None
    plain = cell
    if decimal == ",":
        plain = "" if "." in cell or cell.endswith(",") else cell.replace(",", ".")
    try:
        value = float(plain)
    except ValueError:
        if (match := _FORTRAN.fullmatch(plain)) and (match[2] or "." in plain):
            value = float(f"{match[1]}e{match[2] or match[3]}")
        elif _GROUPED[decimal].fullmatch(cell):
            value = float(re.sub(rf"[^\d{decimal}+-]", "", cell).replace(",", "."))
        else:
            return None
    return value if math.isfinite(value) else None


def split_words(line: str) -> list[str]:
    """Split at blanks, and before the minus of a number that fills its fixed-width field."""
    return (_RUN_TOGETHER.sub(" -", line) if "-" in line else line).split(None, MAX_SAMPLES)


def _count_words(lines: list[str], most: int) -> int:
    """Return about how many numbers `lines` hold, quickly. Counting stops past `most`."""
    total, step = 0, max(len(lines) // 200, 1)
    for at in range(0, len(lines), step):
        codes = np.frombuffer(" ".join(["", *lines[at : at + step]]).encode(), np.uint8)
        filled = codes > ord(" ")
        points = np.count_nonzero(codes == ord("."))  # Of numbers that run together.
        total += int(max(np.count_nonzero(filled[1:] > filled[:-1]), points))
        if total > most:
            break
    return total


def not_a_number(cell: str) -> str:
    """Return the message for a bad cell."""
    return f"{cell[:40]!r} is not a finite number. Correct it, or get an unedited copy."


def header_number(source: Source, index: int, text: str, what: str) -> float:
    """Return the positive number that `text`, from the line at `index`, spells."""
    value = to_number(text.strip().replace(",", "."))
    if value is None or value <= 0:
        raise source.error(f"{what} is {text.strip()!r}, but it must be above 0.", index + 1)
    return value


def header_count(source: Source, index: int, count: float) -> int:
    """Return the number of samples that the line at `index` claims, if it is within the limit."""
    if not 2 <= count <= MAX_SAMPLES:
        raise source.error(
            f"the header claims {count:,.0f} samples, but a record has 2 to {MAX_SAMPLES:,}.",
            index + 1,
        )
    return round(count)


def find_number(source: Source, what: str, pattern: str, start: int = 0, count: int = 100) -> float:
    """Return the positive number that the first group of `pattern` finds in the header."""
    index, match = source.require(what, pattern, start, count)
    return header_number(source, index, match[1], what)


def find_count(
    source: Source, what: str, pattern: str, start: int = 0, count: int = 100
) -> tuple[int, int]:
    """Return the line of the header that `pattern` finds, and the count that it claims."""
    index, match = source.require(what, pattern, start, count)
    return index + 1, header_count(source, index, header_number(source, index, match[1], what))


def line_numbers(source: Source, index: int) -> list[float]:
    """Return the numbers on a header's line, or none if it holds anything else."""
    line = source.line(index).replace('"', "")
    commas = "." not in line and re.search(r"\d[\s;]+[-\d]", line)
    cells = split_words(line.replace(",", "." if commas else " ").replace(";", " "))
    numbers = [number for cell in cells if (number := to_number(cell)) is not None]
    return numbers if len(numbers) == len(cells) else []


def check_count(source: Source, line: int, claimed: int, found: int) -> None:
    """Refuse data whose count differs from the one that the header gives on `line`."""
    if found != claimed:
        raise source.error(
            f"the header gives {claimed} samples, but the file holds {found}. It was cut short or "
            "edited; get a complete copy, or correct the header.",
            line,
        )


def plain_series(source: Source, start: int) -> Array:
    """Return the numbers from index `start` on, quickly, or none if the lines need a closer look.

    They must stand between blanks, equally many to a line; only the last line may have fewer.
    """
    lines, values = source.lines, array("d")
    width = len(source.line(start).split())
    if width:
        numbers, _, end = _core.number_rows(lines, start, len(lines), " ", ".", 0, width)
        rest = "\n".join(lines[end : end + 9]).strip()
        last = [number for cell in rest.split() if (number := to_number(cell)) is not None]
        if len(lines) - end < 9 and "\n" not in rest and len(rest.split()) == len(last) < width:
            values.frombytes(numbers)
            values.extend(last)
    return np.array(values)


def read_values(
    source: Source, start: int, stop: int | None = None, *, width: int = 0, columns: int = 0
) -> Array:
    """Return the numbers on the lines from index `start` up to `stop`, in reading order.

    They stand in fields of `width` characters, or else between blanks. With `columns`, each line
    must hold that many.
    """
    lines, most = source.lines[start:stop], MAX_SAMPLES * (columns or 1)
    if (size := sum(map(len, lines))) > most:
        size = (
            sum(len(line.rstrip()) for line in lines) // width
            if width
            else _count_words(lines, most)
        )
    if size > most:
        raise source.error(f"the record passes the limit of {MAX_SAMPLES:,} samples.", start + 1)
    values = array("d")
    for index, line in enumerate(lines, start):
        if width:
            line = line.rstrip()
            if len(line) % width:
                raise source.error(
                    f"the line does not divide into fields of {width} characters. It was cut "
                    "short or edited; get an unedited copy.",
                    index + 1,
                )
            cells = [line[at : at + width].strip() for at in range(0, len(line), width)]
        else:
            cells = split_words(line)
        if columns and cells and len(cells) != columns:
            raise source.error(f"{columns} values are expected, not {len(cells)}.", index + 1)
        for cell in cells:
            value = to_number(cell)
            if value is None:
                raise source.error(not_a_number(cell), index + 1)
            values.append(value)
    return np.array(values, dtype=np.float64)


def value_lines(values: Array, per_line: int) -> list[str]:
    """Return lines of `per_line` values, each of 8 digits in a field of 15 characters."""
    cells = [f"{value:15.7E}" for value in values.tolist()]
    return ["".join(cells[at : at + per_line]) for at in range(0, len(cells), per_line)]


def pair_lines(values: Array, dt: float, template: str = "{:.12g}\t{:.9E}") -> list[str]:
    """Return one line of time, from 0, and value for each sample."""
    return [template.format(index * dt, value) for index, value in enumerate(values.tolist())]
