"""The folder that results go to, whether of one match, of a check or of a suite."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import count
from pathlib import Path

from ...errors import WavematchError
from ...formats.files import PathLike, check_distinct, read_bytes, sha256, when_free, write_files

# Every page of every version has the first. The second says what it is of.
_OUR_PAGE, _OF_A_CHECK = b"<tr><th>Version</th><td>wavematch ", b'"kind">Code check of ground'


def is_our_page(path: Path, *, of_check: bool = False) -> bool:
    """Return whether there is a page at `path` that wavematch wrote, if asked one of a check."""
    try:
        page = read_bytes(path)
    except WavematchError:
        return False
    return _OUR_PAGE in page and (not of_check or _OF_A_CHECK in page)


class OutputFolder:
    """The folder `out`. Results that no longer hold go to `replaced`, or with `overwrite` away.

    `inputs` are never written over. `warnings` say which pages could not be made.
    """

    def __init__(self, out: Path, *, overwrite: bool, inputs: Sequence[PathLike] = ()) -> None:
        self.out, self.overwrite, self.inputs = out, overwrite, inputs
        self.replaced: Path | None = None
        self.warnings: list[str] = []
        # What this run wrote is no earlier result, and need not be kept if it is redone.
        self._fresh: set[Path] = set()

    def holds(self, name: str, digest: str) -> bool:
        """Return whether there is a file `name` that has this hash."""
        try:
            return sha256(read_bytes(self.out / name)) == digest
        except WavematchError:
            return False

    def save(self, files: Mapping[str, bytes]) -> None:
        """Write the files, which are by name."""
        check_distinct(
            self.out / name for name in files
        )  # On Windows the dictionary would hide it.
        paths = {self.out / name: data for name, data in files.items()}
        write_files(paths, overwrite=self.overwrite)
        self._fresh.update(paths)

    def put(self, name: str, data: bytes, *outdated: str) -> None:
        """Write a file, unless it is there already. That retires the `outdated` ones."""
        if not self.holds(name, sha256(data)):
            self.retire(self.out / own for own in (*outdated, name))
            write_files({self.out / name: data})

    def put_page(self, name: str, draw: Callable[[], bytes]) -> list[Path]:
        """Put what `draw` makes under `name`, and return its path if that worked."""
        try:
            self.put(name, draw())
        except Exception as error:  # Whatever stops a drawing must not cost a result or a verdict.
            cause = f"{type(error).__name__}: {error!s:.300}".rstrip(":. ")
            self.warnings.append(f"{self.out / name} could not be made ({cause}). The rest holds.")
            return []
        return [self.out / name]

    def retire(self, paths: Iterable[Path]) -> None:
        """Clear away those of `paths` that exist."""
        for path in filter(os.path.lexists, paths):
            try:
                if self.overwrite or path in self._fresh:
                    when_free(path.unlink)
                    continue
                if self.replaced is None:
                    folders = (self.out / "replaced" / str(number) for number in count(1))
                    self.replaced = next(new for new in folders if not os.path.lexists(new))
                place = self.replaced / path.relative_to(self.out)
                place.parent.mkdir(parents=True, exist_ok=True)
                when_free(partial(path.rename, place))
            except OSError as error:
                raise WavematchError(
                    f"Cannot clear away the earlier result {path}: {error.strerror}. Close the "
                    "program that has it open, or write somewhere else."
                ) from None
