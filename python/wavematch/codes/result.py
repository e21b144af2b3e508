"""What a check returns, with each requirement of the code, and how that prints."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np

from .._version import __version__
from ..printing import html_figure, html_list, html_summary, period_words, range_words, text_table
from ..target import Target
from ..validation import Array

RULE_HEADINGS = ("rule", "required", "achieved", "worst at", "result")
_COMPONENTS = {"": "", "horizontal": "", "h1": "H1: ", "h2": "H2: ", "vertical": "Vertical: "}
SCHEMA_VERSION = 1
TO_CONFIRM = " (*)"
ASSIGNMENT_HEADINGS = ("along X", "along Y", "order")


@dataclass(frozen=True, kw_only=True)
class Rule:
    """One requirement of a code, and how the records fare against it.

    Attributes
    ----------
    name : str
        A short name for programs, such as "mean_spectrum".
    description : str
        What is measured, in words.
    component : str
        "horizontal", "h1", "h2" or "vertical", or empty for a rule on whole motions.
    bound : str
        Whether the value must be "at least" or "at most" what is required.
    required, achieved : float
        The limit and the records' value, in `units`. A rule on each motion gives the worst one's.
    units : str
        "s", "m", "m/s" or "Hz"; "ratio" for a fraction, such as of the target; or empty for a plain
        number.
    worst_period : float or None
        The period at which the value is worst. It is in s, also for a rule on frequencies.
    worst_motion : str or None
        The name of the worst motion, for a rule on each motion.
    damping : float or None
        The damping ratio of a rule on spectra, for a code that judges several.
    correlations : tuple of (str, float)
        In the rule on correlation, each pair of components with its own value.
    to_confirm : bool
        True if no source for the rule could be consulted, so that you must confirm it in the
        standard.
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
    to_confirm: bool = False
    damping: float | None = None
    correlations: tuple[tuple[str, float], ...] = ()

    @property
    def passed(self) -> bool:
        """Whether the requirement is met."""
        if self.bound == "at least":
            return self.achieved >= self.required
        return self.achieved <= self.required


