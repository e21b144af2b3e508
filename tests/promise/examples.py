"""One of everything that wavematch returns, prints and saves. Call `add_inputs` first."""

import json
import shutil
from pathlib import Path

import numpy as np

import wavematch as wm
from promise.surface import RELEASED, run

FIRST_SAVED = RELEASED / "1.0.0/saved.zip"
PAIR = "seeds/quake0_H1.AT2 seeds/quake0_H2.AT2"
TRIPLE = f"{PAIR} seeds/quake0_UP.AT2"
TARGET = "--target eurocode8:ag=0.3,ground=C"
EUROCODE = f"--code eurocode8 --structure-periods 0.5 {TARGET}"
ASCE = "--code asce7 --structure-periods 0.5 0.6 --target asce7:sds=1,sd1=0.6,tl=8,level=mcer"
NRC = "--code srp371 --target rg160:pga=0.3 --vertical-target rg160:pga=0.3"
TABLE = "--code ac156 --target ac156:sds=1,z_h=1,edition=2024 --max-displacement 0.5 --threads 1"
QUICK = "--periods 0.2 1 --max-iterations 2 --threads 1 --no-report"
VERTICAL = "--vertical-target eurocode8:ag=0.3,ground=C"
SELECT = "--flatfile flatfile.csv --max-scale 20 --no-cache --threads 1"
# The commands that write a release's saved.zip. That of 1.0.0 has only the first three.
SAVED_SUITE = f"suite seeds {EUROCODE} --out suite --threads 1 --no-report"
SAVED_MOTION = f"match seeds/quake0_H1.AT2 {TARGET} --periods 0.2 1 --out motion --no-report"
SAVED_CHECK = f"check suite {EUROCODE} --no-report --json"
SAVED_PAIRS = (
    f"suite library --select 3 {SELECT} --pulse {ASCE} --near-fault --format opensees --out pairs "
    "--no-report"
)
SAVED_SELECTION = (
    f"select library --count 3 {SELECT} {TARGET} --periods 0.2 1 --out chosen.csv --no-report"
)
SAVED_JSON = {
    "check.json": SAVED_CHECK,
    "pairs_check.json": "check pairs --no-report --json",
    "selection.json": f"{SAVED_SELECTION} --json",
}

COMMANDS = {
    "demo": "demo",
    "match": f"match seeds/quake0_H1.AT2 {TARGET} {QUICK} --out one --format opensees",
    "match --pair": f"match --pair {TRIPLE} {TARGET} {VERTICAL} {QUICK} --out two",
    "suite": f"suite seeds untidy {TARGET} {VERTICAL} {QUICK} --mode mean --out batch",
    "suite --code": f"suite seeds {ASCE} --mode scale --threads 1 --out scaled",
    "check eurocode8": f"check seeds {EUROCODE}",
    "check asce7": f"check seeds {ASCE} --scaled --no-report",
    "check srp371": f"check {TRIPLE} {NRC} --no-report",
    "spectrum": "spectrum seeds/quake0_H1.AT2",
    "spectrum --pair": f"spectrum --pair {PAIR} --at 0.2 1 --damping 0.02 0.05",
    "convert": "convert seeds/quake0_H1.AT2 --format opensees --out converted",
    "info": "info seeds/quake0_H1.AT2 target.csv",
    "error": "info missing.AT2",
    "select": SAVED_SELECTION,
    "select a flatfile": f"select flatfile.csv --count 2 {TARGET} --periods 0.2 1 --ranking",
    "suite --select": SAVED_PAIRS,
    "suite --mode scatter": f"suite seeds --target scatter.csv --mode scatter {QUICK} --out spread",
    "check a suite": "check pairs --no-report",
    "match --keep-pulse": f"match library/RSN1_QUAKE_ST000.AT2 {TARGET} {QUICK} --keep-pulse "
    "--no-keep-damage --out pulse",
    "match within bounds": "match seeds/quake0_H1.AT2 --target ieee693:level=high,edition=2018 "
    "--frequencies 1 5 --trim 0 8 --highpass 0.7 --at-least 1 --at-most 1.3 --max-velocity 2 "
    "--max-displacement 0.01 --max-iterations 2 --threads 1 --no-report --out bounded",
    "suite --code ac156": f"suite {TRIPLE} {TABLE} --max-iterations 2 --no-report --out table",
    "check ac156": f"check {TRIPLE} {TABLE} --no-report",
    "check --at-least": f"check seeds {TARGET} --periods 0.2 1 --measure srss --at-least 1.17 "
    "--no-report",
    "info --pulse": "info library/RSN1_QUAKE_ST000.AT2 library/RSN1_QUAKE_ST090.AT2",
}


