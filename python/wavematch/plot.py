"""The report's figures. Each draws on the Matplotlib axes `ax`, or new ones, and returns them."""

from .report.changes import changes
from .report.ensembles import power, scatter, suite_ratio, suite_spectra
from .report.motions import fourier_amplitude, husid, orbit, time_history
from .report.spectra import convergence, ratio, rotd_spectra, spectra

__all__ = [
    "changes",
    "convergence",
    "fourier_amplitude",
    "husid",
    "orbit",
    "power",
    "ratio",
    "rotd_spectra",
    "scatter",
    "spectra",
    "suite_ratio",
    "suite_spectra",
    "time_history",
]
