"""`write_report`, and the same page and the overview figure as bytes for the commands."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from ..errors import WavematchError
from ..formats.files import PathLike, as_path, check_outputs, is_path, write_files
from ..matching.result import MatchResult
from ..record import Record

if TYPE_CHECKING:
    from ..codes.result import CheckResult
    from ..selection.result import Selection
    from ..workflow.result import SuiteResult

Result: TypeAlias = "MatchResult | Sequence[MatchResult] | CheckResult | SuiteResult | Selection"


def write_report(
    result: Result,
    path: PathLike,
    *,
    title: str | None = None,
    inputs: Iterable[Record | PathLike] = (),
    overwrite: bool = False,
) -> None:
    """Write a report for a reviewer, as one HTML file that needs no other file and no network.

    Parameters
    ----------
    result : MatchResult, SuiteResult, CheckResult or Selection
        What to report on. It may also be a list of matches that belong together, such as a
        horizontal pair and its vertical.
    path : str or Path
        The file to write.
    title : str, optional
        The heading of the page. By default it is the name of the records or of the code.
    inputs : list of paths or Records, optional
        What went into the result. The page lists each with its SHA-256, so that a reviewer can
        tell whether a file is the one that was used.
    overwrite : bool
        Whether an existing file may be replaced. An input is never replaced.

    Examples
    --------
    >>> import wavematch as wm
    >>> seed = wm.synthetic_record(duration=20, dt=0.01)
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> result = wm.match(seed, target, period_range=(0.1, 2.0))
    >>> wm.write_report(result, "report.html", title="Pier 4", inputs=[seed])
    """
    path = as_path(path)
    if is_path(inputs) or not isinstance(inputs, Iterable):
        inputs = [inputs]
    inputs = list(inputs)
    files = [given for given in inputs if not isinstance(given, Record)]
    check_outputs([path], overwrite=overwrite, inputs=files)
    page = report_html(result, title=title, inputs=inputs)
    write_files({path: page}, overwrite=overwrite, inputs=files)


def report_html(
    result: Result,
    *,
    title: str | None = None,
    inputs: Sequence[Record | PathLike] = (),
    summary: Mapping[str, Any] | None = None,
) -> bytes:
    """Return the page, which is the same each time. `summary` is the command's JSON summary.

    The page lists every {"path", "sha256"} in the summary as an input, and its "files" as outputs.
    """
    from .pages.page import render

    if title is not None and not isinstance(title, str):
        raise WavematchError(f"title must be text, not {type(title).__name__}.")
    # A file's name need not be valid Unicode.
    return render(result, title, inputs, summary or {}).encode(errors="replace")


def overview_png(result: MatchResult | Sequence[MatchResult], *, title: str | None = None) -> bytes:
    """Return one picture of the spectra with the target, and of the histories."""
    from .figures.overview import overview

    return overview([result] if isinstance(result, MatchResult) else list(result), title)


def notebook_figure(result: MatchResult | CheckResult | SuiteResult | Selection) -> str:
    """Return the one picture that tells most about a result, as an HTML image."""
    from ..selection.result import Selection
    from .figures import chosen, ensembles
    from .pages.panels import panel

    if isinstance(result, MatchResult):
        source = "data:image/png;base64," + base64.b64encode(overview_png(result)).decode()
    else:
        chart = (
            chosen.spectra(result)
            if isinstance(result, Selection)
            else ensembles.suite_spectra(result)
        )
        source = panel(chart, "", wide=True, height=3).source
    return f'<img alt="The spectra and the target" src="{source}" style="max-width: 100%">'
