"""Where a default match spends its time."""

import cProfile
import pstats

import wavematch as wm

# The part of the work, and the ends of the names of the functions that hold it.
_PARTS = {
    "peaks of the oscillators (core)": ("_core.peaks>",),
    "Jacobian (core)": ("_core.peak_jacobian>",),
    "J J' and products (core)": ("_core.gram>", "_core.times>", "_core.transpose_times>"),
    "dense check before and after (core)": ("_core.spectrum>",),
    "set-up of the oscillators (core)": ("motion.py:use",),
    "Cholesky (SciPy)": ("step.py:_factor", "step.py:_solve"),
    "wavelet transforms (PyWavelets)": ("basis.py:analyse", "basis.py:synthesise"),
}


def shares(setting):
    cases, profile = setting.singles(), cProfile.Profile()
    for case in cases:
        options = {"period_range": case.period_range, "threads": setting.threads}
        wm.match(*case.seeds, case.target, **options)
        profile.runcall(wm.match, *case.seeds, case.target, **options)
    stats = pstats.Stats(profile)
    spent = {f"{file}:{name}": entry[3] for (file, _, name), entry in stats.stats.items()}
    seconds = {
        part: sum(time for name, time in spent.items() if name.endswith(endings))
        for part, endings in _PARTS.items()
    }
    seconds["the rest (NumPy and Python)"] = stats.total_tt - sum(seconds.values())
    rows = [
        {"part": part, "share %": 100 * time / stats.total_tt} for part, time in seconds.items()
    ]
    yield "Where a default match spends its time", rows