def add_library():
    """Write five pairs under PEER's names, the first four with a pulse, and their flatfile."""
    rows = [
        "Record Sequence Number,Earthquake Name,Station Name,Earthquake Magnitude,Strike (deg),"
        "Mechanism Based on Rake Angle,Joyner-Boore Dist. (km),ClstD (km),"
        "Vs30 (m/s) selected for analysis,Lowest Usable Freq - Ave. Component (Hz),Damping (%),"
        "RotD percentile,T0.100S,T0.200S,T0.500S,T1.000S,T2.000S"
    ]
    for rsn in range(1, 6):
        for index, channel in enumerate(("000", "090")):
            noise = wm.synthetic_record(seed=10 * rsn + index, duration=10, dt=0.02)
            time = noise.time - 3
            pulse = np.exp(-(time**2) / 2) * np.sin(np.pi * time) * (rsn < 5 and not index)
            acc = 0.5 * noise.acc + np.gradient(0.7 * pulse, 0.02)
            labels = {"event": "Quake", "station": f"Station {rsn}", "channel": channel}
            record = wm.Record(acc, 0.02, units="m/s2", **labels)
            wm.write_record(record, f"library/RSN{rsn}_QUAKE_ST{channel}.AT2")
        rows.append(f"{rsn},Quake,Station {rsn},6.5,70,0,4,5,400,0.1,5,50,0.5,0.6,0.{rsn},0.2,0.1")
    Path("flatfile.csv").write_text("\n".join(rows) + "\n")


def add_inputs():
    """Give the examples their seeds and targets, a file to leave out, and one to pass over."""
    shutil.unpack_archive(FIRST_SAVED)
    add_library()
    Path("scatter.csv").write_text("Period (s),PSA (g),sigma_ln\n0.1,0.8,0.3\n3,0.12,0.3\n")
    Path("untidy").mkdir()
    Path("untidy/broken.AT2").write_text("no record\n")
    Path("untidy/notes.pdf").write_text("%PDF-1.4\n")
    Path("target.csv").write_text("Period (s),PSA (g)\n0.1,0.8\n0.5,0.8\n3,0.12\n")


def documents():
    """Return the exit status and the JSON of each command, and the JSON files that they save."""
    outcomes = {name: run(words, "--json") for name, words in COMMANDS.items()}
    found = {name: json.loads(text) for name, (_, text) in outcomes.items()}
    found["NAME_matched.json"] = json.loads(Path("one/quake0_H1_matched.json").read_text("utf-8"))
    found["summaries/MOTION.json"] = json.loads(Path("batch/summaries/quake0.json").read_bytes())
    return {name: status for name, (status, _) in outcomes.items()}, found


