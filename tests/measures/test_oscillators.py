"""Oscillators: its spectra, its gradient, and what it takes and refuses."""

import copy
import doctest
import os
import pickle
import subprocess
import sys
import textwrap
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
import wavematch as wm
from wavematch import _core
from wavematch.measures import oscillators

DT = 0.01
ACC = np.array([wm.synthetic_record(seed=seed, duration=6, dt=DT).acc for seed in range(19)])
# With fewer oscillators than a register has lanes, the lanes hold records.
FEW, MANY = np.array([0.4]), np.array([0.004, 0.02, 0.05, 0.11, 0.2, 0.4, 1, 2.5, 6, 20, 0])


@pytest.fixture(params=[FEW, MANY], ids=["few", "many"])
def bank(request):
    return wm.Oscillators(request.param, DT)


def record(acc):
    return wm.Record(acc, DT, units="m/s2")


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


def near(expected, rel):
    return pytest.approx(expected, rel=rel, abs=0)


def results(bank, acc, **options):
    return (
        bank.psa(acc, **options),
        bank.rotd(acc, np.asarray(acc)[..., ::-1], **options),
        bank.gradient(acc, np.arange(1, bank.periods.size + 1), **options),
    )


def assert_same_bits(found, expected):
    for own, other in zip(found, expected, strict=True):
        np.testing.assert_array_equal(own, other, strict=True)


def finite_differences(spectrum, acc, step=1e-6):
    """Return the derivatives of each period's PSA, a row each."""
    changes = step * np.eye(acc.size)
    return (spectrum(acc + changes) - spectrum(acc - changes)).T / (2 * step)


def jacobian(bank, acc):
    size = bank.periods.size
    return bank.gradient(np.tile(acc, (size, 1)), np.eye(size))


def test_the_examples_in_the_docstrings():
    failed, tried = doctest.testmod(oscillators)
    assert tried > 0
    assert not failed


@pytest.mark.parametrize("damping", [0.05, [0.05], [0, 0.02, 0.9]])
@pytest.mark.parametrize("periods", [FEW, [0, 3], MANY])
def test_psa_is_that_of_response_spectrum(periods, damping):
    expected = np.array([wm.response_spectrum(record(acc), periods, damping).psa for acc in ACC])
    assert wm.Oscillators(periods, DT, damping).psa(ACC) == near(expected, 1e-12)


@pytest.mark.parametrize("percentile", [0, 37.5, 50, 100])
@pytest.mark.parametrize("damping", [0.05, [0.02, 0.2]])
def test_rotd_is_that_of_rotd_spectrum(percentile, damping):
    expected = [
        wm.rotd_spectrum(record(h1), record(h2), MANY, damping, percentile=percentile).psa
        for h1, h2 in zip(ACC[:3], ACC[3:6], strict=True)
    ]
    found = wm.Oscillators(MANY, DT, damping).rotd(ACC[:3], ACC[3:6], percentile=percentile)
    np.testing.assert_array_equal(found, expected, strict=True)


@pytest.mark.parametrize("name", _core.instruction_sets())
@pytest.mark.parametrize("periods", [FEW, MANY[1:-1]], ids=["few", "many"])
def test_each_instruction_set_gives_the_reference(name, periods):
    core = _core.BatchBank(periods, np.full(periods.size, 0.05), DT, name)
    acc = ACC[:9, 100:300]
    expected = np.array([reference.spectrum(own, DT, periods) for own in acc[::4]])
    assert core.psa(acc)[::4] == near(expected, 1e-8)
    gradient = core.gradient(acc, np.ones((9, periods.size)))
    assert np.vecdot(gradient, acc)[::4] == near(expected.sum(axis=1), 1e-8)
    assert core.rotd(acc[:1], acc[1:2], 50)[0] == near(reference.rotd(*acc[:2], DT, periods), 2e-3)


@pytest.mark.parametrize("damping", [0, 0.05, 0.7])
@pytest.mark.parametrize("period", [0.003, 0.137, 1.3])
def test_a_sudden_load_overshoots_by_the_closed_form(period, damping):
    load, sizes = np.r_[np.ones(300), np.linspace(1, 0, 3000)], np.arange(-4, 5)
    overshoot = np.exp(-np.pi * damping / np.sqrt(1 - damping**2))
    found = wm.Oscillators(period, DT, damping).psa(np.outer(sizes, load))
    assert found[:, 0] == near(np.abs(sizes) * (1 + overshoot), 1e-9)


