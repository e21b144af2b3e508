"""The flags that say how records are matched, and the progress bar."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ...matching.options import RESIDUALS, Options


def add_periods_argument(parser: argparse.ArgumentParser, **settings: Any) -> None:
    """Add --periods, which is the library's `period_range`."""
    parser.add_argument("--periods", type=float, nargs=2, metavar=("LOW", "HIGH"), **settings)


def add_range_arguments(
    parser: argparse.ArgumentParser, words: str, *, required: bool = False
) -> None:
    """Add --periods, whose help is `words`, and --frequencies, which stands in its place."""
    either = parser.add_mutually_exclusive_group(required=required)
    ends: dict[str, Any] = {"type": float, "nargs": 2, "metavar": ("LOW", "HIGH")}
    either.add_argument("--periods", help=words, **ends)
    either.add_argument(
        "--frequencies",
        help="the range in Hz, in place of --periods; the results then speak of frequencies",
        **ends,
    )


def range_options(args: argparse.Namespace) -> dict[str, Any]:
    """Return those two flags under the library's names."""
    return {"period_range": args.periods, "frequency_range": args.frequencies}


def add_bound_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the bounds on the spectrum, and the limits on the peaks."""
    add = parser.add_argument_group("bounds and limits").add_argument
    add(
        "--at-least",
        type=float,
        metavar="RATIO",
        help="the lowest that the spectrum may be, as a ratio to the target, such as 1; in a "
        "suite or a check this is the mean spectrum, unless the code judges each record",
    )
    add(
        "--at-most",
        type=float,
        metavar="RATIO",
        help="the highest that the spectrum may be, as a ratio to the target, such as 1.3",
    )
    add(
        "--max-displacement",
        type=float,
        metavar="METRES",
        help="the largest displacement that a record may have, either way from zero, in m",
    )
    add(
        "--max-velocity",
        type=float,
        metavar="M/S",
        help="the largest velocity that a record may have, in m/s",
    )


def add_seed_arguments(parser: argparse.ArgumentParser) -> None:
    """Add what is done to each seed before it is matched."""
    add = parser.add_argument_group(
        "preparing each seed (the record that is to be matched)"
    ).add_argument
    add(
        "--trim",
        type=float,
        nargs=2,
        metavar=("START", "END"),
        help="keep only the part between these times, in s, and taper its ends",
    )
    add(
        "--highpass",
        type=float,
        metavar="HZ",
        help="filter out the frequencies below this corner; matching puts none of them back",
    )


def add_matching_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of `match`, under their own names."""
    add = parser.add_argument_group("matching").add_argument
    add(
        "--method",
        help="preserving fits the spectrum and keeps the record like its seed, paper fits the "
        f"spectrum alone, and scale only scales (default: {Options.method})",
    )
    add(
        "--scale",
        type=_scale,
        help="the factor by which the seed is multiplied first (default: the one that fits)",
    )
    add(
        "--tolerance",
        type=float,
        metavar="FRACTION",
        help="the largest misfit that is accepted, as a fraction of the target: 0.1 is 10%% "
        f"(default: {Options.tolerance:g}, or the code's)",
    )
    add(
        "--closeness",
        type=float,
        metavar="NUMBER",
        help="above 1, the record stays nearer to its seed and fits less closely; below 1, it "
        "fits more closely and changes more (default: 1)",
    )
    add(
        "--keep-damage",
        action=argparse.BooleanOptionalAction,
        help="hold the record's inelastic response and sliding near the scaled seed's (the "
        "default); without that, the change is smaller and tends to do less damage",
    )
    add(
        "--keep-pulse",
        action="store_true",
        default=None,
        help="keep a velocity pulse of period Tp, by letting the spectrum lie above the target "
        "from Tp / 3 to 3 Tp",
    )
    add(
        "--max-iterations",
        type=int,
        metavar="COUNT",
        help="the most iterations that a match may take (default: the method's own)",
    )
    add(
        "--wavelet",
        metavar="NAME",
        help=f"the orthogonal wavelet in which the record is changed (default: {Options.wavelet})",
    )
    add(
        "--depth",
        type=int,
        metavar="LEVELS",
        help="the number of levels of the wavelet transform (default: set by the range)",
    )
    add("--residual", help=f"whether the method paper minimises {' or '.join(RESIDUALS)} errors")
    add(
        "--threads",
        type=int,
        metavar="COUNT",
        help="the number of cores to use (default: as many as the work needs)",
    )


def _scale(text: str) -> str | float:
    try:
        return float(text)
    except ValueError:
        return text


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """Give a function that shows how many motions are done, if standard error is a terminal."""
    bar = None

    def show(done: int, total: int) -> None:
        nonlocal bar
        if bar is not None and (done < bar.n or total != bar.total):  # The next stage has begun.
            bar.reset(total)
        if bar is not None:
            bar.update(done - bar.n)
        elif sys.stderr.isatty():
            from tqdm import tqdm

            bar = tqdm(total=total, initial=done, unit="motion", leave=False)

    try:
        yield show
    finally:
        if bar is not None:
            bar.close()
