"""The HTML page."""

from __future__ import annotations

import base64
from collections.abc import Mapping
from html import escape
from typing import Any

from ..matching.result import MatchResult
from .overview import overview


def render(result: Any, title: str | None, summary: Mapping[str, Any] | None) -> str:
    """Return the page."""
    results = list(result) if isinstance(result, list | tuple) else [result]
    body = "".join(one._repr_html_() for one in results)
    if isinstance(results[0], MatchResult):
        picture = base64.b64encode(overview(results, title)).decode()
        body += f'<img src="data:image/png;base64,{picture}">'
    return f'<!doctype html><meta charset="utf-8"><title>{escape(title or "Report")}</title>{body}'
