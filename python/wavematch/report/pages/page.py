"""The HTML page: the template for each kind of result, filled and escaped."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import count
from typing import Any

import jinja2

from ..._version import __version__
from ...errors import WavematchError
from ...formats.files import PathLike
from ...matching.result import MatchResult
from ...record import Record
from ..option_names import for_any_reader
from . import match_page, provenance


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("wavematch.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["for_any_reader"] = for_any_reader
    return templates


def render(
    result: object,
    title: str | None,
    inputs: Sequence[Record | PathLike],
    summary: Mapping[str, Any],
) -> str:
    """Return the page."""
    named = [*provenance.of_inputs(inputs), *provenance.files_in(summary)]
    template, context = _context(result, summary)
    section: provenance.Provenance = context["provenance"]
    section.inputs = list(dict.fromkeys([*section.inputs, *named]))
    section.facts[:0] = [("Command", summary["command"])] if "command" in summary else []
    section.targets = list(dict.fromkeys(section.targets))
    context |= {"title": title or context["title"], "version": __version__}
    return _templates().get_template(template).render(context, next_figure=count(1).__next__)


def _context(result: object, summary: Mapping[str, Any]) -> tuple[str, dict[str, Any]]:
    results: Sequence[Any] = result if isinstance(result, list | tuple) else [result]
    if results and all(isinstance(each, MatchResult) for each in results):
        return "match.html", match_page.context(results, summary)
    # The page of a match does not wait for the rest of the package to load.
    from ...codes.result import CheckResult
    from ...selection.result import Selection
    from ...workflow.result import SuiteResult
    from . import check_page, selection_page, suite_page

    if isinstance(result, CheckResult):
        return "check.html", check_page.context(result)
    if isinstance(result, SuiteResult):
        return "suite.html", suite_page.context(result)
    if isinstance(result, Selection):
        return "selection.html", selection_page.context(result)
    raise WavematchError(
        "A report is of a MatchResult, a list of them, a CheckResult, a SuiteResult or a "
        f"Selection, not of {result!r:.60}."
    )
