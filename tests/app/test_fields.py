"""The forms are made from the registries, and name flags that the command has."""

import argparse

import pytest

from wavematch.app.fields import BY_NAME, STEPS
from wavematch.app.words import FORMATS
from wavematch.cli.commands import suite
from wavematch.codes.parameters import DESCRIPTIONS, parameters_of
from wavematch.codes.registry import CODES, SPECTRA
from wavematch.formats.registry import WRITERS
from wavematch.report.option_names import LABELS
from wavematch.workflow.modes import MODES


def test_every_code_mode_and_format_is_offered():
    assert set(BY_NAME["code"].choices) == {"", *CODES}
    assert set(BY_NAME["mode"].choices) == set(MODES)
    assert set(BY_NAME["format"].choices) == set(FORMATS) == set(WRITERS)


@pytest.mark.parametrize("name", SPECTRA)
def test_every_parameter_of_a_spectrum_has_a_field_in_words(name):
    assert BY_NAME["spectrum"].choices[name] == DESCRIPTIONS[SPECTRA[name]].title
    for parameter in parameters_of(SPECTRA[name]).keys() - {"component", "damping"}:
        field = BY_NAME[f"{name}.{parameter}"]
        assert (field.label != parameter, field.kind != "text") == (True, True)


def test_every_flag_is_the_commands():
    parser = argparse.ArgumentParser()
    suite.add_arguments(parser)
    known = {flag for action in parser._actions for flag in action.option_strings}
    assert {own.flag for fields in STEPS.values() for own in fields} - known == {""}
    assert sum(map(len, STEPS.values())) == len(BY_NAME)


def test_every_label_that_advice_quotes_is_on_the_page():
    assert set(LABELS.values()) <= {own.label for own in BY_NAME.values()}
