"""Hold `find_pulse` to the plain reference over a library of pairs, and time it.

    WAVEMATCH_DATA=... python bench/pulses.py

Every pair and every component is tested as recorded, and again scaled to a PGV of 60 cm/s, where
none can be dismissed as too weak.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable

import numpy as np

import pulse_reference
import wavematch as wm
from library import library_pairs
from wavematch.measures.pulse import compare_pulse, find_pulse
from wavematch.record import derive

PUBLISHED_TO = 0.02  # how closely the periods must follow those of the authors


def milliseconds(call: Callable[..., object], *arguments: object) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        call(*arguments)
        times.append(time.process_time() - start)
    return 1000 * min(times)


def main() -> int:
    motions = []
    for pair in library_pairs():
        count = min(each.acc.size for each in pair)
        h1, h2 = (derive(each, each.acc[:count]) for each in pair)
        for motion in ([h1, h2], [h1], [h2]):
            vel = np.array([each.vel for each in motion])
            candidates = list(pulse_reference.candidates(vel, h1.dt))
            for factor in 1.0, 0.6 / max(map(wm.pgv, motion)):
                scaled = [derive(each, each.acc * factor) for each in motion]
                motions.append((scaled, pulse_reference.first_pulse(candidates, factor)))
    differ, errors = 0, []
    times: dict[str, list[float]] = {}
    for motion, wanted in motions:
        vel = np.array([each.vel for each in motion])
        found = find_pulse(*motion)
        if found and wanted:
            errors.append(abs(found.period / wanted.period - 1))
        if bool(found) != bool(wanted) or (found and errors[-1] > PUBLISHED_TO):
            differ += 1
            print(motion, found, wanted and wanted[:6])
        weak = np.abs(vel).max() < 0.21
        kind = "a pulse" if found else "too weak for a pulse" if weak else "no pulse"
        spent = {kind: milliseconds(find_pulse, *motion)}
        if found:
            spent["comparing"] = milliseconds(compare_pulse, found, 1.0, motion)
        for name, value in spent.items():
            key = f"{len(motion)} component(s), {name}"
            times.setdefault(key, []).append(value * 8000 / vel.shape[1])
    print(f"{len(motions)} motions, {len(errors)} with a pulse; {differ} differ from the reference")
    print(f"periods: {np.mean(np.array(errors) < 1e-6):.0%} equal, worst {max(errors):.2%} apart")
    for key, values in sorted(times.items()):
        print(f"{key}: median {np.median(values):.2f} ms for each 8,000 samples ({len(values)})")
    return bool(differ)


if __name__ == "__main__":
    sys.exit(main())
