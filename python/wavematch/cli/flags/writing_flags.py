"""The flags that say how records are written."""

from __future__ import annotations

import argparse
from typing import Any

from ...formats.export import QUANTITIES, output_unit
from ...formats.registry import WRITERS


def add_output_arguments(parser: argparse.ArgumentParser, *, default: str | None = "at2") -> None:
    """Add --format, --out-units, --quantity and --overwrite. `default` is the format."""
    add = parser.add_argument_group("writing records").add_argument
    add(
        "--format",
        type=str.lower,
        choices=list(WRITERS),
        default=default,
        metavar="FORMAT",
        help=f"the format to write: {', '.join(WRITERS)} (default: {default or 'from the suffix'})",
    )
    add(
        "--out-units",
        metavar="UNITS",
        help="the units to write, such as g or m/s2 (default: the format's usual ones)",
    )
    add(
        "--quantity",
        choices=QUANTITIES,
        default=QUANTITIES[0],
        help="what to write (default: %(default)s)",
    )
    add(
        "--overwrite",
        action="store_true",
        help="replace earlier results; an input is never replaced",
    )


def output_options(args: argparse.Namespace) -> dict[str, Any]:
    """Return checked keyword arguments for `render_record`. `args.overwrite` is not among them."""
    if args.format is not None:
        output_unit(args.format, args.out_units, args.quantity)
    return {"format": args.format, "units": args.out_units, "quantity": args.quantity}
