"""Which lines of a header are the columns' headings, and how they are cut."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain

from ...limits import MAX_SPECTRA
from .cells import Row
from .headings import named_quantity, spelled_unit
from .runs import Run
from .shapes import rises
from .statements import bare_numbers, statements
from .words import tagged

NAME = re.compile(r"\W*(SPECTRUM +)?(TIME|PERIOD|FREQ|ACCEL|VELOC|DISPL|(LOG )?SCATTER)")
_ADJECTIVE = r"[a-z]{6,}|[\u3000-\ud7ff]+| *SPECTRUM *"
AXIS = re.compile(
    rf"\W*((?:{_ADJECTIVE})? *(?:TIME|PERIOD|FREQUENCY)|tn?|f|per"
    r"|[^\sA-Z\d(\[_]{1,30} ?[(\[_](?:s|hz))(?![a-z/])"
)
_OF_A_TITLE = re.compile(r"^[\W\d]+$|OTHER|PEAK|^\W*(VELOCITY|DISPLACEMENT)\W*$")


def captions(header: list[Row], run: Run, separator: str) -> tuple[list[str], list[Row]]:
    """Return a heading for each column, and the lines that are left as titles."""
    headings, titles = [""] * run.width, list(header)
    # Headings take up to three rows, such as names over units, and a count may stand below them.
    for row in [row for row in header if row.comment or not bare_numbers(row)][:-4:-1]:
        complete = all(headings) and not all(map(_qualifies, headings[1:] or headings))
        if complete or not (cells := _cells(row, run, separator)):
            break
        for at, (cell, below) in enumerate(zip(cells, headings, strict=True)):
            bare_unit = re.fullmatch(r"[^(\[]+", below) and spelled_unit(below)
            headings[at] = (f"{cell} ({below})" if bare_unit else f"{cell} {below}").strip()
        titles.remove(row)
    return headings, titles


def _cells(row: Row, run: Run, separator: str) -> list[str] | None:
    """Return a line as one heading for each column, unless it states something or will not cut."""
    text, filled = tagged(row.text), [cell[:400] for cell in row.cells[:MAX_SPECTRA] if cell]
    pair = re.fullmatch(r"[^=:]*[=:](\s*[-\d.][^=:]*)?|\W*DAMPING\W*[\d.,]+\W*", text)
    keyed = pair and not re.match(f"{AXIS.pattern}.*[A-Z]", text)
    units = re.match(r"\W*UNITS\W*[^(\[\W]", text)
    if len(row.cells) > MAX_SPECTRA or keyed or units or statements([row]):
        return None
    placed = [row.cells[at][:400] if at < len(row.cells) else "" for at in run.places]
    if run.width == 1:
        valued = re.search(r"[^x*]\s[\d.]+( \w+)?$", text)
        return [row.text] if len(row.text.split()) <= 4 and not valued else None
    if separator != " " and len(filled) < run.width and len(row.cells) <= run.places[-1] + 1:
        # One cell alone is a title, unless it names the first column or the only other one.
        axis = re.fullmatch(rf"({AXIS.pattern})?\W*(m?s|hz)?\W*", text)
        if any(placed) and (len(filled) > 1 or not placed[0] or axis):
            return placed
    if len(row.cells) == len(run.head[0].cells) and all(placed[1:]) and not placed[0]:
        return placed  # A counter's heading may be empty.
    for cells in chain([placed, filled] * (separator != " "), _cuts(row, run.width)):
        if len(cells) == run.places[-1] + 1 > run.width:
            cells = [cells[at] for at in run.places]
        if len(cells) == run.width and all(cells):
            if any(AXIS.match(tagged(cell)) for cell in cells[:9]) or _qualifies(cells[0]):
                return cells
            # These are titles: `Station G`, and `Acceleration in gal, station X` above times.
            loose = separator == " " or len(filled) == 1
            if loose and any(spelled_unit(c) or _OF_A_TITLE.search(tagged(c)) for c in cells[:9]):
                return None
            return None if named_quantity(cells[0]) and rises(run.values[:, 0]) else cells
    return None


def _cuts(row: Row, width: int) -> Iterator[list[str]]:
    """Yield ways to cut a line of headings that is not separated as its data are."""
    for pattern in (r"\t+", r"\s{2,}", ";", r",(?!\d)|(?<!\d),", r"\|"):
        yield [part.strip(' "') for part in re.split(pattern, row.text) if part.strip()]
    if '"' in row.text:
        yield [cell for cell in row.cells if cell]
    words: list[str] = []
    for word in re.findall(r"[(\[][^()\[\]]*[)\]](?:_\S+)?|[^\s(\[]+", row.text):
        # Two words stay together if they are one entry of the table, or like `Natural period`.
        last = "".join(words[-1:])
        entry = re.findall("[A-Z]+", tagged(last) + tagged(word))
        glued = entry != re.findall("[A-Z]+", tagged(f"{last} {word}")) or tagged(last) == " LOG "
        glued |= bool(AXIS.match(tagged(word)) and re.fullmatch(_ADJECTIVE, tagged(last)))
        words[-1:] = [f"{words[-1]} {word}"] if glued and words else [*words[-1:], word]
    if all(word[0] in "([" for word in words):
        yield words
    # A heading ends before the next word, or after its unit, or before the next name.
    by_word, by_unit, by_name = words[:1], words[:1], words[:1]
    for word in words[1:]:
        unit = word[0] in "([" or word == "in" or (_qualifies(word) and not word[0].isdigit())
        name = NAME.match(tagged(word))
        named = len(by_name) == 1 or re.search("[A-Z]", tagged(by_name[-1]))
        for groups, joins in (
            (by_word, unit),
            (by_unit, word[0] in "([" or by_unit[-1][-1] not in ")]"),
            (by_name, unit or not (name and named)),
        ):
            groups[-1:] = [f"{groups[-1]} {word}"] if joins else [groups[-1], word]
    sentence = re.search(r"(?i)\b(and|at|by|for|from|of|the|to|vs|with)\b", row.text)
    yield from [by_unit] if sentence else [by_word, by_unit]
    # After the axis, like headings have equally many words, and start or end alike.
    size, odd = divmod(len(by_word) - 1, width - 1)
    if size and not (odd or sentence) and AXIS.match(tagged(by_word[0])):
        rest = [by_word[at : at + size] for at in range(1, len(by_word), size)]
        if any(len(set(same)) == 1 for same in zip(*rest, strict=True)):
            yield [by_word[0], *map(" ".join, rest)]
    yield from [] if sentence else [by_name, words]


def _qualifies(cell: str) -> bool:
    """Return whether `cell` only qualifies a name: it is a unit, or a damping."""
    return bool(spelled_unit(cell) or re.fullmatch(r"\W*(m?s|hz|-|[\d.,]+ *%?)\W*", tagged(cell)))
