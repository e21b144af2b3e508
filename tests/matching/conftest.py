import numpy as np
import pytest

import wavematch as wm


@pytest.fixture(scope="session")
def seed():
    return wm.synthetic_record(seed=4, duration=25, dt=0.01)


@pytest.fixture(scope="session")
def target():
    """A table of 20 rows from T = 0, in the shape of a design spectrum."""
    periods = np.r_[0, np.geomspace(0.03, 8, 19)]
    falling = 0.45 / np.maximum(periods, 0.01) * np.minimum(1, 2.5 / np.maximum(periods, 0.01))
    psa = np.minimum(np.minimum(0.36 + 3.6 * periods, 0.9), falling)
    return wm.Target(periods, psa, units="g")


@pytest.fixture(scope="session")
def result(seed, target):
    return wm.match(seed, target, period_range=(0.05, 4))
