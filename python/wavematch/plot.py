"""The report's figures. Each draws on the Matplotlib axes `ax`, or new ones, and returns them."""

from .report.figures.changes import changes
from .report.figures.ensembles import power, scatter, suite_ratio, suite_spectra
from .report.figures.fit import convergence, ratio, rotd_spectra, spectra
from .report.figures.histories import fourier_amplitude, husid, orbit, time_history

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
