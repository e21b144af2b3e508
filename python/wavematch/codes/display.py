"""A check as a short summary, for a terminal and for a notebook."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

from .result import CheckResult, Rule

RULE_HEADINGS = ("rule", "required", "achieved", "worst at", "result")
_COMPONENTS = {"": "", "horizontal": "", "h1": "H1: ", "h2": "H2: ", "vertical": "Vertical: "}


def verdict(result: CheckResult) -> str:
    """Return one sentence that says whether the rules are met."""
    failed, total = sum(not rule.passed for rule in result.rules), len(result.rules)
    if failed:
        return f"Fails {result.title}: {failed} of {total} checked rules not met."
    return f"Passes {result.title}: all {total} checked rules met."


def what_was_checked(result: CheckResult) -> str:
    """Return one sentence on the motions, the range and the targets."""
    count, (first, last) = len(result.motions), result.period_range
    targets = result.target.name or "the target"
    if result.vertical_target is not None:
        targets += f" and {result.vertical_target.name or 'the vertical target'}"
    return f"{count} motion{'s' * (count != 1)}, from {first:g} to {last:g} s, against {targets}."


def rule_rows(result: CheckResult) -> list[tuple[str, ...]]:
    """Return the cells under RULE_HEADINGS, one row for each rule. They are not escaped."""
    return [
        (
            _COMPONENTS[rule.component] + rule.description,
            f"{rule.bound} {_figure(rule.required, rule.units, 6)}",
            _achieved(rule),
            _place(rule, named=len(result.motions) > 1),
            "pass" if rule.passed else "FAIL",
        )
        for rule in result.rules
    ]


def _figure(value: float, units: str, digits: int) -> str:
    if units == "ratio":
        return f"{100 * value:.{digits}g}%"
    return f"{value:.{digits}g} {units}".rstrip()


def _achieved(rule: Rule) -> str:
    """Return the figure, with enough digits that a near miss does not look like the limit."""
    digits = 4
    while not rule.passed and digits < 17:
        if _figure(rule.achieved, rule.units, digits) != _figure(rule.required, rule.units, digits):
            break
        digits += 1
    return _figure(rule.achieved, rule.units, digits)


def _place(rule: Rule, *, named: bool) -> str:
    parts = [] if rule.worst_period is None else [f"{rule.worst_period:.3g} s"]
    if rule.name == "power" and rule.worst_period:
        parts = [f"{1 / rule.worst_period:.3g} Hz"]
    if named and rule.worst_motion:
        parts.append(rule.worst_motion)
    return ", ".join(parts)


def as_text(result: CheckResult, *, warnings: bool = True) -> str:
    """Return the summary as plain text."""
    rows = [RULE_HEADINGS, *rule_rows(result)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    left = ["Not checked:", *(f"  - {text}" for text in result.not_checked)]
    notes = [f"warning: {text}" for text in result.warnings] if warnings else []
    return "\n".join([verdict(result), what_was_checked(result), *table, *left, *notes])


def as_html(result: CheckResult) -> str:
    """Return the summary as a piece of HTML."""
    body = "".join(f"<tr>{_each('td', row)}</tr>" for row in rule_rows(result))
    notes = f"<p>Warnings:</p><ul>{_each('li', result.warnings)}</ul>" if result.warnings else ""
    return (
        f"<p><strong>{escape(verdict(result))}</strong><br>{escape(what_was_checked(result))}</p>"
        f"<table><tr>{_each('th', RULE_HEADINGS)}</tr>{body}</table>"
        f"<p>Not checked:</p><ul>{_each('li', result.not_checked)}</ul>{notes}"
    )


def _each(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)
