"""Tables in pasted text: a checklist's form, Markdown, and a spreadsheet's cells."""

import csv
import html
import io
import re
from itertools import pairwise

from Orange.data import Variable

from .._lists.conditions import (
    Condition,
    Sign,
    as_points,
    compared,
    kind_of,
    on_values,
    with_ranges,
)
from .._lists.score import Band, card_line, signs_of
from .conditions import LINE_END, SIGN, SPACES, ConditionParser

CELL_GAP = re.compile(r"  |\t")
BAND_POINTS = r": (-?[0-9]{1,4}(?:\.5)?)"
BAND_END = re.compile(rf"{BAND_POINTS}(?: ++\| ++|({LINE_END}))")
WHOLE_BAND = rf"(under )?([0-9]{{1,15}})(?:[–-]([0-9]{{1,15}}))?(?: or more)?{BAND_POINTS}"
WHOLE_BANDS = re.compile(
    rf"(?P<bands>{WHOLE_BAND}( ++\| ++{WHOLE_BAND})++)"
    rf"( ++\| ++missing: (?P<missing>-?[0-9]{{1,4}}(\.5)?))?{LINE_END}"
)
MISSING_BAND = re.compile(rf"missing(?={BAND_POINTS}{LINE_END})")
#: A value may be called "other" too, but the other values come last.
OTHER = re.compile(
    rf"((any |all )?other|any value)(?={BAND_POINTS}( ++\| ++missing{BAND_POINTS})?{LINE_END})"
)
AFTER_VALUE = re.compile(rf", |{BAND_POINTS}")
AFTER_CUT = re.compile(rf" to |{BAND_POINTS}")
COMMA, TO = re.compile(", "), re.compile(" to ")
MARKDOWN_ROW = re.compile(r"^[ \t]*+\|([^|\n]*+\|)?[ \t]*+(IF|ELSE|ELSE IF)[ \t]*+\|", re.M)
RULER = re.compile(r"[-|: \t]*")
MARKDOWN_CELL = re.compile(r"((?:\\.|[^\\|])*+)\|")
ESCAPE = re.compile(r"\\([^\w\s]|_)|<br>|&#?\w{1,8};")


def form_line(parser: ConditionParser) -> list[Sign]:
    variable = parser.column(CELL_GAP)
    parser.take(SPACES)
    bands = _whole_bands(parser, variable)
    if bands:
        return signs_of(card_line([Sign(*band) for band in bands]))
    while True:
        condition = _band(parser, variable, bands)
        end = parser.expect(BAND_END, "a colon and points, then | or the end of the line")
        bands.append(Band(condition, as_points(float(end[1]))))
        if end[2] is not None:
            return signs_of(card_line([Sign(*band) for band in bands]))


def _whole_bands(parser: ConditionParser, variable: Variable) -> list[Band]:
    """As in "0: 0 | 1–3: 1 | 4 or more: 2". Each reaches up to the next, and the ends are open."""
    line = WHOLE_BANDS.match(parser.text, parser.at) if kind_of(variable) == "number" else None
    if line is None:
        return []
    found = re.findall(WHOLE_BAND, line["bands"])
    ends = [int(first) if under else int(last or first) + 1 for under, first, last, _ in found[:-1]]
    if ends != [int(first) for _, first, _, _ in found[1:]]:
        return []
    parser.at, name = line.end(), str(variable.name)
    bands = [
        Band(Condition(name, "number", "within", low=low, high=high), as_points(float(one[-1])))
        for one, (low, high) in zip(found, pairwise([None, *map(float, ends), None]), strict=True)
    ]
    missing = as_points(float(line["missing"] or 0))
    return [*bands, Band(Condition(name, "number", "missing"), missing)]


def _band(parser: ConditionParser, variable: Variable, earlier: list[Band]) -> Condition:
    name, kind = str(variable.name), kind_of(variable)
    if earlier and parser.take(MISSING_BAND):
        return Condition(name, kind, "missing")
    if (variable.is_discrete or not earlier) and parser.take(OTHER):
        named = [value for band in earlier for value in band.condition.named_values]
        return on_values(variable, named, True) if named else Condition(name, kind, "known")
    if variable.is_discrete:
        values = [parser.value(variable, AFTER_VALUE)]
        while parser.take(COMMA):
            values.append(parser.value(variable, AFTER_VALUE))
        return on_values(variable, values)
    sign = parser.sign() if SIGN.match(parser.text, parser.at) else ">="
    ends = [compared(variable, sign, parser.cut(variable, AFTER_CUT))]
    if sign in (">", ">=") and parser.take(TO):
        parser.expect(re.compile("(?=<[^>]|≤)"), "< or ≤")
        ends.append(compared(variable, parser.sign(), parser.cut(variable, AFTER_CUT)))
    return with_ranges(ends)[0].on_columns[0]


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
