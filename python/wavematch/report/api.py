"""`write_report`, and the same page and the overview figure as bytes for the commands."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ..formats.files import PathLike, as_path, check_outputs, write_files
from ..matching.result import MatchResult


def write_report(
    result: MatchResult | Sequence[MatchResult],
    path: PathLike,
    *,
    title: str | None = None,
    overwrite: bool = False,
) -> None:
    """Write one self-contained HTML page on a match, a check or a suite."""
    path = as_path(path)
    check_outputs([path], overwrite=overwrite)
    write_files({path: report_html(result, title=title)}, overwrite=overwrite)


def report_html(
    result: Any, *, title: str | None = None, summary: Mapping[str, Any] | None = None
) -> bytes:
    """Return the page. `summary` is the command's JSON summary, which says how to repeat it."""
    from .page import render

    return render(result, title, summary).encode(errors="replace")


def overview_png(result: MatchResult | Sequence[MatchResult], *, title: str | None = None) -> bytes:
    """Return one picture of the spectra with the target, and of the histories."""
    from .overview import overview

    return overview([result] if isinstance(result, MatchResult) else list(result), title)
