"""A rule list in Orange's report, whose page is too narrow for all columns side by side."""

from collections.abc import Sequence

from .._controls.labels import escape
from .rule_cells import bar_colour
from .rule_columns import Bar, RuleColumn


def html_tables(columns: Sequence[RuleColumn]) -> str:
    """The rules with their probabilities; then, by their numbers, each section of figures."""
    number, keywords, conditions, *verdict = (one for one in columns if not one.section)
    rules = [
        f"<b>{keyword}</b> "
        + " <br><b>AND</b> ".join(map(escape, parts))
        + ("" if whole == " AND ".join(parts) else f"<br><small>In full: {escape(whole)}</small>")
        for keyword, parts, whole in zip(
            keywords.texts, conditions.parts, conditions.texts, strict=True
        )
    ]
    cells = [_cells(number), _column(conditions.title, rules, wraps=True)]
    if verdict:  # one above the other, which leaves the width to the conditions
        cells.append(_cells(*reversed(verdict)))
    page = _table(cells)
    for section in dict.fromkeys(column.section for column in columns if column.section):
        own = [_cells(column) for column in columns if column.section == section]
        page += f"<p><b>{escape(section)}</b></p>{_table([_cells(number), *own])}"
    return page


def html_table(columns: Sequence[RuleColumn]) -> str:
    cells = [_column(one.title, list(map(escape, one.texts)), wraps=True) for one in columns]
    return _table(cells) + "<br>" if columns else ""


def _table(columns: Sequence[Sequence[str]]) -> str:
    rows = "".join(
        f'<tr style="page-break-inside: avoid">{"".join(row)}</tr>'
        for row in zip(*columns, strict=True)
    )
    return f"<table>{rows}</table>"


def _cells(first: RuleColumn, *below: RuleColumn) -> list[str]:
    """The header, and a cell for each rule."""
    contents = [
        "".join(
            f"<div>{escape(one.texts[row])}</div>{_html_bar(one.bars[row] if one.bars else None)}"
            for one in (first, *below)
        )
        for row in range(len(first.texts))
    ]
    return _column(first.title, contents, wraps=first.kind == "prose")


def _column(title: str, contents: Sequence[str], wraps: bool) -> list[str]:
    # Orange's reports never wrap on a screen, and always do in print.
    style = f"padding: 4px; vertical-align: top; white-space: {'normal' if wraps else 'nowrap'}"
    return [
        f'<th style="padding: 4px">{escape(title)}</th>',
        *(f'<td style="{style}; border-top: 1px solid #ccc">{one}</td>' for one in contents),
    ]


def _html_bar(bar: Bar | None) -> str:
    if bar is None:
        return ""
    part = '<div style="position: absolute; height: 8px; width: {:.1%}; {}"></div>'
    return (
        '<div style="position: relative; height: 8px; width: 100px; background: #eee">'
        + part.format(bar.length, f"background: {bar_colour(bar).name()}")
        + part.format(bar.threshold, "border-right: 2px dotted black")
        + "</div>"
    )
