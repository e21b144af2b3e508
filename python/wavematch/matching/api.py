"""`match` and `match_pair`."""

from __future__ import annotations

from typing import Literal

from numpy.typing import ArrayLike

from ..record import Record
from ..target import Target
from ..validation import fields_in, one_of
from .options import Callback, Options
from .ordinates import PAIR_MEASURES
from .pulse_retry import match_motion
from .result import MatchResult


def match(
    record: Record,
    target: Target,
    *,
    period_range: tuple[float, float],
    method: str = Options.method,
    scale: Literal["fit"] | float = "fit",
    tolerance: float = Options.tolerance,
    closeness: float = Options.closeness,
    residual: str = Options.residual,
    wavelet: str = Options.wavelet,
    depth: int | None = None,
    periods: ArrayLike | None = None,
    max_iterations: int | None = None,
    minimum_psd: ArrayLike | None = None,
    keep_damage: bool = Options.keep_damage,
    keep_pulse: bool = Options.keep_pulse,
    at_least: float | None = None,
    at_most: float | None = None,
    max_displacement: float | None = None,
    max_velocity: float | None = None,
    threads: int | None = None,
    callback: Callback | None = None,
) -> MatchResult:
    """Adjust one component until its response spectrum fits a target.

    The record that goes in is called the seed. It is brought to rest, scaled, and then changed
    until its spectrum fits at every damping that the target has. A match that misses the target
    raises no error, so look at `converged` and `warnings` in the result.

    Parameters
    ----------
    record : Record
        The seed.
    target : Target
        The spectrum to fit. It must cover `period_range`.
    period_range : (float, float)
        The shortest and the longest period to fit, in s. If it starts at 0, the peak ground
        acceleration is fitted too.
    method : {"preserving", "paper", "scale"}
        "preserving" fits the spectrum while it holds the waveform, the displacement and the
        build-up of energy near the seed's. "paper" fits the spectrum alone, as the published
        method does. "scale" only scales the seed.
    scale : float or "fit"
        The factor by which the seed is multiplied first. "fit" takes the one that suits the target.
    tolerance : float
        The largest misfit at which the result counts as converged, as a fraction of the target.
        For 10%, give 0.1.
    closeness : float
        Above 1, the record stays nearer to the seed and fits the target less closely. Below 1, it
        fits more closely and changes more. Only for the method "preserving".
    residual : {"relative", "absolute"}
        Whether the method "paper" minimises relative errors (the paper's Eq 10) or absolute ones
        (its Eq 9).
    wavelet : str
        The name of an orthogonal wavelet of PyWavelets, in which the record is changed.
    depth : int, optional
        The number of levels of the wavelet transform. By default it follows from the longest
        period.
    periods : array_like, optional
        The periods at which to optimise, in s, in place of the method's own. The result is still
        judged over the whole range.
    max_iterations : int, optional
        By default 60 for the method "preserving" and 40 for "paper".
    minimum_psd : (array_like, array_like), optional
        Frequencies in Hz, and the least power spectral density that the record must have at each,
        in m^2/s^3. It is estimated as in NRC SRP 3.7.1. Only for the method "preserving".
    keep_damage : bool
        If True, the record's inelastic response, sliding displacement and energy are held at what
        the seed would give at the target's level. False gives the smallest change to the seed,
        which tends to be less damaging. Only for the method "preserving".
    keep_pulse : bool
        If True and the seed has a velocity pulse of period Tp, the pulse is held, and from Tp / 3
        to 3 Tp the spectrum may lie above the target. The misfit and the verdict allow for that.
        If the pulse is lost all the same, the match is repeated, first nearer to the seed and then
        at a larger scale factor, and a warning says so.
    at_least, at_most : float, optional
        Bounds on the ratio of the spectrum to the target at every period, such as 1.0 and 1.3.
        They replace `tolerance` in the verdict. The match aims at the target, but keeps 4% inside
        each bound.
    max_displacement, max_velocity : float, optional
        Limits on the record's peak displacement, in m, and its peak velocity, in m/s. They always
        hold. If the spectrum cannot be met within them, the verdict says from which frequency
        upward it is met. Only for the method "preserving".
    threads : int, optional
        The number of threads. By default a record of usual size gets one, and a large problem up
        to all cores. The result does not depend on it.
    callback : callable, optional
        It is called after each iteration with an `Iteration`, which has the iteration's number and
        misfit. If it returns True, the match stops.

    Returns
    -------
    MatchResult
        The matched record, its spectrum and the verdict. Print it for a summary.

    See Also
    --------
    match_pair : Match two horizontal components together.
    match_suite : Match many motions, save them and check them against a code.

    Examples
    --------
    >>> import wavematch as wm
    >>> seed = wm.synthetic_record(duration=20, dt=0.01)
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> result = wm.match(seed, target, period_range=(0.1, 2.0))
    >>> result.converged
    True
    >>> result.record.acc.shape
    (2001,)
    """
    options = Options(**fields_in(locals(), Options))
    return match_motion([record], target, "psa", options, threads=threads, callback=callback)


