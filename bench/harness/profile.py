"""Where a default match spends its time."""

import cProfile
import pstats

import wavematch as wm

# The part of the work, and the ends of the names of the functions that hold it.
_PARTS = {
    "peaks of the oscillators (core)": ("_core.peaks>",),
    "Jacobian (core)": ("own time of linearise",),
    "J J' and products (core)": ("_core.gram>", "_core.stepped>"),
    "damage and build-up (core)": ("_core.log_damage>", "_core.husid_excess>"),
    "the changed record (core)": ("_core.changed_record>",),
    "dense check before and after, and pulses (core)": (
        "_core.spectrum>",
        "_core.pulse_candidates>",
    ),
    "set-up of the oscillators (core)": ("linearisation.py:set_grid",),
    "Cholesky (SciPy)": ("step.py:_cholesky", "step.py:_solve"),
}


def shares(setting):
    cases, profile = setting.singles(), cProfile.Profile()
    for case in cases:
        options = {"period_range": case.period_range, "threads": setting.threads}
        wm.match(*case.seeds, case.target, **options)
        profile.runcall(wm.match, *case.seeds, case.target, **options)
    stats = pstats.Stats(profile)
    spent = {f"{file}:{name}": entry[3] for (file, _, name), entry in stats.stats.items()}
    # The profiler does not see this call into the core, and counts it as its caller's own time.
    spent["own time of linearise"] = sum(
        entry[2]
        for (file, _, name), entry in stats.stats.items()
        if file.endswith("linearisation.py") and name in ("linearise", "<listcomp>")
    )
    seconds = {
        part: sum(time for name, time in spent.items() if name.endswith(endings))
        for part, endings in _PARTS.items()
    }
    seconds["the rest (NumPy and Python)"] = stats.total_tt - sum(seconds.values())
    rows = [
        {"part": part, "share %": 100 * time / stats.total_tt} for part, time in seconds.items()
    ]
    yield "Where a default match spends its time", rows
