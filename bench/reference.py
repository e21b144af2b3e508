"""A plain NumPy version of the recurrence, the brute-force Jacobian and the paper's match.

It shares no code with the package, and is written to be read, not to be quick. The tests hold
the core to it. Accelerations are in any one unit, and times in s.
"""

import warnings

import numpy as np
import pywt
from scipy import integrate, linalg, optimize


def sampled_response(acc, dt, periods, dampings):
    """Return displacement and velocity at every sample, one column for each oscillator.

    This is Nigam and Jennings's recurrence for ground acceleration that is linear between samples.
    The matrix exponential gives its coefficients, whose closed forms cancel at long periods.
    """
    omega = 2 * np.pi / periods
    system = np.zeros((omega.size, 4, 4))  # displacement, velocity, ground, and its slope
    system[:, 0, 1] = system[:, 2, 3] = 1
    system[:, 1, 0], system[:, 1, 1], system[:, 1, 2] = -(omega**2), -2 * dampings * omega, -1
    to_u, to_v = linalg.expm(system * dt)[:, :2].transpose(1, 2, 0)
    u, v = np.zeros((2, acc.size, omega.size))
    for k, slope in enumerate(np.diff(acc) / dt):
        u[k + 1] = to_u[0] * u[k] + to_u[1] * v[k] + to_u[2] * acc[k] + to_u[3] * slope
        v[k + 1] = to_v[0] * u[k] + to_v[1] * v[k] + to_v[2] * acc[k] + to_v[3] * slope
    return u, v


