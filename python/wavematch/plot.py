"""The figures of the reports, for your own notebooks and documents.

Each function draws one figure on Matplotlib axes and returns them, so that you can add to it or
save it with ``ax.figure.savefig``.
"""

from __future__ import annotations

from matplotlib.axes import Axes

from .codes.result import CheckResult
from .matching.result import MatchResult
from .measures.spectrum import Spectrum
from .record import Record
from .report.drawing.axes import paint as _paint
from .report.figures import changes as _changes
from .report.figures import ensembles as _ensembles
from .report.figures import fit as _fit
from .report.figures import given as _given
from .report.figures import histories as _histories
from .target import Target
from .workflow.result import SuiteResult

__all__ = [
    "changes",
    "convergence",
    "fourier_amplitude",
    "husid",
    "orbit",
    "power",
    "ratio",
    "record",
    "rotd_spectra",
    "scatter",
    "spectra",
    "spectrum",
    "suite_ratio",
    "suite_spectra",
    "target",
    "time_history",
]


def record(record: Record, *, quantity: str = "acc", ax: Axes | None = None) -> Axes:
    """Draw a record against time.

    Parameters
    ----------
    record : Record
        The ground motion.
    quantity : {"acc", "vel", "disp"}
        The acceleration in g, the velocity in cm/s, or the displacement in cm.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import wavematch as wm
    >>> ax = wm.plot.record(wm.synthetic_record(), quantity="vel")
    """
    return _paint(_given.record_history(record, quantity), ax)


def spectrum(spectrum: Spectrum | Record, *, ax: Axes | None = None) -> Axes:
    """Draw a pseudo-acceleration spectrum, in g.

    Parameters
    ----------
    spectrum : Spectrum or Record
        A spectrum, which is drawn at each of its dampings, or a record, whose spectrum is drawn at
        5% damping.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import wavematch as wm
    >>> ax = wm.plot.spectrum(wm.synthetic_record())
    """
    return _paint(_given.spectrum_chart(spectrum), ax)


def target(target: Target, *, ax: Axes | None = None) -> Axes:
    """Draw a target in g, at each of its dampings.

    Parameters
    ----------
    target : Target
        The target. The part between 0.01 and 10 s is drawn.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import wavematch as wm
    >>> ax = wm.plot.target(wm.design_spectrum("rg160", pga=0.3, damping=[0.02, 0.05]))
    """
    return _paint(_given.target_chart(target), ax)


