"""The report's figures. Each draws on the Matplotlib axes `ax`, or on new ones, and returns them."""

from .report.changes import changes
from .report.motions import fourier_amplitude, husid, orbit, time_history
from .report.spectra import convergence, ratio, rotd_spectra, spectra

__all__ = [
    "changes",
    "convergence",
    "fourier_amplitude",
    "husid",
    "orbit",
    "ratio",
    "rotd_spectra",
    "spectra",
    "time_history",
]
