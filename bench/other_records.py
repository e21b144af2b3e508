"""The fit, the damage and the pulses, on real records outside the two groups of carry_over.py.

    WAVEMATCH_DATA=... python bench/other_records.py

For damage, the motions are scaled to one level and matched to their own smoothed mean spectrum, so
that 1 is unbiased. Each figure is the geometric mean of matched over seed.
"""

import numpy as np

import wavematch as wm
from carry_over import GROUPS, LEVEL, PERIOD_RANGE, STEP, drifts
from harness.cases import TARGETS
from harness.measuring import print_table
from library import library_pairs
from wavematch.matching.options import Options
from wavematch.matching.run import match_motions
from wavematch.record import derive

PERIODS = np.geomspace(0.01, 10, 121)
STRUCTURES = np.array([0.22, 0.35, 0.55, 0.85, 1.3, 1.9])


def likeness(results):
    def correlation(result, history):
        return np.corrcoef(getattr(result.seed, history), getattr(result.record, history))[0, 1]

    figures = {
        "mean misfit %": lambda r: 100 * r.misfit[0].mean,
        "worst %": lambda r: 100 * r.misfit[0].worst,
        **{name: lambda r, name=name: correlation(r, name) for name in ("acc", "vel", "disp")},
        "gap": lambda r: 100 * np.abs(wm.husid(r.record) - wm.husid(r.seed)).max(),
    }
    medians = {name: float(np.median(list(map(own, results)))) for name, own in figures.items()}
    return medians | {
        "converged": sum(result.converged for result in results),
        "not quiet": sum(any("quiet" in text for text in r.warnings) for r in results),
    }


def levelled(motions, arithmetic):
    def spectrum(motion):
        if len(motion) == 1:
            return wm.response_spectrum(*motion, PERIODS).psa
        return wm.rotd_spectrum(*motion, PERIODS, percentile=100).psa

    fitted = (PERIOD_RANGE[0] <= PERIODS) & (PERIOD_RANGE[1] >= PERIODS)
    spectra = np.array(list(map(spectrum, motions)))
    factors = LEVEL / np.exp(np.log(spectra[:, fitted]).mean(axis=1))
    spectra *= factors[:, None]
    logs = np.log(spectra.mean(axis=0)) if arithmetic else np.log(spectra).mean(axis=0)
    shape = np.convolve(np.pad(logs, 6, "edge"), np.hanning(13) / 6, "valid")
    target = wm.Target(PERIODS, np.exp(shape + (logs - shape)[fitted].mean()), units="m/s2")
    pairs = zip(motions, factors, strict=True)
    return [[derive(own, own.acc * factor) for own in motion] for motion, factor in pairs], target


def damage(record, target):
    def drift(reduction):
        strength = target.psa_at(STRUCTURES) / reduction
        found = wm.inelastic_spectrum(record, STRUCTURES, strength=strength, units="m/s2")
        return np.log(found.sd).mean()

    threshold = 0.08 * target.psa_at(0.25)[0]
    slid = wm.sliding_displacement(record, threshold, units="m/s2", polarity="mean")
    plain = wm.arias_intensity(record), wm.pgv(record), slid + 1e-6
    return [*np.log(plain), *map(drift, (2.5, 4, 8))]


def bias(motions, measure, keep, *, mean=False):
    motions, target = levelled(motions, arithmetic=mean)
    options = Options(period_range=PERIOD_RANGE, keep_damage=keep)
    tasks = [motions] if mean else [[motion] for motion in motions]
    results = [match_motions(task, target, measure, options) for task in tasks]
    logs = [
        np.subtract(damage(record, target), damage(seed, target))
        for result in results
        for seed, record in zip(result.seeds, result.records, strict=True)
    ]
    names = "Arias", "PGV", "sliding", "R = 2.5", "R = 4", "R = 8"
    what = f"{len(motions)} {measure}{', their mean' * mean}"
    ratios = np.exp(np.mean(logs, axis=0)).tolist()
    return {"matched": what, "keep_damage": keep} | dict(zip(names, ratios, strict=True))


def pulses(pairs, keep):
    target = wm.design_spectrum("asce7", sds=1, sd1=0.6, tl=8, level="mcer")
    results = [wm.match_pair(*own, target, period_range=(0.2, 5), keep_pulse=keep) for own in pairs]
    amplitudes = [result.pulse.amplitude for result in results]
    return {
        "keep_pulse": keep,
        "pairs": len(pairs),
        "least amplitude": min(amplitudes),
        "median": float(np.median(amplitudes)),
        "periods kept": sum(abs(r.pulse.period / r.pulse.seed.period - 1) <= 0.1 for r in results),
        "converged": sum(result.converged for result in results),
    }


def main():
    library = [[wm.correct_baseline(r) if drifts(r) else r for r in own] for own in library_pairs()]
    events = sum(GROUPS.values(), ())
    pairs = [own for own in library if own[0].name.split("_")[1] not in events]
    pairs = [own for own in pairs if own[0].dt == own[1].dt <= STEP]
    singles, rows = [pair[:1] for pair in pairs], []
    for keep in (True, False):
        options = {"period_range": (0.05, 5), "keep_damage": keep}
        results = [wm.match(*own, TARGETS["eurocode8"], **options) for own in singles]
        rows.append({"components": len(singles), "keep_damage": keep} | likeness(results))
    print_table("Matched to Eurocode 8: medians", rows)
    sets = (singles, "psa"), (pairs, "rotd100")
    rows = [bias(*own, keep) for own in sets for keep in (True, False)]
    print_table("Damage", [*rows, bias(pairs[::4], "rotd100", True, mean=True)])
    pulse_like = [pair for pair in library if wm.find_pulse(*pair)]
    print_table("Pulses, on RotD100", [pulses(pulse_like, keep) for keep in (False, True)])


if __name__ == "__main__":
    main()
