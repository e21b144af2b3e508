"""The HTML page: the template for each kind of result, filled and escaped."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import Any

import jinja2

from ..matching.result import MatchResult
from . import match_page
from .sheet import DRAWING


class _Numbers:
    def __init__(self) -> None:
        self._last = 0

    def next(self) -> int:
        self._last += 1
        return self._last


@cache
def _templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def render(result: Any, title: str | None, summary: Mapping[str, Any] | None) -> str:
    """Return the page."""
    results = list(result) if isinstance(result, list | tuple) else [result]
    if not isinstance(results[0], MatchResult):
        return str(results[0]._repr_html_())
    with DRAWING:
        name, context = "match.html", match_page.context(results, summary)
    if title is not None:
        context["title"] = title
    return _templates().get_template(name).render(context, numbers=_Numbers())
