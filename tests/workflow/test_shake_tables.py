"""Motions for shake tables. Each verdict is worked out again from the saved files."""

import json
import re
import shutil

import numpy as np
import pytest

import wavematch as wm
from wavematch.cli.main import main
from workflow import laboratory as lab

ROOF = wm.design_spectrum("ac156", sds=2, z_h=1)
MILD = wm.design_spectrum("ac156", sds=1, z_h=0)
LIMITS = {"max_displacement": 0.125, "max_velocity": 1.3}
SIXTHS = 1.3 * 2 ** (np.arange(29) / 6)


def steady(seed, duration=32, dt=0.005):
    """Return noise that shakes evenly, between ramps of 3 s."""
    time = np.arange(round(duration / dt) + 1) * dt
    lines = np.fft.rfft(np.random.default_rng(seed).normal(size=time.size))
    noise = np.fft.irfft(lines / np.hypot(1, np.fft.rfftfreq(time.size, dt) / 6) ** 2, time.size)
    acc = noise / noise.std() * np.interp(time, [0, 3, duration - 3, duration], [0, 1, 1, 0])
    return wm.highpass(wm.Record(acc, dt, units="m/s2", name=f"noise{seed}"), 0.2)


def write_steady(folder, seeds=(1, 2, 3), **size):
    paths = [folder / f"noise_{name}.AT2" for name in ("H1", "H2", "UP")]
    for path, seed in zip(paths, seeds, strict=True):
        own = steady(seed, **size)
        wm.write_record(wm.Record(own.acc, own.dt, units="m/s2", channel=path.stem[-2:]), path)
    return paths


def failed(result):
    return {rule.name for rule in result.rules if not rule.passed}


def peaks(motion):
    return np.max([[np.abs(own).max() for own in lab.histories(*part)] for part in motion], axis=0)


def assert_ac156(folder, sds, rigid, flexible):
    (motion,) = lab.saved_motions(folder)
    frequencies = np.unique(np.r_[SIXTHS, np.geomspace(1.3, 33.3, 90)])
    levels = [(flexible, rigid)] * 2 + [(0.67 * sds, 0.27 * sds)]
    for (acc, dt), level in zip(motion, levels, strict=True):
        ratios = lab.spectrum(acc, dt, frequencies) / lab.ac156(frequencies, *level)
        assert 1 <= ratios.min() <= ratios.max() <= 1.3
        assert np.abs(acc).max() >= 0.9 * level[1]
        assert acc.size * dt == pytest.approx(30, abs=0.011)
        assert lab.bracketed(acc, dt) >= 20
        for history in acc, *lab.histories(acc, dt):
            assert np.abs(history[[0, -1]]).max() < 0.01 * np.abs(history).max()
    assert lab.correlation(motion) <= 0.3
    return motion


def assert_ieee693(folder, zpa, percent):
    (motion,) = lab.saved_motions(folder)
    frequencies = np.r_[1, 1.1 * 2 ** (np.arange(-3, 118, 3) / 24), 33]
    for (acc, dt), own in zip(motion, (zpa, zpa, 0.8 * zpa), strict=True):
        found = lab.spectrum(acc, dt, frequencies, percent / 100)
        ratios = found / lab.ieee693(frequencies, own, percent)
        assert 0.9 <= ratios.min() <= ratios.max() <= 1.1
        assert np.abs(acc).max() >= own
        assert lab.bracketed(acc, dt) >= 20
        assert lab.strong_part(acc) >= 0.3
    return motion


@pytest.mark.parametrize("seed", ["cwb/TCU049_cx921.txt", "bhrc/5526-1.V1"])
def test_a_real_seed_passes_ac156_at_the_roof(data, tmp_path, seed):
    path = data / "formats" / seed
    result = wm.match_suite(path, ROOF, code="ac156", out=tmp_path, threads=1, **LIMITS)
    assert result.passed
    velocity, displacement = peaks(assert_ac156(tmp_path, 2, 2.4, 3.2))
    assert velocity <= 1.3
    assert displacement <= 0.125
    assert re.search(r"its strongest 30 s.*high-passed at", repr(result))


def test_a_real_seed_passes_the_high_level_of_2018(data, tmp_path):
    words = "--code ieee693 --target ieee693:level=high,edition=2018 --frequencies 1 33"
    words += " --max-displacement 0.15 --threads 1 --no-report --out"
    seed = data / "formats/cwb/TCU049_cx921.txt"
    assert main(["suite", str(seed), *words.split(), str(tmp_path)]) == 0
    assert peaks(assert_ieee693(tmp_path, 1.0, 5))[1] <= 0.15
    assert wm.check(tmp_path, threads=1).passed


