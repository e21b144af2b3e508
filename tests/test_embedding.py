"""The library is a good guest in another program."""

import os
import pickle
import subprocess
import sys
import textwrap
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import wavematch as wm
from wavematch import _core

SEED = wm.synthetic_record(duration=20, dt=0.01)
OTHER = wm.synthetic_record(seed=1, duration=20, dt=0.01)
TARGET = wm.Target([0.1, 0.5, 3], [0.8, 0.8, 0.12], units="g")
PRELUDE = """
import os, signal, sys, threading
import numpy as np
import wavematch as wm
seed = wm.synthetic_record(duration=20, dt=0.01)
target = wm.Target([0.1, 0.5, 3], [0.8, 0.8, 0.12], units="g")
def match(**options):
    return wm.match(seed, target, period_range=(0.1, 3), **options).record.acc.tobytes()
"""


def match(kind="preserving", **options):
    if kind == "rotd50":
        return wm.match_pair(SEED, OTHER, TARGET, period_range=(0.1, 3), measure=kind, **options)
    options.setdefault("max_iterations", 8)
    return wm.match(SEED, TARGET, period_range=(0.1, 3), method=kind, **options)


def bits(result):
    return [record.acc.tobytes() for record in result.records], result.psa.tobytes()


def run(script, prelude=PRELUDE):
    """Return what a fresh interpreter prints. The timeout only turns a hang into a failure."""
    command = [sys.executable, "-c", prelude + textwrap.dedent(script)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=180, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def blas_threads():
    return [pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"]


@pytest.mark.parametrize("kind", ["preserving", "paper", "rotd50"])
def test_results_are_identical_at_any_thread_count_of_the_core_or_blas(kind):
    expected = bits(match(kind, threads=1))
    for threads in (2, 3):
        with threadpool_limits(threads, user_api="blas"):
            assert bits(match(kind, threads=threads)) == expected


def test_concurrent_matches_are_identical_and_blas_is_restored_after_the_last():
    kinds = ["preserving", "paper", "rotd50"]
    expected = [bits(match(kind)) for kind in kinds]
    seen = []
    with threadpool_limits(2, user_api="blas"), ThreadPoolExecutor(4) as pool:
        before = blas_threads()
        found = pool.map(
            lambda k: match(k, callback=lambda _: seen.extend(blas_threads())), 2 * kinds
        )
        assert [bits(result) for result in found] == 2 * expected
        assert blas_threads() == before
    assert set(seen) <= {1}


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_forked_child_gets_the_same_bits_even_while_the_parent_is_matching():
    script = """
        from threadpoolctl import threadpool_info
        expected = match(threads=2)
        pools = threadpool_info()
        def child():
            pid = os.fork()
            if pid == 0:
                signal.alarm(120)
                os._exit(match(threads=2) != expected or threadpool_info() != pools)
            print(os.waitpid(pid, 0)[1])
        child()
        inside, forked = threading.Event(), threading.Event()
        def pause(iteration):
            inside.set()
            forked.wait()
        other = threading.Thread(target=match, kwargs={"callback": pause})
        other.start()
        inside.wait()
        child()
        forked.set()
        other.join()
    """
    assert run(script) == ["0", "0"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lists its threads in /proc")
def test_the_threads_asked_for_are_started_and_a_small_problem_starts_none():
    script = """
        match(threads=1)
        before = len(os.listdir("/proc/self/task"))
        for threads in (None, 1, 3):
            wm.response_spectrum(seed, np.geomspace(0.1, 3, 100), threads=threads)
            print(len(os.listdir("/proc/self/task")) - before)
    """
    assert run(script) == ["0", "0", "2"]


def test_other_python_threads_run_while_the_core_does():
    bank = _core.OscillatorBank(np.geomspace(0.1, 3, 2000), np.full(2000, 0.05), 0.01)
    acc, events, go = np.tile(SEED.acc, 100), [], threading.Event()
    other = threading.Thread(target=lambda: go.wait() and events.append("other"))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # so that only a released GIL lets the other thread in
    try:
        other.start()
        go.set()
        bank.spectrum(acc, 1)
        events.append("core")
    finally:
        sys.setswitchinterval(interval)
    other.join()
    assert events == ["other", "core"]


@pytest.mark.parametrize("kind", ["preserving", "paper"])
@pytest.mark.parametrize("last", [1, 6])
def test_the_callback_stops_a_match_at_once(kind, last):
    seen = []
    result = match(kind, callback=lambda step: seen.append(step.number) or step.number == last)
    assert seen == list(range(1, last + 1))
    assert (result.stop_reason, result.iterations) == ("callback", last)


@pytest.mark.parametrize("method", ["preserving", "paper"])
def test_ctrl_c_stops_a_match_within_the_iteration_and_restores_blas(method):
    script = f"""
        from threadpoolctl import threadpool_info
        signal.signal(signal.SIGINT, signal.default_int_handler)
        match(method={method!r}, max_iterations=1)
        pools, seen = threadpool_info(), []
        def interrupt(iteration):
            seen.append(iteration.number)
            if iteration.number == 2:
                signal.raise_signal(signal.SIGINT)
        try:
            match(method={method!r}, callback=interrupt)
        except KeyboardInterrupt:
            print(seen[-1], threadpool_info() == pools)
    """
    assert run(script) == ["2", "True"]


@pytest.mark.parametrize("kind", ["preserving", "paper"])
def test_a_match_prints_nothing_and_changes_neither_inputs_nor_global_state(kind, capfd):
    def state():
        generator = np.random.get_state()[1].tobytes()  # noqa: NPY002
        subnormal = np.float64(1e-308) / 4
        return np.geterr(), list(warnings.filters), dict(os.environ), generator, subnormal.tobytes()

    match(kind)
    periods = np.geomspace(3, 0.1, 30)
    before = state(), blas_threads(), periods.tobytes(), SEED.acc.tobytes(), TARGET.psa.tobytes()
    match(kind, periods=periods)
    after = state(), blas_threads(), periods.tobytes(), SEED.acc.tobytes(), TARGET.psa.tobytes()
    assert after == before
    assert periods.flags.writeable
    assert tuple(capfd.readouterr()) == ("", "")


def test_a_result_pickles_whole_although_its_callback_cannot():
    result = match(callback=lambda _: None)
    copy = pickle.loads(pickle.dumps(result))
    assert (bits(copy), repr(copy), copy.history) == (bits(result), repr(result), result.history)
    assert np.array_equal(copy.factors, result.factors)


def test_importing_and_matching_load_no_plotting_command_line_or_cluster_package():
    heavy = {"matplotlib", "jinja2", "tqdm", "dask", "distributed", "obspy", "openpyxl"}
    at_import = set(run("import sys, wavematch; print(*sys.modules)", prelude=""))
    assert not at_import & (heavy | {"scipy", "pywt", "argparse", "wavematch.cli"})
    assert not set(run("match(); print(*sys.modules)")) & (heavy | {"wavematch.cli"})


def test_type_information_ships():
    package = Path(wm.__file__).parent
    assert (package / "py.typed").exists()
    stubs = (package / "_core.pyi").read_text()
    assert [name for name in dir(_core) if name[0] != "_" and f" {name}" not in stubs] == []
