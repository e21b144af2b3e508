"""Matches that take turns with another build's, so that the load on the machine cancels."""

from collections import Counter

import numpy as np

import stand_in
import wavematch as wm

from .builds import process_of, timed_match
from .cases import Case
from .measuring import geometric_mean

_TURNS = 5


def _work(setting):
    """Yield the name, the cases and the options of each row."""
    singles = setting.singles()
    yield f"one component, {len(singles)} cases", singles, {}
    data = setting.folder and setting.folder.parent
    if data and (data / stand_in.TARGET).exists() and (data / stand_in.SEED).exists():
        target = stand_in.stand_in_target(data, stand_in.DAMPINGS)
        paper = Case("paper", (stand_in.stand_in_seed(data),), target)
        yield "four dampings, the paper's case", [paper], {"scale": stand_in.SCALE}
    target = wm.design_spectrum("eurocode8", ag=0.3, ground="C", damping=stand_in.DAMPINGS)
    others = [Case(case.name, case.seeds, target) for case in singles[1::3]]
    yield f"four dampings, {len(others)} cases", others, {}
    if pairs := setting.pairs():
        for percentile in (100, 50):
            options = {"measure": f"rotd{percentile}"}
            yield f"a pair on RotD{percentile}, {len(pairs)} cases", pairs, options


def _take_turns(processes, case, options):
    """Return each build's outcome, with its median time. The first turn only warms up."""
    spectrum = case.target.periods, case.target.psa, case.target.damping
    task = [seed.acc for seed in case.seeds], case.seeds[0].dt, spectrum
    options = options | {"period_range": case.period_range}
    turns = [
        [process.submit(timed_match, *task, options).result() for process in processes]
        for _ in range(_TURNS + 1)
    ]
    return [
        own[0] | {"seconds": float(np.median([turn["seconds"] for turn in own[1:]]))}
        for own in zip(*turns, strict=True)
    ]


def _summary(outcomes):
    stops = Counter(own["stop"] for own in outcomes)
    figures = "iterations", "mean misfit %", "worst misfit %"
    return (
        {"seconds": geometric_mean(own["seconds"] for own in outcomes)}
        | {key: float(np.median([own[key] for own in outcomes])) for key in figures}
        | {"stops": ", ".join(f"{count} {reason}" for reason, count in stops.most_common())}
    )


def against_other_build(setting):
    if setting.other_build is None:
        return
    rows = []
    with process_of() as this, process_of(setting.other_build) as other:
        for name, cases, options in _work(setting):
            options = options | {"threads": setting.threads}
            outcomes = [_take_turns((this, other), case, options) for case in cases]
            ours, theirs = map(_summary, zip(*outcomes, strict=True))
            ratio = {"times as fast": theirs["seconds"] / ours["seconds"]}
            rows += [
                {"work": name, "build": "this"} | ours | ratio,
                {"work": "", "build": "the other"} | theirs,
            ]
    yield "In turns with the other build: geometric mean of the times, and medians", rows
