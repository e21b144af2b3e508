"""Other programs behind one interface each, in SI units. All are optional."""

import contextlib
import importlib
import io
import logging
import warnings

import numpy as np

G = 9.80665


@contextlib.contextmanager
def _quietly():
    logging.disable(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
            yield
    finally:
        logging.disable(logging.NOTSET)


def installed(name):
    """Return the module `name`, or None."""
    try:
        with _quietly():
            return importlib.import_module(name)
    except ImportError:
        print(f"({name} is not installed)")
        return None


def reqpy_match(reqpy, case, percentile=None):
    """Return the accelerations that REQPY makes of a case with its defaults."""
    periods = np.geomspace(0.01, 10, 601)
    samples = max(seed.acc.size for seed in case.seeds)
    accs = [np.pad(seed.acc / G, (0, samples - seed.acc.size)) for seed in case.seeds]
    given = (*accs, 1 / case.seeds[0].dt, periods, case.target.psa_at(periods) / G)
    span = dict(zip(("T1PSA", "T2PSA"), case.period_range, strict=True))
    with _quietly():
        if percentile is None:
            return [G * reqpy.generate_single_component_compatible_record(*given, **span)["sc"]]
        made = reqpy.generate_rotdnn_compatible_record(*given, nn=percentile, **span)
    return [G * made["sc1"], G * made["sc2"]]


def spectra(threads):
    """Yield each installed peer's name, and its function from acc, dt and periods to 5% PSA."""
    if gmspy := installed("gmspy"):
        jobs = 0 if threads == 1 else threads
        yield "gmspy", lambda acc, dt, at: gmspy.elas_resp_spec(dt, acc, at, n_jobs=jobs)[:, 0]
    if pyrotd := installed("pyrotd"):
        pyrotd.processes = threads
        yield "pyRotd", lambda acc, dt, at: pyrotd.calc_spec_accels(dt, acc, 1 / at).spec_accel
    if eqsig := installed("eqsig"):
        yield "eqsig", lambda acc, dt, at: eqsig.sdof.pseudo_response_spectra(acc, dt, at, 0.05)[2]
    if reqpy := installed("reqpy_M"):
        yield "REQPY", lambda acc, dt, at: reqpy.compute_spectrum(at, acc, 0.05, dt)[0]
