"""The chosen records, and how well they fit the target."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import WavematchError
from ..formats.documents import TargetSummary, as_plain, header
from ..formats.files import PathLike, as_path, write_files
from ..inputs.component_file import ComponentFile
from ..matching.result import MEASURE_NAMES
from ..motion import Motion
from ..printing import html_figure, html_list, html_summary, text_table
from ..target import Target
from ..validation import Array
from .libraries.library import Chosen
from .outside import RIGID, SpectraBelowRange
from .table import facts_of, shown_rows, table_of

_METHODS = {
    "set": "as a set",
    "ranking": "by PEER's ranking",
    "least_change": "for the least change in matching",
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Selection:
    """What `select` returns: the chosen records, and how well they fit the target.

    Print it for a table of the records. Give it to `match_suite` to match or to save them, or to
    `write_report` for a page.

    Attributes
    ----------
    records : tuple of Chosen
        Each record's name, its scale factor, and what is known of its earthquake and its site.
    warnings : tuple of str
        Whatever deserves a look, in sentences.
    periods : ndarray
        The periods at which the set was judged, in s.
    psa : ndarray
        The scaled spectra at `periods`, in m/s^2, with one row for each record.
    target : Target
        The target that the records were chosen for.
    target_psa : ndarray
        The target at `periods`, in m/s^2.
    target_scatter : ndarray or None
        The target's standard deviation of ln PSA at `periods`, if it has one.
    measure : str
        Which spectrum of a pair was used, or "psa" for single components.
    damping : float
        The damping ratio of the spectra.
    method : str
        "set" if the records were chosen to fit together, "ranking" if they were chosen one by one,
        or "least_change" if they were chosen as those that matching changes least.
    scale_period : float or None
        The period at which every record is scaled to the target, in s, if there is one.
    steps : tuple of (str, int)
        Each filter in words, and the number of records that were left after it.
    options : dict
        The keyword arguments of `select` that decided the result.
    inputs : tuple of Path
        The files that were read.
    hashes : tuple of dict
        The path and the SHA-256 of each file that the chosen records rest on.

    Examples
    --------
    >>> import wavematch as wm
    >>> seeds = [wm.synthetic_record(seed=n, duration=15, dt=0.01) for n in range(3)]
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> chosen = wm.select(seeds, target, period_range=(0.2, 1.5), count=2, ranking=True)
    >>> len(chosen.records), chosen.steps
    (2, (('in the library', 3),))
    """

    records: tuple[Chosen, ...]
    periods: Array
    psa: Array
    target: Target
    target_psa: Array
    target_scatter: Array | None
    measure: str
    damping: float
    method: str
    scale_period: float | None
    steps: tuple[tuple[str, int], ...]
    options: dict[str, Any]
    warnings: tuple[str, ...]
    # The files that were read, and the hashes of those that the chosen records rest on.
    inputs: tuple[Path, ...]
    hashes: tuple[dict[str, Any], ...]
    _below: SpectraBelowRange | None = None
    # The warnings that are not about the chosen records alone, which a suite's page leaves out.
    _about_others: tuple[str, ...] = ()

    @property
    def mean(self) -> Array:
        """The set's mean spectrum, in m/s^2. It is geometric if the target has a scatter."""
        if self.target_scatter is None:
            return np.asarray(self.psa.mean(axis=0))
        return np.asarray(np.exp(np.log(self.psa).mean(axis=0)))

    @property
    def scatter(self) -> Array | None:
        """The sample standard deviation of ln PSA at each period, or None for one record."""
        return np.log(self.psa).std(axis=0, ddof=1) if len(self.records) > 1 else None

    @property
    def worst_misfit(self) -> float:
        """The largest difference between `mean` and the target, as a fraction of the target."""
        return float(np.abs(self.mean / self.target_psa - 1).max())

    @property
    def worst_scatter_misfit(self) -> float | None:
        """The largest difference between `scatter` and the target's, or None if either is None."""
        if self.scatter is None or self.target_scatter is None:
            return None
        return float(np.abs(self.scatter - self.target_scatter).max())

    @property
    def motions(self) -> tuple[Motion[ComponentFile], ...]:
        """The chosen motions, as `match_suite` reads them. A flatfile alone has none."""
        motions = tuple(record.motion for record in self.records if record.motion)
        if not motions:
            raise WavematchError(
                f"A flatfile holds no records. {download_words(self)}. Then give their zip."
            )
        return motions

    def write(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Write the chosen records as a CSV table, which `match_suite` takes as its `records`.

        The table has each record's files, its scale factor and its facts. No record is written.

        Parameters
        ----------
        path : str or Path
            The file to write. The paths in it start from its folder.
        overwrite : bool
            Whether an existing file may be replaced. An input is never replaced.

        Examples
        --------
        >>> import wavematch as wm
        >>> seeds = [wm.synthetic_record(seed=n, duration=15, dt=0.01) for n in range(3)]
        >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
        >>> chosen = wm.select(seeds, target, period_range=(0.2, 1.5), count=2, ranking=True)
        >>> chosen.write("chosen.csv")
        """
        path = as_path(path)
        table = table_of(self.records, path.parent)
        write_files({path: table}, overwrite=overwrite, inputs=self.inputs)

    def as_dict(self) -> dict[str, Any]:
        """Convert the selection to a form that suits JSON.

        Returns
        -------
        dict
            What ``wavematch select --json`` prints. Its keys name their units.

        Examples
        --------
        >>> import wavematch as wm
        >>> seeds = [wm.synthetic_record(seed=n, duration=15, dt=0.01) for n in range(3)]
        >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
        >>> chosen = wm.select(seeds, target, period_range=(0.2, 1.5), count=2, ranking=True)
        >>> chosen.as_dict()["candidates"]
        3
        """
        spectra = {
            "periods_s": self.periods,
            "target_m_s2": self.target_psa,
            "mean_m_s2": self.mean,
            "target_scatter": self.target_scatter,
            "scatter": self.scatter,
            "psa_m_s2": self.psa,
        }
        return header("selection") | {
            "records": [facts_of(record) for record in self.records],
            "measure": self.measure,
            "damping": self.damping,
            "mean": "arithmetic" if self.target_scatter is None else "geometric",
            "method": self.method,
            "scale_period_s": self.scale_period,
            "worst_misfit": self.worst_misfit,
            "worst_scatter_misfit": self.worst_scatter_misfit,
            "candidates": self.steps[-1][1],
            "steps": [{"filter": words, "left": left} for words, left in self.steps],
            "spectra": {key: None if x is None else x.tolist() for key, x in spectra.items()},
            "below_range": _below_facts(below_range(self)),
            "options": self.options,
            "target": as_plain(TargetSummary.of(self.target)),
            "inputs": list(self.hashes),
            "warnings": list(self.warnings),
        }

    def __repr__(self) -> str:
        return f"<Selection: {len(self.records)} records, worst misfit {self.worst_misfit:.1%}>"

    def __str__(self) -> str:
        return "\n".join([as_text(self), *(f"Warning: {text}" for text in self.warnings)])

    def _repr_html_(self) -> str:
        rows = shown_rows(self.records)
        warnings = html_list(self.warnings, "Warnings")
        return html_summary(verdict(self), rows) + warnings + html_figure(self)


def below_range(selection: Selection) -> SpectraBelowRange | None:
    """Return the scaled spectra below the range, if the library has any there."""
    below = selection._below
    return below if below is not None and below.ratios.any() else None


def _below_facts(below: SpectraBelowRange | None) -> dict[str, Any] | None:
    if below is None:
        return None
    return {
        "periods_s": below.periods.tolist(),
        "target_m_s2": below.target_psa.tolist(),
        "ceiling_m_s2": below.ceiling.tolist(),
        "highest_ratios": [ratio or None for ratio in below.ratios.tolist()],
    }


def verdict(selection: Selection) -> list[str]:
    """Return what was chosen, and how well it fits, in a few sentences."""
    first, last = selection.periods[[0, -1]]
    how = _METHODS[selection.method]
    at = "" if selection.scale_period is None else f", scaled at {selection.scale_period:g} s"
    mean = "mean" if selection.target_scatter is None else "median"
    fit = f"The {mean} is within {selection.worst_misfit:.1%} of the target"
    if (misfit := selection.worst_scatter_misfit) is not None:
        fit += f", and the standard deviation within {misfit:.3f}"
    lines = [
        f"Chose {len(selection.records)} of {selection.steps[-1][1]:,} candidates {how}{at}.",
        f"{fit}: {MEASURE_NAMES[selection.measure]} at {100 * selection.damping:g}% damping, at "
        f"{selection.periods.size} periods from {first:g} to {last:g} s.",
    ]
    if (below := below_range(selection)) is not None:
        shortest, start = below.periods[0], selection.target.periods[0]
        end = f"{shortest:g} s" if shortest else "the PGA"
        level = (
            f", which is taken as level below {start:g} s" if start > max(shortest, RIGID) else ""
        )
        lines.append(
            f"Below the range, down to {end}, the highest scaled record is "
            f"{below.ratios.max():.2f} times the target{level}."
        )
    return lines if selection.records[0].motion else [*lines, download_words(selection)]


def download_words(selection: Selection) -> str:
    """Return which records to fetch, as PEER's search form takes them."""
    records, database = selection.records, selection.records[0].database
    if records[0].rsn is None:
        return f"Download these from {database}: {', '.join(record.name for record in records)}"
    numbers = ",".join(str(record.rsn) for record in records)
    return f"Download these RSNs, unscaled, from {database}'s ground motion database: {numbers}"


def as_text(selection: Selection) -> str:
    """Return the summary for a terminal, without the warnings."""
    return "\n".join([*verdict(selection), "", *text_table(shown_rows(selection.records), left=2)])
