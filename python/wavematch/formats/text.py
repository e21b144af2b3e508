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
_PLAIN = {"\ufeff": "", "\u200b": "", "\u2212": "-", "\xa0": " ", "\u202f": " ", "\u3000": " "}
_PLAIN |= {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # Full-width forms.
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?")


def decode(data: bytes) -> str:
    """Return `data` as text with \\n line ends. What is not Unicode is taken as cp1252.

    Digits are the same in every code page, so a wrong one can garble a label but not a number.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if encoding is None and abs(even - odd) > len(data[:400]) / 4:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = data.decode(encoding or "cp1252", errors="replace")
    for line_end in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(line_end, "\n")
    return plain(text.rstrip("\0").replace("\x1a", ""))


def plain(text: str) -> str:
    """Return `text` with typographic signs, blanks and digits in their ASCII forms."""
    if not text.isascii():
        for old, new in _PLAIN.items():
            text = text.replace(old, new)
    return text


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
