"""`conditional_spectrum`."""

from __future__ import annotations

import numpy as np

from ..codes.parameters import described, in_g
from ..errors import WavematchError
from ..target import Target, dampings_of, derive_target
from ..units import G
from ..validation import Array, finite_number, without_none
from .scenario import GROUND_MOTION_MODELS, PARAMETERS, scenario_spectrum

_SHORTEST, _LONGEST = 0.01, 10.0  # s; where the correlation holds
_MOST_EPSILON = 5.0


@described(
    "Conditional spectrum",
    model=GROUND_MOTION_MODELS,
    mechanism=("strike-slip", "normal", "reverse"),
)
def conditional_spectrum(
    *,
    period: float,
    epsilon: float | None = None,
    psa: float | None = None,
    model: str | Target = "bssa14",
    magnitude: float | None = None,
    rjb: float | None = None,
    rrup: float | None = None,
    rx: float | None = None,
    vs30: float | None = None,
    mechanism: str | None = None,
    dip: float | None = None,
    ztor: float | None = None,
    width: float | None = None,
    z1: float | None = None,
    z25: float | None = None,
    region: str | None = None,
) -> Target:
    """Make a conditional spectrum: a scenario's median and scatter, given its value at one period.

    The correlation between periods is that of Baker and Jayaram (2008). The default model needs
    `magnitude`, `rjb`, `vs30` and `mechanism`. Another model's error says what it still lacks, and
    a number that the model does not use gets a warning.

    Parameters
    ----------
    period : float
        The conditioning period, from 0.01 to 10 s.
    epsilon : float, optional
        The value at that period, in standard deviations above the model's median.
    psa : float, optional
        The value at that period, in g. Give either this or `epsilon`.
    model : str or Target
        One of the NGA-West2 models "ask14", "bssa14", "cb14", "cy14" and "i14", which give RotD50
        at 5% damping and need the package pygmm. For any other model, give its median as a
        `Target` that has a scatter, and leave out the scenario below.
    magnitude : float, optional
        The moment magnitude.
    rjb, rrup, rx : float, optional
        The Joyner-Boore distance, the closest distance to the rupture, and the horizontal distance
        from the rupture's top edge, which is positive on the hanging wall. All are in km.
    vs30 : float, optional
        The mean shear-wave velocity of the top 30 m, in m/s.
    mechanism : {"strike-slip", "normal", "reverse"}, optional
        The style of faulting.
    dip : float, optional
        The dip of the fault, in degrees.
    ztor, width : float, optional
        The depth to the top of the rupture, and its width down the dip, in km.
    z1, z25 : float, optional
        The depths at which the shear-wave velocity reaches 1 and 2.5 km/s, in km.
    region : str, optional
        The region, for a model that has regional terms, such as "california" or "japan".

    Returns
    -------
    Target
        The conditional median, with the conditional standard deviation of ln PSA as its `scatter`.
        The scatter is 0 at the conditioning period.

    Examples
    --------
    >>> import wavematch as wm
    >>> scenario = {"magnitude": 7, "rjb": 15, "vs30": 400, "mechanism": "strike-slip"}
    >>> target = wm.conditional_spectrum(period=1.0, psa=0.5, **scenario)
    >>> (target.psa_at([1.0]) / 9.80665).round(3).tolist()
    [0.5]
    >>> target.scatter_at([1.0]).round(3).tolist()
    [0.0]
    """
    if not _SHORTEST <= finite_number("period", period) <= _LONGEST:
        raise WavematchError(
            f"period is {period:g} s, but the correlations hold from {_SHORTEST} to {_LONGEST:g} s."
        )
    if (epsilon is None) == (psa is None):
        raise WavematchError("Give either epsilon or psa, in g: the value at the period.")
    given = locals()
    scenario = without_none({name: given[name] for name in PARAMETERS})
    if not isinstance(model, Target):
        model = scenario_spectrum(model, scenario)
    elif scenario:
        raise WavematchError(f"The model is a table, so {next(iter(scenario))} has no use.")
    if len(dampings_of(model)) > 1:
        raise WavematchError("The model's table has several dampings. Give it only one.")

    at_period, deviation = model.psa_at(period).item(), model.scatter_at(period).item()
    if deviation == 0:
        raise WavematchError(
            f"The model has no scatter at {period:g} s. Is it conditional already?"
        )
    if psa is not None:
        epsilon = np.log(in_g("psa", psa) * G / at_period) / deviation
    if abs(finite_number("epsilon", epsilon)) > _MOST_EPSILON:
        raise WavematchError(
            f"The value at {period:g} s is {epsilon:.1f} standard deviations from the model's "
            f"median of {at_period / G:.3g} g. Check the scenario, and that psa is in g."
        )
    periods = _periods(model.periods, period)
    rho, sigma = correlation(periods, period), model.scatter_at(periods)
    return derive_target(
        model,
        periods=periods,
        psa=model.psa_at(periods).ravel() * np.exp(rho * sigma * np.float64(epsilon)),
        damping=dampings_of(model)[0],
        interpolation="loglog",
        scatter=sigma * np.sqrt(1 - rho**2),
        name=f"conditional spectrum at {period:g} s, epsilon {epsilon:.3g}"
        + (f" ({model.name})" if model.name else ""),
    )


def _periods(own: Array, period: float) -> Array:
    """Return the model's periods, and more near `period`, where the scatter falls steeply."""
    own = own[(own >= _SHORTEST) & (own <= _LONGEST) & ~np.isclose(own, period, rtol=1e-6)]
    own = np.append(own, period)
    near = period * 2 ** np.outer([-1, 1], [1 / 32, 1 / 16, 1 / 8, 1 / 4]).ravel()
    return np.union1d(own, near[(near > own.min()) & (near < own.max())])


def correlation(periods: Array, period: float) -> Array:
    """Return the correlation of ln PSA at `periods` with that at `period` (Baker and Jayaram)."""
    short, long = np.minimum(periods, period), np.maximum(periods, period)
    c1 = 1 - np.sin(0.366 * np.log(long / np.maximum(short, 0.109)))
    onset = (1 + np.tanh(50 * long - 2.5)) / 2
    c2 = 1 - 0.105 * onset * (long - short) / (long - 0.0099)
    # Where both periods are below 0.109 s, c1 passes 1, and only c2 is used.
    c4 = c1 + (np.sqrt(c1) - c1) * (1 + np.cos(np.pi * short / 0.109)) / 2
    cases = [long == short, long < 0.109, short > 0.109, long < 0.2]
    return np.select(cases, [1.0, c2, c1, np.minimum(c2, c4)], c4)
