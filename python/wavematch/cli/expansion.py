"""Wildcards, which Windows' shells leave to the program, and zips that stand for their records."""

from __future__ import annotations

import argparse
import fnmatch
import glob
import os
from pathlib import Path

from ..errors import WavematchError

# The arguments that name files, whichever command has them.
_LISTS = ("records", "files", "library")
_SINGLES = (
    "target",
    "vertical_target",
    "target_psd",
    "vertical_target_psd",
    "response",
    "flatfile",
)
# The other commands take a zip as they take a folder.
_FILE_BY_FILE = ("match", "spectrum", "convert", "info")


def expand_files(args: argparse.Namespace) -> None:
    """Put in `args` the files that its patterns and zips stand for."""
    from ..formats.files import record_files

    for name in (*_LISTS, *_SINGLES):
        given = getattr(args, name, None)
        if isinstance(given, list):
            paths = [path for word in given for path in _expanded(word)]
            if args.command in _FILE_BY_FILE:
                paths = [
                    path if each == Path(path) else str(each)
                    for path in paths
                    for each in record_files(path)
                ]
            setattr(args, name, paths)
        elif isinstance(given, str) and (found := _matches(given)):
            if found[1:]:
                raise WavematchError(
                    f"{given} fits {len(found)} files, such as {found[0]} and {found[1]}, but only "
                    "one is taken here. Name it."
                )
            setattr(args, name, found[0])


def _expanded(word: str) -> list[str]:
    found = _matches(word)
    if not found and "*" in word:
        raise WavematchError(f"No file fits the pattern {word}. Check the folder and the suffix.")
    return found or [word]


def _matches(word: str) -> list[str]:
    """Return the files that `word` fits, in order. A file that has that very name comes alone."""
    from ..formats.archive import locate, members
    from ..formats.files import is_file, is_folder

    if not set(word) & set("*?[") or "\0" in word:
        return []
    if os.path.lexists(word) or is_file(word) or is_folder(word):
        return [word]
    # Brackets are far more often part of a folder's name than a set of characters.
    for literal in (True, False):
        if inside := locate(Path(word)):
            archive, pattern = inside
            names = fnmatch.filter(members(archive), _bracketed(pattern, literal))
            found = [str(archive / name) for name in names]
        else:
            found = sorted(glob.glob(_bracketed(word, literal), recursive=True))  # noqa: PTH207
        if found:
            return found
    return []


def _bracketed(pattern: str, literal: bool) -> str:
    return pattern.replace("[", "[[]") if literal else pattern
