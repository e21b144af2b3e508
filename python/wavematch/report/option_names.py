"""What the app calls each option, so that advice also suits those who type no code.

The library's messages name an option as `max_scale= (--max-scale)`.
"""

from __future__ import annotations

import re

# The label of each field of the app's forms, under its flag's name.
LABELS = {
    "target_units": "Units of its accelerations",
    "target_spectrum": "Spectrum's name or number, if it has several",
    "target_axis": "Its first column holds",
    "target_damping": "Its damping",
    "target_sheet": "Sheet of a workbook",
    "interpolation": "Between its periods",
    "damping": "Dampings to match",
    "code": "Check the result against",
    "structure_periods": "The structure's first-mode periods",
    "near_fault": "The site is near a fault",
    "max_displacement": "Largest displacement, either way",
    "max_velocity": "Largest velocity",
    "periods": "Periods to fit",
    "frequencies": "Frequencies to fit",
    "mode": "Mode",
    "select": "How many motions",
    "max_scale": "Largest scale factor",
    "magnitude": "Magnitude",
    "distance": "Distance to the rupture",
    "vs30": "Vs30",
    "duration": "Duration, 5 to 95%",
    "mechanism": "Mechanism",
    "max_per_event": "Most records of one earthquake",
    "pulses": "Exactly so many with a pulse",
    "pulse_periods": "Periods of those pulses",
    "ignore_usable_periods": "Also records filtered inside the range",
    "ranking": "Rank them one by one, as PEER does",
    "at_least": "Spectrum over the target, at least",
    "at_most": "Spectrum over the target, at most",
    "trim": "Keep this part of each seed",
    "highpass": "High-pass filter",
    "vertical_periods": "Periods for the verticals",
    "measure": "Spectrum of a pair",
    "margin": "Factor on the target",
    "tolerance": "Tolerance",
    "closeness": "Closeness to the seed",
    "scale": "Scale factor on the seeds",
    "keep_pulse": "Keep a velocity pulse",
    "no_keep_damage": "Make the smallest change, which does less damage",
    "target_psd": "Target power spectral density",
    "vertical_target_psd": "Vertical target power spectral density",
    "title": "Title of the report",
    "layout": "In a table with no times, values run along",
    "sheet": "Sheet of a workbook",
    "sensitivity": "Sensitivity, for raw counts",
    "format": "Format",
    "quantity": "Quantity",
    "out_units": "Units",
}
# What stands in a message for the flags that have no field, or whose label would not read well.
_OTHERS = {
    "code": "a code to check against",
    "units": "the units",
    "dt": "the time step",
    "skip_lines": "the lines to skip",
    "flatfile": "a flatfile along with the records",
    "vertical_target": '"Vertical target" in the step Target',
    "select": '"Choose the best of my records"',
}
_WORDS = {name: f'"{label}"' for name, label in LABELS.items()} | _OTHERS
# A flag that follows `convert` is that command's, which the app does not have.
_OPTION = re.compile(
    r"(?P<keyword>\w+=\S*) \((?P<typed>--(?P<flag>[\w-]+)[^)]*)\)"
    r"|(?<![\w-])(?<!convert )--(?P<bare>[a-z][\w-]*)"
)


def _words(found: re.Match[str]) -> str | None:
    return _WORDS.get((found["flag"] or found["bare"]).replace("-", "_"))


def in_app_words(text: str) -> str:
    """Return a message with the app's fields in the place of its options."""
    return _OPTION.sub(lambda found: _words(found) or found[0], text)


def for_any_reader(text: str) -> str:
    """Return a message that names each option as the app, the command and Python do."""

    def spelled_out(found: re.Match[str]) -> str:
        if (words := _words(found)) is None:
            return found[0]
        typed = [f"{found['typed'] or found[0]} on the command line"]
        typed += [f"{found['keyword']} in Python"] * bool(found["keyword"])
        return f"{words} ({', '.join(typed)})"

    return _OPTION.sub(spelled_out, text)
