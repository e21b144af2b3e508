from typing import Any, ClassVar, Final

import numpy as np
from numpy.typing import NDArray

from .validation import Array

def instruction_sets() -> list[str]: ...
def team_size(jobs: int, threads: int) -> int: ...

class Response:
    pseudo_acceleration: ClassVar[Response]
    relative_velocity: ClassVar[Response]
    absolute_acceleration: ClassVar[Response]

class Peaks:
    oscillator: Final[NDArray[np.intp]]
    time: Final[Array]
    value: Final[Array]
    weights: Final[Array]

class RotatedSpectrum:
    value: Final[Array]
    support: Final[Peaks]

class OscillatorBank:
    def __init__(
        self,
        periods: Array,
        dampings: Array,
        dt: float,
        response: Response = ...,
        instruction_set: str = "",
        quick: bool = False,
    ) -> None: ...
    def spectrum(self, acc: Array, threads: int = 0) -> Array: ...
    def peaks(
        self,
        record: Array,
        cutoffs: Array,
        share: float,
        most: int,
        threads: int = 0,
    ) -> Peaks: ...

def rotd(
    bank: OscillatorBank,
    pair: Array,
    percentile: float,
    ranks: int = 0,
    threads: int = 0,
) -> RotatedSpectrum: ...

class BatchBank:
    largest: ClassVar[float]
    def __init__(
        self, periods: Array, dampings: Array, dt: float, instruction_set: str = ""
    ) -> None: ...
    def psa(self, acc: NDArray[np.floating[Any]], threads: int = 0) -> Array: ...
    def rotd(
        self,
        h1: NDArray[np.floating[Any]],
        h2: NDArray[np.floating[Any]],
        percentile: float,
        threads: int = 0,
    ) -> Array: ...
    def gradient(
        self, acc: NDArray[np.floating[Any]], weights: Array, threads: int = 0
    ) -> Array: ...

class WaveletBasis:
    def __init__(
        self,
        low: Array,
        high: Array,
        samples: int,
        depth: int,
        bands: int,
    ) -> None: ...
    def gradients(self, by_sample: Array, instruction_set: str = "") -> Array: ...

class WaveletResponses:
    def __init__(self, bank: OscillatorBank, basis: WaveletBasis, threads: int = 0) -> None: ...

class TiledMatrix:
    def times(self, x: Array) -> Array: ...
    def transpose_times(self, y: Array) -> Array: ...
    def gram(self, threads: int = 0) -> NDArray[np.float32]: ...

def finite_difference_jacobian(
    responses: WaveletResponses,
    acc: Array,
    scales: Array,
    step: float,
    shapes: Array,
    amounts: Array,
    threads: int = 0,
) -> Array: ...
def peak_jacobian(
    responses: WaveletResponses,
    row: NDArray[np.intp],
    oscillator: NDArray[np.intp],
    time: Array,
    weight: Array,
    rows: int,
    scales: Array,
    dense: Array,
    drop: float,
    threads: int = 0,
) -> TiledMatrix: ...

class BilinearOscillators:
    def __init__(
        self, periods: Array, strengths: Array, damping: float, hardening: float
    ) -> None: ...

def inelastic_peaks(
    oscillators: BilinearOscillators,
    acc: Array,
    dt: float,
    threads: int = 0,
    instruction_set: str = "",
) -> Array: ...
def log_inelastic_peaks(
    oscillators: BilinearOscillators, group: int, acc: Array, dt: float, instruction_set: str = ""
) -> tuple[Array, Array]: ...
def sliding(acc: Array, dt: float, threshold: float) -> tuple[float, Array]: ...
def pulse_candidates(
    velocity: Array, dt: float
) -> list[tuple[int, int, float, Array, Array, float, bool]]: ...
def pulse_atoms(scale: float, times: Array, coefficients: Array, samples: int) -> Array: ...
def changed_record(
    basis: WaveletBasis, change: Array, seed: Array, shapes: Array, functionals: Array
) -> Array: ...
def history_jacobian(
    basis: WaveletBasis,
    samples: NDArray[np.intp],
    orders: NDArray[np.intp],
    scales: Array,
    drop: float,
) -> TiledMatrix: ...

class RowRules:
    def __init__(
        self,
        margin: float,
        secondary_weight: float,
        reweight: bool,
        irls_threshold: float,
        irls_power: float,
        irls_memory: float,
        most_irls_weight: float,
    ) -> None: ...

class SpectrumRows:
    row_of_peak: Final[NDArray[np.intp]]
    residuals: Final[Array]
    slopes: Final[Array]
    def model_errors(
        self, multipliers: Array, after: Array, groups: Array, noise: float
    ) -> Array: ...

class SpectrumFit:
    def __init__(
        self, target: Array, weights: Array, fitted: int, always: NDArray[np.intp]
    ) -> None: ...
    def misfit(
        self, oscillator: NDArray[np.intp], value: Array
    ) -> tuple[Array, Array, Array, float]: ...
    def rows(
        self,
        oscillator: NDArray[np.intp],
        value: Array,
        rules: RowRules,
        stride: int,
        weight: float,
    ) -> SpectrumRows: ...

class Penalty:
    def __init__(
        self,
        basis: WaveletBasis,
        seed: Array,
        dt: float,
        weights: Array,
        local_scales: Array,
        growing: Array,
        squared_lags: Array,
        samples: NDArray[np.intp],
        orders: NDArray[np.intp],
        control_weights: Array,
        drop: float,
    ) -> None: ...
    rows: Final[int]
    def linearise(
        self,
        responses: WaveletResponses,
        change: Array,
        acc: Array,
        lm_weights: Array,
        share: float,
        rows: int,
        spectrum: SpectrumRows,
        peak: NDArray[np.intp],
        oscillator: NDArray[np.intp],
        time: Array,
        weight: Array,
        first_control: int,
        dense: list[tuple[int, Array]],
        drop: float,
        threads: int = 0,
    ) -> Linearisation: ...

class Linearisation:
    residuals: Final[Array]
    def stepped(self, multipliers: Array) -> Array: ...

def gram(components: list[Linearisation], threads: int = 0) -> NDArray[np.float32]: ...
def husid_excess(
    ends: NDArray[np.intp],
    shares: Array,
    allowed_gap: float,
    most_rows: int,
    apart: int,
    basis: WaveletBasis,
    acc: Array,
    coefficients: Array,
    weight: float,
) -> tuple[Array, Array]: ...
def number_rows(
    lines: list[str], start: int, stop: int, separator: str, decimal: str, margin: int, width: int
) -> tuple[bytes, bytes, int]: ...

class DamageModels:
    def __init__(
        self,
        basis: WaveletBasis,
        halvings: int,
        oscillators: BilinearOscillators,
        group: int,
        thresholds: Array,
        least_slides: Array,
    ) -> None: ...

def log_damage(
    models: DamageModels, basis: WaveletBasis, acc: Array, coefficients: Array, dt: float
) -> tuple[Array, Array]: ...
