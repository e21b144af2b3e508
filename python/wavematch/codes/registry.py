"""The design spectra and the acceptance rules, by name."""

from __future__ import annotations

from collections.abc import Callable

from ..target import Target
from .standards import asce7, eurocode8, nzs1170, rg160, srp371

SPECTRA: dict[str, Callable[..., Target]] = {
    "asce7": asce7.two_period_spectrum,
    "asce7_multiperiod": asce7.multi_period_spectrum,
    "eurocode8": eurocode8.spectrum,
    "nzs1170": nzs1170.spectrum,
    "rg160": rg160.spectrum,
}
CODES = {
    "asce7": asce7.CODE,
    "eurocode8": eurocode8.CODE,
    "srp371": srp371.CODE,
}
