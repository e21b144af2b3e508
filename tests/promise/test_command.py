"""A script written against any release finds every command, flag, exit status and JSON key."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

import pytest

from promise import examples, surface

FLAGS = surface.load("flags")
JSON = surface.load("json")
SAMPLES = {"float": "0.5", "int": "2", "text": "word"}
RULES = {
    "asce7": "count mean_spectrum",
    "eurocode8": "count mean_pga mean_spectrum",
    "srp371": "time_step length strong_motion lowest_spectrum highest_spectrum points_below "
    "power correlation",
}
LOOSE = "seeds/quake0_H1.AT2 --periods 0.2 1 --method scale --threads 1 --no-report"


@pytest.fixture(scope="module")
def outcomes(workshop):
    return examples.documents()


def uses(flag, values):
    """Return the ways to write a flag: with each choice, and with one value or several."""
    kinds = [word for word in values.split() if word not in ("...", "required")]
    counts = (1, 3) if "..." in values else (len(kinds),)
    choices = kinds[0].split("|") if kinds else [""]
    name = [] if flag == "FILES" else [flag]
    return [name + [SAMPLES.get(choice, choice)] * count for choice in choices for count in counts]


@pytest.mark.parametrize(("release", "command"), FLAGS)
def test_flags(release, command):
    flags = FLAGS[release, command]
    needed = {flag: uses(flag, text)[0] for flag, text in flags.items() if "required" in text}
    refused = []
    for flag, values in flags.items():
        rest = [word for other, words in needed.items() if other != flag for word in words]
        for words in uses(flag, values):
            # Before the files, a flag that has come to take more values would swallow them.
            line = rest + words if "..." in values and flag != "FILES" else words + rest
            if surface.parse([command, *line]) is None:
                refused.append(" ".join(line))
    assert refused == []


@pytest.mark.parametrize(("release", "name"), JSON)
def test_json_keys(outcomes, release, name):
    now = surface.describe_json(outcomes[1][name])
    assert surface.losses(surface.from_text(JSON[release, name]), now) == []


def test_the_exit_status_follows_the_verdict(outcomes):
    statuses, documents = outcomes
    for name in ("demo", "spectrum", "spectrum --pair", "convert", "info"):
        assert statuses[name] == 0, name
    for name in ("match", "match --pair"):
        assert statuses[name] == (0 if documents[name]["converged"] else 1), name
    assert statuses["suite --code"] == (0 if documents["suite --code"]["passed"] else 1)
    # A record is left out of the suite, and the seeds are too few and too short for these codes.
    assert statuses["suite"] == statuses["check asce7"] == statuses["check srp371"] == 1
    assert statuses["error"] == 2


@pytest.mark.parametrize("code", RULES)
def test_the_names_of_the_rules(outcomes, code):
    rules = outcomes[1][f"check {code}"]["rules"]
    assert set(RULES[code].split()) <= {rule["name"] for rule in rules}


def test_defaults_and_the_names_of_files(outcomes):
    documents = outcomes[1]
    assert documents["spectrum"]["spectra"][0]["damping"] == [0.05]
    assert documents["spectrum"]["spectra"][0]["periods_s"][-1] == pytest.approx(10)
    assert documents["spectrum --pair"]["spectra"][0]["measure"] == "rotd50"
    assert documents["match --pair"]["motions"][0]["matches"][0]["measure"] == "rotd100"
    assert documents["suite"]["kind"] == "suite"
    assert documents["NAME_matched.json"]["kind"] == "match"
    names = [f"wavematch-demo/synthetic_matched.{end}" for end in ("AT2", "json", "png", "html")]
    names += ["check.html", "scaled/report.html", "scaled/suite.json", "converted/quake0_H1.txt"]
    assert [name for name in names if not Path(name).is_file()] == []


@pytest.mark.parametrize(
    ("status", "words"),
    [
        (0, "--version"),
        (0, "--help"),
        (0, "match --help"),
        (0, "spectrum seeds/quake0_H1.AT2"),
        (0, f"match {LOOSE} --tolerance 0.5 --out met --target record:seeds/quake0_H1.AT2"),
        (1, f"match {LOOSE} --tolerance 0.01 --out missed {examples.TARGET}"),
        (1, f"suite {LOOSE} --tolerance 0.01 --out unmet {examples.TARGET}"),
        (2, ""),
        (2, "nonsense"),
        (2, "info target.csv --nonsense"),
        (2, f"match {LOOSE} --out refused --target nonsense:ag=1"),
        (2, f"check untidy {examples.EUROCODE} --no-report"),
    ],
)
def test_exit_statuses(workshop, status, words):
    assert surface.run(words)[0] == status


def test_an_interruption_exits_with_130(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(argparse.ArgumentParser, "parse_args", interrupt)
    assert surface.run("demo")[0] == 130


def test_the_module_runs_and_a_closed_pipe_exits_with_141(workshop):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "wavematch", "info", "target.csv"]
    with os.fdopen(writer) as pipe:
        done = subprocess.run(command, stdout=pipe, stderr=subprocess.PIPE, check=False)
    assert (done.returncode, done.stderr) == (141, b"")
