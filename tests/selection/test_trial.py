import numpy as np

import wavematch as wm
from wavematch.matching.options import Options
from wavematch.selection.brief import Brief
from wavematch.selection.choosing import choose

TARGET = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
RANGE = (0.2, 2.0)


def test_the_trial_takes_the_records_that_matching_changes_least(tmp_path):
    changes = {}
    for number in range(6):
        path = tmp_path / f"quake{number}.AT2"
        wm.write_record(wm.synthetic_record(seed=number, duration=15, dt=0.02), path)
        result = wm.match(wm.read_record(path), TARGET, period_range=RANGE)
        old, new = result.seed.acc, result.record.acc
        changes[path.stem] = np.linalg.norm(new - old) / np.linalg.norm(old)
    brief, options = Brief.of(3, cache=False), Options(period_range=RANGE)
    chosen = choose(tmp_path, TARGET, brief, period_range=RANGE, each=True, options=options)
    found = sum(changes[record.name] for record in chosen.records)
    assert len(chosen.records) == 3
    assert found < 1.02 * sum(sorted(changes.values())[:3]) < 0.98 * sum(changes.values()) / 2
