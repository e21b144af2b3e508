import json
import sys
from importlib.util import find_spec

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wavematch as wm
from wavematch import conditional_spectrum
from wavematch.selection.conditional import correlation
from wavematch.units import G

needs_pygmm = pytest.mark.skipif(find_spec("pygmm") is None, reason="pygmm is not installed")
SCENARIO = {"magnitude": 7, "rjb": 15, "vs30": 400, "mechanism": "strike-slip"}
FLAT = wm.Target([0, 0.01, 1, 2, 10, 20], [0.5] * 6, units="g", scatter=0.6)


@pytest.mark.parametrize(
    ("one", "two", "rho"),
    [
        *[(0.02, 0.08, 0.91439), (0.05, 0.15, 0.91530), (0.05, 1, 0.41572)],
        *[(0.2, 1, 0.44443), (1, 2, 0.74902), (0.1, 10, 0.00438)],
    ],
)
def test_the_correlation_is_baker_and_jayarams(one, two, rho):
    assert correlation(np.array([one]), two) == pytest.approx(rho, abs=6e-6)
    assert correlation(np.array([two]), one) == pytest.approx(rho, abs=6e-6)


@given(st.floats(0.01, 10), st.floats(0.1, 2))
def test_the_spectrum_passes_through_the_given_value_with_no_scatter(period, psa):
    target = conditional_spectrum(model=FLAT, period=period, psa=psa)
    assert target.psa_at(period) == pytest.approx(psa * G)
    assert target.scatter_at(period) == pytest.approx(0, abs=1e-7)
    assert target.scatter.max() <= 0.6
    assert target.periods[[0, -1]] == pytest.approx([0.01, 10], rel=2e-5)


def test_the_closed_form_holds_at_another_period():
    target = conditional_spectrum(model=FLAT, period=1, epsilon=2)
    assert target.psa_at(2) / G == pytest.approx(0.5 * np.exp(0.74902 * 2 * 0.6), rel=1e-5)
    assert target.scatter_at(2) == pytest.approx(0.6 * np.sqrt(1 - 0.74902**2), rel=1e-5)


def test_the_published_cases_are_reproduced(data):
    oracle = json.loads((data / "oracles/selection/baker_jayaram_2008.json").read_text())
    periods, psa, scatter = (oracle["model"][key] for key in ("periods", "psas", "ln_stds"))
    model = wm.Target(periods, psa, units="g", scatter=scatter)
    assert len(oracle["cases_cms"]) == 3
    for case in oracle["cases_cms"]:
        target = conditional_spectrum(model=model, period=case["period_cond"], psa=case["psa_cond"])
        assert target.psa_at(periods) / G == pytest.approx(case["psas_cms"], abs=2e-4)
        assert target.scatter_at(periods) == pytest.approx(case["ln_stds_cms"], abs=1e-4)


@needs_pygmm
def test_a_scenario_gives_the_reference_target(data):
    table = np.loadtxt(data / "targets/conditional_1s.csv", delimiter=",", skiprows=1)
    target = conditional_spectrum(period=1, epsilon=1, **SCENARIO)
    assert target.psa_at(table[:, 0]) / G == pytest.approx(table[:, 1], abs=1e-5)
    assert target.scatter_at(table[:, 0]) == pytest.approx(table[:, 2], abs=1e-4)


@needs_pygmm
@pytest.mark.parametrize("model", ["ask14", "cb14", "cy14", "i14"])
def test_the_models_of_one_data_set_roughly_agree(model):
    scenario = SCENARIO | {"vs30": 600, "period": 0.8, "epsilon": 1}
    reference = conditional_spectrum(**scenario)
    scenario |= {"rrup": 15, "rx": 15, "dip": 90}
    if model == "i14":
        scenario = {key: scenario[key] for key in scenario.keys() - {"rjb", "rx", "dip"}}
    periods = [0.01, 0.2, 1, 3]
    target = conditional_spectrum(model=model, **scenario)
    assert target.psa_at(periods) == pytest.approx(reference.psa_at(periods), rel=0.3)
    assert target.scatter_at(periods) == pytest.approx(reference.scatter_at(periods), abs=0.15)


@needs_pygmm
@pytest.mark.parametrize("model", ["ask14", "cb14", "cy14"])
def test_the_hanging_wall_shakes_more_than_the_footwall(model):
    scenario = {
        "magnitude": 7,
        "vs30": 500,
        "mechanism": "reverse",
        "dip": 45,
        "rrup": 8,
        "ztor": 1,
    }
    above, below = (
        conditional_spectrum(model=model, period=0.2, epsilon=0, rjb=rjb, rx=rx, **scenario)
        for rjb, rx in ((0, 10), (7.9, -7.9))
    )
    assert above.psa_at(0.2) > 1.3 * below.psa_at(0.2)


@needs_pygmm
def test_a_scenario_beyond_the_model_warns():
    with pytest.warns(UserWarning, match="vs30 is 100 m/s, but BSSA14 holds only as far as 150"):
        conditional_spectrum(period=1, epsilon=1, **SCENARIO | {"vs30": 100})


@needs_pygmm
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"period": 11}, "0.01 to 10 s"),
        ({"psa": 0.4}, "either epsilon or psa"),
        ({"epsilon": None, "psa": 9.5}, "standard deviations from"),
        ({"rjb": None}, "Give rjb"),
        ({"rjb": 15000}, "0 to 1000 km"),
        ({"mechanism": "thrust"}, "Unknown BSSA14 mechanism"),
        ({"mechanism": None}, "needs a mechanism"),
        ({"region": "mars"}, "Unknown BSSA14 region"),
        ({"model": "ask14", "rrup": 10, "dip": 90}, "rjb is larger"),
        ({"model": "ask14", "rrup": 20, "dip": 45}, "needs rx"),
        ({"model": "bssa"}, "Did you mean 'bssa14'"),
        ({"model": FLAT}, "magnitude has no use"),
    ],
)
def test_a_bad_scenario_is_refused_with_the_cause(change, cause):
    with pytest.raises(wm.WavematchError, match=cause):
        conditional_spectrum(**{"period": 1, "epsilon": 1} | SCENARIO | change)


def test_pygmm_is_needed_only_for_its_models(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygmm", None)
    assert conditional_spectrum(model=FLAT, period=1, epsilon=0).psa == pytest.approx(0.5 * G)
    with pytest.raises(wm.WavematchError, match=r"pip install pygmm"):
        conditional_spectrum(period=1, epsilon=1, **SCENARIO)
