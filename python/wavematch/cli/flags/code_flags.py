"""The flags that say what a code judges by."""

import argparse
from typing import Any

from ...codes.registry import CODES, codes_with
from ...formats.tables.density_table import read_density
from ...validation import one_of

_DENSITIES = ("target_psd", "vertical_target_psd")


def add_code_arguments(parser: argparse.ArgumentParser, *, required: bool = True) -> None:
    """Add --code, and the flags for what a code judges by."""
    add = parser.add_argument_group("the code").add_argument
    add(
        "--code",
        required=required,
        type=str.lower,
        help=f"the code whose rules the records must meet: {', '.join(CODES)}",
    )
    add(
        "--structure-periods",
        type=float,
        nargs="+",
        metavar="SECONDS",
        help="the structure's first-mode period in each direction, from which the code sets "
        f"its range (for {codes_with('structure_periods')})",
    )
    add(
        "--near-fault",
        action="store_true",
        help="the site is near a fault: the seeds' velocity pulses must survive, and the rule "
        "that X and Y have like mean spectra does not apply (for "
        f"{codes_with('near_fault')})",
    )
    add(
        "--vertical-periods",
        type=float,
        nargs=2,
        metavar=("SHORTEST", "LONGEST"),
        help="the range for vertical components, in s (default: the horizontal range)",
    )
    add(
        "--target-psd",
        metavar="FILE",
        help="the target power spectral density, as a table of Hz and m2/s3 (for "
        f"{codes_with('target_psd')}; that of the horizontal RG 1.60 spectrum is built in)",
    )
    add(
        "--vertical-target-psd",
        metavar="FILE",
        help="the target power spectral density for vertical components",
    )


def code_options(args: argparse.Namespace) -> tuple[dict[str, Any], list[str]]:
    """Return those flags as keyword arguments of `check`, and the files that were read."""
    paths = {name: getattr(args, name) for name in _DENSITIES if getattr(args, name) is not None}
    options: dict[str, Any] = {
        "code": None if args.code is None else one_of("code", args.code, CODES),
        "structure_periods": args.structure_periods,
    }
    if args.near_fault:
        options["near_fault"] = True
    if args.vertical_periods is not None:
        options["vertical_period_range"] = args.vertical_periods
    densities = {name: read_density(path) for name, path in paths.items()}
    return options | densities, list(paths.values())
