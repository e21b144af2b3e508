"""The command, and the lines of Python, that repeat a run."""

from __future__ import annotations

import argparse
import inspect
from collections.abc import Iterator
from typing import Any

from ..cli.flags.reading_flags import target_file_options
from ..cli.flags.selection_flags import selection_options
from ..cli.flags.target_flags import read_targets
from ..cli.output import collected_warnings
from ..cli.quoting import command_line
from ..selection.options import SelectionOptions
from ..target import Target, kind_of
from ..workflow.api import match_suite
from ..workflow.result import SuiteResult


def library_calls(args: argparse.Namespace, result: SuiteResult) -> list[str]:
    """Return the lines that make the suite through `match_suite`, if that plainly can."""
    with collected_warnings():
        target, vertical, paths = read_targets(args)
    targets = {"target": _target(target, args.target, paths, args)}
    if vertical is not None:
        targets["vertical_target"] = _target(vertical, args.vertical_target, paths, args)
    if args.damping_model or not all(targets.values()):
        return []
    options = [f"{name}={name}" for name in targets] + list(_options(args, result))
    options += [f"flatfile={args.flatfile!r}"] * bool(args.flatfile)
    options += [f"select={_choice(args)!r}"] if args.select else []
    return [
        *(f"{name} = {call}" for name, call in targets.items()),
        f"result = wm.match_suite({args.records[0]!r}, out={args.out!r}, {', '.join(options)})",
        f"wm.write_report(result, {args.out + '/report.html'!r}, overwrite=True)",
    ]


def _target(target: Target, text: str, paths: tuple[str, ...], args: argparse.Namespace) -> str:
    kind = kind_of(target)
    if text in paths:
        return "" if args.damping or target_file_options(args) else f"wm.read_target({text!r})"
    words = [f"{name}={value!r}" for name, value in (*kind.parameters, ("damping", target.damping))]
    return f"wm.design_spectrum({kind.spectrum!r}, {', '.join(words)})" if kind.spectrum else ""


def _choice(args: argparse.Namespace) -> dict[str, Any]:
    asked = selection_options(args, args.select).as_dict()
    usual = SelectionOptions(count=args.select).as_dict() | {"count": None}
    return {
        name: own for name, own in asked.items() if name != "flatfile" and own != usual.get(name)
    }


def _options(args: argparse.Namespace, result: SuiteResult) -> Iterator[str]:
    """Yield the options that were asked for, and not those that only state a default."""
    parameters = inspect.signature(match_suite).parameters
    for name, value in result.options.items():
        if value != parameters[name].default and getattr(args, name, value) is not None:
            yield f"{name}={value!r}"


def repeating(calls: list[str], *commands: list[str]) -> dict[str, str]:
    """Return the commands as they are typed, and as Python. `calls` stand for the first."""
    others = [repr(["-m", "wavematch", *words])[1:] for words in commands[bool(calls) :]]
    imports = ["import subprocess, sys"] * bool(others) + ["import wavematch as wm"] * bool(calls)
    runs = (f"subprocess.run([sys.executable, {words})" for words in others)
    return {
        "command": "\n".join(command_line(["wavematch", *words]) for words in commands),
        "python": "\n".join([*imports, "", *calls, *runs]),
    }
