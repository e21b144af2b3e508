"""One requirement of a code, and its row in a table."""

from dataclasses import dataclass

RULE_HEADINGS = ("rule", "required", "achieved", "worst at", "result")
_COMPONENTS = {"": "", "horizontal": "", "h1": "H1: ", "h2": "H2: ", "vertical": "Vertical: "}


@dataclass(frozen=True, kw_only=True)
class Rule:
    """One requirement, and how the records fare against it.

    `achieved` must be "at least" or "at most" `required`, as `bound` says. Their `units` are "s",
    "ratio" for a fraction of the target, or "" for a plain number. `component` is "horizontal",
    "h1", "h2", "vertical", or "" for whole motions. A rule on each motion gives the worst, and
    names it in `worst_motion`. `worst_period` is in s, also for a rule on frequencies.
    """

    name: str
    description: str
    component: str = ""
    bound: str = "at least"
    required: float
    achieved: float
    units: str = ""
    worst_period: float | None = None
    worst_motion: str | None = None

    @property
    def passed(self) -> bool:
        """Whether the requirement is met."""
        if self.bound == "at least":
            return self.achieved >= self.required
        return self.achieved <= self.required


def rule_row(rule: Rule, *, named: bool) -> tuple[str, ...]:
    """Return the cells under RULE_HEADINGS, not escaped. `named` adds the worst motion."""
    return (
        _COMPONENTS[rule.component] + rule.description,
        f"{rule.bound} {_figure(rule.required, rule.units, 6)}",
        _achieved(rule),
        _place(rule, named=named),
        "pass" if rule.passed else "FAIL",
    )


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
