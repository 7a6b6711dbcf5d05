"""The Rule List Viewer's table: what each cell says."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from AnyQt.QtCore import QAbstractTableModel, QModelIndex, Qt

from ..._lists.conditions import Condition, describe
from ..._lists.figures import Figures, trained
from ..._lists.rules import RuleList
from ..._messages.phrases import count_text, percent
from .._controls.labels import tooltip

BAR_ROLE = Qt.UserRole + 1
STRONG_ROLE = Qt.UserRole + 2
NOTHING = "–"


class Bar(NamedTuple):
    """Shares from 0 to 1. `own` is a proportion that differs from the bar's length."""

    length: float
    low: float
    high: float
    threshold: float
    own: float | None = None


@dataclass(frozen=True)
class Column:
    title: str
    meaning: str
    texts: Sequence[str]
    bars: Sequence[Bar | None] = ()
    #: Whether it holds sentences, which wrap and take the spare width.
    is_prose: bool = False


def _share(value: float, write: Callable[[float], str] = percent) -> str:
    return NOTHING if math.isnan(value) else write(value)


def _whole_percent(share: float) -> str:
    """Never rounded to all or nothing."""
    return percent(share) if 0 < share < 0.01 or 0.99 < share < 1 else f"{share:.0%}"


def _counts(figures: Figures) -> list[str]:
    return [
        NOTHING if math.isnan(p) else f"{count_text(p)} of {count_text(p + q)}"
        for p, q in zip(figures.positives, figures.negatives, strict=True)
    ]


def _with_interval(text: str, low: float, high: float) -> str:
    return f"{text}  ({100 * low:.0f}–{100 * high:.0f})"


def trained_columns(rule_list: RuleList) -> list[Column]:
    rules, figures = rule_list.rules, trained(rule_list)
    bars, texts = [], []
    for rule, low, high in zip(rules, *figures.interval, strict=True):
        text, own = percent(rule.probability), None
        if rule.proportion != rule.probability:
            text, own = f"{text}  ◇ own {percent(rule.proportion)}", rule.proportion
        bars.append(Bar(rule.probability, low, high, rule_list.threshold, own))
        texts.append(_with_interval(text, low, high))
    conditions = [
        describe(rule.conditions) + "  (extra rule)" * rule_list.is_extra(at) or "all other rows"
        for at, rule in enumerate(rules)
    ]
    return [
        Column("", "Read from the top.", [rule_list.keyword(at) for at in range(len(rules))]),
        Column(
            "Conditions", "The first rule that holds captures a row.", conditions, is_prose=True
        ),
        Column(
            "Probability\n(95% interval)",
            "The chance of the target among the rows that the rule captures. The interval is for "
            "the rule's own proportion; as the rule was chosen on these rows, it is optimistic.",
            texts,
            bars,
        ),
        Column("Positives", "Of the training rows that the rule captures.", _counts(figures)),
        Column(
            "Share\nof rows",
            "The share of all training rows that the rule captures.",
            [_whole_percent(share) for share in figures.share],
        ),
        _stop_column("If I stop here:\nrows → positives", "training rows", figures),
    ]


def _stop_column(title: str, rows: str, figures: Figures) -> Column:
    return Column(
        title,
        f"Going down to this rule contacts the first share of all {rows}, and reaches the second "
        "share of all positives.",
        [
            f"{_share(contacted, _whole_percent)} → {_share(reached, _whole_percent)}"
            for contacted, reached in zip(
                figures.rows_reached, figures.positives_reached, strict=True
            )
        ],
    )


def observed_columns(rule_list: RuleList, figures: Figures) -> list[Column]:
    if math.isnan(figures.positives[0]):
        rows = [
            f"{count_text(count)} ({_share(share, _whole_percent)})"
            for count, share in zip(figures.rows, figures.share, strict=True)
        ]
        return [Column("Observed\nrows", "The connected rows that the rule captures.", rows)]
    bars: list[Bar | None] = []
    texts = []
    for share, low, high, rises in zip(
        figures.proportion, *figures.interval, figures.rises, strict=True
    ):
        known = not math.isnan(share)
        bars.append(Bar(share, low, high, rule_list.threshold) if known else None)
        texts.append(
            _with_interval(percent(share), low, high) + "  ▲ rises" * int(rises)
            if known
            else NOTHING
        )
    meaning = (
        "The share of positives among the connected rows that the rule captures. "
        "▲ marks a rule that no longer falls: its share is above that of the rule before it."
    )
    return [
        Column("Observed\n(95% interval)", meaning, texts, bars),
        Column("Observed\npositives", "Of the connected rows that it captures.", _counts(figures)),
        _stop_column("Observed:\nrows → positives", "connected rows", figures),
    ]


def row_column(rule_list: RuleList, failed: Sequence[Sequence[Condition]]) -> Column:
    texts = ["✗ fails " + "; ".join(map(str, conditions)) for conditions in failed]
    texts += ["✓ this rule fires"] + ["not reached"] * (len(rule_list.rules) - len(failed) - 1)
    return Column("This row", "Why the connected row gets its probability.", texts, is_prose=True)


class RulesModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.set_columns([])

    def set_columns(self, columns: Sequence[Column], fired: int | None = None) -> None:
        self.beginResetModel()
        self.columns, self.fired = list(columns), fired
        self.endResetModel()

    def rowCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.columns[0].texts) if self.columns else 0

    def columnCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.columns)

    def data(self, index: QModelIndex, role: int = Qt.DisplayRole) -> Any:
        column, row = self.columns[index.column()], index.row()
        if role in (Qt.DisplayRole, Qt.AccessibleTextRole):
            return column.texts[row]
        if role == Qt.ToolTipRole:
            return tooltip(column.texts[row], column.meaning)
        if role == Qt.TextAlignmentRole:
            is_figure = not (column.is_prose or column.bars or index.column() == 0)
            return int((Qt.AlignRight if is_figure else Qt.AlignLeft) | Qt.AlignVCenter)
        if role == BAR_ROLE and column.bars:
            return column.bars[row]
        if role == STRONG_ROLE:
            return index.column() == 0 or row == self.fired
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.DisplayRole
    ) -> Any:
        if orientation == Qt.Horizontal and role == Qt.DisplayRole:
            return self.columns[section].title
        if orientation == Qt.Horizontal and role == Qt.ToolTipRole:
            return tooltip(self.columns[section].meaning)
        return None
