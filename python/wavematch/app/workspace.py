"""The app's folder: the files that a user has added, and everything that they have entered.

Every path is relative to that folder, in which the process works, as do the commands it shows.
"""

from __future__ import annotations

import filecmp
import os
from collections.abc import Iterator
from functools import partial
from itertools import count
from pathlib import Path
from typing import ClassVar

from msgspec import Struct, field

from ..errors import WavematchError
from ..formats.files import read_bytes, safe_stem, when_free, write_files
from ..inputs.summary import FileSummary, as_file, read_summary

RECORDS, TARGETS, SUITE, EXPORTS = map(Path, ("records", "targets", "suite", "exports"))
REMOVED, OWN, START_PAGE = map(Path, ("removed", ".wavematch-app", "open-wavematch.html"))
TABLE, PASTED, CACHE = Path("records.csv"), TARGETS / "pasted.txt", OWN / "cache"
MOST_UPLOAD = 2**30  # bytes in one file
_ENTRIES = OWN / "entries.json"


class FileEntry(Struct, frozen=True):
    """What the user says of one file. With `role`, it joins the motion of the file `partner`."""

    units: str = ""
    dt: str = ""
    skip_lines: str = ""
    role: str = ""
    partner: str = ""


class Entries(FileSummary):
    """Everything that the user has entered, as it was typed. `files` is by path."""

    kind: ClassVar[str] = "app"
    form: dict[str, str] = field(default_factory=dict)
    files: dict[str, FileEntry] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)
    previewed: str = ""
    step: str = "records"


class Workspace:
    """The current folder. `entries` are those that were saved last."""

    def __init__(self) -> None:
        self.refuse_links()
        self.entries = read_summary(_ENTRIES, Entries) if _ENTRIES.exists() else Entries()

    def refuse_links(self) -> None:
        """Refuse to go on while any of the app's paths could lead out of its folder."""
        home = Path.cwd().resolve()
        for top in RECORDS, TARGETS, SUITE, EXPORTS, REMOVED, OWN, TABLE:
            for path in _walk(top):
                if not Path(os.path.realpath(path)).is_relative_to(home):
                    raise WavematchError(
                        f"{path} is a link that leads out of the app's folder. Remove it, or put a "
                        "copy of the file in its place."
                    )

    def save(self, entries: Entries) -> None:
        """Keep `entries` for the next visit, and the pasted table where the command reads it."""
        self.entries = entries
        files = {_ENTRIES: as_file(entries)}
        if text := entries.form.get("pasted", "").strip():
            files[PASTED] = f"{text}\n".encode(errors="replace")
        changed = {own: data for own, data in files.items() if not _holds(own, data)}
        write_files(changed, overwrite=True)

    def files_in(self, folder: Path) -> list[Path]:
        """Return the files that were added to the records or to the targets."""
        # By name: Windows would put the paths, and so the motions, in another order.
        found = sorted(folder.glob("[!.]*"), key=lambda path: path.name)
        return [path for path in found if path.is_file() and path != PASTED]

    def add(self, folder: Path, name: str, upload: Path) -> Path:
        """Give an uploaded file a safe name. Nothing is replaced, and no copy is kept twice."""
        given = Path(name.replace("\\", "/").rpartition("/")[2].replace("\0", ""))
        suffix = f".{safe_stem(given.suffix)[:20]}" if given.suffix else ""
        folder.mkdir(exist_ok=True)
        for path in _numbered(folder / (safe_stem(given.stem) + suffix)):
            if not os.path.lexists(path) and path != PASTED:
                when_free(partial(upload.rename, path))
                break
            if path.is_file() and filecmp.cmp(path, upload, shallow=False):
                break
        return path

    def remove(self, path: Path) -> None:
        """Move one of the records' files aside."""
        if path not in self.files_in(RECORDS):
            raise WavematchError(f"{path} is not among the records.")
        REMOVED.mkdir(exist_ok=True)
        place = next(new for new in _numbered(REMOVED / path.name) if not os.path.lexists(new))
        when_free(partial(path.rename, place))


def _walk(top: Path) -> Iterator[Path]:
    """Yield `top` and what is in it, but no plain file, which is where its folder is."""
    yield top
    if top.is_dir() and not top.is_symlink():
        with os.scandir(top) as entries:
            inside = [Path(own) for own in entries if not own.is_file(follow_symlinks=False)]
        for path in inside:
            yield from _walk(path)


def _numbered(path: Path) -> Iterator[Path]:
    yield path
    yield from (path.with_stem(f"{path.stem}-copy{number}") for number in count(2))


def _holds(path: Path, data: bytes) -> bool:
    return path.is_file() and read_bytes(path) == data
