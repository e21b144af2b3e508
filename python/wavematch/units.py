"""Units of acceleration, velocity and displacement, in their usual spellings."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from .errors import WavematchError

G = 9.80665
"""Standard gravity, in m/s^2."""

Quantity = Literal["acceleration", "velocity", "displacement"]


class Unit(NamedTuple):
    """A unit under its one canonical name, and its size in SI."""

    name: str
    quantity: Quantity
    to_si: float


_LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
_SUFFIXES: dict[Quantity, str] = {"acceleration": "/s2", "velocity": "/s", "displacement": ""}
UNITS = {"g": Unit("g", "acceleration", G)} | {
    length + suffix: Unit(length + suffix, quantity, size)
    for quantity, suffix in _SUFFIXES.items()
    for length, size in _LENGTHS.items()
}
_SPELLINGS = [
    (r"[\s^*·.{}]", ""),
    ("²", "2"),
    ("[⁻\u2212]", "-"),
    ("¹", "1"),
    (r"sec(ond)?s?", "s"),
    (r"/?s-2$|/s/s$|/ss$", "/s2"),
    (r"/?s-1$", "/s"),
    (r"^gals?$", "cm/s2"),
    (r"^g'?s$", "g"),
    (r"^inch(es)?", "in"),
    (r"^(feet|foot)", "ft"),
    (r"^met(er|re)s?", "m"),
]


def find_unit(text: str) -> Unit | None:
    """Return the unit that `text` spells, or None."""
    name = text.lower()
    if name in UNITS:
        return UNITS[name]
    for pattern, replacement in _SPELLINGS:
        name = re.sub(pattern, replacement, name)
    return UNITS.get(name)


def unit_of(quantity: Quantity, units: object) -> Unit:
    """Return the unit that `units` spells, which must measure `quantity`."""
    unit = find_unit(units) if isinstance(units, str) else None
    if unit is None or unit.quantity != quantity:
        known = ", ".join(name for name, other in UNITS.items() if other.quantity == quantity)
        cause = f"measures {unit.quantity}" if unit else "is not known"
        raise WavematchError(f"The unit {units!r} {cause}. For {quantity}, use one of: {known}.")
    return unit
