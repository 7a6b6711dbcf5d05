"""Text in a terminal or a redirected output, whose encoding may lack our signs."""

import codecs
import io
import re
import sys
import unicodedata
from contextlib import suppress

ASCII_SIGNS = str.maketrans({"≥": ">=", "≤": "<=", "≠": "!=", "–": "-", "…": "..."})
HANDLER = "orangecontrib.frl"
#: The rest of a table's cell, and the gap before the next one.
CELL = re.compile(r"([^\r\n]*?)(  +(?=\S)|(?=[\r\n]|\Z))")


def width(text: str) -> int:
    """Columns in a terminal, where East Asian letters take two."""
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)


def printable(text: str) -> str:
    """The text itself, once `print` can write it, as where Windows sends the output to a file.

    `print` gives an object no say in how it is encoded. So an output that would raise an error on
    this text is told to spell out what it lacks. All that it could write before stays the same.
    """
    output = sys.stdout
    if isinstance(output, io.TextIOWrapper):
        try:
            text.encode(output.encoding, output.errors or "strict")
        except UnicodeEncodeError:
            codecs.register_error(HANDLER, _spelled_out)
            with suppress(ValueError, OSError):  # it is closed
                output.reconfigure(errors=HANDLER)
    return text


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    """The cell from its first lacking letter on, so that the next column stays in line."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    found = next(CELL.finditer(error.object, error.start))
    cell, gap = found.groups()
    encoding = getattr(sys.stdout, "encoding", None) or "ascii"
    spelled = cell.translate(ASCII_SIGNS).encode(encoding, "backslashreplace").decode(encoding)
    if not gap:
        return spelled, found.end()
    room = width(cell + gap)
    if (excess := width(spelled) + 1 - room) > 0:
        spelled = re.sub(r"(?<=[<>!]=) ", "", spelled, count=excess)
    if width(spelled) >= room:
        before = error.object[: error.start].rpartition("\n")[2]
        return f"{spelled}\n{' ' * (width(before) + room)}", found.end()
    return spelled + " " * (room - width(spelled)), found.end()
