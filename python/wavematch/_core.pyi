from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

def instruction_sets() -> list[str]: ...
def has_openmp() -> bool: ...
def team_size(jobs: int, threads: int) -> int: ...

class Response:
    pseudo_acceleration: ClassVar[Response]
    relative_velocity: ClassVar[Response]
    absolute_acceleration: ClassVar[Response]

class Peaks:
    @property
    def oscillator(self) -> NDArray[np.intp]: ...
    @property
    def time(self) -> NDArray[np.float64]: ...
    @property
    def value(self) -> NDArray[np.float64]: ...
    @property
    def weights(self) -> NDArray[np.float64]: ...

class RotatedSpectrum:
    @property
    def value(self) -> NDArray[np.float64]: ...
    @property
    def support(self) -> Peaks: ...

class OscillatorBank:
    def __init__(
        self,
        periods: NDArray[np.float64],
        dampings: NDArray[np.float64],
        dt: float,
        response: Response = ...,
        instruction_set: str = "",
    ) -> None: ...
    def spectrum(self, acc: NDArray[np.float64], threads: int = 0) -> NDArray[np.float64]: ...
    def peaks(
        self,
        record: NDArray[np.float64],
        floors: NDArray[np.float64],
        share: float,
        most: int,
        threads: int = 0,
    ) -> Peaks: ...

def rotd(
    bank: OscillatorBank,
    pair: NDArray[np.float64],
    percentile: float,
    ranks: int = 0,
    threads: int = 0,
) -> RotatedSpectrum: ...

class WaveletBasis:
    def __init__(
        self,
        low: NDArray[np.float64],
        high: NDArray[np.float64],
        samples: int,
        depth: int,
        bands: int,
    ) -> None: ...
    def gradients(
        self, by_sample: NDArray[np.float64], instruction_set: str = ""
    ) -> NDArray[np.float64]: ...

class WaveletResponses:
    def __init__(self, bank: OscillatorBank, basis: WaveletBasis, threads: int = 0) -> None: ...

class TiledMatrix:
    def times(self, x: NDArray[np.float64]) -> NDArray[np.float64]: ...
    def transpose_times(self, y: NDArray[np.float64]) -> NDArray[np.float64]: ...
    def gram(self, threads: int = 0) -> NDArray[np.float32]: ...

def finite_difference_jacobian(
    responses: WaveletResponses,
    acc: NDArray[np.float64],
    scales: NDArray[np.float64],
    step: float,
    shapes: NDArray[np.float64],
    amounts: NDArray[np.float64],
    threads: int = 0,
) -> NDArray[np.float64]: ...
def peak_jacobian(
    responses: WaveletResponses,
    row: NDArray[np.intp],
    oscillator: NDArray[np.intp],
    time: NDArray[np.float64],
    weight: NDArray[np.float64],
    rows: int,
    scales: NDArray[np.float64],
    dense: NDArray[np.float64],
    drop: float,
    threads: int = 0,
) -> TiledMatrix: ...
def pulse_candidates(
    velocity: NDArray[np.float64], dt: float
) -> list[tuple[int, int, float, NDArray[np.float64], NDArray[np.float64], float, bool]]: ...
def pulse_atoms(
    scale: float, times: NDArray[np.float64], coefficients: NDArray[np.float64], samples: int
) -> NDArray[np.float64]: ...