def test_rinaldi_fails_for_its_strong_motion(data, tmp_path):
    seeds = sorted(data.glob("records/Rinaldi*.AT2"))
    result = wm.match_suite(seeds, ROOF, code="ac156", out=tmp_path, threads=1, **LIMITS)
    assert not result.passed
    assert failed(result.check) == {"strong_motion"}
    assert "strong motion is too short" in repr(result).splitlines()[0]
    durations = [lab.bracketed(*part) for part in lab.saved_motions(tmp_path)[0]]
    stated = [rule.achieved for rule in result.check.rules if rule.name == "strong_motion"]
    assert stated == pytest.approx(durations)
    assert max(durations) < 15


@pytest.fixture(scope="module")
def mild(tmp_path_factory):
    folder = tmp_path_factory.mktemp("table")
    seeds = write_steady(folder, duration=36, dt=0.01)
    options = {"code": "ac156", "out": folder / "out", "max_displacement": 0.04, "threads": 1}
    return seeds, options, wm.match_suite(seeds, MILD, **options)


def measured(result, change=lambda acc: acc):
    records = [wm.read_record(own.path) for own in result.motions[0].records]
    return [[wm.Record(change(own.acc), own.dt, units="m/s2") for own in records]]


def test_a_seed_a_target_and_the_limits_are_enough(mild):
    *_, result = mild
    assert result.passed
    motion = assert_ac156(result.out, 1, 0.4, 1)
    assert peaks(motion)[1] <= 0.04
    assert set(result.motions[0].preparation) == {"trim_s", "highpass_hz", "dt_s"}
    first = result.check.test_spectra[0]
    np.testing.assert_allclose(first.frequencies_hz, np.r_[SIXTHS[:-1], 33.3])
    expected = lab.G * lab.spectrum(*motion[0], first.frequencies_hz)
    np.testing.assert_allclose(first.sa_m_s2, expected, rtol=3e-3)
    marked = {rule.name for rule in result.check.rules if rule.to_confirm}
    assert marked == {"length", "strong_motion"}
    assert "confirm them in the standard: length, strong motion" in repr(result).splitlines()[0]


def test_the_saved_suite_knows_its_limits(mild):
    *_, result = mild
    again = wm.check(result.out, threads=1)
    assert [(r.name, r.required, r.achieved) for r in again.rules] == [
        (r.name, r.required, r.achieved) for r in result.check.rules
    ]
    assert failed(wm.check(result.out, max_displacement=0.01)) == {"max_displacement"}


def test_it_resumes_only_with_the_same_preparation(mild, tmp_path):
    seeds, options, result = mild
    assert wm.match_suite(seeds, MILD, **options).motions[0].resumed
    shutil.copytree(result.out, tmp_path / "copy")
    other = wm.match_suite(seeds, MILD, **options | {"out": tmp_path / "copy"}, trim=(1, 31))
    assert not other.motions[0].resumed
    assert other.motions[0].preparation["trim_s"] == [1, 31]


def test_the_pages_speak_hertz(mild, tmp_path):
    *_, result = mild
    for name, shown in ("suite", result), ("check", result.check):
        wm.write_report(shown, tmp_path / f"{name}.html")
        page = (tmp_path / f"{name}.html").read_text("utf-8")
        for words in "from 1.3 to 33.3 Hz", "of 0.04)", "Frequency (Hz)", ">8.25<", "confirm them":
            assert words in page
        assert "At period" not in page


@pytest.mark.parametrize(
    ("change", "broken"),
    [
        (lambda acc: 1.2 * acc, set()),
        (lambda acc: 0.93 * acc, {"neighbours_below", "low_points_below", "high_points_below"}),
        (lambda acc: acc[:-400], {"length"}),
    ],
)
def test_a_measured_motion_is_judged(mild, change, broken):
    result = wm.check(measured(mild[2], change), MILD, code="ac156", threads=1)
    assert failed(result) - {"peak_acceleration"} == broken


def test_overtesting_is_advised_against(mild):
    result = wm.check(measured(mild[2], lambda acc: 1.4 * acc), MILD, code="ac156", threads=1)
    assert result.passed
    assert any("advises against" in text for text in result.warnings)


