"""Spectral matching of earthquake records.

Read a record with `read_record`, make a target with `design_spectrum` or `read_target`, and give
both to `match`. For many motions and a code's rules, use `match_suite`. What goes in states its
units, and what comes out is in SI units. Dampings, tolerances and misfits are fractions.

The names in `__all__`, and the functions of `wavematch.plot`, are the public interface. Every
other module is internal.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from ._version import __version__
from .errors import WavematchError
from .measures.intensity import (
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

if _TYPE_CHECKING:
    from .baseline import correct_baseline
    from .codes.damping import scale_damping
    from .codes.registry import design_spectrum
    from .codes.result import CheckResult
    from .formats.agencies.traces import from_obspy, to_obspy
    from .formats.export import write_record
    from .formats.records import read_record, read_records
    from .formats.targets import read_target
    from .matching.api import match, match_pair
    from .matching.result import MatchResult
    from .measures.inelastic import InelasticSpectrum, inelastic_spectrum, sliding_displacement
    from .measures.oscillators import Oscillators
    from .measures.pulse import Pulse, find_pulse
    from .measures.rotation import rotate
    from .measures.spectrum import Spectrum, response_spectrum, rotd_spectrum, target_from_record
    from .processing import highpass, pad, resample, trim
    from .report.api import write_report
    from .selection.conditional import conditional_spectrum
    from .selection.result import Selection
    from .synthetic import synthetic_record
    from .workflow.api import match_suite, select
    from .workflow.result import SuiteResult
    from .workflow.review import check

__all__ = [
    "CheckResult",
    "InelasticSpectrum",
    "MatchResult",
    "Oscillators",
    "Pulse",
    "Record",
    "Selection",
    "Spectrum",
    "SuiteResult",
    "Target",
    "WavematchError",
    "__version__",
    "arias_intensity",
    "cav",
    "check",
    "conditional_spectrum",
    "correct_baseline",
    "design_spectrum",
    "find_pulse",
    "fourier_amplitude",
    "from_obspy",
    "highpass",
    "husid",
    "inelastic_spectrum",
    "match",
    "match_pair",
    "match_suite",
    "pad",
    "pga",
    "pgd",
    "pgv",
    "read_record",
    "read_records",
    "read_target",
    "resample",
    "response_spectrum",
    "rotate",
    "rotd_spectrum",
    "scale_damping",
    "select",
    "significant_duration",
    "sliding_displacement",
    "synthetic_record",
    "target_from_record",
    "to_obspy",
    "trim",
    "write_record",
    "write_report",
]

# Loaded on first use, so that importing the package costs little more than NumPy.
_ON_USE = {
    "baseline": ["correct_baseline"],
    "codes.damping": ["scale_damping"],
    "codes.registry": ["design_spectrum"],
    "codes.result": ["CheckResult"],
    "formats.agencies.traces": ["from_obspy", "to_obspy"],
    "formats.export": ["write_record"],
    "formats.records": ["read_record", "read_records"],
    "formats.targets": ["read_target"],
    "matching.api": ["match", "match_pair"],
    "matching.result": ["MatchResult"],
    "measures.inelastic": ["InelasticSpectrum", "inelastic_spectrum", "sliding_displacement"],
    "measures.oscillators": ["Oscillators"],
    "measures.pulse": ["Pulse", "find_pulse"],
    "measures.rotation": ["rotate"],
    "measures.spectrum": ["Spectrum", "response_spectrum", "rotd_spectrum", "target_from_record"],
    "processing": ["highpass", "pad", "resample", "trim"],
    "report.api": ["write_report"],
    "selection.result": ["Selection"],
    "selection.conditional": ["conditional_spectrum"],
    "workflow.api": ["match_suite", "select"],
    "workflow.result": ["SuiteResult"],
    "workflow.review": ["check"],
    "synthetic": ["synthetic_record"],
}
_MODULE_OF = {name: module for module, names in _ON_USE.items() for name in names}


def __dir__() -> list[str]:
    return __all__


# Hidden from type checkers, which would take any mistyped name for one that loads on use.
if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "plot":
            return _import_module(".plot", __name__)
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'wavematch' has no attribute {name!r}")
        globals()[name] = getattr(_import_module(f".{_MODULE_OF[name]}", __name__), name)
        return globals()[name]
