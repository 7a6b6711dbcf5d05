"""The table of a checklist's signs: a line for each thing that scores."""

from collections.abc import Sequence
from typing import NamedTuple

from Orange.data import Domain

from ..._lists.columns import ColumnReader
from ..._lists.conditions import Condition, Sign, values_text
from ..._lists.signs import band_text, score_card
from .rule_columns import RuleColumn, cell_text


class SignLine(NamedTuple):
    """A case meets at most one line of each column."""

    condition: Condition
    label: str
    points: int


def _label(band: Condition, domain: Domain) -> str:
    """With the values that score nothing left out, "other" would say too little."""
    if not band.negated:
        return band_text(band)
    known = getattr(domain[band.variable], "values", ()) if band.variable in domain else ()
    rest = [value for value in known if value not in band.named_values]
    is_shorter = 0 < len(rest) < len(band.named_values)
    return f"{', '.join(rest)}, or a new value" if is_shorter else values_text(band)


def lines_of(signs: Sequence[Sign], domain: Domain) -> list[SignLine]:
    lines = []
    for item in score_card(signs):
        for band in item.bands:
            lines.append(SignLine(band.condition, _label(band.condition, domain), band.points))
        missing = Condition(item.column, item.bands[0].condition.kind, "missing")
        lines.append(SignLine(missing, "missing", item.missing))
    return [line for line in lines if line.points]


def sign_columns(lines: Sequence[SignLine], row: ColumnReader | None = None) -> list[RuleColumn]:
    names = [line.condition.variable for line in lines]
    columns = [
        RuleColumn("Column", "What to look up.", names, kind="prose"),
        RuleColumn(
            "If it is",
            "Any other value scores nothing, and so does a missing one unless it has a line.",
            [line.label for line in lines],
            kind="prose",
        ),
        RuleColumn("Points", "Add them up.", [f"+{line.points}" for line in lines]),
    ]
    if row is not None:
        values = [cell_text(row, line.condition) for line in lines]
        columns.append(RuleColumn("This row", "The connected row's value.", values, kind="prose"))
    return columns
