"""A rule list in Orange's report, whose page is too narrow for all columns side by side."""

from collections.abc import Sequence

from .._controls.labels import escape
from .rule_cells import bar_colour
from .rule_columns import Bar, Column


def html_tables(columns: Sequence[Column]) -> str:
    """The rules with their probabilities; then, by their numbers, each section of figures."""
    page = _table([column for column in columns if not column.section])
    for section in dict.fromkeys(column.section for column in columns if column.section):
        own = [column for column in columns if column.section == section]
        page += f"<p><b>{escape(section)}</b></p>{_table([columns[0], *own])}"
    return page


def _table(columns: Sequence[Column]) -> str:
    lines = ["".join(f'<th style="padding: 3px 4px">{escape(one.title)}</th>' for one in columns)]
    lines += ["".join(_cell(one, row) for one in columns) for row in range(len(columns[0].texts))]
    rows = "".join(f'<tr style="page-break-inside: avoid">{line}</tr>' for line in lines)
    return f"<table>{rows}</table>"


def _cell(column: Column, row: int) -> str:
    text = escape(column.texts[row])
    if column.parts:
        text = " <br><b>AND</b> ".join(map(escape, column.parts[row]))
    wrapping = "normal" if column.kind == "prose" else "nowrap"  # Orange's reports never wrap
    return (
        f'<td style="padding: 3px 4px; white-space: {wrapping}">{text}'
        f"{_html_bar(column.bars[row] if column.bars else None)}</td>"
    )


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
