"""The dampings of a table's spectra: from a column, the headings or a title."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ...limits import MAX_DAMPINGS
from ...validation import Array
from ..file_spectrum import TargetOptions
from ..numbers import to_number
from ..source import Source
from .blocks import Block
from .columns import without
from .words import tagged

_RATIO = r"(?<![\d.])(?<!\d,)(\d{1,3}(?:[.,]\d{1,9})?|\.\d{1,9})(?!\d)"
_STATED = re.compile(
    rf'(?:DAMPING|\bh(?= *=))(?:[\s_:=,;|"%()\[\]h]|of|is|de|DAMPING)*{_RATIO}(?: *%)?'
    rf"|(?:%{_RATIO}|{_RATIO} *%)[\s_-]*(?:of |de |di |d'|critical )* *DAMPING"
)
_WORD = r"(?:(?<![a-z])(?:damp[a-z]*(?:[ _]ratio)?|xi|zeta|beta|[ξζβh](?![a-z]))[\s_:=]*)?"
_PERCENT = re.compile(rf"(?<![-+±x*])(?<![-+±] ){_RATIO} *%(?! *(?:g\b|of\b|in *\d|/ *\d|ile))")
_LEVELS = {0.01, 0.02, 0.05, 0.1, 0.2}  # Usual as dampings, and as probabilities in 50 years.


def _ratio(match: re.Match[str]) -> float:
    number = float(match[match.lastindex or 0].replace(",", "."))
    return number / 100 if "%" in match[0] or number >= 1 else number


def stated_damping(titles: Iterable[str]) -> float | None:
    """Return the damping that titles state, if they agree on one."""
    found = {_ratio(match) for title in titles for match in _STATED.finditer(tagged(title))}
    return found.pop() if len(found) == 1 else None


def by_damping(source: Source, block: Block) -> Iterator[Block]:
    """Yield the block with its dampings in its headings, wherever else it has them."""
    first, *others = headings = block.headings
    ratios = [to_number(text.replace(",", ".")) for text in others]
    listed = [
        at for at, text in enumerate(headings) if re.fullmatch(r"\W*DAMPING[\W_]*", tagged(text))
    ]
    if listed:
        column, heading = block.values[:, listed[0]], headings[listed[0]]
        found, rest = np.unique(column), without(block, listed[:1])
        if found.size > MAX_DAMPINGS or not 0 <= found[0] <= found[-1] < 100:
            raise source.error(f"the column {heading!r} does not hold a few dampings.")
        for ratio in found:
            title = block.header[-1]._replace(
                text=f"xi={ratio:.9f}" + "%" * ("%" in tagged(heading))
            )
            rows = column == ratio
            titles = [title, *(row for row in rest.titles if stated_damping([row.text]) is None)]
            yield replace(rest, values=rest.values[rows], lines=block.lines[rows], titles=titles)
    # Bare numbers could also be probabilities or ground accelerations; dampings include 5%.
    elif None not in ratios and {0.05, 5} & set(ratios) and not _speaks_of("HAZARD", block, first):
        yield replace(
            block, headings=[first, *(f"xi={text}" + "%" * (5 in ratios) for text in others)]
        )
    else:
        yield block


def _speaks_of(meaning: str, block: Block, *headings: str) -> bool:
    return any(meaning in tagged(text) for text in (*headings, *(row.text for row in block.titles)))


def column_dampings(
    source: Source, block: Block, abscissae: Array, axis: str | None, options: TargetOptions
) -> Iterator[tuple[float | None, str, tuple[str, ...]]]:
    """Yield each column's damping, the rest of its heading, and a note on what was assumed.

    A bare percentage may be a damping, a probability, a percentile or a margin.
    """
    common = stated_damping(row.text for row in block.titles)
    texts = [tagged(heading) for heading in block.headings]
    found = [None if re.search("HAZARD|DAMPING", text) else _PERCENT.search(text) for text in texts]
    bare = {at: _ratio(match) for at, match in enumerate(found) if match and _ratio(match) < 0.5}
    ratios, given = set(bare.values()), set(options.dampings)
    # Stiff oscillators move with the ground, whatever their damping.
    periods = 1 / np.maximum(abscissae, 1e-9) if axis == "frequency" else np.abs(abscissae)
    stiff = np.abs(block.values[periods.argmin(), list(bare)])
    apart = len(bare) > 1 and periods.min() <= 0.03 and stiff.max() > 1.3 * stiff.min()
    if given and given <= ratios and (options.spectrum is None or len(ratios) == 1):
        damped = True
    elif common is not None or _speaks_of("DAMPING", block):
        damped = common is None or (common in ratios and len(ratios) > 1 and not apart)
    elif _speaks_of("HAZARD", block) or len(bare) < len(list(filter(None, found))):
        damped = 0.05 in ratios and not apart
    else:
        damped = not (apart and {0.02, 0.1} <= ratios <= _LEVELS)
        if len(ratios) == 1 and ratios != {0.05}:
            damped = not given and not re.search("[a-z]{4}", texts[min(bare)])
            if not (damped or given):
                raise source.error(
                    f"the percentage in {block.headings[min(bare)]!r} may be a damping. Give "
                    "damping= (--target-damping) with the spectrum's own, such as 0.05."
                )
    note = f"The percentages in the headings are {'' if damped else 'not '}taken as dampings."
    for at, label in enumerate(block.headings):
        if match := _STATED.search(texts[at]) or (found[at] if damped and at in bare else None):
            number = rf"(?<![\d.]){re.escape(match[match.lastindex or 0])}(?!\d)"
            rest = r"\s*(%|pct|percent)" + "?" * (not re.search(r"\d *%", match[0]))
            label = re.sub(rf"(?i){_WORD}{number}({rest})[\s_-]*{_WORD}", "", label, count=1)
            label = re.sub(r"\(\s*\)|\s+(?=\s)", "", label).strip(" _,-@")
        assumed = at in bare and not given and ratios != {0.05}
        yield _ratio(match) if match else common, label, (note,) * assumed