def objects():
    """Return what the library's functions return."""
    h1, h2, up = (wm.read_record(f"seeds/quake0_{name}.AT2") for name in ("H1", "H2", "UP"))
    periods, dampings = [0.1, 0.2, 0.5, 1, 2], [0.02, 0.05]
    target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    damped = wm.scale_damping(target, dampings)
    quick = {"period_range": (0.2, 1), "max_iterations": 2, "threads": 1}
    steps = []
    nrc = wm.design_spectrum("rg160", pga=0.3)
    checked = wm.check([(h1, h2, up)], nrc, code="srp371", vertical_target=nrc)
    pulsed = [wm.read_record(f"library/RSN1_QUAKE_ST{name}.AT2") for name in ("000", "090")]
    chosen = wm.select(
        "library", target, count=4, period_range=(0.2, 1), flatfile="flatfile.csv", cache=False
    )
    median = wm.Target(periods, [1, 2, 2, 1, 0.5], units="g", scatter=0.6)
    bank, rows = wm.Oscillators(periods, h1.dt, dampings), np.outer([1, 2, 3], h1.acc)
    return {
        "Record": wm.Record(h1.acc, h1.dt, units="m/s2"),
        "Target": wm.Target(periods, [1, 2, 2, 1, 0.5], units="g"),
        "Target, two dampings": damped,
        "psa_at": [target.psa_at(periods)],
        "psa_at, two dampings": [damped.psa_at(periods)],
        "response_spectrum": wm.response_spectrum(h1, periods),
        "response_spectrum, a list of one damping": wm.response_spectrum(h1, periods, [0.05]),
        "response_spectrum, two dampings": wm.response_spectrum(h1, periods, dampings),
        "rotd_spectrum": wm.rotd_spectrum(h1, h2, periods),
        "rotd_spectrum, two dampings": wm.rotd_spectrum(h1, h2, periods, dampings),
        "match": wm.match(h1, target, callback=steps.append, **quick),
        "callback": steps[0],
        "match, paper": wm.match(h1, target, method="paper", **quick),
        "match_pair, two dampings": wm.match_pair(h1, h2, damped, **quick),
        "check": checked,
        "as_dict": checked.as_dict(),
        "match_suite": wm.match_suite(
            ["seeds", "untidy"],
            target,
            out="from_python",
            code="eurocode8",
            structure_periods=0.5,
            vertical_target=target,
            mode="scale",
            threads=1,
        ),
        "write_record": wm.write_record(h1, "written.txt", format="opensees"),
        "find_pulse": wm.find_pulse(*pulsed),
        "match, keep_pulse": wm.match(pulsed[0], target, keep_pulse=True, **quick),
        "match, bounds": wm.match(h1, target, at_least=1, at_most=1.3, max_velocity=1, **quick),
        "check, ieee693": wm.check(
            [(h1, h2, up)], wm.design_spectrum("ieee693", level="high"), code="ieee693"
        ),
        "select": chosen,
        "Selection.as_dict": chosen.as_dict(),
        "match_suite, near_fault": wm.match_suite(
            "library", target, out="near", near_fault=True, keep_damage=False, **quick
        ),
        "conditional_spectrum": wm.conditional_spectrum(model=median, period=1, epsilon=1),
        "inelastic_spectrum": wm.inelastic_spectrum(h1, periods, strength=0.1, units="g"),
        "sliding_displacement": wm.sliding_displacement(h1, 0.05, units="g"),
        "rotate": wm.rotate(*pulsed, 30),
        "Oscillators": bank,
        "Oscillators' methods": {
            "psa": bank.psa(rows),
            "rotd": bank.rotd(rows, rows[::-1]),
            "gradient": bank.gradient(rows, 1),
        },
        "others": {
            "read_record": h1,
            "read_records": wm.read_records("seeds/quake0_H1.AT2"),
            "read_target": wm.read_target("target.csv"),
            "design_spectrum": target,
            "target_from_record": wm.target_from_record(h1),
            "synthetic_record": wm.synthetic_record(duration=5),
            "highpass": wm.highpass(h1, 0.7),
            "resample": wm.resample(h1, 0.01),
            **{
                name: getattr(wm, name)(h1)
                for name in (
                    *("trim", "pad", "correct_baseline", "pga", "pgv", "pgd", "cav", "husid"),
                    *("arias_intensity", "significant_duration", "fourier_amplitude"),
                )
            },
        },
    }
