"""A line of a checklist's form, such as `age  < 40: 0 | 40 to < 60: 1 | ≥ 60: 2`."""

import re

from Orange.data import Variable

from .._lists.conditions import Condition, Sign, compared, kind_of, on_values, with_ranges
from .._lists.signs import score_card, signs_of
from .parsing_conditions import LINE_END, SIGN, ConditionParser
from .parsing_names import SPACES

CELL_GAP = re.compile(r"  |\t")
BAND_POINTS = r": ([0-9]{1,4})"
BAND_END = re.compile(rf"{BAND_POINTS}(?: ++\| ++|({LINE_END}))")
MISSING_BAND = re.compile(rf"missing(?={BAND_POINTS}{LINE_END})")
#: A value may be called "other" too, but the other values come last.
OTHER = re.compile(
    rf"((any |all )?other|any value)(?={BAND_POINTS}( ++\| ++missing{BAND_POINTS})?{LINE_END})"
)
AFTER_VALUE = re.compile(rf", |{BAND_POINTS}")
AFTER_CUT = re.compile(rf" to |{BAND_POINTS}")
COMMA, TO = re.compile(", "), re.compile(" to ")


def form_line(parser: ConditionParser) -> list[Sign]:
    variable = parser.column(CELL_GAP)
    parser.take(SPACES)
    bands: list[Sign] = []
    while True:
        condition = _band(parser, variable, bands)
        end = parser.expect(BAND_END, "a colon and whole points, then | or the end of the line")
        bands.append(Sign(condition, int(end[1])))
        if end[2] is not None:
            return signs_of(score_card(bands)[0])


def _band(parser: ConditionParser, variable: Variable, earlier: list[Sign]) -> Condition:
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
    return with_ranges(ends)[0]
