"""The workbook: the card, and a sheet whose formulas score pasted rows. It has no macros.

Each column of the list has two hidden ones: its cell as trimmed text, and what that means. A
meaning is a number, "" for a missing value, or "!" for a cell that cannot be read. Users' text
stands only in cells, never in a formula.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from Orange.data import Domain
from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from .._lists.columns import values_of
from .._lists.conditions import Condition, Kind, bounds, evaluate_all, number_text
from .._lists.rules import RuleList
from .._lists.score import choices
from .._lists.spelling import DAY, GAPS, spellings
from .._lists.wording import labelled
from .._messages.notices import Notice
from .card import evidence, how_to_read, not_known, purpose, rule_rows
from .questions import Question, questions
from .row_files import new_workbook, write_text
from .sentences import decision, notes, title
from .sql import SQL_SIGNS
from .text import label_lines

#: So many rows have formulas. A spreadsheet's Fill Down makes more.
SCORED_ROWS = 2000
LONGEST_FORMULA = 8192
#: A spreadsheet counts the days from 1899-12-30. A smaller number is likelier a year than a date.
DAYS_TO_1970, FIRST_DAY, LAST_DAY = 25569, 3000, 2958465
#: A spreadsheet would find a number in "5%", "1 2" or "3/4", where the model finds none.
NOT_IN_A_NUMBER = " %,/:($"
#: Added to a band, it says that the value is not one of the training rows'.
NEW_VALUE = 0.5
EMPTY = '""'
INSTRUCTION = (
    "Type or paste rows on the sheet Score, under its headers. Leave a cell empty if its value is "
    f"not known. The sheet takes {SCORED_ROWS:,} rows; for more, copy its last row down, whole."
)


class _Formulas(NamedTuple):
    """Tests as formulas, in which # stands for the number of the row."""

    asked: dict[str, Question]
    meanings: dict[str, str]
    points: str

    def condition(self, condition: Condition) -> str:
        cell = self.meanings[condition.variable]
        if condition.operator in ("missing", "known"):
            return f'({cell}="")' if condition.operator == "missing" else f"ISNUMBER({cell})"
        if condition.kind == "category":
            bands = self.asked[condition.variable].holding[condition]
            tests = [self.any_of([f"INT({cell})={band}" for band in bands] or ["FALSE"])]
        else:
            tests = [
                f"{cell}{SQL_SIGNS.get(sign, sign)}{number_text(cut).upper()}"
                for sign, cut in bounds(condition)
            ]
        return f"IF(ISNUMBER({cell}),{self.all_of(tests)},FALSE)"

    def level(self, least: float) -> str:
        return f"{self.points}>={number_text(least)}"

    def all_of(self, parts: Sequence[str]) -> str:
        return parts[0] if len(parts) == 1 else f"AND({','.join(parts)})"

    def any_of(self, parts: Sequence[str]) -> str:
        return parts[0] if len(parts) == 1 else f"OR({','.join(parts)})"


def save_scoring_workbook(
    path: Path, rule_list: RuleList, domain: Domain, doubts: Sequence[Notice]
) -> None:
    with new_workbook(path) as book:
        card, score, tables = (book.add_worksheet(name) for name in ("Card", "Score", "Tables"))
        _write_card(book, card, rule_list, doubts)
        _write_scoring(book, score, tables, rule_list, domain)
        tables.hide()


