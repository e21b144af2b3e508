"""A suite as a table of files: one motion on each row."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from ...errors import WavematchError
from ...formats.numbers import to_number
from ...formats.source import Source
from ...formats.tables.cells import Row, Table
from ...inputs.component_file import ComponentFile, component_at, name_of
from ...motion import Motion

_ROLES = ("h1", "h2", "vertical")
_COLUMNS = ("name", *_ROLES, *(f"{role}_channel" for role in _ROLES), "units", "dt")
_HEADINGS = {column.replace("_", ""): column for column in _COLUMNS} | {
    "horizontal1": "h1",
    "horizontal2": "h2",
    "record": "h1",
    "file": "h1",
    "v": "vertical",
    "dts": "dt",
}
_TITLE_ROWS = 30
_BLANK = ("", "-", "--", "na", "n/a", "#n/a", "none", "null", "nan")


def _column(cell: str) -> str | None:
    return _HEADINGS.get(re.sub(r"[\W_]+", "", cell.casefold()))


def _heading(table: Table) -> Row | None:
    """Return the row that names the column h1, if files and not numbers stand under it."""
    rows = list(islice(table, _TITLE_ROWS))
    headings = [row for row in rows if "h1" in map(_column, row.cells)]
    if table.separator == " ":  # Or any sentence with the word "record" would be a heading.
        headings = [row for row in headings if all(map(_column, row.cells))]
    # A title may hold one of the words, so the row with most of them is the heading.
    heading = max(headings, key=lambda row: sum(map(bool, map(_column, row.cells))), default=None)
    if heading is None:
        return None
    below = [row.cells for row in rows if row.line > heading.line and not row.comment]
    numeric = (all(to_number(c, table.decimal) is not None for c in cells if c) for cells in below)
    return None if any(numeric) else heading


def is_suite_table(source: Source) -> bool:
    """Return whether a file lists a suite."""
    try:
        return _heading(Table(source)) is not None
    except WavematchError:
        return False


def read_suite_table(
    source: Source, reading: dict[str, Any]
) -> tuple[list[Motion[ComponentFile]], list[str]]:
    """Return the motions of a suite's table, and warnings. Paths start at the table's folder."""
    table = Table(source)
    heading = _heading(table)
    if heading is None:
        raise source.error("no row has the heading h1. Name the columns h1, h2 and vertical.")
    columns = [_column(cell) for cell in heading.cells]
    for column in _COLUMNS:
        if columns.count(column) > 1:
            raise source.error(f"two columns are {column}. Remove one.", heading.line)
    warnings = [
        f"{source.name}: the column {cell!r} is not used. The columns are: {', '.join(_COLUMNS)}."
        for cell, column in zip(heading.cells, columns, strict=True)
        if cell and column is None
    ]
    motions = [_motion(table, line, cells, reading) for line, cells in _rows(table, heading)]
    if not motions:
        raise source.error("the table lists no records. Add a row for each motion.", heading.line)
    return motions, warnings


def _rows(table: Table, heading: Row) -> Iterator[tuple[int, dict[str, str]]]:
    columns = [_column(cell) for cell in heading.cells]
    for line, cells, comment in table:
        if line <= heading.line or comment or cells == heading.cells:
            continue
        if len(columns) == 1 and table.separator == " ":
            cells = [table.source.lines[line - 1].strip().strip('"')]
        if len(cells) > len(columns):
            raise table.source.error(
                f"the row has {len(cells)} cells under {len(columns)} headings. Put quotes around "
                "a name that holds the separator.",
                line,
            )
        named = zip(columns, cells, strict=False)
        yield line, {key: cell for key, cell in named if key and cell.casefold() not in _BLANK}


def _motion(
    table: Table, line: int, cells: dict[str, str], reading: dict[str, Any]
) -> Motion[ComponentFile]:
    source = table.source
    if "h1" not in cells:
        raise source.error("the row has no file under h1. Fill it in, or remove the row.", line)
    if "units" in cells:
        reading = reading | {"units": cells["units"]}
    if "dt" in cells:
        dt = to_number(cells["dt"], table.decimal) or to_number(cells["dt"].replace(",", "."))
        if not dt or not dt > 0:
            raise source.error(f"dt is {cells['dt']!r}. Give the time step, in s.", line)
        reading = reading | {"dt": dt}
    parts = {}
    for role in _ROLES:
        channel = cells.get(f"{role}_channel")
        if role in cells:
            path = Path(source.name).parent / cells[role].replace("\\", "/")
            parts[role] = component_at(path, reading | ({"channel": channel} if channel else {}))
        elif channel:
            raise source.error(f"{role}_channel is given, but no file under {role}.", line)
    horizontals = tuple(parts[role] for role in _ROLES[:2] if role in parts)
    return Motion(
        cells.get("name") or name_of(horizontals),
        horizontals,
        parts.get("vertical"),
        "" if len(horizontals) == 2 else f"line {line} of {source.name} has no h2",
    )