def rule_row(rule: Rule, *, named: bool, hertz: bool = False) -> tuple[str, ...]:
    """Return the cells under RULE_HEADINGS, not escaped. `named` adds the worst motion."""
    required, achieved = f"{rule.bound} {_figure(rule.required, rule.units, 6)}", _achieved(rule)
    if rule.name == "pulses":  # The number is the seeds', not the code's.
        required, achieved = "all kept", f"{rule.achieved:g} of {rule.required:g} kept"
    at = "" if rule.damping is None else f", {100 * rule.damping:g}% damping"
    each = ", ".join(f"{pair} {value:.3f}" for pair, value in rule.correlations)
    words = rule.description + at + (f": {each}" if each else "")
    return (
        _COMPONENTS[rule.component] + words + TO_CONFIRM * rule.to_confirm,
        required,
        achieved,
        _place(rule, named=named, hertz=hertz),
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


def _place(rule: Rule, *, named: bool, hertz: bool) -> str:
    parts = [] if rule.worst_period is None else [period_words(rule.worst_period, hertz=hertz)]
    if (rule.name == "power" or rule.damping is not None) and rule.worst_period:
        parts = [f"{1 / rule.worst_period:.3g} Hz"]
    if named and rule.worst_motion:
        parts.append(rule.worst_motion)
    return ", ".join(parts)


@dataclass(frozen=True, eq=False, kw_only=True)
class SpectrumCurves:
    """The spectra that a check has judged, for one direction and one damping.

    Attributes
    ----------
    component : str
        "horizontal" or "vertical".
    measure : str
        Which spectrum of a pair these are, or "psa" for single components.
    damping : float
        The damping ratio.
    absolute : bool
        True if these are absolute accelerations, and False if they are pseudo-accelerations.
    periods : ndarray
        The periods, in s.
    names : tuple of str
        The name of each spectrum.
    psa : ndarray
        The spectra in m/s^2, with one row for each of `names`.
    target_psa, lower_limit : ndarray
        The target and the lowest spectrum that is allowed, in m/s^2.
    upper_limit : ndarray or None
        The highest spectrum that is allowed, in m/s^2, if there is such a limit.
    limits_on : str
        Whether the limits apply to the "mean" or to "each" spectrum.
    geometric : bool
        Whether the mean is geometric, as it is for a target that has a scatter.
    judged_periods : tuple of float
        If this is not empty, the limits apply only at these periods, in s.
    """

    component: str
    measure: str
    periods: Array
    names: tuple[str, ...]
    psa: Array
    target_psa: Array
    lower_limit: Array
    upper_limit: Array | None
    limits_on: str
    geometric: bool = False
    damping: float = 0.05
    absolute: bool = False
    judged_periods: tuple[float, ...] = ()

    @property
    def mean_psa(self) -> Array:
        """The mean of the spectra, in m/s^2."""
        mean: Array = np.exp(np.log(self.psa).mean(axis=0)) if self.geometric else self.psa.mean(0)
        return mean


class TestSpectrum(NamedTuple):
    """One component's test response spectrum, at the frequencies of a shake table's code.

    Attributes
    ----------
    motion, component : str
        The motion's name, and "h1", "h2" or "vertical".
    frequencies_hz : list of float
        The frequencies, in Hz.
    sa_m_s2, required_m_s2 : list of float
        The record's absolute acceleration spectrum, and the required one, in m/s^2.
    """

    motion: str
    component: str
    frequencies_hz: list[float]
    sa_m_s2: list[float]
    required_m_s2: list[float]


class Peaks(NamedTuple):
    """The peaks of one component.

    Attributes
    ----------
    motion, component : str
        The motion's name, and "h1", "h2" or "vertical".
    pga_m_s2, pgv_m_s, pgd_m : float
        The peak acceleration in m/s^2, the peak velocity in m/s, and the peak displacement in m.
    """

    motion: str
    component: str
    pga_m_s2: float
    pgv_m_s: float
    pgd_m: float


@dataclass(frozen=True, eq=False, kw_only=True)
class PowerCurves:
    """The power spectral densities that a check has judged, for one direction.

    Attributes
    ----------
    component : str
        "horizontal" or "vertical".
    frequencies : ndarray
        The frequencies, in Hz.
    names : tuple of str
        The name of each record.
    psd : ndarray
        The densities in m^2/s^3, with one row for each of `names`.
    target_psd, lower_limit : ndarray
        The target density and the lowest that is allowed, in m^2/s^3.
    """

    component: str
    frequencies: Array
    names: tuple[str, ...]
    psd: Array
    target_psd: Array
    lower_limit: Array


@dataclass(frozen=True, eq=False, kw_only=True)
class DirectionMeans:
    """Which component of each pair goes along X and along Y, and each direction's mean spectrum.

    Attributes
    ----------
    motions : tuple of str
        The names of the pairs.
    x, y : tuple of str
        For each pair, the name of the component along X and of that along Y.
    swapped : tuple of bool
        For each pair, True if it is the second component that goes along X.
    searched : bool
        Whether the check was free to swap components. It is not for a saved suite.
    periods : ndarray
        The periods, in s.
    x_psa, y_psa, target_psa : ndarray
        The mean spectrum along X, that along Y, and the target, at 5% damping and in m/s^2.
    limit : float or None
        The fraction by which each direction's mean may differ from the mean of all components, if
        the code has such a rule.
    """

    motions: tuple[str, ...]
    x: tuple[str, ...]
    y: tuple[str, ...]
    swapped: tuple[bool, ...]
    periods: Array
    x_psa: Array
    y_psa: Array
    target_psa: Array
    limit: float | None
    searched: bool

    @property
    def ratios(self) -> dict[str, Array]:
        """Each direction's mean divided by the mean of all components, under "x" and "y".

        If there is no `limit`, they are divided by the target.
        """
        base = self.target_psa if self.limit is None else (self.x_psa + self.y_psa) / 2
        return {"x": self.x_psa / base, "y": self.y_psa / base}

    def as_dict(self) -> dict[str, Any]:
        """Return each pair's directions and the extremes of `ratios`, in a form that suits JSON."""
        rows = zip(self.motions, self.x, self.y, self.swapped, strict=True)
        return {
            "pairs": [dict(zip(("motion", "x", "y", "swapped"), row, strict=True)) for row in rows],
            "searched": self.searched,
            "mean_over": "target" if self.limit is None else "all components",
        } | {
            axis: {
                "lowest": float(ratio.min()),
                "lowest_period": float(self.periods[ratio.argmin()]),
                "highest": float(ratio.max()),
                "highest_period": float(self.periods[ratio.argmax()]),
            }
            for axis, ratio in self.ratios.items()
        }


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CheckResult:
    """What `check` returns: records judged against a code.

    Print it for the table of rules, or make a page of it with `write_report`.

    Attributes
    ----------
    rules : tuple of Rule
        Each rule that was checked, with what was required and what was achieved.
    not_checked : tuple of str
        The clauses that are left to the engineer. The verdict says nothing about them.
    warnings : tuple of str
        Whatever deserves a look, in sentences.
    causes : tuple of str
        Why rules fail, where matching could not mend that.
    code : str
        The code's short name, such as "asce7". It is empty if there was no code.
    title : str
        What the records were judged by, in words.
    target : Target
        The horizontal target that they were judged against.
    vertical_target : Target or None
        The vertical target, if there was one.
    period_range : (float, float)
        The range that was judged, in s.
    options : dict
        The keyword arguments that repeat the check.
    motions : tuple of str
        The names of the motions.
    spectra : tuple of SpectrumCurves
        The spectra behind the rules, with their limits.
    power : tuple of PowerCurves
        The power spectral densities behind the rules, if the code has a rule on them.
    directions : DirectionMeans or None
        Which component of each pair goes along X and along Y, if the code looks at that.
    test_spectra : tuple of TestSpectrum
        For a shake table's code, each component's spectrum at the code's frequencies.
    peaks : tuple of Peaks
        Each component's peaks, for a shake table's code or if limits were given.

    Examples
    --------
    >>> import wavematch as wm
    >>> seeds = [wm.synthetic_record(seed=n, duration=15, dt=0.01) for n in range(3)]
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> result = wm.check(seeds, target, code="eurocode8", structure_periods=0.8)
    >>> result.passed, result.period_range
    (False, (0.16, 1.6))
    """

    code: str
    title: str
    target: Target
    vertical_target: Target | None
    period_range: tuple[float, float]
    options: dict[str, Any]
    motions: tuple[str, ...]
    rules: tuple[Rule, ...]
    not_checked: tuple[str, ...]
    warnings: tuple[str, ...]
    spectra: tuple[SpectrumCurves, ...]
    power: tuple[PowerCurves, ...]
    directions: DirectionMeans | None = None
    test_spectra: tuple[TestSpectrum, ...] = ()
    peaks: tuple[Peaks, ...] = ()
    causes: tuple[str, ...] = ()
    _in_hertz: bool = False

    @property
    def passed(self) -> bool:
        """The verdict: whether every one of `rules` is met."""
        return all(rule.passed for rule in self.rules)

    def as_dict(self) -> dict[str, Any]:
        """Convert the verdict and the rules to a form that suits JSON.

        Returns
        -------
        dict
            What ``wavematch check --json`` prints. It has no curves. Ratios are fractions, and
            periods are in s.

        Examples
        --------
        >>> import wavematch as wm
        >>> seeds = [wm.synthetic_record(seed=n, duration=15, dt=0.01) for n in range(3)]
        >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
        >>> result = wm.check(seeds, target, code="eurocode8", structure_periods=0.8)
        >>> result.as_dict()["rules"][0]["name"]
        'count'
        """
        vertical = self.vertical_target
        return {
            "schema_version": SCHEMA_VERSION,
            "wavematch_version": __version__,
            "code": self.code,
            "title": self.title,
            "passed": self.passed,
            "target": self.target.name,
            "vertical_target": None if vertical is None else vertical.name,
            "period_range": list(self.period_range),
            "options": dict(self.options),
            "motions": list(self.motions),
            "rules": [
                asdict(rule) | {"correlations": dict(rule.correlations), "passed": rule.passed}
                for rule in self.rules
            ],
            "directions": None if self.directions is None else self.directions.as_dict(),
            "test_spectra": [own._asdict() for own in self.test_spectra],
            "peaks": [own._asdict() for own in self.peaks],
            "causes": list(self.causes),
            "not_checked": list(self.not_checked),
            "warnings": list(self.warnings),
        }

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return self._tables_html() + html_figure(self)

    def _tables_html(self) -> str:
        lines, rows = [verdict(self), what_was_checked(self)], [RULE_HEADINGS, *rule_rows(self)]
        notes = html_list(self.not_checked, "Not checked:") + html_list(self.warnings, "Warnings:")
        means, pairs = direction_lines(self), assignment_rows(self)
        directions = html_summary(means, [ASSIGNMENT_HEADINGS, *pairs]) if pairs else ""
        return html_summary(lines, rows) + (directions or html_list(means)) + notes


def verdict(result: CheckResult) -> str:
    """Say whether the rules are met, why not, and which of them to confirm."""
    return " ".join([_outcome(result), *provisos(result)])


def provisos(result: CheckResult) -> list[str]:
    """Return the sentences that go with any verdict on the result."""
    names = dict.fromkeys(rule.name.replace("_", " ") for rule in result.rules if rule.to_confirm)
    confirm = (
        f"No source was found for the rules marked{TO_CONFIRM}, so confirm them in the standard: "
        f"{', '.join(names)}."
    )
    return [*result.causes, *[confirm] * bool(names)]


def _outcome(result: CheckResult) -> str:
    failed, total = sum(not rule.passed for rule in result.rules), len(result.rules)
    if failed:
        return f"Fails {result.title}: {failed} of {total} checked rules not met."
    swaps = sum(result.directions.swapped) if result.directions else 0
    proviso = f", with the components of {swaps} pair(s) swapped as listed" if swaps else ""
    met = "the one checked rule is met" if total == 1 else f"all {total} checked rules met"
    return f"Passes {result.title}: {met}{proviso}."


def what_was_checked(result: CheckResult) -> str:
    """Return one sentence on the motions, the range and the targets."""
    count, span = len(result.motions), range_words(result.period_range, hertz=result._in_hertz)
    targets = result.target.name or "the target"
    if result.vertical_target is not None:
        targets += f" and {result.vertical_target.name or 'the vertical target'}"
    if own := result.options.get("vertical_period_range"):
        targets += f" ({range_words(own, hertz=result._in_hertz)})"
    return f"{count} motion{'s' * (count != 1)}, {span}, against {targets}."


def as_text(result: CheckResult, *, warnings: bool = True) -> str:
    """Return the summary as plain text."""
    table = text_table([RULE_HEADINGS, *rule_rows(result)], left=len(RULE_HEADINGS))
    left = ["Not checked:", *(f"  - {text}" for text in result.not_checked)]
    notes = [f"warning: {text}" for text in result.warnings] if warnings else []
    table += direction_lines(result)
    if pairs := assignment_rows(result):
        table += [f"  {line}" for line in text_table([ASSIGNMENT_HEADINGS, *pairs], left=3)]
    return "\n".join([verdict(result), what_was_checked(result), *table, *left, *notes])


def direction_lines(result: CheckResult) -> list[str]:
    """Return a sentence on the mean along X, and one on that along Y."""
    if result.directions is None:
        return []
    facts = result.directions.as_dict()
    base = "the target" if result.directions.limit is None else "the mean of all components"
    words = "{lowest:.1%} (at {lowest_period:.3g} s) to {highest:.1%} (at {highest_period:.3g} s)"
    return [f"Mean along {a.upper()} over {base}: {words.format(**facts[a])}." for a in "xy"]


def assignment_rows(result: CheckResult) -> list[tuple[str, str, str]]:
    """Return the cells under ASSIGNMENT_HEADINGS, if it was the check that placed the pairs."""
    found = result.directions
    if found is None or not found.searched:
        return []
    rows = zip(found.x, found.y, found.swapped, strict=True)
    return [(x, y, "swapped" if swapped else "as given") for x, y, swapped in rows]


def rule_rows(result: CheckResult) -> list[tuple[str, ...]]:
    """Return one row for each rule."""
    named = len(result.motions) > 1
    return [rule_row(rule, named=named, hertz=result._in_hertz) for rule in result.rules]
