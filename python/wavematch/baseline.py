"""Baseline corrections, which make a record end at rest."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .errors import WavematchError
from .record import Record, derive, integrate, integrate_transposed, require_motion
from .threads import single_threaded_blas
from .validation import Array, instance_of

# A cubic in acceleration: the displacement's trend has the powers 2 to 5.
_TREND_TERMS = 4
NOTABLE_DRIFT = 0.01
# Of its peak. What is left of a ramp is the rounding of its file, which may have only five digits.
_LEAST_LEFT = 1e-4
FEWEST_SAMPLES = 8


@dataclass(frozen=True, eq=False)
class Correction:
    """A linear correction: take `functionals @ acc` times `shapes` off the acceleration."""

    shapes: Array
    functionals: Array

    def __call__(self, acc: Array) -> Array:
        return acc - (self.functionals @ acc) @ self.shapes

    def then(self, other: Correction) -> Correction:
        """Return the one correction that does this one first, and `other` after it."""
        later = other.functionals - (other.functionals @ self.shapes.T) @ self.functionals
        return Correction(
            np.vstack([self.shapes, other.shapes]), np.vstack([self.functionals, later])
        )


def end_functionals(samples: int) -> Array:
    """Return the two rows that read the final velocity and displacement, for a time step of 1."""
    functionals = np.ones((2, samples))
    functionals[1] = np.arange(samples - 1, -1, -1)
    functionals[:, 0] = 0.5, (samples - 1.5) / 2
    functionals[:, -1] = 0.5, 0.25
    return functionals


def two_sines(samples: int) -> Correction:
    """Return the half sine and full sine that zero the final velocity and displacement."""
    shapes, half = np.empty((2, samples)), (samples + 1) // 2
    shapes[:, :half] = np.sin(np.outer([np.pi, 2 * np.pi], np.arange(half) / (samples - 1)))
    shapes[:, : -half - 1 : -1] = shapes[:, :half] * [[1], [-1]]
    ends = end_functionals(samples)
    return Correction(shapes, np.linalg.inv(ends @ shapes.T) @ ends)


def _polynomials(samples: int, terms: int) -> tuple[Array, Array]:
    """Return polynomial accelerations as rows, and their displacements for a time step of 1."""
    columns = np.polynomial.legendre.legvander(np.linspace(-1, 1, samples), terms - 1)
    shapes = np.ascontiguousarray(columns.T, dtype=np.float64)
    return shapes, integrate(integrate(shapes, 1), 1)


def _fit_functionals(displacements: Array) -> Array:
    """Return the rows that read, from an acceleration, the best fit to its displacement."""
    fit = np.linalg.pinv(displacements.T).astype(np.float64)
    return integrate_transposed(integrate_transposed(fit))


def paper_correction(samples: int) -> Correction:
    """Return the paper's two corrections: the displacement's polynomial trend, then two sines."""
    shapes, displacements = _polynomials(samples, _TREND_TERMS)
    return Correction(shapes, _fit_functionals(displacements)).then(two_sines(samples))


def _least_displacement(samples: int) -> Correction:
    """Return the polynomial that ends a record at rest and leaves it the least displacement.

    Where a record is still moving at its end, the paper's sines stop it with a swell of
    displacement that can be many times its own. One fit to both aims does not.
    """
    shapes, displacements = _polynomials(samples, _TREND_TERMS + 2)
    ends = end_functionals(samples) / np.array([[samples], [samples**2]])
    at_ends = ends @ shapes.T
    to_rest = Correction(shapes, np.linalg.pinv(at_ends) @ ends)
    neutral = np.linalg.svd(at_ends)[2][2:]  # mixtures that leave the ends as they are
    return to_rest.then(Correction(neutral @ shapes, _fit_functionals(neutral @ displacements)))


def end_drift(record: Record) -> float:
    """Return the final velocity or displacement, whichever is larger, as a share of its peak."""
    return max(
        float(abs(history[-1]) / np.abs(history).max()) if history[-1] else 0.0
        for history in (record.vel, record.disp)
    )


def require_length(record: Record) -> None:
    """Refuse a record that has too few samples to correct."""
    if record.acc.size < FEWEST_SAMPLES:
        raise WavematchError(
            f"The record has {record.acc.size} samples, and needs at least {FEWEST_SAMPLES}."
        )


def correct_baseline(record: Record) -> Record:
    """Remove the drift from a record's velocity and displacement.

    Of all the polynomials that bring the record to rest, the one that leaves the least
    displacement is taken off the acceleration. A real permanent offset is removed too.

    Parameters
    ----------
    record : Record
        The ground motion.

    Returns
    -------
    Record
        A record whose velocity and displacement end at zero.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> drifting = wm.Record(record.acc + 0.01, record.dt, units="m/s2")
    >>> round(wm.pgd(drifting), 1)
    4.5
    >>> wm.pgd(wm.correct_baseline(drifting)) < 0.1
    True
    """
    require_length(instance_of("record", record, Record))
    with single_threaded_blas():
        return derive(record, _least_displacement(record.acc.size)(record.acc))


def without_drift(record: Record) -> Record:
    """Return `correct_baseline(record)`, or refuse a record that is nothing but drift."""
    corrected = correct_baseline(record)
    if np.abs(corrected.acc).max() < _LEAST_LEFT * np.abs(record.acc).max():
        name = f" {record.name!r}" if record.name else ""
        raise WavematchError(
            f"The record{name} is only drift, such as a constant or a ramp: nothing is left once "
            "that is corrected."
        )
    return corrected


def require_shaking(record: Record) -> None:
    """Refuse a record that is dead: all zeros, a constant, a ramp or the like."""
    require_motion(record)
    if end_drift(record) >= NOTABLE_DRIFT:
        without_drift(record)


def restore_rest(record: Record, disp: Array, first: int) -> Record:
    """Return `record` ending at rest, with a displacement as near as can be to `disp`, in m.

    A polynomial is taken off the samples that `disp` stands for, from the one at `first` on.
    """
    samples, span = record.acc.size, slice(first, first + disp.size)
    shapes = np.zeros((_TREND_TERMS + 2, samples))
    with single_threaded_blas():
        shapes[:, span] = _polynomials(disp.size, len(shapes))[0]
        displacements = integrate(integrate(shapes, record.dt), record.dt)[:, span]
        ends = end_functionals(samples) / np.array([[samples], [samples**2]])
        at_ends = ends @ shapes.T
        to_rest = np.linalg.pinv(at_ends) @ ends @ record.acc
        neutral = np.linalg.svd(at_ends)[2][2:]
        error = record.disp[span] - to_rest @ displacements - disp
        mixture = np.linalg.lstsq((neutral @ displacements).T, error, rcond=None)[0]
        return derive(record, record.acc - (to_rest + mixture @ neutral) @ shapes)
