"""A script written against 1.0.0 finds every command, flag, exit status and JSON key."""

import pytest

from promise import examples, surface

FLAGS = surface.load("flags")
JSON = surface.load("json")
SAMPLES = {"float": "0.5", "int": "2", "text": "word"}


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


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    flags = FLAGS[command]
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


@pytest.mark.parametrize("name", JSON)
def test_json_keys(outcomes, name):
    now = surface.describe_json(outcomes[1][name])
    assert surface.losses(surface.from_text(JSON[name]), now) == []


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
