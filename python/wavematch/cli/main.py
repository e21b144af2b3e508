"""The `wavematch` command.

Each command is a module with `USAGE`, `DESCRIPTION` and `EXAMPLE` for its help,
`add_arguments(parser)`, and `run(args)`, which returns the exit status: 0 done, 1 done but a
tolerance or a rule is not met. Bad input exits with 2, as does running out of memory.
"""

from __future__ import annotations

import argparse
import io
import os
import sys
import textwrap
from collections.abc import Sequence
from importlib import import_module

from .._version import __version__
from ..errors import WavematchError, unknown_name
from .expansion import expand_files
from .output import flush, print_error

COMMANDS = {
    "app": "Open wavematch in the browser",
    "demo": "Match a synthetic record, to see what wavematch does",
    "match": "Match records, or a pair, to a target spectrum",
    "select": "Choose the records of a library that best fit a target",
    "suite": "Turn a folder of records into a suite that meets a code",
    "check": "Judge records against a code's acceptance rules",
    "spectrum": "Print the response spectrum of a record",
    "convert": "Write a record in another format or other units",
    "info": "Show what is understood from a record or target file",
}
_EXAMPLE = "wavematch match quake.AT2 --target site.csv --periods 0.05 5 --out out"
_NO_MEMORY = (
    "The machine ran out of memory. Close other programs, or make the work smaller: fewer "
    "--threads, fewer records at once, or shorter ones (wavematch convert --trim or --resample). "
    "What was saved so far is whole."
)
_INTERRUPTED = 130
_BROKEN_PIPE = 141


def build_parser(chosen: str | None) -> argparse.ArgumentParser:
    """Return the parser. Only the `chosen` command is imported, to start quickly."""
    parser = argparse.ArgumentParser(
        prog="wavematch",
        description="Adjust earthquake records until their response spectra fit a target.",
        epilog=f"example:\n  {_EXAMPLE}\n\nFor a command's options, run: wavematch COMMAND --help",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"wavematch {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary}.",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        if name == chosen:
            # The app is a front of its own, which builds on these commands.
            module = import_module(
                "..app.command" if name == "app" else f".commands.{name}", __package__
            )
            module.add_arguments(command)
            if name != "app":
                command.add_argument("--json", action="store_true", help="print the result as JSON")
            command.usage = f"%(prog)s {module.USAGE}"
            command.description = textwrap.fill(f"{summary}. {module.DESCRIPTION}", 79)
            command.epilog = f"example:\n  {module.EXAMPLE}"
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    chosen = words[0] if words and not words[0].startswith("-") else None
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Sent to a file or a pipe on Windows, the help has only the characters of a code page.
        sys.stdout.reconfigure(errors="replace")
    try:
        if chosen is not None and chosen not in COMMANDS:
            raise unknown_name("command", chosen, COMMANDS)
        args = build_parser(chosen).parse_args(words)
        args.words = words
        expand_files(args)
        status: int = args.run(args)
        flush()
    except WavematchError as error:
        print_error(str(error), as_json="--json" in words)
        return 2
    except MemoryError:
        print_error(_NO_MEMORY, as_json="--json" in words)
        return 2
    except KeyboardInterrupt:
        print("wavematch: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes standard output again at exit, which would fail a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    return status