def test_an_impulse_peaks_after_the_record_by_the_closed_form():
    omega = 2 * np.pi / 2.0
    triangle = omega * DT * np.sinc(omega * DT / (2 * np.pi)) ** 2
    bank, acc = wm.Oscillators(2.0, DT, damping=0), np.r_[np.zeros(40), 3]
    assert bank.psa(acc) == near([3 * triangle], 1e-12)
    # The peak comes a quarter of a period after the impulse.
    lags = DT * np.arange(40)[::-1]
    assert bank.gradient(acc, 1)[1:] == near(triangle * np.cos(omega * lags), 1e-10)


SHAPES = {
    "white": lambda n, seed: noise(9, n, seed=seed),
    "smooth": lambda n, seed: noise(9, n, seed=seed).cumsum(axis=1).cumsum(axis=1),
    "spikes": lambda n, seed: noise(9, n, seed=seed) ** 15,
    "level": lambda n, seed: noise(9, 1, seed=seed) * np.ones(n),
    "sines": lambda n, seed: np.sin(np.exp(noise(9, 1, seed=seed) - 1) * np.arange(n)),
    "steps": lambda n, seed: np.sign(noise(9, n, seed=seed).cumsum(axis=1)),
}


@pytest.mark.parametrize("shape", SHAPES)
@given(
    samples=st.integers(2, 600),
    seed=st.integers(0, 999),
    exponents=st.lists(st.floats(-4, 3), min_size=1, max_size=9),
    damping=st.sampled_from([0, 0.002, 0.05, 0.5, 0.999]),
)
def test_no_peak_is_missed_and_the_gradient_is_of_that_peak(
    shape, samples, seed, exponents, damping
):
    acc, periods = SHAPES[shape](samples, seed), 10 ** np.array(exponents)
    bank = wm.Oscillators(periods, DT, damping)
    single = _core.OscillatorBank(periods, np.full(periods.size, damping), DT)
    psa = bank.psa(acc)
    assert psa == near(np.array([single.spectrum(own, 1) for own in acc]), 1e-9)
    # PSA is convex and grows in proportion, so its tangent plane meets it here and never passes it.
    gradient, other = bank.gradient(acc, 1), acc + 0.01 * acc.std() * noise(*acc.shape, seed=1000)
    assert np.vecdot(gradient, acc) == near(psa.sum(axis=1), 1e-8)
    assert (np.vecdot(gradient, other) <= bank.psa(other).sum(axis=1) * (1 + 1e-9)).all()


def test_zeros_after_a_record_change_nothing(bank):
    acc = ACC[:, :200]
    assert bank.psa(np.pad(acc, [(0, 0), (0, 700)])) == near(bank.psa(acc), 1e-11)


@pytest.mark.parametrize("damping", [0, 0.05, 0.95])
@pytest.mark.parametrize("samples", [2, 17, 33, 34, 150])
def test_the_gradient_against_finite_differences(samples, damping):
    bank, acc = wm.Oscillators(MANY * 1.013, DT, damping), noise(samples, seed=samples)
    for found, expected in zip(jacobian(bank, acc), finite_differences(bank.psa, acc), strict=True):
        assert found == pytest.approx(expected, abs=1e-6 * np.abs(expected).max())


@pytest.mark.parametrize(("period", "after_the_end"), [(0.057, False), (5.0, True)])
def test_the_gradient_between_samples_and_after_the_end_against_the_reference(
    period, after_the_end
):
    acc, periods = noise(24, seed=3) + 0.3, np.array([period])

    def spectrum(rows):
        return np.array([reference.spectrum(row, DT, periods) for row in rows])

    (response,) = reference.continuous_response(acc, DT, periods, 0.05)
    times = np.arange(0, 300, 0.01)
    peak = times[np.abs(response(times * DT)).argmax()]
    assert peak > acc.size if after_the_end else peak < acc.size and 0.1 < peak % 1 < 0.9
    expected = finite_differences(spectrum, acc, 1e-4)[0]
    found = wm.Oscillators(periods, DT).gradient(acc, 1)
    assert found == pytest.approx(expected, abs=1e-6 * np.abs(expected).max())
    assert not found[int(peak) + 2 :].any()


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_the_gradient_is_the_adjoint_of_the_change_in_psa(bank, threads):
    weights, change = noise(len(ACC), bank.periods.size), 1e-7 * noise(*ACC.shape, seed=1)
    gradient = bank.gradient(ACC, weights, threads=threads)
    rise = (bank.psa(ACC + change, threads=threads) - bank.psa(ACC - change, threads=threads)) / 2
    assert np.vecdot(gradient, change) == pytest.approx(np.vecdot(weights, rise), abs=1e-12)
    assert np.vecdot(gradient, ACC) == near(np.vecdot(weights, bank.psa(ACC)), 1e-10)


