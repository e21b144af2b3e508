"""The note that tells whoever opens a downloaded suite which of its files to use."""

import textwrap
from collections.abc import Collection

from ..inputs.finding import CHOSEN_TABLE, MOTIONS_TABLE, SPECTRA_TABLE, SUITE_SUMMARY
from ..workflow.saving.store import REPORT

_FILES = {
    MOTIONS_TABLE: (
        "Build your model from this table. It has a row for each motion: apply the file under h1 "
        "along X, the one under h2 along Y, and any under vertical upward. It also gives their "
        "units and their time step, dt, in s. The records are scaled already, so apply no factor "
        "but that of their units. The column seed_scale only says what has been applied."
    ),
    CHOSEN_TABLE: (
        "Do not use this table for your model. It lists the original records as they were chosen, "
        f"before matching, so its scale factors and its order may differ from {MOTIONS_TABLE}."
    ),
    REPORT: "The report for a reviewer. Open it in a browser.",
    SPECTRA_TABLE: "The target, the mean spectrum and each motion's spectrum, in g.",
    SUITE_SUMMARY: (
        "With the folder summaries, this says how the suite was made, and for each record how a "
        "solver loads it. wavematch needs both to check the suite again."
    ),
}


def download_note(names: Collection[str]) -> str:
    """Return a paragraph on each of the suite's own files that is among `names`."""
    paragraphs = (
        f"{name}\n{textwrap.indent(textwrap.fill(text, 76), '    ')}\n"
        for name, text in _FILES.items()
        if name in names
    )
    return "\n".join(["A suite of ground motions, made by wavematch\n", *paragraphs])
