"""The directions of a horizontal pair, and turning it."""

from __future__ import annotations

import math
from typing import NamedTuple

from ..alignment import aligned
from ..errors import WavematchError
from ..orientation import Orientation, azimuth_of, is_vertical
from ..record import Record, derive, relabel
from ..validation import finite_number
from .spectrum import require_pair, stacked


class Bearing(NamedTuple):
    """The azimuth of h1, in degrees, and whether h2 lies clockwise of it (1) or not (-1)."""

    azimuth: float
    sense: int

    def azimuth_at(self, degrees: float) -> float:
        """Return the azimuth of the direction that is `degrees` from h1 towards h2."""
        return (self.azimuth + self.sense * degrees) % 360

    def angle_to(self, azimuth: float) -> float:
        """Return the turn from h1 towards h2, from -180 to 180 degrees, that ends at `azimuth`."""
        return (self.sense * (azimuth - self.azimuth) + 180) % 360 - 180


def bearing_of(h1: Record, h2: Record) -> Bearing | None:
    """Return how a pair lies, if its channels state two azimuths at a right angle."""
    first, second = azimuth_of(h1.channel), azimuth_of(h2.channel)
    if first is None or second is None:
        return None
    if not Orientation("compass", first).crosses(Orientation("compass", second)):
        return None
    return Bearing(first, 1 if (second - first) % 360 < 180 else -1)


def rotate(h1: Record, h2: Record, degrees: float) -> tuple[Record, Record]:
    """Turn the axes of a horizontal pair.

    The components are aligned by their start times, if they have any, and the shorter one is
    padded with zeros. If both channels state their azimuths, the results state their new ones.

    Parameters
    ----------
    h1, h2 : Record
        The two horizontal components, at right angles and with the same time step.
    degrees : float
        The angle by which the axes turn, from `h1` towards `h2`.

    Returns
    -------
    (Record, Record)
        The same motion on the new axes: ``h1 cos + h2 sin`` and ``h2 cos - h1 sin``.

    Examples
    --------
    >>> import wavematch as wm
    >>> h1, h2 = wm.synthetic_record(seed=1), wm.synthetic_record(seed=2)
    >>> first, second = wm.rotate(h1, h2, 90)
    >>> first.acc.tolist() == h2.acc.tolist()
    True
    """
    require_pair(h1, h2)
    degrees = finite_number("degrees", degrees)
    for record in filter(is_vertical, (h1, h2)):
        label = f"channel {record.channel!r}" if record.channel else f"record {record.name!r}"
        raise WavematchError(f"The {label} is a vertical. Give the two horizontal components.")
    bearing = bearing_of(h1, h2)
    if bearing is None and None not in (azimuth_of(h1.channel), azimuth_of(h2.channel)):
        raise WavematchError(
            f"The channels {h1.channel!r} and {h2.channel!r} are not at a right angle, so they "
            "cannot be turned. Give the two horizontal components of one recording."
        )
    h1, h2 = aligned(h1, h2)
    cos, sin = _cos_sin(degrees)
    first, second = stacked([h1.acc, h2.acc])
    turned = []
    for number, (old, acc) in enumerate(
        [(h1, cos * first + sin * second), (h2, cos * second - sin * first)]
    ):
        name, channel = old.name, old.channel
        if degrees % 360:
            # Names often end in an azimuth, which no longer holds.
            name = name and f"{name}_turned{degrees:g}deg"
            channel = f"turned {degrees:g} deg from h{number + 1}"
            if bearing is not None:
                channel = _label(bearing.azimuth_at(degrees + 90 * number))
        turned.append(relabel(derive(old, acc, dt=h1.dt), name=name, channel=channel))
    return turned[0], turned[1]


def _cos_sin(degrees: float) -> tuple[float, float]:
    """Return them with exact zeros at right angles."""
    quarters, rest = divmod(degrees % 360, 90)
    turn = 1j ** int(quarters) * complex(math.cos(math.radians(rest)), math.sin(math.radians(rest)))
    return turn.real, turn.imag


def _label(azimuth: float) -> str:
    return f"{round(azimuth, 2) % 360:06.2f}".rstrip("0").removesuffix(".")
