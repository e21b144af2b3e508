"""Spectral matching of earthquake records.

The names in `__all__`, and the functions of `wavematch.plot`, are the public interface. Every
other module is internal.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from ._version import __version__
from .errors import WavematchError
from .intensity import (
    arias_intensity,
    cav,
    fourier_amplitude,
    husid,
    pga,
    pgd,
    pgv,
    significant_duration,
)
from .record import Record
from .target import Target

# Loaded on first use, so that importing the package costs little more than NumPy.
_ON_USE = {
    "baseline": ["correct_baseline"],
    "codes": ["CheckResult", "check", "design_spectrum", "scale_damping"],
    "formats": [
        "from_obspy",
        "read_record",
        "read_records",
        "read_target",
        "to_obspy",
        "write_record",
    ],
    "matching.api": ["match", "match_pair"],
    "matching.result": ["MatchResult"],
    "processing": ["pad", "resample", "trim"],
    "report": ["write_report"],
    "spectrum": ["Spectrum", "response_spectrum", "rotd_spectrum", "target_from_record"],
    "suites": ["SuiteResult", "match_suite"],
    "synthetic": ["synthetic_record"],
}
_MODULE_OF = {name: module for module, names in _ON_USE.items() for name in names}


def __getattr__(name: str) -> object:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'wavematch' has no attribute {name!r}")
    globals()[name] = getattr(_import_module(f".{_MODULE_OF[name]}", __name__), name)
    return globals()[name]