def test_each_damping_has_its_own_weights():
    dampings, weights = [0.02, 0.2], noise(len(ACC), 2, MANY.size)
    expected = sum(
        wm.Oscillators(MANY, DT, damping).gradient(ACC, weights[:, row])
        for row, damping in enumerate(dampings)
    )
    found = wm.Oscillators(MANY, DT, dampings).gradient(ACC, weights)
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-13)


@pytest.mark.parametrize("periods", [[0], [0] * 9])
def test_at_period_0_the_first_of_the_largest_samples_counts(periods):
    bank, acc = wm.Oscillators(periods, DT), np.tile([1, -3, 3, 2, -3], (9, 1))
    assert (bank.psa(acc) == 3).all()
    assert (bank.gradient(acc, 2) == [0, -2 * len(periods), 0, 0, 0]).all()
    assert bank.gradient([1, 2, 3], 1).tolist() == [0, 0, len(periods)]


@pytest.mark.parametrize("sign", [1, -1])
def test_of_two_equal_peaks_the_earlier_counts_and_else_the_higher(sign):
    # The first burst has died away, to the last bit, before the second comes.
    bank, burst = wm.Oscillators(0.05, DT, 0.5), np.r_[0, noise(20), np.zeros(299)]
    alone, nothing = bank.gradient(burst, 1), np.zeros_like(burst)
    tied = bank.gradient(np.r_[burst, sign * burst], 1)
    np.testing.assert_array_equal(tied, np.r_[alone, nothing])
    later = bank.gradient(np.r_[burst, sign * (1 + 1e-12) * burst], 1)
    assert later[burst.size + 1 :] == pytest.approx(sign * alone[1:])


def test_a_record_of_zeros_gives_zeros_and_leaves_the_others_alone(bank):
    acc = ACC.copy()
    acc[2] = 0
    for found, expected in zip(results(bank, acc), results(bank, ACC), strict=True):
        expected[2] = 0
        np.testing.assert_array_equal(found, expected)


def test_the_same_bits_on_any_threads_and_at_any_place_in_any_batch(bank):
    expected = results(bank, ACC, threads=1)
    for threads in (None, 2, 3, 40):
        assert_same_bits(results(bank, ACC, threads=threads), expected)
    for chosen in (np.random.default_rng(0).permutation(len(ACC)), slice(3, 14), [5], 7):
        found = results(bank, ACC[chosen], threads=2)
        assert_same_bits(found, [own[chosen] for own in expected])


def test_a_period_gives_the_same_bits_beside_any_others():
    together = wm.Oscillators(MANY, DT).psa(ACC)
    assert_same_bits([wm.Oscillators(period, DT).psa(ACC)[:, 0] for period in MANY], together.T)


@pytest.mark.parametrize("power", [-900, -530, -170, -160, 160, 170, 530, 950])
def test_any_unit_gives_the_same_digits(bank, power):
    scales = np.where(np.arange(len(ACC)) % 5 == 1, 2.0**power, 1)[:, None]
    psa, rotd, gradient = results(bank, ACC)
    assert_same_bits(results(bank, scales * ACC), [scales * psa, scales * rotd, gradient])


@pytest.mark.parametrize("leading", [(), (1,), (2, 3), (2, 1, 3), (0,), (3, 0)])
@pytest.mark.parametrize("damping", [0.05, [0.02, 0.05]])
def test_leading_axes_are_kept(leading, damping):
    bank, rows = wm.Oscillators([0.2, 1, 3], DT, damping), ACC[: int(np.prod(leading))]
    shapes = [(*leading, *np.shape(damping), 3)] * 2 + [(*leading, ACC.shape[1])]
    expected = [own.reshape(shape) for own, shape in zip(results(bank, rows), shapes, strict=True)]
    assert_same_bits(results(bank, rows.reshape(shapes[-1])), expected)


def unaligned(acc):
    return np.frombuffer(b"\0" + acc.tobytes(), offset=1).reshape(acc.shape)


