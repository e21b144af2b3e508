import pickle

import numpy as np
import pytest

import wavematch as wm


@pytest.mark.parametrize(
    ("units", "size"),
    [
        ("g", 9.80665),
        ("m/s^2", 1),
        ("m s-2", 1),
        ("cm/s/s", 0.01),
        ("CM/SEC**2", 0.01),
        ("Gal", 0.01),
        ("mm/s²", 0.001),
        ("in/s2", 0.0254),
        ("feet/sec2", 0.3048),
    ],
)
def test_units_are_converted_to_si(units, size):
    assert wm.Record([1, -2], 0.01, units=units).acc == pytest.approx([size, -2 * size])


def test_velocity_and_displacement_of_a_constant_acceleration():
    record = wm.Record(np.full(101, 2.0), 0.1, units="m/s2")
    assert record.duration == pytest.approx(10)
    assert record.vel == pytest.approx(2 * record.time)
    assert record.disp == pytest.approx(record.time**2)


def test_a_record_is_immutable_also_after_pickling():
    given = np.array([1.0, 2.0, 3.0])
    original = wm.Record(given, 0.01, units="m/s2", station="S")
    given[0] = 9
    for record in (original, pickle.loads(pickle.dumps(original))):
        assert (record.acc.tolist(), record.station) == ([1, 2, 3], "S")
        with pytest.raises(AttributeError):
            record.dt = 1
        for history in (record.acc, record.vel, record.disp):
            with pytest.raises(ValueError, match="read-only"):
                history[0] = 1


@pytest.mark.parametrize(
    ("acc", "dt", "units", "cause"),
    [
        ([0, np.nan, 1], 0.01, "g", "NaN at index 1"),
        ([0, 1, np.inf], 0.01, "g", "infinite at index 2"),
        ([], 0.01, "g", "empty"),
        ([1], 0.01, "g", "2 to"),
        ([[1, 2], [3, 4]], 0.01, "g", "shape"),
        (["a", "b"], 0.01, "g", "real numbers"),
        ([1j, 2], 0.01, "g", "real numbers"),
        ([1, None], 0.01, "g", "NaN"),
        (np.ma.array([1, 2], mask=[0, 1]), 0.01, "g", "masked"),
        ([1e300, 0], 0.01, "g", "no ground motion"),
        ([0, 1], 0, "g", "dt must be positive"),
        ([0, 1], -0.01, "g", "dt must be positive"),
        ([0, 1], np.nan, "g", "dt must be a finite"),
        ([0, 1], 200, "g", "dt is 200"),
        ([0, 1], 0.01, "cm/s", "measures velocity"),
        ([0, 1], 0.01, None, "not known"),
    ],
)
def test_bad_records_are_refused_with_the_cause(acc, dt, units, cause):
    with pytest.raises(wm.WavematchError, match=cause):
        wm.Record(acc, dt, units=units)
