"""What headings and titles say about units and quantities."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ...units import G, Quantity, Unit, find_unit

COUNTS = Unit("counts", "acceleration", float("nan"))
"""A digitiser's raw output, which has no size until a sensitivity is given."""

_OTHER_UNITS = {
    r"mg|milli-?g": Unit("mg", "acceleration", G / 1000),
    r"%(of)?g|percent(of)?g|pctg": Unit("%g", "acceleration", G / 100),
    r"g/10": Unit("g/10", "acceleration", G / 10),
    r"counts?|cnts?": COUNTS,
}
_QUANTITIES: dict[Quantity, str] = {
    "acceleration": r"acc|accn|acce?l\w*|acel\w*|beschl\w*|ivme|p?sa|pga",
    "velocity": r"vel|velo\w*|geschw\w*|vitesse|p?sv",
    "displacement": r"dis|dsp|disp|displ\w*|desp\w*|d[eé]pl\w*|sd",
}
_SPECTRAL = re.compile(r"(?i)\W*(time )?(period\w*|freq\w*|p?sa|psv|spec\w*)(?![^\W_])")
_BRACKETS = re.compile(r"[(\[<]([^()\[\]<>]*)[)\]>]")
_MULTIPLIER = re.compile(r"(?<![a-z])[x\u00d7*]\s*[\d.]*10|10\s*(\^|\*\*)|\de-?\d|\d\s*g\b|/\s*10")
_STATEMENT = re.compile(
    r"\bunits?\b\W{0,9}(?:(?:of|are|is|in)\b\W{0,9})?(.*)"
    r"|\b(?:acc\w*|values?|data|series|history|spectrum|p?sa)\b.{0,30}?\bin\s+(.*)",
    re.IGNORECASE,
)
# A title that tells of a conversion may name the old unit or the new one.
_HISTORY_OF_THE_DATA = re.compile(r"(?i)\b(originally|convert\w*|multipl(y|ied)|divided?)\b")
_NOT_ABOUT_THE_DATA = re.compile(r"\b(peak|pg[avd]|max\w*|rms|depth|vs30|shear|wave)\b", re.I)


def spelled_unit(text: str) -> Unit | None:
    """Return the unit that the whole of `text` spells."""
    name = text.lower().strip(" .,:;'\"")
    if len(name) > 40:
        return None
    for pattern, unit in _OTHER_UNITS.items():
        if re.fullmatch(pattern, name.replace(" ", "")):
            return unit
    name = re.sub(r"^(in\s+)?units?\W+(of\s+)?|^in\s+(?=[cmgf]|in)", "", name)
    name = re.sub(r"[ _]per[ _]|_(?=s)|(?<=m)p(?=s2?$)|(?<=m)(?=s2$)", "/", name)
    name = (
        re.sub(r"[ _]squared$", "2", name).replace("centimet", "cmet").replace("millimet", "mmet")
    )
    return find_unit(re.sub(r"(?<=[cm])met(er|re)s?", "m", name))


def named_quantity(text: str) -> Quantity | None:
    """Return the quantity that `text` names, if it names only one."""
    words = re.findall(r"[^\W\d_]+", text.lower())
    named = [q for q, stems in _QUANTITIES.items() if any(re.fullmatch(stems, w) for w in words)]
    return named[0] if len(named) == 1 else None


def names_spectrum(headings: list[str]) -> bool:
    """Return whether a table's headings are those of a spectrum, not of a history."""
    if re.match(r"(?i)\W*time", headings[0]) and "period" not in headings[0].lower():
        return False
    return any(_SPECTRAL.match(heading) for heading in headings[:2])


def heading_unit(heading: str) -> Unit | None:
    """Return the unit in a column's heading, such as `Acc (cm/s2)`, `psa_g` or `a/g`."""
    heading = heading.lower()
    if _MULTIPLIER.search(re.sub(r"g/10\b", "g", heading)):
        return None
    for inside in _BRACKETS.findall(heading):
        for part in (inside, *re.split("[,;]", inside)):
            if unit := spelled_unit(part):
                return unit
    words = re.split(r"[\s_,:]+", _BRACKETS.sub(" ", heading).strip())[:12]
    for size in (4, 3, 2, 1):
        for at in range(len(words) - size + 1):
            part = words[at : at + size]
            unit = spelled_unit(" ".join(part)) or spelled_unit("_".join(part))
            if size == 1 and (divided := re.fullmatch(r"(?:a|acc\w*|p?sa|se)?/(.+)", part[0])):
                unit = spelled_unit(divided[1])
            if unit and (part != ["g"] or _g_is_a_unit(heading, words)) and _fits(unit, heading):
                return unit
    return None


def _g_is_a_unit(heading: str, words: list[str]) -> bool:
    """Tell `acc g` and `north_g` from `Station G`."""
    short = all(len(word) <= 3 or not word.isalpha() for word in words)
    return short or "_g" in heading or "in g" in heading or named_quantity(heading) is not None


def _fits(unit: Unit, text: str) -> bool:
    """Outside brackets, "in" and "m" are words or labels more often than units."""
    return unit.quantity != "displacement" or named_quantity(text) == unit.quantity


def column_unit(heading: str, common: Unit | None) -> Unit | None:
    """Return a heading's unit, or else the titles' `common` one unless the heading casts doubt."""
    if unit := heading_unit(heading):
        return unit
    strange = any(re.fullmatch(r"[^%=]*[a-z][^%=]*", each) for each in _BRACKETS.findall(heading))
    if common is None or strange or _MULTIPLIER.search(heading.lower()):
        return None
    return common if named_quantity(heading) in (None, common.quantity) else None


def leading_unit(text: str) -> Unit | None:
    """Return the unit that `text` starts with, as in `G. FILTER POINTS: ...`."""
    words = re.sub(r"[()\[\]]", " ", re.split(r"[,;:]|\.\s", text)[0]).split()[:4]
    for size in range(len(words), 0, -1):
        if unit := spelled_unit(" ".join(words[:size])):
            return None if _MULTIPLIER.match(" ".join(words[size:])) else unit
    return None


def title_unit(titles: Iterable[str]) -> Unit | None:
    """Return the unit that title lines state for the data, if they agree on one."""
    units = set()
    for title in titles:
        if _NOT_ABOUT_THE_DATA.search(title) and "unit" not in title.lower():
            continue
        if _HISTORY_OF_THE_DATA.search(title):
            return None
        stated = _STATEMENT.search(title)
        unit = (
            leading_unit(re.sub(r"(?i)^units?\W+(of)?", "", stated[1] or stated[2] or ""))
            if stated
            else None
        )
        if unit is None and _BRACKETS.search(title) and named_quantity(title):
            unit = heading_unit(title)
        if unit and _fits(unit, title):
            units.add(unit)
    return units.pop() if len(units) == 1 else None


def title_quantity(titles: Iterable[str]) -> Quantity | None:
    """Return the quantity that title lines say the data are."""
    return named_quantity(" ".join(t for t in titles if not _NOT_ABOUT_THE_DATA.search(t)))