def match_pair(
    h1: Record,
    h2: Record,
    target: Target,
    *,
    period_range: tuple[float, float],
    measure: str = "rotd100",
    method: str = Options.method,
    scale: Literal["fit"] | float = "fit",
    tolerance: float = Options.tolerance,
    closeness: float = Options.closeness,
    wavelet: str = Options.wavelet,
    depth: int | None = None,
    periods: ArrayLike | None = None,
    max_iterations: int | None = None,
    keep_damage: bool = Options.keep_damage,
    keep_pulse: bool = Options.keep_pulse,
    at_least: float | None = None,
    at_most: float | None = None,
    max_displacement: float | None = None,
    max_velocity: float | None = None,
    threads: int | None = None,
    callback: Callback | None = None,
) -> MatchResult:
    """Adjust two horizontal components until their combined spectrum fits a target.

    One scale factor applies to both components. Each one's waveform stays near its seed's, and so
    do the pair's polarisation and correlation.

    Parameters
    ----------
    h1, h2 : Record
        The two horizontal components of the seed. They must have the same time step, and may
        differ in length. They are aligned by their start times, if they have any.
    target : Target
        The spectrum to fit. It must cover `period_range`.
    period_range : (float, float)
        The shortest and the longest period to fit, in s.
    measure : {"rotd100", "rotd50", "geomean", "srss"}
        The spectrum of the pair that is fitted: the largest response over all directions, the
        median over all directions, the geometric mean of the two components' spectra, or the
        square root of the sum of their squares.
    method : {"preserving", "scale"}
        "preserving" matches the pair, and "scale" only scales it.
    scale, tolerance, closeness, keep_damage, keep_pulse : optional
        As for `match`.
    at_least, at_most, max_displacement, max_velocity : float, optional
        As for `match`. The limits, in m and m/s, apply to each component.
    wavelet, depth, periods, max_iterations, threads, callback : optional
        As for `match`.

    Returns
    -------
    MatchResult
        Its `records` are the two matched components, in the order given.

    Examples
    --------
    >>> import wavematch as wm
    >>> h1 = wm.synthetic_record(seed=1, duration=20, dt=0.01)
    >>> h2 = wm.synthetic_record(seed=2, duration=20, dt=0.01)
    >>> target = wm.design_spectrum("asce7", sds=1.0, sd1=0.6, tl=8, level="mcer")
    >>> result = wm.match_pair(h1, h2, target, period_range=(0.2, 2.0))
    >>> result.converged, result.measure, len(result.records)
    (True, 'rotd100', 2)
    """
    options = Options(**fields_in(locals(), Options))
    measure = one_of("measure", measure, PAIR_MEASURES)
    return match_motion([h1, h2], target, measure, options, threads=threads, callback=callback)
