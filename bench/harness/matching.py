"""Whole matches, scored by the reference."""

from functools import partial

import numpy as np

import reference
import wavematch as wm

from . import peers
from .cases import Case
from .measuring import geometric_mean, timed


def _wavematch(threads, case, percentile=None):
    options = {"period_range": case.period_range, "threads": threads}
    if percentile is None:
        result = wm.match(*case.seeds, case.target, **options)
    else:
        result = wm.match_pair(*case.seeds, case.target, measure=f"rotd{percentile}", **options)
    return [record.acc for record in result.records]


def _score(case, accs, percentile):
    """Return misfits in percent midway between 601 periods, and the likeness to the seed."""
    edges, dt = np.geomspace(*case.period_range, 601), case.seeds[0].dt
    periods = np.sqrt(edges[1:] * edges[:-1])
    if percentile is None:
        psa = reference.spectrum(*accs, dt, periods, substeps=1)
    else:
        psa = reference.rotd(*accs, dt, periods, percentile=percentile)
    misfit = 100 * np.abs(psa / case.target.psa_at(periods) - 1)
    likeness = []
    for seed, acc in zip(case.seeds, accs, strict=True):
        own = acc[: seed.acc.size]
        histories = zip(
            (seed.acc, seed.vel, seed.disp), (own, *reference.histories(own, dt)), strict=True
        )
        likeness.append([np.corrcoef(old, new)[0, 1] for old, new in histories])
        curves = [np.cumsum(one**2) / np.sum(one**2) for one in (seed.acc, acc)]
        likeness[-1].append(100 * np.abs(curves[0] - curves[1][: seed.acc.size]).max())
    names = ("mean misfit %", "worst misfit %", "corr acc", "corr vel", "corr disp", "gap")
    figures = (misfit.mean(), misfit.max(), *np.mean(likeness, axis=0))
    return dict(zip(names, map(float, figures), strict=True))


def _compare(title, cases, setting, percentile=None):
    matchers = {"wavematch": partial(_wavematch, setting.threads)}
    if setting.peers and (reqpy := peers.installed("reqpy_M")):
        matchers["REQPY"] = partial(peers.reqpy_match, reqpy)
    brief = (
        wm.synthetic_record(duration=15, dt=0.02),
        wm.synthetic_record(seed=1, duration=15, dt=0.02),
    )
    for matcher in matchers.values():
        matcher(Case("warm-up", brief[: len(cases[0].seeds)], cases[0].target), percentile)
    rows = []
    for case in cases:
        for name, matcher in matchers.items():
            seconds, accs = timed(partial(matcher, case, percentile), 0.5)
            row = {"case": case.name, "program": name, "seconds": seconds}
            rows.append(row | _score(case, accs, percentile))
    yield f"{title}, by case", rows
    summary = []
    for name in matchers:
        own = [row for row in rows if row["program"] == name]
        seconds = geometric_mean(row["seconds"] for row in own)
        figures = {key: [row[key] for row in own] for key in list(own[0])[3:]}
        summary.append(
            {"program": name, "seconds": seconds}
            | {"times wavematch's": seconds / summary[0]["seconds"] if summary else 1.0}
            | {key: float(np.median(values)) for key, values in figures.items()}
            | {f"largest {key}": max(figures[key]) for key in list(figures)[:2]}
        )
    yield f"{title}: geometric mean of the times, and medians", summary


def singles(setting):
    yield from _compare("Default match", setting.singles(), setting)


def pairs(setting):
    if cases := setting.pairs():
        for percentile in (100, 50):
            yield from _compare(f"RotD{percentile} match", cases, setting, percentile)