def _write_card(
    book: Workbook, page: Worksheet, rule_list: RuleList, doubts: Sequence[Notice]
) -> None:
    shown, line, widths = labelled(rule_list), 0, (9, 38, 12, 13, 20, 34)
    plain, bold, large, cell, header = (
        book.add_format({"text_wrap": True, "valign": "top"} | more)
        for more in (
            {},
            {"bold": True},
            {"bold": True, "font_size": 16},
            {"bottom": 4},
            {"bottom": 1, "bold": True},
        )
    )

    def write(*spans: tuple[str, int, object], height: int = 15) -> None:
        """Each text over so many columns. A merged cell does not grow with its text."""
        nonlocal line
        at, lines = 0, 1
        for text, count, style in spans:
            if count > 1:
                page.merge_range(line, at, line, at + count - 1, "", style)
            write_text(page, line, at, text, style)
            lines, at = (
                max(lines, 1 + len(text) * height // 15 // sum(widths[at : at + count])),
                at + count,
            )
        page.set_row(line, min(height * lines + 3, 409))
        line += 1

    def paragraphs(*texts: str, style: object = plain) -> None:
        for text in filter(None, texts):
            write((text, len(widths), style))

    write((title(shown), len(widths), large), height=24)
    paragraphs(purpose(shown), shown.wording.note, INSTRUCTION, " ")
    paragraphs(shown.form.how_to_add, style=bold)
    for item in shown.form.card:
        write(
            (item.column, 2, cell),
            ("   |   ".join(f"{text}: {points}" for text, points in choices(item)), 4, cell),
        )
    paragraphs(how_to_read(shown), style=bold)
    for at, row in enumerate(rule_rows(shown)):
        write(*((text, 1, cell if at else header) for text in row))
    expected, training = evidence(shown)
    remarks = (f"Note: {text}" for text in (*notes(shown), *shown.fit.in_words(doubts)))
    paragraphs(
        " ",
        not_known(shown),
        decision(shown),
        *expected,
        *training,
        *remarks,
        *label_lines(rule_list),
    )
    for at, width in enumerate(widths):
        page.set_column(at, at, width)
    page.hide_gridlines(2)
    page.fit_to_pages(1, 0)


def _write_scoring(
    book: Workbook, page: Worksheet, tables: Worksheet, rule_list: RuleList, domain: Domain
) -> None:
    asked, wording, count = questions(rule_list), rule_list.wording, len(rule_list.rules)
    results = ["Points", "Rule", "Probability", "Action", "Check"]
    first_result, first_hidden = 1 + len(asked), 1 + len(asked) + len(results)
    points, rule = (f"{xl_col_to_name(first_result + at)}#" for at in range(2))
    hidden, meanings, unread, new = [], {}, [], []
    for at, (name, question) in enumerate(asked.items()):
        letter, text, meaning = (
            xl_col_to_name(one)
            for one in (1 + at, first_hidden + 2 * at, first_hidden + 2 * at + 1)
        )
        # By its place, so that cutting and pasting cells moves no reference.
        cell, text = f"INDEX({letter}:{letter},ROW())", f"{text}#"
        if question.bands[0].kind == "category":
            reading = _category(tables, 2 + 4 * at, question, values_of(domain[name]), cell, text)
            new.append(f'IF(MOD(N({meaning}#),1)>0,{letter}$1&" has an unknown value. ","")')
        else:
            reading = _quantity(question.bands[0].kind, cell, text)
        hidden += [_trimmed(cell), f'IF(ISERROR({cell}),"!",{reading})']
        meanings[name] = f"{meaning}#"
        unread.append(f'IF({meaning}#="!",{letter}$1&" cannot be read. ","")')
    logic, state = (
        _Formulas(asked, meanings, points),
        f"{xl_col_to_name(first_hidden + len(hidden))}#",
    )
    last_input = xl_col_to_name(len(asked))
    is_empty = f"COUNTA(INDEX(A:{last_input},ROW(),0))=0"
    hidden.append(f'IF({is_empty},"",IF({"&".join([*unread, EMPTY])}="","ok","!"))')
    signs = (
        f"IF({sign.condition.evaluate(logic)},{sign.points},0)" for sign in rule_list.form.signs
    )
    rules = (
        f"IF({evaluate_all(one, logic)},{at},{count})"
        for at, one in enumerate(rule_list.antecedents, 1)
    )
    scored = ["+".join(signs) or EMPTY, f"MIN({','.join([*rules, str(count)])})"]
    scored += [f"INDEX(Tables!$A$1:$A${count},{rule})", f'INDEX(Tables!$B$1:$B${count},{rule})&""']
    formulas = [f'IF({state}="ok",{one},"")' for one in scored]
    formulas += [f'IF({state}="","",{"&".join([*unread, *new, EMPTY])})', *hidden]
    if max(map(len, formulas)) > LONGEST_FORMULA - 1000:  # row numbers take room too
        raise ValueError(
            "The list is too long for a spreadsheet's formulas. Use its SQL or Python."
        )
    for at, (one, is_flagged) in enumerate(zip(rule_list.rules, rule_list.flagged, strict=True)):
        tables.write_number(at, 0, one.probability)
        write_text(
            tables,
            at,
            1,
            wording.actions[at] if wording.actions else "Flag" if is_flagged else "Do not flag",
        )
    _lay_out(book, page, ["ID (optional)", *map(wording.label, asked)], results, formulas)
    if not rule_list.form.signs:
        page.set_column(first_result, first_result, None, None, {"hidden": True})


def _lay_out(
    book: Workbook, page: Worksheet, inputs: list[str], results: list[str], formulas: list[str]
) -> None:
    header = {"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"}
    typed, given = (book.add_format(header | {"bg_color": one}) for one in ("#FFF4CC", "#DCEBFA"))
    for at, text in enumerate(inputs + results):
        write_text(page, 0, at, text, typed if at < len(inputs) else given)
    page.set_column(0, len(inputs) - 1, 16)
    styles = [
        {},
        {},
        {"num_format": "0.0%", "bold": True},
        {"indent": 1},
        {"font_color": "#B00020", "bold": True},
    ]
    for at, (width, style) in enumerate(zip((8, 8, 12, 36, 50), styles, strict=True), len(inputs)):
        page.set_column(at, at, width, book.add_format(style))
    page.set_column(
        len(inputs + results), len(inputs) + len(formulas) - 1, None, None, {"hidden": True}
    )
    for line in range(1, SCORED_ROWS + 1):
        for at, formula in enumerate(formulas, len(inputs)):
            page.write_formula(line, at, "=" + formula.replace("#", str(line + 1)), None, "")
    check = len(inputs + results) - 1
    page.write_string(
        SCORED_ROWS + 1, check, "The formulas end here. For more, copy the row above down."
    )
    page.freeze_panes(1, 1)


def _trimmed(cell: str) -> str:
    """TRIM would also join the spaces inside a text."""
    blanked = f'SUBSTITUTE(SUBSTITUTE(SUBSTITUTE({cell}," ",""),CHAR(9),""),CHAR(10),"")'
    bare = f'SUBSTITUTE({blanked},CHAR(13),"")'
    first = f"FIND(LEFT({bare}),{cell})"
    times = f'LEN({cell})-LEN(SUBSTITUTE({cell},RIGHT({bare}),""))'
    last = f"FIND(CHAR(1),SUBSTITUTE({cell},RIGHT({bare}),CHAR(1),{times}))"
    return f'IF(ISTEXT({cell}),IF({bare}="","",MID(LEFT({cell},{last}),{first},32767)),"")'


def _is_gap(text: str) -> str:
    return "OR(" + ",".join(f'EXACT({text},"{gap}")' for gap in GAPS) + ")"


def _number_in(cell: str, text: str) -> str:
    """As `spelling.quantity_in`, or "!"."""
    digits = f'SUBSTITUTE(SUBSTITUTE(UPPER({text}),"E-",""),"E","")'
    strays = [f'FIND("{mark}",{text})' for mark in NOT_IN_A_NUMBER] + [f'FIND("-",{digits},2)']
    is_plain = f"AND(COUNT({','.join(strays)})=0,EXACT({digits},LOWER({digits})))"
    number = f'IF({is_plain},IFERROR(_xlfn.NUMBERVALUE({text},".",","),"!"),"!")'
    of_text = f'IF(LOWER({text})="true",1,IF(LOWER({text})="false",0,{number}))'
    return f"IF(ISTEXT({cell}),{of_text},{cell}*1)"


def _quantity(kind: Kind, cell: str, text: str) -> str:
    """A date or a time is in seconds, as the model holds it."""
    if kind == "number":
        reading = _number_in(cell, text)
    elif kind == "time":
        reading = f'IFERROR(ROUND(IF(ISTEXT({cell}),TIMEVALUE({text}),MOD({cell},1))*{DAY},3),"!")'
    else:
        day = f"DATE(LEFT({text},4),MID({text},6,2),MID({text},9,2))"
        clock = f"IF(LEN({text})>10,TIMEVALUE(MID({text},12,99)),0)"
        dashes = f'MID({text},5,1)&MID({text},8,1)="--"'
        is_iso = f"AND({dashes},LEN({text})<20,MONTH({day})=1*MID({text},6,2))"
        serial = f"IF(AND({cell}>={FIRST_DAY},{cell}<={LAST_DAY}),{cell},NA())"
        days = f"IF(ISTEXT({cell}),IF({is_iso},{day}+{clock},NA()),{serial})"
        reading = f'IFERROR(ROUND(({days}-{DAYS_TO_1970})*{DAY},3),"!")'
    return f'IF(AND(NOT(ISNUMBER({cell})),NOT(ISLOGICAL({cell})),{_is_gap(text)}),"",{reading})'


def _category(
    tables: Worksheet, first: int, question: Question, values: Sequence[str], cell: str, text: str
) -> str:
    """The cell's band, as `spelling.value_in` finds its value. Four columns of `tables` help."""
    named = {
        value: at for at, band in enumerate(question.bands[:-1]) for value in band.named_values
    }
    other, spelled = len(question.bands) - 1, spellings([*values, *named])
    lookups = []
    for column, kind in ((first, str), (first + 2, float)):
        keys = [
            key for key, value in spelled.items() if isinstance(key, kind) and value is not None
        ]
        for line, key in enumerate(keys):
            if isinstance(key, str):
                write_text(tables, line, column, key)
            else:
                tables.write_number(line, column, key)
            tables.write_number(line, column + 1, 1 + named.get(str(spelled[key]), other))
        names = (xl_col_to_name(column + at) for at in range(2))
        lookups.append([f"Tables!${one}$1:${one}${max(len(keys), 1)}" for one in names])
    (texts, of_texts), (numbers, of_numbers) = lookups
    exact, bare = (f"SUMPRODUCT(EXACT({texts},{one})*{of_texts})" for one in (cell, text))
    place = f"MATCH({_number_in(cell, text)},{numbers},0)"
    by_number = f"IFERROR(INDEX({of_numbers},{place})-1,{other + NEW_VALUE})"
    of_text = f'IF({exact}>0,{exact}-1,IF({_is_gap(text)},"",IF({bare}>0,{bare}-1,{by_number})))'
    return f'IF(ISBLANK({cell}),"",IF(ISTEXT({cell}),{of_text},{by_number}))'
