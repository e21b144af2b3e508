"""Plain tables of spectra: a column of periods or frequencies, and one or more of ordinates."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ...limits import MAX_DAMPINGS, MAX_PERIODS, MAX_SPECTRA
from ...units import UNITS
from ..file_spectrum import FileSpectrum, TargetOptions
from ..numbers import to_number
from ..source import Source
from .blocks import Block, read_blocks, require_full_rows
from .cells import Row, Table
from .headings import COUNTS, column_unit, heading_unit, named_quantity, title_unit

_AXES = {
    "frequency": re.compile(r"(?i)(?<![a-z])(hz|fr[eé][qck]\w*)(?![a-z])|^\W*fn?\W*$"),
    "period": re.compile(r"(?i)(?<![a-z])p[eé]r[ií]od|^\W*(tn?|per|s|sec)(?![^\W_])"),
}
_NOT_SECONDS_OR_HZ = re.compile(r"(?i)(?<![a-z])(ms|msec|rad|omega|khz|rpm|log|log10|ln)(?![a-z])")
_DAMPING_WORD = r"(?<![a-z])(?:damp[a-z]*(?:[ _]ratio)?|xi|zeta|beta|[ξζβ])"
_RATIO = r"(?<![\d.,])(\d{1,3}(?:[.,]\d{1,9})?|\.\d{1,9})(?![\d])"
_PERCENT = r"\s*(%|pct|percent)"
_STATED_DAMPING = re.compile(
    rf"(?i){_RATIO}{_PERCENT}[\s_-]*(?:of\s+)?(?:critical\s+)?damp[a-z]*"
    rf"|{_DAMPING_WORD}(\s*\(%\))?[\s_:=]*(?:of\s+|is\s+)?{_RATIO}(?:{_PERCENT})?"
)
_BARE_DAMPING = re.compile(rf"(?i){_RATIO}{_PERCENT}")
_PROBABILITY = re.compile(r"(?i)poe|prob|exceed|in\s*\d+|/\s*\d+|y(ea)?rs?\b|ile\b")
_DAMPING_COLUMN = re.compile(rf"(?i){_DAMPING_WORD}[\s_(\[]*(%|pct|percent|-)?[)\]]?")
_OPENQUAKE = re.compile(r"poe-[\d.]+")


def read(source: Source, options: TargetOptions) -> list[FileSpectrum]:
    spectra: list[FileSpectrum] = []
    table = Table(source, sheet=options.sheet)
    blocks = []
    for block in read_blocks(table, _pga_at_zero(table)):
        blocks.append(block)
        spectra += block_spectra(source, block, options, titled=len(blocks) > 1)
        if len(spectra) > MAX_SPECTRA:
            raise source.error(f"the file has more spectra than the limit of {MAX_SPECTRA:,}.")
    if len(blocks) > 1:
        first = block_spectra(source, blocks[0], options, titled=True)
        spectra[: len(first)] = first
    return spectra


def _pga_at_zero(table: Table) -> Iterator[Row]:
    """Yield the rows, with `PGA` in the column of periods replaced by 0."""
    by_period = False
    for row in table:
        if by_period and row.cells[0].upper() == "PGA":
            row = row._replace(cells=["0", *row.cells[1:]])
        by_period = by_period or bool(_AXES["period"].search(row.cells[0][:40]))
        yield row


def block_spectra(
    source: Source, block: Block, options: TargetOptions, *, titled: bool = False
) -> list[FileSpectrum]:
    """Return a block's spectra. With `titled`, their labels start with the block's last title."""
    require_full_rows(source, block)
    parts = _by_damping(source, block)
    return _joined(
        [each for part in parts for each in _columns(source, part, options, titled)], options
    )


def _by_damping(source: Source, block: Block) -> Iterator[Block]:
    """Yield the block with its dampings in its headings, wherever else it has them."""
    first, *others = headings = block.headings
    ratios = [to_number(text.replace(",", ".")) for text in others]
    listed = [at for at, text in enumerate(headings) if _DAMPING_COLUMN.fullmatch(text)]
    if listed:
        column = block.values[:, listed[0]]
        found = np.unique(column)
        if found.size > MAX_DAMPINGS or not 0 <= found[0] <= found[-1] < 100:
            raise source.error(f"the column {headings[listed[0]]!r} does not hold a few dampings.")
        rest = np.delete(block.values, listed[0], axis=1)
        percent = "%" * bool(re.search(_PERCENT, headings[listed[0]]))
        names = [text for at, text in enumerate(headings) if at != listed[0]]
        for ratio in found:
            named = [text if _axis(text) else f"{text} xi={ratio:.9f}{percent}" for text in names]
            rows = column == ratio
            yield replace(block, values=rest[rows], lines=block.lines[rows], headings=named)
    # Bare numbers could also be probabilities or ground accelerations; dampings include 5%.
    elif (
        None not in ratios
        and {0.05, 5} & set(ratios)
        and not _PROBABILITY.search(" ".join([first, *block.title_texts]))
    ):
        percent = "%" * (5 in ratios)
        yield replace(block, headings=[first, *(f"xi={text}{percent}" for text in others)])
    else:
        yield block


def _columns(
    source: Source, block: Block, options: TargetOptions, titled: bool
) -> list[FileSpectrum]:
    rows, width = block.values.shape
    if width < 2 or not 2 <= rows <= MAX_PERIODS or width > MAX_SPECTRA:
        raise source.error(
            f"a target is a column of 2 to {MAX_PERIODS:,} periods beside its ordinates, but this "
            f"table has {rows:,} row(s) of {width:,} value(s).",
            int(block.lines[0]),
        )
    headings, titles = block.headings, block.title_texts
    if re.match(r"(?i)\W*time", headings[0]) and not _axis(headings[0]):
        raise source.error("the file holds a time history, not a spectrum.")
    axes = {at: axis for at, text in enumerate(headings) if (axis := _axis(text))}
    if not axes and any(_NOT_SECONDS_OR_HZ.search(text) for text in headings[:1]):
        axes = {0: "period"}
    if not axes and width == 2 and heading_unit(headings[0]):
        raise source.error("no heading names the period or the frequency. Name that column.")
    first = min(axes, default=0)
    common_unit, common_damping = title_unit(titles), stated_damping(titles)
    title = ""
    if titled:
        # Two words above two columns pass for headings, but then neither names the periods.
        title = " ".join(titles[-1:] if axes or not headings[0] else headings[:1])
    multi_period = re.search(
        r"(?i)multi\W?period", " ".join([*([title] if titled else titles), *headings])
    )
    columns = []
    for at, heading in enumerate(headings):
        counter = at < first and np.array_equal(np.diff(block.values[:, at]), np.ones(rows - 1))
        if at in axes or at == first or counter:
            continue
        # Spectra that stand side by side each follow their own column of periods.
        own = max((place for place in axes if place < at), default=first)
        if axes.get(own) == "frequency" and axes.get(own - 1) == "period":
            own -= 1
        if _NOT_SECONDS_OR_HZ.search(headings[own]) or re.match(r"(?i)\W*(ln|log)", heading):
            raise source.error(
                f"{headings[own]!r} and {heading!r} must be in plain s or Hz and in plain "
                "ordinates. Convert them."
            )
        damping, label = _damping(heading)
        damping = common_damping if damping is None else damping
        unit = column_unit(heading, common_unit)
        quantity = named_quantity(heading)
        if re.match(r"Sd(?![a-z])", heading) and unit and unit.quantity == "acceleration":
            quantity = None  # Eurocode 8 calls its design acceleration Sd.
        if _OPENQUAKE.fullmatch(heading):
            unit, damping = UNITS["g"], 0.05
        columns.append(
            FileSpectrum(
                label=" ".join(filter(None, (title, label))),
                abscissae=block.values[:, own],
                ordinates=block.values[None, :, at],
                axis=axes.get(own) or _title_axis(source, titles, options),
                unit=None if unit is COUNTS else unit,
                quantity=quantity,
                dampings=() if damping is None else (damping,),
                lines=block.lines,
                interpolation="linear" if multi_period else "loglog",
            )
        )
    if not columns:
        raise source.error("the table has periods but no ordinates.", int(block.lines[0]))
    return columns


def stated_damping(titles: Iterable[str]) -> float | None:
    """Return the damping that titles state, if they agree on one."""
    found = {_ratio(match) for title in titles for match in _STATED_DAMPING.finditer(title)}
    return found.pop() if len(found) == 1 else None


def _ratio(match: re.Match[str]) -> float:
    groups = [group for group in match.groups() if group]
    number = float(next(g for g in groups if g[-1].isdigit()).replace(",", "."))
    return number / 100 if len(groups) > 1 or number >= 1 else number


def _damping(heading: str) -> tuple[float | None, str]:
    """Return the damping in a column's heading, and the rest of the heading."""
    match = _STATED_DAMPING.search(heading)
    if match is None and not _PROBABILITY.search(heading):
        match = _BARE_DAMPING.search(heading)
        if match and (_ratio(match) >= 0.5 or re.match(r"\s*g\b", heading[match.end() :])):
            match = None
    if match is None:
        return None, heading
    rest = heading[: match.start()] + heading[match.end() :]
    return _ratio(match), re.sub(r"\(\s*\)", "", rest).strip(" _,-")


