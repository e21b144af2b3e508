"""Follows a worked job as its reader would, by running the commands and the code on its page."""

from __future__ import annotations

import contextlib
import io
import re
import shlex
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from wavematch.cli.main import main

JOBS = Path(__file__).parent / "jobs"
WITHOUT_RECORDS = "Following along without records"
# Where each job's real records are under WAVEMATCH_DATA, and what its page calls them.
RECORDS = {
    "building": ("library/peer_100_pairs.zip", "records.zip"),
    "shake-table": ("formats/cwb/TCU049_cx921.txt", "seed/TCU049.txt"),
}
_PARTS = re.compile(
    r"^## (?P<heading>[^\n]+)$"
    r"|^(?:<!-- quote (?P<quote>[^\n]+) -->\n)?```(?P<language>\w+)\n(?P<text>.*?)^```$",
    re.M | re.S,
)


class Block(NamedTuple):
    """A fenced block. `quote` says which part of the last block's output it shows, if any."""

    section: str
    language: str
    text: str
    quote: str | None
    span: tuple[int, int]


class Outcome(NamedTuple):
    """A block's exit status, and what it printed."""

    status: int
    printed: str


def page_of(job: str) -> Path:
    return JOBS / f"{job}.md"


def blocks(job: str) -> Iterator[Block]:
    section = ""
    for part in _PARTS.finditer(page_of(job).read_text("utf-8")):
        if part["heading"]:
            section = part["heading"]
        else:
            yield Block(section, part["language"], part["text"], part["quote"], part.span("text"))


def steps(job: str) -> list[Block]:
    """Return the blocks of the job itself, in order."""
    return [block for block in blocks(job) if block.section != WITHOUT_RECORDS]


def provide_records(job: str, folder: Path, data: Path | None) -> None:
    """Put the job's real records in `folder`, or with no `data` its generated ones."""
    if data is None:
        (script,) = (block for block in blocks(job) if block.section == WITHOUT_RECORDS)
        run(script, folder)
    else:
        source, name = RECORDS[job]
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(data / source, folder / name)


def run(block: Block, folder: Path) -> Outcome:
    """Run a Python block, or a shell block of one command, in `folder`."""
    with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()) as printed:
        if block.language == "python":
            exec(compile(block.text, block.section, "exec"), {})
            status = 0
        else:
            status = main(_arguments(block.text))
    return Outcome(status, printed.getvalue())


def _arguments(command: str) -> list[str]:
    _, *words = shlex.split(command)
    # The files do not depend on the number of cores, and one core needs no pool of processes.
    return [*words, "--threads", "1"] if words[0] == "suite" else words