LAYOUTS = {
    "float32": lambda acc: acc.astype(np.float32),
    "float32 in columns": lambda acc: np.asfortranarray(acc, np.float32),
    "float16": lambda acc: acc.astype(np.float16),
    "counts": lambda acc: (1000 * acc).astype(np.int32),
    "other byte order": lambda acc: acc.astype(acc.dtype.newbyteorder()),
    "lists": lambda acc: acc.tolist(),
    "columns": np.asfortranarray,
    "every other sample": lambda acc: acc[:, ::2],
    "every other record": lambda acc: acc[::2, 7:300],
    "backwards": lambda acc: acc[::-1],
    "repeated": lambda acc: np.broadcast_to(acc[0], acc.shape),
    "windows": lambda acc: np.lib.stride_tricks.sliding_window_view(acc[0], 590),
    "swapped axes": lambda acc: acc[:18].reshape(3, 6, -1).swapaxes(0, 1),
    "read-only": lambda acc: np.frombuffer(acc.tobytes()).reshape(acc.shape),
    "unaligned": unaligned,
    "nothing masked": np.ma.masked_invalid,
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout_and_type_gives_what_its_float64_copy_does(bank, layout):
    given = LAYOUTS[layout](ACC.copy())
    plain = np.array(given, dtype=np.float64, order="C")
    assert_same_bits(results(bank, given), results(bank, plain))
    np.testing.assert_array_equal(given, plain)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_contiguous_records_are_read_in_place(bank, dtype):
    pairs = np.tile(ACC[:2], (100, 1, 1)).astype(dtype)
    pairs.setflags(write=False)

    def most_bytes(call):
        tracemalloc.start()
        try:
            size = call().nbytes
            return tracemalloc.get_traced_memory()[1] - size
        finally:
            tracemalloc.stop()

    assert most_bytes(lambda: bank.psa(pairs[..., ::-1])) > pairs.nbytes / 2
    assert most_bytes(lambda: bank.psa(pairs)) < pairs.nbytes / 10
    assert most_bytes(lambda: bank.gradient(pairs, 1)) < pairs.nbytes / 10
    assert most_bytes(lambda: bank.rotd(pairs[:, 0], pairs[:, 1])) < pairs.nbytes / 10


@pytest.mark.parametrize("clone", [lambda bank: pickle.loads(pickle.dumps(bank)), copy.deepcopy])
def test_it_pickles_and_is_immutable(clone):
    periods = MANY.copy()
    bank = wm.Oscillators(periods, DT, [0.02, 0.05])
    periods[:] = 1
    other = clone(bank)
    assert (other.periods.tolist(), other.dt, other.damping) == (MANY.tolist(), DT, (0.02, 0.05))
    assert_same_bits(results(other, ACC[:2]), results(bank, ACC[:2]))
    assert repr(other) == (
        "<Oscillators: 11 periods from 0 to 20 s, damping (0.02, 0.05), dt 0.01 s>"
    )
    with pytest.raises(AttributeError, match="immutable"):
        other.dt = 0.02
    with pytest.raises(ValueError, match="read-only"):
        other.periods[0] = 1


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize(("value", "kind"), [(np.nan, "NaN"), (-np.inf, "infinite")])
@pytest.mark.parametrize(("index", "sample"), [(0, 0), (6, 64), (13, 599), (18, 600)])
def test_the_first_bad_sample_is_refused_with_its_record(bank, dtype, value, kind, index, sample):
    acc = ACC.astype(dtype)
    acc[index:, sample] = value
    for name, call in [
        ("acc", lambda: bank.psa(acc, threads=3)),
        ("acc", lambda: bank.gradient(acc, 0)),
        ("h1", lambda: bank.rotd(acc, ACC)),
        ("h2", lambda: bank.rotd(ACC, acc)),
    ]:
        with pytest.raises(
            wm.WavematchError, match=f"^Record {index} of {name} is {kind} at sample {sample}\\."
        ):
            call()


@pytest.mark.parametrize("periods", [[0], FEW, MANY])
def test_a_nan_is_seen_at_every_sample_even_among_zeros(periods):
    bank = wm.Oscillators(periods, DT)
    for sample in range(131):
        acc = np.zeros((8, 131))
        acc[sample % 8, sample] = np.nan
        with pytest.raises(wm.WavematchError, match=f"Record {sample % 8} .* sample {sample}\\."):
            bank.psa(acc)


BANK = wm.Oscillators([0.2, 1], DT)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: wm.Oscillators([], DT), "periods must be a list"),
        (lambda: wm.Oscillators([-1], DT), "Periods must be from 0"),
        (lambda: wm.Oscillators([1], 0), "dt is 0 s"),
        (lambda: wm.Oscillators([1], np.nan), "dt must be a finite number"),
        (lambda: wm.Oscillators([1], DT, 5), "For 5%, give 0.05"),
        (lambda: BANK.psa([0, np.nan]), "^acc is NaN at sample 1"),
        (lambda: BANK.psa([[[0, 1], [1, np.inf]]]), r"Record \(0, 1\) of acc is infinite"),
        (lambda: BANK.psa([[0, 1], [1e300, 0]]), r"Record 1 of acc is 1e\+300 .* within 1e\+290"),
        (lambda: BANK.psa(1.0), "at least 2 samples"),
        (lambda: BANK.psa(ACC[0, :, None]), r"last axis of acc is time.*\(601, 1\)"),
        (lambda: BANK.psa([[0, 1], [0, 1, 2]]), "must have one length"),
        (lambda: BANK.psa(1j * ACC), "real numbers"),
        (lambda: BANK.psa(ACC > 0), "real numbers"),
        (lambda: BANK.psa("quake.AT2"), "real numbers"),
        (lambda: BANK.psa(record(ACC[0])), "the record's acc"),
        (lambda: BANK.psa(np.ma.masked_less(ACC, 0)), "masked"),
        (lambda: BANK.psa([ACC[0], np.ma.masked_less(ACC[1], 0)]), "masked"),
        (lambda: BANK.psa(ACC, threads=0), "threads must be"),
        (lambda: BANK.rotd(ACC, ACC[0]), r"\(19, 601\) and h2 \(601,\)"),
        (lambda: BANK.rotd(ACC, ACC, percentile=101), "percentile must be from 0 to 100"),
        (lambda: BANK.gradient(ACC, np.ones(19)), r"shape \(19,\).*PSA, \(19, 2\)"),
        (lambda: BANK.gradient(ACC[0], np.ones((3, 2))), "does not broadcast"),
        (
            lambda: BANK.gradient(ACC[:2], [[1, 1], [np.nan, 1]]),
            r"weights is NaN at index \(1, 0\)",
        ),
    ],
)
def test_bad_input_is_refused(call, words):
    with pytest.raises(wm.WavematchError, match=words):
        call()