def _axis(heading: str) -> str | None:
    if heading_unit(heading) or named_quantity(heading):
        return None
    return next((axis for axis, pattern in _AXES.items() if pattern.search(heading)), None)


def _title_axis(source: Source, titles: list[str], options: TargetOptions) -> str | None:
    """Return the axis that a line names first, if it could not be cut into headings."""
    if titles and (axis := _axis(re.split(r"[\s,;]", titles[-1])[0])):
        return axis
    if options.axis is None and any(map(_AXES["frequency"].search, titles)):
        raise source.error(
            "the title speaks of frequency, but the first column has no heading. Give axis= "
            "(--target-axis): period or frequency."
        )
    return None


def _joined(columns: list[FileSpectrum], options: TargetOptions) -> list[FileSpectrum]:
    """Join the columns that differ only in damping."""
    groups: dict[object, list[FileSpectrum]] = {}
    listed = len(options.dampings) > 1 and not any(column.dampings for column in columns)
    for at, column in enumerate(columns):
        kind = column.unit, column.quantity, column.axis, column.abscissae.tobytes()
        key = kind if listed else (column.label, kind) if column.dampings else at
        groups.setdefault(key, []).append(column)
    spectra = []
    for group in groups.values():
        group.sort(key=lambda column: column.dampings)
        dampings = tuple(ratio for column in group for ratio in column.dampings)
        if len(set(dampings)) < len(dampings):
            spectra += group
        else:
            ordinates = np.vstack([column.ordinates for column in group])
            spectra.append(replace(group[0], ordinates=ordinates, dampings=dampings))
    return spectra
