"""Text from bytes, and users' text made harmless for the files that we write."""

from __future__ import annotations

import codecs
import re
import unicodedata

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_PLAIN = {"\ufeff": "", "\u200b": "", "\x1a": "", "\u2212": "-", "\xa0": " ", "\u202f": " "}
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?")


def decode(data: bytes, legacy: str = "cp1252") -> str:
    """Return `data` as text with \\n line ends. What is not Unicode is taken to be `legacy`.

    Digits are the same in every code page, so a wrong one can garble a label but not a number.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if encoding is None and abs(even - odd) > len(data[:400]) / 4:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = data.decode(encoding or legacy, errors="replace")
    for old, new in ({"\r\r\n": "\n", "\r\n": "\n", "\r": "\n"} | _PLAIN).items():
        text = text.replace(old, new)
    return text.rstrip("\0")


def one_line(text: str, length: int = 200) -> str:
    """Return `text` as one printable line of at most `length` characters."""
    shown = "".join(char if char.isprintable() else " " for char in text[: 10 * length])
    return " ".join(shown.split())[:length].rstrip()


def ascii_line(text: str, length: int = 200) -> str:
    """Return `one_line` in ASCII, for solvers that count columns in bytes."""
    letters = unicodedata.normalize("NFKD", one_line(text, length))
    bare = "".join(char for char in letters if not unicodedata.combining(char))
    return bare.encode("ascii", "replace").decode()[:length]


def csv_cell(text: str) -> str:
    """Return `text` as one CSV cell, quoted if need be, that no spreadsheet takes for a formula."""
    cell = one_line(text, 32_000)
    if not _NUMBER.fullmatch(cell):
        # Also after a separator: a spreadsheet in another locale splits there, quotes or not.
        cell = re.sub(r'(^|;)(?=[ "]*[=+@-])', r"\1'", cell)
    return '"' + cell.replace('"', '""') + '"' if re.search('[,;"]', cell) else cell
