"""Design spectra and acceptance rules: one file for each standard, listed in `registry`."""

from .checking import check
from .damping import scale_damping
from .design import design_spectrum
from .result import CheckResult

__all__ = ["CheckResult", "check", "design_spectrum", "scale_damping"]