CORE = _core.BatchBank(FEW, 0 * FEW, DT)


@pytest.mark.parametrize(
    "call",
    [
        lambda: _core.BatchBank(FEW[:0], FEW[:0], DT),
        lambda: _core.BatchBank.__new__(_core.BatchBank).psa(ACC),
        lambda: CORE.psa(ACC[0]),
        lambda: CORE.psa(ACC[:, :0]),
        lambda: CORE.psa(ACC[:, ::2]),
        lambda: CORE.psa(ACC.astype(np.int64)),
        lambda: CORE.psa(unaligned(ACC)),
        lambda: CORE.psa(ACC, -1),
        lambda: CORE.rotd(ACC, ACC[:3], 50),
        lambda: CORE.rotd(ACC, ACC[:, :9], 50),
        lambda: CORE.rotd(ACC, ACC, np.nan),
        lambda: CORE.gradient(ACC, np.ones(19)),
        lambda: CORE.gradient(ACC, np.ones((3, 1))),
    ],
)
def test_the_core_refuses_what_it_cannot_read(call):
    with pytest.raises((ValueError, TypeError)):
        call()


def test_python_threads_share_one(bank):
    batches = [ACC[start:] for start in range(8)]
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda acc: results(bank, acc, threads=2), batches))
    for own, acc in zip(found, batches, strict=True):
        assert_same_bits(own, results(bank, acc, threads=1))


@pytest.mark.parametrize("method", ["psa", "rotd", "gradient"])
def test_other_python_threads_run_meanwhile(method):
    # The core is called directly, because NumPy's own functions release the GIL too.
    core = _core.BatchBank(np.geomspace(0.1, 3, 400), np.full(400, 0.05), DT)
    others = {"psa": (), "rotd": (ACC, 50), "gradient": (np.ones((len(ACC), 400)),)}[method]
    events, go = [], threading.Event()
    other = threading.Thread(target=lambda: go.wait() and events.append("other"))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # so that only a released GIL lets the other thread in
    try:
        other.start()
        go.set()
        for _ in range(500):
            if not events:
                getattr(core, method)(ACC, *others, 1)
        events.append("core")
    finally:
        sys.setswitchinterval(interval)
    other.join()
    assert events == ["other", "core"]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_forked_child_gets_the_same_bits():
    script = """
        import os, signal
        import numpy as np
        import wavematch as wm
        acc = np.random.default_rng(0).standard_normal((40, 300))
        bank = wm.Oscillators([0.2, 1], 0.01)
        def bits():
            calls = (bank.psa, [acc]), (bank.rotd, [acc, acc[::-1]]), (bank.gradient, [acc, 1])
            return [call(*arguments, threads=2).tobytes() for call, arguments in calls]
        expected = bits()
        pid = os.fork()
        if pid == 0:
            signal.alarm(120)
            os._exit(bits() != expected)
        print(os.waitpid(pid, 0)[1])
    """
    command = [sys.executable, "-c", textwrap.dedent(script)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=180, check=False)
    assert done.stdout.split() == ["0"], done.stderr