def continuous_response(acc, dt, periods, dampings):
    """Yield, for each oscillator, a function that gives its response at any times.

    The ground returns to zero over one more step, and the oscillator then swings freely.
    """
    acc = np.r_[acc, 0]
    slopes = np.r_[np.diff(acc) / dt, 0]
    dampings = np.broadcast_to(dampings, periods.shape)
    sampled = sampled_response(acc, dt, periods, dampings)
    for period, damping, u, v in zip(periods, dampings, sampled[0].T, sampled[1].T, strict=True):

        def response(time, quantity="psa", omega=2 * np.pi / period, damping=damping, u=u, v=v):
            k = np.minimum(time // dt, acc.size - 1).astype(int)
            since = time - k * dt
            decay, damped = damping * omega, omega * np.sqrt(1 - damping**2)
            creep = -slopes[k] / omega**2
            offset = -(acc[k] + 2 * decay * creep) / omega**2
            a = u[k] - offset
            b = (v[k] - creep + decay * a) / damped
            cos, sin = (np.exp(-decay * since) * f(damped * since) for f in (np.cos, np.sin))
            disp = offset + creep * since + a * cos + b * sin
            if quantity == "psa":
                return omega**2 * disp
            vel = creep + (damped * b - decay * a) * cos - (damped * a + decay * b) * sin
            return vel if quantity == "sv" else omega**2 * disp + 2 * decay * vel

        yield response


def search_times(samples, dt, period, substeps):
    """Return at least 60 times a period and `substeps` a step, then one period of free swing."""
    substeps = max(substeps, int(np.ceil(60 * dt / period)))
    during = np.arange(samples * substeps) * dt / substeps
    return np.r_[during, samples * dt + np.linspace(0, period, 200)]


def spectrum(acc, dt, periods, dampings=0.05, quantity="psa", substeps=2):
    """Return the peak "psa", "sv" or "sa", by zooming in on every crest near the highest."""
    periods = np.asarray(periods, dtype=float)
    peaks = []
    for period, response in zip(
        periods, continuous_response(acc, dt, periods, dampings), strict=True
    ):
        time = search_times(acc.size, dt, period, substeps)
        size = np.r_[0, np.abs(response(time, quantity)), 0]
        crests = np.flatnonzero(
            size[1:-1] >= np.maximum(size[:-2], size[2:]).clip(0.9 * size.max())
        )
        centre = time[crests, None]
        width = np.gradient(time)[crests, None] * 2
        for _ in range(5):
            around = (centre + width * np.linspace(-1, 1, 33)).clip(0)
            size = np.abs(response(around, quantity))
            centre, width = np.take_along_axis(around, size.argmax(1)[:, None], 1), width / 16
        peaks.append(size.max())
    return np.array(peaks)


def rotd(h1, h2, dt, periods, damping=0.05, percentile=50, substeps=1):
    """Return a percentile of the PSA over 180 directions. Its sampling reads 0.14% low."""
    periods = np.asarray(periods, dtype=float)
    samples = max(h1.size, h2.size)
    pair = [np.pad(acc, (0, samples - acc.size)) for acc in (h1, h2)]
    angles = np.radians(np.arange(180))
    directions = np.c_[np.cos(angles), np.sin(angles)]
    values = []
    for period, *responses in zip(
        periods, *(continuous_response(acc, dt, periods, damping) for acc in pair), strict=True
    ):
        orbit = np.array(
            [response(search_times(samples, dt, period, substeps)) for response in responses]
        )
        radius = np.hypot(*orbit)
        if percentile >= 50:  # the furthest point alone gives half of the directions 0.7 of it
            orbit = orbit[:, radius >= 0.65 * radius.max()]
        values.append(np.percentile(np.abs(directions @ orbit).max(axis=1), percentile))
    return np.array(values)


def histories(acc, dt):
    """Return velocity and displacement, by trapezoids from rest."""
    vel = integrate.cumulative_trapezoid(acc, dx=dt, initial=0)
    return vel, integrate.cumulative_trapezoid(vel, dx=dt, initial=0)


def correct_baseline(acc, dt):
    """Take off the displacement's polynomial trend, then two sines that leave it at rest."""
    phase = np.linspace(0, 1, acc.size)
    powers = phase ** np.arange(4)[:, None]
    acc = acc - linalg.lstsq(histories(powers, dt)[1].T, histories(acc, dt)[1])[0] @ powers
    sines = np.array([np.sin(np.pi * phase), np.sin(2 * np.pi * phase)])
    sine_ends, ends = (np.array(histories(x, dt))[..., -1] for x in (sines, acc))
    return acc - linalg.solve(sine_ends, ends) @ sines


class Factored:
    """A record as a function of one factor on each coefficient of its `bands` coarsest bands."""

    def __init__(self, acc, dt, depth, bands, wavelet="db12", corrected=True):
        self.acc, self.dt, self.wavelet, self.corrected = acc, dt, wavelet, corrected
        with warnings.catch_warnings(action="ignore"):  # deep levels all feel the record's ends
            parts = pywt.wavedec(acc.copy(), wavelet, mode="zero", level=depth)
        self.coefficients, self.splits = np.concatenate(parts), np.cumsum([*map(len, parts)])
        self.size = self.splits[bands - 1]

    def __call__(self, factors):
        """Return the record. The seed is taken to be at rest, so only the change is corrected."""
        change = np.zeros_like(self.coefficients)
        change[: self.size] = (factors - 1) * self.coefficients[: self.size]
        parts = np.split(change, self.splits[:-1])
        added = pywt.waverec(parts, self.wavelet, mode="zero")[: self.acc.size]
        return self.acc + (correct_baseline(added, self.dt) if self.corrected else added)


def jacobian(function, factors, step, columns=None):
    """Return forward differences by brute force: one whole evaluation for each column."""
    base = function(factors)
    differences = []
    for column in range(factors.size) if columns is None else columns:
        stepped = factors.copy()
        stepped[column] += step
        differences.append((function(stepped) - base) / step)
    return np.transpose(differences)


def paper_match(record, periods, target, damping=0.05, relative=True, iterations=40, step=1e-6):
    """Return the acceleration that the paper's method makes of the Factored `record`."""

    def residuals(factors):
        psa = spectrum(record(factors), record.dt, periods, damping)
        return (psa - target) / psa if relative else psa - target

    def stop_at_limit(intermediate_result):
        if intermediate_result.nit >= iterations:
            raise StopIteration

    solution = optimize.least_squares(
        lambda change: residuals(1 + change),
        np.zeros(record.size),
        lambda change: jacobian(residuals, 1 + change, step),
        method="trf",
        tr_solver="exact",
        callback=stop_at_limit,
    )
    return record(1 + solution.x)
