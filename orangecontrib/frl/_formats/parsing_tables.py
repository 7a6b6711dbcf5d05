"""A pasted Markdown table or spreadsheet as plain lines, with tabs between the cells."""

import csv
import html
import io
import re

MARKDOWN_ROW = re.compile(r"^[ \t]*+\|([^|\n]*+\|)?[ \t]*+(IF|ELSE|ELSE IF)[ \t]*+\|", re.M)
RULER = re.compile(r"[-|: \t]*")
MARKDOWN_CELL = re.compile(r"((?:\\.|[^\\|])*+)\|")
ESCAPE = re.compile(r"\\([^\w\s]|_)|<br>|&#?\w{1,8};")


def plain_lines(text: str) -> tuple[str, bool]:
    """The text, and whether it was such a table."""
    if MARKDOWN_ROW.search(text):
        return "\n".join(map(_markdown_line, re.split(r"\r?\n", text))), True
    if re.match(r"\s*Conditions\t\w", text):
        rows = csv.reader(io.StringIO(text, newline=""), delimiter="\t")
        # An apostrophe kept the cell from starting a formula.
        return "\n".join(re.sub(r"""^'(?=[-=+@"])""", "", "\t".join(row)) for row in rows), True
    return text, False


def _markdown_line(line: str) -> str:
    row = line.strip(" \t")
    if RULER.fullmatch(row):
        return ""
    cells, at = [], 1
    while row.startswith("|") and (cell := MARKDOWN_CELL.match(row, at)):
        cells.append(cell[1].removeprefix(" ").removesuffix(" "))
        at = cell.end()
    return ESCAPE.sub(_unescaped, "\t".join(cells) if cells else line)


def _unescaped(mark: re.Match) -> str:
    return mark[1] or ("\n" if mark[0] == "<br>" else html.unescape(mark[0]))
