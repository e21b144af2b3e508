"""Design spectra and acceptance rules: one file for each standard, listed in `registry`."""

from .checking import check
from .damping import scale_damping
from .result import CheckResult
from .spectra import design_spectrum

__all__ = ["CheckResult", "check", "design_spectrum", "scale_damping"]