def spectra(
    result: MatchResult,
    *,
    quantity: str = "psa",
    damping: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the spectra of the scaled seed and of the match, with the target.

    The curves go on past both ends of the range that was fitted.

    Parameters
    ----------
    result : MatchResult
        What `match` or `match_pair` returned.
    quantity : {"psa", "sd"}
        The pseudo-acceleration in g, or the spectral displacement in cm.
    damping : float, optional
        One of the target's damping ratios. By default all of them are drawn.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import wavematch as wm
    >>> seed = wm.synthetic_record(duration=15, dt=0.01)
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> result = wm.match(seed, target, period_range=(0.2, 1.5))
    >>> ax = wm.plot.spectra(result)
    >>> ax.figure.savefig("spectra.png")
    """
    return _paint(_fit.spectra(result, quantity=quantity, damping=damping), ax)


def ratio(result: MatchResult, *, damping: float | None = None, ax: Axes | None = None) -> Axes:
    """Draw the ratio of the matched spectrum to the target, with the tolerance or the bounds.

    The period of the worst misfit is marked.

    Parameters
    ----------
    result : MatchResult
        What `match` or `match_pair` returned.
    damping : float, optional
        One of the target's damping ratios. By default all of them are drawn.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import wavematch as wm
    >>> seed = wm.synthetic_record(duration=15, dt=0.01)
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> result = wm.match(seed, target, period_range=(0.2, 1.5))
    >>> ax = wm.plot.ratio(result)
    """
    return _paint(_fit.ratio(result, damping=damping), ax)


def convergence(result: MatchResult, *, ax: Axes | None = None) -> Axes:
    """Draw the mean and the worst misfit at each iteration, on the periods being optimised.

    The record that was returned need not be that of the last iteration, so its misfits are marked
    apart, as "result".

    Parameters
    ----------
    result : MatchResult
        What `match` or `match_pair` returned.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import wavematch as wm
    >>> seed = wm.synthetic_record(duration=15, dt=0.01)
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> result = wm.match(seed, target, period_range=(0.2, 1.5))
    >>> ax = wm.plot.convergence(result)
    """
    return _paint(_fit.convergence(result), ax)


def rotd_spectra(
    result: MatchResult, *, damping: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw a pair's RotD100, RotD50 and RotD0 spectra in g, before and after matching.

    Parameters
    ----------
    result : MatchResult
        What `match_pair` returned.
    damping : float, optional
        One of the target's damping ratios. By default it is the first.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import wavematch as wm
    >>> h1, h2 = (wm.synthetic_record(seed=n, duration=15, dt=0.01) for n in (1, 2))
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> result = wm.match_pair(h1, h2, target, period_range=(0.2, 1.5))
    >>> ax = wm.plot.rotd_spectra(result)
    """
    return _paint(_fit.rotd_spectra(result, damping=damping), ax)


def time_history(
    result: MatchResult, *, quantity: str = "acc", component: int = 0, ax: Axes | None = None
) -> Axes:
    """Draw the scaled seed and the matched record against time.

    Parameters
    ----------
    result : MatchResult
        What `match` or `match_pair` returned.
    quantity : {"acc", "vel", "disp"}
        The acceleration in g, the velocity in cm/s, or the displacement in cm.
    component : int
        Which record of a pair to draw: 0 or 1.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import wavematch as wm
    >>> seed = wm.synthetic_record(duration=15, dt=0.01)
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> result = wm.match(seed, target, period_range=(0.2, 1.5))
    >>> ax = wm.plot.time_history(result, quantity="disp")
    """
    return _paint(_histories.time_history(result, quantity=quantity, component=component), ax)


def husid(result: MatchResult, *, component: int = 0, ax: Axes | None = None) -> Axes:
    """Draw the build-up of Arias intensity, before and after matching.

    Each curve is a percentage of its own record's total.

    Parameters
    ----------
    result : MatchResult
        What `match` or `match_pair` returned.
    component : int
        Which record of a pair to draw: 0 or 1.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import wavematch as wm
    >>> seed = wm.synthetic_record(duration=15, dt=0.01)
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> result = wm.match(seed, target, period_range=(0.2, 1.5))
    >>> ax = wm.plot.husid(result)
    """
    return _paint(_histories.husid(result, component=component), ax)


def fourier_amplitude(result: MatchResult, *, component: int = 0, ax: Axes | None = None) -> Axes:
    """Draw the Fourier amplitude of the acceleration, before and after matching.

    The bold curves are smoothed, by the root mean square over a third of an octave. Frequencies
    that were not fitted have a grey background.

    Parameters
    ----------
    result : MatchResult
        What `match` or `match_pair` returned.
    component : int
        Which record of a pair to draw: 0 or 1.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import wavematch as wm
    >>> seed = wm.synthetic_record(duration=15, dt=0.01)
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> result = wm.match(seed, target, period_range=(0.2, 1.5))
    >>> ax = wm.plot.fourier_amplitude(result)
    """
    return _paint(_histories.fourier_amplitude(result, component=component), ax)


def orbit(result: MatchResult, *, quantity: str = "disp", ax: Axes | None = None) -> Axes:
    """Draw one component of a pair against the other, before and after matching.

    Parameters
    ----------
    result : MatchResult
        What `match_pair` returned.
    quantity : {"acc", "vel", "disp"}
        The acceleration in g, the velocity in cm/s, or the displacement in cm.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import wavematch as wm
    >>> h1, h2 = (wm.synthetic_record(seed=n, duration=15, dt=0.01) for n in (1, 2))
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> result = wm.match_pair(h1, h2, target, period_range=(0.2, 1.5))
    >>> ax = wm.plot.orbit(result)
    """
    return _paint(_histories.orbit(result, quantity=quantity), ax)


def changes(result: MatchResult, *, component: int = 0, ax: Axes | None = None) -> Axes:
    """Draw where in time and in period the record was changed.

    Each cell is one wavelet. Its shade is the change in its coefficient, as a fraction of the
    seed's largest coefficient in that octave. The number on the right of each octave is its
    root-mean-square amplitude after matching, divided by that before.

    Parameters
    ----------
    result : MatchResult
        What `match` or `match_pair` returned.
    component : int
        Which record of a pair to draw: 0 or 1.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import wavematch as wm
    >>> seed = wm.synthetic_record(duration=15, dt=0.01)
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> result = wm.match(seed, target, period_range=(0.2, 1.5))
    >>> ax = wm.plot.changes(result)
    """
    return _paint(_changes.changes(result, component=component), ax)


def suite_spectra(
    result: SuiteResult | CheckResult,
    *,
    direction: str = "horizontal",
    damping: float | None = None,
    seeds: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw every spectrum of a suite in g, with the mean, the target and the code's limits.

    Parameters
    ----------
    result : SuiteResult or CheckResult
        What `match_suite` or `check` returned.
    direction : {"horizontal", "vertical"}
        Which components to draw.
    damping : float, optional
        One of the target's damping ratios. By default it is the first for a suite, and the one
        nearest 5% for a check.
    seeds : bool
        If True, a suite's scaled seeds are drawn in place of its saved records.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import wavematch as wm
    >>> seeds = [wm.synthetic_record(seed=n, duration=15, dt=0.01) for n in range(3)]
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> suite = wm.match_suite(seeds, target, out="suite", period_range=(0.2, 1.5), mode="scale")
    >>> ax = wm.plot.suite_spectra(suite)
    """
    chart = _ensembles.suite_spectra(result, direction=direction, damping=damping, seeds=seeds)
    return _paint(chart, ax)


def suite_ratio(
    result: SuiteResult | CheckResult,
    *,
    direction: str = "horizontal",
    damping: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the ratio of a suite's spectra to the target, with the code's limits or the tolerance.

    Where only the mean is judged, the single spectra are left out if they scatter so widely that
    the mean could not be read.

    Parameters
    ----------
    result : SuiteResult or CheckResult
        What `match_suite` or `check` returned.
    direction : {"horizontal", "vertical"}
        Which components to draw.
    damping : float, optional
        One of the target's damping ratios. By default it is the first for a suite, and the one
        nearest 5% for a check.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import wavematch as wm
    >>> seeds = [wm.synthetic_record(seed=n, duration=15, dt=0.01) for n in range(3)]
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> suite = wm.match_suite(seeds, target, out="suite", period_range=(0.2, 1.5), mode="scale")
    >>> ax = wm.plot.suite_ratio(suite)
    """
    return _paint(_ensembles.suite_ratio(result, direction=direction, damping=damping), ax)


def scatter(
    result: SuiteResult,
    *,
    direction: str = "horizontal",
    damping: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the standard deviation of ln PSA between a suite's spectra, before and after matching.

    Parameters
    ----------
    result : SuiteResult
        What `match_suite` returned.
    direction : {"horizontal", "vertical"}
        Which components to draw.
    damping : float, optional
        One of the target's damping ratios. By default it is the first.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import wavematch as wm
    >>> seeds = [wm.synthetic_record(seed=n, duration=15, dt=0.01) for n in range(3)]
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> suite = wm.match_suite(seeds, target, out="suite", period_range=(0.2, 1.5), mode="scale")
    >>> ax = wm.plot.scatter(suite)
    """
    return _paint(_ensembles.scatter(result, direction=direction, damping=damping), ax)


def power(
    result: SuiteResult | CheckResult, *, direction: str = "horizontal", ax: Axes | None = None
) -> Axes:
    """Draw each checked record's power spectral density in m^2/s^3, with the target and the limit.

    Parameters
    ----------
    result : SuiteResult or CheckResult
        A result for the code "srp371", with a target density that is built in or was given.
    direction : {"horizontal", "vertical"}
        Which components to draw.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import wavematch as wm
    >>> target = wm.design_spectrum("rg160", pga=0.3)
    >>> result = wm.check([wm.synthetic_record()], target, code="srp371")
    >>> ax = wm.plot.power(result)
    """
    return _paint(_ensembles.power(result, direction=direction), ax)
