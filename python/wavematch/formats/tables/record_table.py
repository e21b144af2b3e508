"""Plain tables of a record: time and channels in columns, or values alone."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ...limits import MAX_CHANNELS
from ...validation import Array
from ..channel import Channel, ReadOptions, Series, not_acceleration
from ..numbers import NUMBER, check_count, header_count, header_number, pair_lines
from ..source import Source
from .blocks import Block, only_block, require_full_rows, row_text
from .cells import Row, Table
from .headings import (
    column_unit,
    heading_unit,
    named_quantity,
    names_spectrum,
    title_quantity,
    title_unit,
)
from .steps import time_step

_TIME = re.compile(r"(?i)\W*(t|time\w*|zeit|temp[so]|tiempo|zaman|s|secs?|seconds)(?![^\W_])")
_MILLISECONDS = re.compile(r"(?i)(?<![a-z])(ms|msecs?|millisec\w*)(?![a-z])")
_OTHER_TIME_UNIT = re.compile(r"(?i)(?<![a-z])(min|minutes?|h|hours?|[uµμ]s|micros\w*|ns)(?![a-z])")
_COUNTER = re.compile(r"(?i)\W*(|i|n|no|nr|id|idx|index|row|step|sample|point|unnamed: 0)\W*")
_STEP = re.compile(
    rf"(?i)(?<![a-z])(?:dt|delta[ _]?t|time[ _]?(?:step|interval|increment)|sampl\w+[ _]"
    rf"(?:interval|period))(?P<before>[\s_(\[]+(?:m?s|m?secs?|seconds|is|of)[)\]]?)?"
    rf"[\s:=]+({NUMBER})"
    rf"(?P<rest>\s*/\s*\d+|[\s(\[]*(?:ms|milli))?"
)
_RATE = re.compile(rf"(?i)sampl\w+[ _]?(?:rate|freq\w*)\W*(?:hz\W*)?[\s:=]({NUMBER})(?!\d|\s*k)")
_COUNT = re.compile(r"(?i)(?:npts|number of (?:points|samples))[\s:=]+(\d+)")
_LABEL = re.compile(r"(?i)(event|station|channel|record)\s*:\s*(.*)")
_SUFFIXES = {".vel": "velocity", ".vt2": "velocity", ".dis": "displacement", ".dt2": "displacement"}


def read(source: Source, options: ReadOptions) -> list[Channel]:
    block = only_block(Table(source, sheet=options.sheet))
    if names_spectrum(block.headings):
        raise not_acceleration(source, "a spectrum")
    block = _title_restored(block)
    labels = {m[1].lower(): m[2] for text in block.title_texts if (m := _LABEL.match(text))}
    block = replace(block, titles=[row for row in block.titles if not _LABEL.match(row_text(row))])
    stated = _stated_step(source, block)
    block, dt, notes = _take_times(source, block, stated or options.dt, options)
    if stated and dt and not np.isclose(stated, dt, rtol=1e-6, atol=0):
        raise source.error(f"the title gives a step of {stated:g} s, but the times step {dt:g} s.")
    for row in block.titles:
        if match := _COUNT.search(row_text(row)):
            count = header_count(source, row.line - 1, float(match[1]))
            check_count(source, row.line, count, len(block.values))
    channels = _channels(source, block, dt or stated)
    if len(channels) == 1:
        channels = [replace(channels[0], label=labels.get("channel", channels[0].label))]
    event, station = labels.get("event", ""), labels.get("station", "")
    return [replace(each, event=event, station=station, notes=notes) for each in channels]


def _title_restored(block: Block) -> Block:
    """Undo the reading of `Acceleration in g, station X` as two headings."""
    first, *others = block.headings
    named = (heading_unit(text) or named_quantity(text) or _TIME.match(text) for text in others)
    if not others or not named_quantity(first) or " " not in first or any(named):
        return block
    titles = [*block.titles, Row(int(block.lines[0]) - 1, [", ".join(block.headings)])]
    return replace(block, headings=[""] * len(block.headings), titles=titles)


def _stated_step(source: Source, block: Block) -> float | None:
    for row in block.titles:
        if match := _STEP.search(row_text(row)):
            dt = header_number(source, row.line - 1, match[2], "the time step")
            before, rest = match["before"] or "", (match["rest"] or "").strip()
            if rest.startswith("/"):
                dt /= header_number(source, row.line - 1, rest[1:], "the sampling rate")
            elif rest or _MILLISECONDS.search(before):
                dt /= 1000
            return dt if dt < 1 else None  # A larger one is in some other unit.
        if match := _RATE.search(row_text(row)):
            return 1 / header_number(source, row.line - 1, match[1], "the sampling rate")
    return None


def _rises(values: Array) -> bool:
    """Return whether `values` climb as times do, even if a few are wrong."""
    values = values[~np.isnan(values)]
    up, down = np.sum(values[1:] > values[:-1]), np.sum(values[1:] < values[:-1])
    return bool(up >= 0.2 * (values.size - 1) and up > 0 and down <= 0.05 * values.size)


def _is_counter(column: Array) -> bool:
    return column[0] in (0, 1) and np.array_equal(column, column[0] + np.arange(column.size))


def _without(block: Block, columns: list[int]) -> Block:
    headings = [text for at, text in enumerate(block.headings) if at not in columns]
    return replace(block, values=np.delete(block.values, columns, axis=1), headings=headings)


def _take_times(
    source: Source, block: Block, known: float | None, options: ReadOptions
) -> tuple[Block, float | None, tuple[str, ...]]:
    """Return the block with one channel in each column, the step if it has times, and notes."""
    rows, width = block.values.shape
    if rows == 2 and width > 20 and _rises(block.values[0]):
        lines = np.full(width, block.lines[0])
        block = replace(block, values=block.values.T, lines=lines, headings=["", ""])
    elif width >= 4 and width % 2 == 0 and _are_pairs(block.values):
        pairs = block.flat.reshape(-1, 2)
        lines = np.repeat(block.lines, width // 2)[: len(pairs)]
        block = replace(block, values=pairs, lines=lines, headings=block.headings[:2])
    rows, width = block.values.shape
    if rows > 1 and width > MAX_CHANNELS and options.layout != "rows":
        raise source.error(f"the table has more columns than the limit of {MAX_CHANNELS:,}.")
    counted = width > 1 < rows and _COUNTER.fullmatch(block.headings[0])
    counted = counted and _is_counter(block.values[:, 0])
    if counted:
        block = _without(block, [0])
    timed = [at for at, text in enumerate(block.headings[:MAX_CHANNELS]) if _is_time(text)]
    # A channel can be called T, for transverse.
    timed = [at for at in timed if at == 0 or _rises(block.values[:, at])]
    unnamed = not timed and len(block.headings) > 1 and not heading_unit(block.headings[0])
    if unnamed and options.layout != "rows" and _rises(block.values[:, 0]):
        timed = [0]
    if not timed:
        if counted or not _runs_along_rows(source, block, options):
            require_full_rows(source, block)
            return block, None, ()
        values = block.flat[:, None]
        block = replace(block, values=values, headings=[" ".join(set(block.headings))])
        return block, None, (f"The values are read along the rows, {width} to a line.",)
    require_full_rows(source, block)
    heading, times = block.headings[timed[0]], block.values[:, timed[0]]
    if _OTHER_TIME_UNIT.search(heading):
        raise source.error(f"the times under {heading!r} must be in s or ms. Convert them.")
    same = [at for at in range(len(block.headings)) if np.array_equal(block.values[:, at], times)]
    if different := [at for at in timed if at not in same]:
        raise source.error(
            f"column {different[0] + 1} holds other times than column {timed[0] + 1}. Give each "
            "record a file of its own."
        )
    if len(same) == len(block.headings):
        if len(same) == 1:
            raise source.error("the table has times but no accelerations.")
        same = same[:1]
    in_ms = bool(_MILLISECONDS.search(heading))
    if not in_ms and rows > 1 and times[-1] / (rows - 1) - times[0] / (rows - 1) >= 1:
        in_ms = known is not None and known < 1
        if known is None and not re.search(r"(?i)(?<![a-z])(s|secs?|seconds)\b", heading):
            raise source.error(
                "the times step by 1 or more, so they may not be in s. Give dt= (--dt), in s."
            )
        if known is not None and _is_counter(times):
            return _without(block, same), None, ()
    dt = time_step(source, times / 1000 if in_ms else times, block.lines, known)
    notes = (
        (f"The file's times start at {times[0]:g}; the record starts at 0.",) if times[0] else ()
    )
    return _without(block, same), dt, notes


def _is_time(heading: str) -> bool:
    other = heading_unit(heading) or named_quantity(heading)
    return bool(_TIME.match(heading)) and not other


def _are_pairs(values: Array) -> bool:
    flat = values[~np.isnan(values)]
    if flat.size % 2 or not _rises(flat[::2]) or _rises(flat):
        return False
    return bool(np.mean(flat[2::2] > flat[:-2:2]) > 0.9)


def _runs_along_rows(source: Source, block: Block, options: ReadOptions) -> bool:
    """Tell one record with several values on a line from one channel in each column."""
    rows, width = block.values.shape
    if width == 1:
        return False
    if options.layout is not None:
        return options.layout == "rows"
    if len(set(block.headings)) > 1 or options.channel not in (None, 1, "1"):
        return False
    if rows == 1:
        return True
    values = block.values[: rows - block.is_ragged]
    values = values / max(float(np.abs(values).max()), 1e-300)
    if len(values) > 8:
        # A history moves less from one sample to the next than over several, and as much at
        # the end of a line as within it.
        along = np.mean(
            np.abs(np.diff(values.ravel()))[: values.size - width].reshape(-1, width), 0
        )
        down = float(np.mean(np.abs(np.diff(values, axis=0))))
        alike = along.max() <= 1.5 * along.min()
        if alike and along.mean() < 0.8 * down:
            return True
        if down < 0.5 * along.mean() and not block.is_ragged:
            return False
        if alike and width >= 5 and along.mean() < 1.2 * down:
            return True
    if block.is_ragged and width >= 4:
        return True
    raise source.error(
        f"each line has {width} values and no time, so this is one record or {width} channels. "
        "Give layout= (--layout): rows for one record, columns for channels."
    )


def _channels(source: Source, block: Block, dt: float | None) -> list[Channel]:
    titles = block.title_texts
    common_unit = title_unit(titles)
    common = title_quantity(titles) or _SUFFIXES.get(source.suffix)
    channels, others = [], []
    for column, heading in zip(block.values.T, block.headings, strict=True):
        unit = column_unit(heading, common_unit)
        named = named_quantity(heading)
        if unit and named and unit.quantity != named:
            raise source.error(f"the heading {heading!r} gives {named} in {unit.name}. Correct it.")
        quantity = unit.quantity if unit else named or common
        if quantity not in (None, "acceleration"):
            others.append(quantity)
            continue
        label = re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", "", heading) if len(block.headings) > 1 else ""
        channels.append(Channel(values=column, unit=unit, dt=dt, label=label))
    if not channels:
        raise not_acceleration(source, f"{others[0]}", max(int(block.lines[0]) - 1, 1))
    return channels


def write_csv(series: Series) -> list[str]:
    return [
        f"time (s),{series.unit.quantity} ({series.unit.name})",
        *pair_lines(series.values, series.record.dt, "{:.12g},{:.9E}"),
    ]