def test_a_delayed_copy_is_too_alike_and_a_shared_burst_passes_by_coherence(mild):
    h1, h2, up = measured(mild[2])[0]
    delayed = wm.Record(np.roll(h1.acc, 20), h1.dt, units="m/s2")
    result = wm.check([(h1, delayed, up)], MILD, code="ac156", threads=1)
    assert failed(result) == {"independence"}
    assert "too alike" in repr(result).splitlines()[0]
    # Coherence leaves out the first 5 s.
    burst = 8 * h1.acc.std() * np.sin(2 * np.pi * 5 * h1.time) * ((h1.time > 1) & (h1.time < 4))
    pair = [wm.Record(own.acc + burst, own.dt, units="m/s2") for own in (h1, h2)]
    assert lab.correlation([(own.acc, own.dt) for own in pair]) > 0.3
    rules = wm.check([pair], MILD, code="ac156", threads=1).rules
    (rule,) = (rule for rule in rules if rule.name == "independence")
    assert (rule.required, rule.passed) == (0.5, True)


def test_a_seed_whose_components_are_one_motion_fails_for_that(tmp_path):
    seeds = write_steady(tmp_path, (1, 1, 3), duration=30)
    result = wm.match_suite(seeds, MILD, code="ac156", out=tmp_path / "out", threads=1)
    assert failed(result.check) == {"independence"}
    assert "too alike" in repr(result).splitlines()[0]


def test_limits_that_are_too_tight_hold_and_the_verdict_says_where_to_start(tmp_path):
    options = {"code": "ac156", "max_displacement": 0.008, "threads": 1, "max_iterations": 20}
    seed = steady(4, duration=30)
    result = wm.match_suite([seed], MILD, out=tmp_path / "whole", highpass=1, **options)
    assert not result.passed
    start = float(re.search(r"is met from ([\d.]+) Hz", repr(result).splitlines()[0])[1])
    (((acc, dt),),) = lab.saved_motions(tmp_path / "whole")
    frequencies = np.geomspace(start, 33.3, 40)
    assert peaks([(acc, dt)])[1] <= 0.008
    assert (lab.spectrum(acc, dt, frequencies) >= lab.ac156(frequencies, 1, 0.4)).all()
    # A steady sine of this stroke could only just reach the spectrum at 1.75 Hz.
    assert 1.6 < start < 2.3
    span = {"frequency_range": (1.15 * start, 33.3), "highpass": 0.8 * start}
    assert wm.match_suite([seed], MILD, out=tmp_path / "raised", **span, **options).passed


def test_the_edition_of_2005_is_judged_at_two_percent(tmp_path, capsys):
    seeds = map(str, write_steady(tmp_path, duration=28))
    words = "--code ieee693 --target ieee693:level=moderate --threads 1 --json --out"
    assert main(["suite", *seeds, *words.split(), str(tmp_path / "out")]) == 0
    printed = capsys.readouterr()
    assert "no edition" in printed.err
    assert "no edition" in " ".join(json.loads(printed.out)["warnings"])
    motion = assert_ieee693(tmp_path / "out", 0.25, 2)
    assert wm.check(tmp_path / "out", threads=1).passed
    target = wm.design_spectrum("ieee693", level="moderate", edition=2005)
    for gain, broken in (1.3, set()), (1.5, {"highest_spectrum"}):
        table = [[wm.Record(gain * acc, dt, units="g") for acc, dt in motion]]
        assert failed(wm.check(table, target, code="ieee693", threads=1)) == broken


@pytest.mark.parametrize(
    ("code", "options", "words"),
    [
        ("ac156", {"frequency_range": (3.6, 33.3)}, "starts at 3.5 Hz or lower"),
        ("ac156", {"frequency_range": (1.3, 30)}, "ends at 33.3 Hz or higher"),
        ("ieee693", {"frequency_range": (1.2, 33)}, "starts at 1.1 Hz or lower"),
        ("ac156", {"frequency_range": (33, 1)}, "lowest and the highest frequency"),
        ("ac156", {"frequency_range": (1, 40), "period_range": (0.02, 1)}, "not both"),
        ("ac156", {"highpass": 1.5}, "Lower the corner"),
        ("ac156", {"mode": "scale"}, "Use the mode 'each'"),
        ("ac156", {"mode": "mean"}, "judges each record"),
        ("ac156", {"at_least": 1.4}, "as the code asks"),
        ("ac156", {"max_displacement": 125}, "is in m,"),
        ("ac156", {"trim": (5, 2)}, "start and the end"),
        ("ac156", {"trim": (5, 50)}, "noise1: start and end"),
    ],
)
def test_what_cannot_work_is_refused(tmp_path, code, options, words):
    with pytest.raises(wm.WavematchError, match=words):
        wm.match_suite([steady(1)], MILD, code=code, out=tmp_path, **options)
