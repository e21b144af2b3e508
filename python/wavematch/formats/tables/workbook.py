"""The cells of one sheet of an .xlsx workbook, as text."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from ...errors import WavematchError
from ...limits import MAX_UNPACKED_BYTES
from ..choice import choose
from ..numbers import to_number
from ..source import Source
from ..text import plain

_EXCEL_ROWS = 1_048_576
# Sheets pack about tenfold; only a file made to do harm packs a hundredfold.
_MOST_PACKING = 100
# Every part but the sheets is held in memory whole.
_MOST_HELD_BYTES = 32 * 2**20
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def sheet_rows(source: Source, sheet: str | None) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's number and cells. Without `sheet`, only one sheet may hold a table."""
    with _reported(source):
        rows = _chosen_sheet(source, sheet).iter_rows(values_only=True)
    line, decimal_comma, dotted = 0, False, None
    while True:
        with _reported(source):
            batch = list(islice(rows, 100))
        if not batch:
            return
        for values in batch:
            line += 1
            if line > _EXCEL_ROWS:
                raise source.error(f"a sheet has at most {_EXCEL_ROWS:,} rows.", line)
            if not values:
                continue
            cells = ["" if value is None else plain(str(value)).strip() for value in values]
            for at, cell in enumerate(cells):
                # Numbers that were pasted as text keep the decimal mark of their origin.
                if "," in cell and (number := to_number(cell, ",")) is not None:
                    decimal_comma = decimal_comma or not _MAYBE_THOUSANDS.fullmatch(cell)
                    cells[at] = repr(number) if decimal_comma else cell
                elif isinstance(values[at], str) and _MAYBE_THOUSANDS.fullmatch(cell):
                    dotted = dotted or (cell, line)
            if decimal_comma and dotted:
                raise source.error(
                    f"the text {dotted[0]!r} stands among decimal commas, so its point may mark "
                    "thousands. Type the cell again as a number.",
                    dotted[1],
                )
            yield line, cells


@contextmanager
def _reported(source: Source) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
            yield
    except WavematchError:
        raise
    except Exception as error:  # openpyxl lets any kind of error out of a damaged file.
        raise source.error(
            f"this is not a readable .xlsx workbook ({error!s:.100}). If it is an archive, unpack "
            "it; otherwise save it again as .xlsx or CSV."
        ) from None


def _chosen_sheet(source: Source, sheet: str | None) -> Any:
    import openpyxl

    _refuse_bomb(source)
    book = openpyxl.load_workbook(
        io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False
    )
    sheets = book.worksheets
    for each in sheets:
        each.reset_dimensions()  # The stated ones can be wrong, and would cut rows off.
    if sheet is None and len(sheets) > 1:
        filled = [each for each in sheets if _count_rows(each, object)]
        sheets = [each for each in filled if _count_rows(each, int | float) > 1] or filled or sheets
    titles = [each.title for each in sheets]
    option = "sheet= (--sheet; for a target, --target-sheet)"
    return sheets[choose(source, "sheet", titles, sheet, option)]


def _count_rows(sheet: Any, kind: Any) -> int:
    rows = islice(sheet.iter_rows(values_only=True), 200)
    return sum(any(cell is not None and isinstance(cell, kind) for cell in row) for row in rows)


def _refuse_bomb(source: Source) -> None:
    # zipfile never unpacks more than a part's stated size, so the stated sizes can be trusted.
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        parts = archive.infolist()
    size = sum(part.file_size for part in parts)
    held = sum(
        part.file_size
        for part in parts
        if part.filename.endswith((".xml", ".rels")) and "worksheets/sheet" not in part.filename
    )
    most = min(MAX_UNPACKED_BYTES, max(_MOST_PACKING * len(source.data), 2**22))
    if size > most or held > _MOST_HELD_BYTES:
        raise source.error(
            f"the workbook unpacks to {size:,} bytes, which passes the limit. Save the sheet that "
            "you need as CSV."
        )
