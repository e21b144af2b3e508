"""Yielding oscillators and the sliding block, against closed forms and OpenSeesPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import wavematch as wm
from wavematch.measures.inelastic import inelastic_spectrum, sliding_displacement

G = 9.80665
QUAKE = wm.trim(wm.synthetic_record(), end=12)
PERIODS = [1.5, 0.15, 0.6]


@pytest.mark.parametrize(("strength", "units"), [(100, "g"), (1e5, "cm/s2")])
def test_what_never_yields_is_the_elastic_spectrum(strength, units):
    found = inelastic_spectrum(QUAKE, PERIODS, 0.02, strength=strength, units=units)
    elastic = wm.response_spectrum(QUAKE, PERIODS, 0.02)
    assert_allclose(found.sd, elastic.sd, rtol=1e-3)
    assert_allclose(found.ductility, elastic.psa / (100 * G if units == "g" else 1e3), rtol=1e-3)


@given(st.floats(0.55, 0.9), st.floats(0.2, 2))
def test_a_sudden_steady_push_gives_the_ductility_of_the_energy_balance(load, period):
    push = wm.Record(np.full(2001, load), period / 200, units="g")
    found = inelastic_spectrum(push, period, 0, strength=1, units="g")
    assert found.ductility[0] == pytest.approx(1 / (2 * (1 - load)), rel=2e-3)


@pytest.mark.parametrize("hardening", [0, 0.1, 1])
def test_an_impulse_is_spent_on_the_backbone_after_the_record(hardening):
    speed, strength, omega = 1.0, 2.0, 2 * np.pi
    impulse = wm.Record([0, speed / 1e-3, 0], 1e-3, units="m/s2")
    found = inelastic_spectrum(impulse, 1, 0, strength=strength, units="m/s2", hardening=hardening)
    start = strength / omega**2
    past = found.sd[0] - start
    work = strength * (start / 2 + past) + hardening * omega**2 * past**2 / 2
    assert work == pytest.approx(speed**2 / 2, rel=1e-3)


def run_opensees(material, dashpot, step):
    """The displacements of a unit mass on a material and a dashpot."""
    try:
        import openseespy.opensees as ops
    except (ImportError, RuntimeError):
        pytest.skip("openseespy is not installed, or does not load")
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    ops.node(2, 0.0, "-mass", 1.0)
    ops.fix(1, 1)
    ops.uniaxialMaterial(material[0], 1, *material[1:])
    ops.uniaxialMaterial("Elastic", 2, 0.0, dashpot)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, 2, "-dir", 1, 1)
    ops.timeSeries("Path", 1, "-dt", QUAKE.dt, "-values", *QUAKE.acc.tolist())
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-12, 50)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    history = []
    for _ in range(round((QUAKE.duration + 3) / step)):
        assert ops.analyze(1, step) == 0
        history.append(ops.nodeDisp(2, 1))
    ops.wipe()
    return np.array(history)


@pytest.mark.parametrize(("reduction", "hardening"), [(2, 0.0), (6, 0.05)])
def test_the_peaks_are_those_of_opensees(reduction, hardening):
    strengths = wm.response_spectrum(QUAKE, PERIODS).psa / reduction
    found = inelastic_spectrum(
        QUAKE, PERIODS, strength=strengths, units="m/s2", hardening=hardening
    )
    for period, strength, peak in zip(PERIODS, strengths, found.sd, strict=True):
        omega = 2 * np.pi / period
        steel = "Steel01", float(strength), omega**2, hardening
        assert peak == pytest.approx(np.abs(run_opensees(steel, 0.1 * omega, 1e-3)).max(), rel=5e-3)
    assert found.ductility.min() > 1.3


@pytest.mark.parametrize(("polarity", "sign"), [("positive", -1), ("negative", 1)])
def test_the_slip_is_that_of_a_stiff_spring_that_yields_one_way_in_opensees(polarity, sign):
    threshold, omega = 0.2 * wm.pga(QUAKE), 2 * np.pi / 0.004
    limits = [threshold / omega**2, -1e3] if sign > 0 else [1e3, -threshold / omega**2]
    history = run_opensees(("ElasticPP", omega**2, *limits), 0.0, 2e-4)
    slip = sliding_displacement(QUAKE, threshold, units="m/s2", polarity=polarity)
    assert slip == pytest.approx(sign * history[-1], rel=0.02)


@given(st.floats(0.05, 0.95))
def test_a_rectangular_pulse_slides_as_newmark_found(share):
    pulse = wm.Record(np.full(5001, 0.5), 1e-4, units="g")
    speed, threshold = 0.5 * G * 0.5, share * 0.5
    wanted = speed**2 / (2 * G * threshold) * (1 - share)
    slips = {
        polarity: sliding_displacement(pulse, threshold, units="g", polarity=polarity)
        for polarity in ("positive", "negative", "mean", "max")
    }
    assert list(slips.values()) == pytest.approx([wanted, 0, wanted / 2, wanted], rel=1e-3)
    assert sliding_displacement(pulse, 100 * G * threshold, units="cm/s2") == pytest.approx(
        slips["max"]
    )


@given(st.floats(0.01, 100))
def test_both_scale_with_the_record_and_the_strength(factor):
    scaled = wm.Record(factor * QUAKE.acc, QUAKE.dt, units="m/s2")
    one, two = (
        [
            *inelastic_spectrum(record, PERIODS, strength=0.05 * size, units="g").sd / size,
            sliding_displacement(record, 0.05 * size, units="g") / size,
        ]
        for record, size in ((QUAKE, 1), (scaled, factor))
    )
    assert_allclose(one, two, rtol=1e-8)


def test_threads_and_the_order_of_periods_change_nothing():
    periods, strengths = np.geomspace(0.1, 3, 40), np.linspace(0.2, 0.02, 40)
    one = inelastic_spectrum(QUAKE, periods, strength=strengths, units="g", threads=1)
    two = inelastic_spectrum(QUAKE, periods[::-1], strength=strengths[::-1], units="g", threads=2)
    assert_array_equal(one.sd, two.sd[::-1])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"periods": [0, 1]}, "One period is 0 s"),
        ({"strength": [1, 2]}, "one for each of the 3 periods"),
        ({"strength": 0}, "must be positive"),
        ({"units": "cm/s"}, "acceleration"),
        ({"damping": 5}, "give 0.05"),
        ({"damping": [0.05, 0.1]}, "one ratio"),
        ({"hardening": 3}, "share of the elastic stiffness"),
        ({"record": QUAKE.acc}, "must be a wavematch.Record"),
    ],
)
def test_an_impossible_oscillator_is_refused(change, words):
    given = {"record": QUAKE, "periods": PERIODS, "strength": 0.1, "units": "g"}
    with pytest.raises(wm.WavematchError, match=words):
        inelastic_spectrum(**given | change)


def test_an_impossible_block_is_refused():
    with pytest.raises(wm.WavematchError, match="must be positive"):
        sliding_displacement(QUAKE, -0.1, units="g")
    with pytest.raises(wm.WavematchError, match="Unknown polarity"):
        sliding_displacement(QUAKE, 0.1, units="g", polarity="both")
