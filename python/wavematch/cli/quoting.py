"""A command as it is typed on this system."""

import re
import shlex
import sys
from collections.abc import Iterable


def command_line(words: Iterable[str]) -> str:
    """Return the line that gives a program these words: in Command Prompt, or in a Unix shell."""
    if sys.platform == "win32":
        return " ".join(map(_for_command_prompt, words))
    return shlex.join(words)


def _for_command_prompt(word: str) -> str:
    # subprocess.list2cmdline leaves & and | bare, and its \" ends Command Prompt's quoting.
    if re.fullmatch(r"[\w+=:./-]+", word):
        return word
    # Backslashes are literal, except before a quote.
    return '"' + re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""') + '"'
