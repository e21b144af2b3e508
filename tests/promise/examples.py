"""One of everything that wavematch returns, prints and saves. Run these in saved.zip, unpacked."""

import json
from pathlib import Path

import wavematch as wm
from promise.surface import run

SAVED = Path(__file__).parent / "saved.zip"
PAIR = "seeds/quake0_H1.AT2 seeds/quake0_H2.AT2"
TRIPLE = f"{PAIR} seeds/quake0_UP.AT2"
TARGET = "--target eurocode8:ag=0.3,ground=C"
EUROCODE = f"--code eurocode8 --structure-periods 0.5 {TARGET}"
ASCE = "--code asce7 --structure-periods 0.5 0.6 --target asce7:sds=1,sd1=0.6,tl=8,level=mcer"
NRC = "--code srp371 --target rg160:pga=0.3 --vertical-target rg160:pga=0.3"
QUICK = "--periods 0.2 1 --max-iterations 2 --threads 1 --no-report"
VERTICAL = "--vertical-target eurocode8:ag=0.3,ground=C"
# The commands that wrote saved.zip.
SAVED_SUITE = f"suite seeds {EUROCODE} --out suite --threads 1 --no-report"
SAVED_MOTION = f"match seeds/quake0_H1.AT2 {TARGET} --periods 0.2 1 --out motion --no-report"
SAVED_CHECK = f"check suite {EUROCODE} --no-report --json"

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
}


def add_untidy_files():
    """Give the examples a file to leave out, a file to pass over, and a target's file."""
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
            out="library",
            code="eurocode8",
            structure_periods=0.5,
            vertical_target=target,
            mode="scale",
            threads=1,
        ),
        "write_record": wm.write_record(h1, "written.txt", format="opensees"),
        "others": {
            "read_record": h1,
            "read_records": wm.read_records("seeds/quake0_H1.AT2"),
            "read_target": wm.read_target("target.csv"),
            "design_spectrum": target,
            "target_from_record": wm.target_from_record(h1),
            "synthetic_record": wm.synthetic_record(duration=5),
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
