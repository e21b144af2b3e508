import random

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from wavematch import _core
from wavematch.formats.numbers import plain_series, to_number
from wavematch.formats.source import Source
from wavematch.formats.tables.blocks import only_block
from wavematch.formats.tables.cells import Table, _split


@given(
    st.lists(st.floats(-1e300, 1e300) | st.floats(-10, 10), min_size=1, max_size=20),
    st.sampled_from(["%.7E", "%.17g", "%.15g", "%+.5e", "%g", "%.18e"]),
)
def test_the_core_rounds_as_python_does(values, form):
    lines = [form % value for value in values]
    numbers, _, end = _core.number_rows(lines, 0, len(lines), " ", ".", 0, 1)
    assert end == len(lines)
    assert numbers == np.array([float(line) for line in lines]).tobytes()


_PIECES = ["1", "20", "1.5", "-.5", "1,5", "E-3", "D2", "e999", *'-+.,; \t"x\0é']


@settings(max_examples=400)
@given(
    st.lists(st.sampled_from(_PIECES), max_size=6).map("".join),
    st.sampled_from([" .", " ,", ",.", ",,", ";.", ";,", "\t.", "\t,"]),
    st.integers(1, 2),
)
def test_the_core_takes_a_line_only_as_the_slow_reader_would(line, marks, width):
    numbers, _, end = _core.number_rows([line], 0, 1, *marks, 0, width)
    if end:
        slow = [to_number(cell, marks[1]) for cell in _split(line, marks[0]) if cell]
        assert np.frombuffer(numbers).tolist() == slow


def test_the_quick_way_to_a_series_agrees_with_the_careful_one():
    rng, quick = random.Random(5), 0
    odd = ["", " ", "7", "1 2", "1 2 3 4", "1,5", "1.5D-3", "1.0-2.0", "nan", "end", "# 1", "1_0"]
    for _ in range(600):
        lines = [" ".join(f"{rng.gauss(0, 1):.3E}" for _ in range(3)) for _ in range(4)]
        for _ in range(rng.randrange(3)):
            lines.insert(rng.choice([0, 2, 9, 9]), rng.choice(odd))
        source = Source("a.txt", "\n".join(["title", *lines]).encode())
        if (values := plain_series(source, 1)).size:
            quick += 1
            assert values.tolist() == only_block(Table(source, start=1), full=False).flat.tolist()
    assert 200 < quick < 500
