"""The error that bad input causes."""

from __future__ import annotations

import difflib
from collections.abc import Collection


class WavematchError(ValueError):
    """The error that any bad input raises. It is a kind of ValueError.

    Its message says where the fault is, what it is, and what to do about it.

    Examples
    --------
    >>> import wavematch as wm
    >>> try:
    ...     wm.Record([0.0, 0.1, 0.0], dt=0.01, units="cm/s")
    ... except wm.WavematchError as error:
    ...     print(error)
    The unit 'cm/s' measures velocity. For acceleration, use one of: g, m/s2, cm/s2, ...
    """


def named(option: str) -> str:
    """Return an option's name in Python and on the command line."""
    return f"{option}= (--{option.replace('_', '-')})"


def unknown_name(kind: str, name: object, known: Collection[str]) -> WavematchError:
    """Return the error for a mistyped name, which suggests the nearest known one."""
    near = difflib.get_close_matches(str(name).lower(), list(known), n=1, cutoff=0.5)
    hint = f" Did you mean {near[0]!r}?" if near else ""
    return WavematchError(f"Unknown {kind} {name!r}.{hint} The choices are: {', '.join(known)}.")
