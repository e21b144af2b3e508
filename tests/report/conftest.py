"""Results of each kind, on generated records, and their pages."""

import numpy as np
import pytest

import wavematch as wm
from wavematch.report.api import report_html

HOSTILE = (
    '_$\\frac{$ 地震 </title><script>document.title=1</script><img src="x"> {{ 7*7 }}\x00\ud800'
)


def motion(seed, name="", samples=2100):
    rng = np.random.default_rng(seed)
    time = np.arange(samples) * 0.01
    noise = np.convolve(rng.normal(size=samples), np.hanning(7), "same")
    acc = 0.01 * noise * time**2 * np.exp(-time / 2)
    made = wm.Record(acc, 0.01, units="g", name=name, station=name, event=name)
    return wm.correct_baseline(made)


def spectrum(damping=0.05, name="EC8"):
    code = wm.design_spectrum("eurocode8", ag=0.3, ground="C", damping=damping)
    return wm.Target(code.periods, code.psa, damping, units="m/s2", name=name)


@pytest.fixture(scope="session")
def hostile():
    return HOSTILE


@pytest.fixture(scope="session")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suites")
    for number in range(3):
        wm.write_record(motion(number), folder / "seeds" / f"quake{number}x.AT2")
    quick = {"period_range": (0.1, 2), "threads": 1}
    rough = quick | {"max_iterations": 2}
    nuclear = wm.design_spectrum("rg160", pga=0.3)
    return {
        "one": wm.match(motion(0, "quake"), spectrum(), **quick),
        "dampings": wm.match(motion(0), spectrum([0.05, 0.2]), **rough | {"period_range": (0, 2)}),
        "scale": wm.match(motion(0), spectrum(), method="scale", **quick),
        "hostile": [
            wm.match_pair(
                motion(1, HOSTILE), motion(2, "W" * 300, 1900), spectrum(name=HOSTILE), **rough
            ),
            wm.match(motion(3, "up"), spectrum(), **rough),
        ],
        "check": wm.check(
            [(motion(1, HOSTILE), motion(2), motion(3))],
            nuclear,
            code="srp371",
            vertical_target=nuclear,
            threads=1,
        ),
        "suite": wm.match_suite(
            folder / "seeds",
            spectrum(),
            out=folder / "coded",
            code="eurocode8",
            structure_periods=0.8,
            mode="mean",
            max_iterations=4,
            threads=1,
        ),
        "uncoded": wm.match_suite(
            folder / "seeds", spectrum([0.05, 0.1]), out=folder / "plain", margin=1.2, **rough
        ),
    }


@pytest.fixture(scope="session")
def pages(results):
    return {name: report_html(result).decode() for name, result in results.items()}
