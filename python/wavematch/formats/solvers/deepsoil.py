"""DEEPSOIL: the count and the step, then time and acceleration in g."""

from __future__ import annotations

import math

from ..channel import Channel, ReadOptions, Series, usually_g
from ..numbers import check_count, header_count, line_numbers, pair_lines
from ..source import Source
from ..tables.blocks import only_block
from ..tables.cells import Table
from ..tables.steps import time_step


def recognise(source: Source) -> bool:
    sizes = line_numbers(source, source.start)
    # Two larger numbers may be a latitude and a longitude.
    if len(sizes) != 2 or not is_count_and_step(sizes) or 10 < sizes[1] <= 360:
        return False
    at = source.next_line(r"\s*\S", source.start + 1)
    rows = [numbers for index in range(at, at + 6) if (numbers := line_numbers(source, index))]
    # In a plain table, the first time would be later than the count.
    times = [-1e-9, *(row[0] for row in rows)]
    if len(times) > 4 and times[-1] - times[-3] > 3 * (times[3] - times[1]):
        return False  # These are values, two to a line.
    return len(line_numbers(source, at)) == 2 and times == sorted(times) and times[1] < sizes[0]


def is_count_and_step(numbers: list[float]) -> bool:
    """Return whether a line's numbers start with what could be a count and a time step."""
    return len(numbers) > 1 and numbers[0] >= 2 and numbers[0].is_integer() and numbers[1] > 0


def read(source: Source, options: ReadOptions) -> list[Channel]:
    claimed, stated = line_numbers(source, source.start)
    count = header_count(source, source.start, claimed)
    block = only_block(Table(source, start=source.start + 1))
    if block.values.shape[1] != 2:
        raise source.error("a time and an acceleration are expected.", int(block.lines[0]))
    check_count(source, source.start + 1, count, len(block.values))
    dt = time_step(source, block.values[:, 0], block.lines, stated)
    if not math.isclose(dt, stated):
        raise source.error(
            f"the header gives a step of {stated:g} s, but the times step {dt:g} s. Correct it.",
            source.start + 1,
        )
    return [usually_g(Channel(values=block.values[:, 1], unit=None, dt=dt), options)]


def write(series: Series) -> list[str]:
    dt = series.record.dt
    return [f"{series.values.size} {dt:.12g}", *pair_lines(series.values, dt)]
