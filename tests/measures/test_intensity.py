import numpy as np
import pytest

import wavematch as wm

TIME = np.arange(10_001) * 0.001
COSINE = wm.Record(3 * np.cos(2 * np.pi * TIME), 0.001, units="m/s2")


@pytest.mark.parametrize(
    ("measure", "expected"),
    [
        (wm.pga, 3),
        (wm.pgv, 3 / (2 * np.pi)),
        (wm.pgd, 6 / (2 * np.pi) ** 2),
        (wm.arias_intensity, np.pi / (2 * 9.80665) * 9 * 10 / 2),
        (wm.cav, 3 * 10 * 2 / np.pi),
        (wm.significant_duration, 9),
    ],
)
def test_measures_of_a_cosine(measure, expected):
    assert measure(COSINE) == pytest.approx(expected, rel=1e-4)


def test_the_build_up_of_a_cosine():
    expected = (TIME + np.sin(4 * np.pi * TIME) / (4 * np.pi)) / 10
    assert wm.husid(COSINE) == pytest.approx(expected, abs=1e-6)


def test_the_fourier_amplitude_of_a_cosine_is_half_its_size_times_its_duration():
    frequencies, amplitude = wm.fourier_amplitude(COSINE)
    assert frequencies[amplitude.argmax()] == pytest.approx(1, rel=1e-3)
    assert amplitude.max() == pytest.approx(15, rel=1e-3)


def test_silence_around_the_motion_adds_no_duration():
    record = wm.Record(np.r_[np.zeros(500), np.ones(1000), np.zeros(500)], 0.01, units="g")
    assert wm.significant_duration(record, start=0, end=1) == pytest.approx(10, abs=0.011)


def test_shares_given_in_percent_are_refused():
    with pytest.raises(wm.WavematchError, match="start < end <= 1"):
        wm.significant_duration(COSINE, start=5, end=95)


def test_measures_agree_with_peers_metadata_for_el_centro(data):
    # PEER lists the pair's figures to one decimal; this is its stronger component.
    record = wm.read_record(data / "records/RSN6_IMPVALL.I_I-ELC180.AT2")
    assert wm.arias_intensity(record) == pytest.approx(1.6, abs=0.05)
    assert wm.significant_duration(record) == pytest.approx(24.2, abs=0.1)
