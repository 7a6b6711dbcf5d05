"""The table of a rule list: what each cell says."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from ..._lists.columns import ColumnReader
from ..._lists.conditions import (
    Condition,
    Conditions,
    Test,
    cut_text,
    describe,
    texts_of,
)
from ..._lists.figures import Figures, is_pooled, rule_intervals, trained
from ..._lists.performance import Estimate
from ..._lists.rules import RuleList, keyword
from ..._lists.wording import labelled, labelled_test
from ..._messages.phrases import count_text, percent, span

NOTHING, OTHERS, RISES = "–", "all other rows", "  ▲ rises"


class Bar(NamedTuple):
    """Shares from 0 to 1. `own` is a proportion that differs from the bar's length."""

    length: float
    low: float
    high: float
    threshold: float
    own: float | None = None


@dataclass(frozen=True)
class RuleColumn:
    title: str
    meaning: str
    texts: Sequence[str]
    bars: Sequence[Bar | None] = ()
    #: "label" is short and "figure" is set to the right; "prose" wraps and takes the spare width.
    kind: Literal["keyword", "label", "figure", "prose"] = "figure"
    #: For each row, the conditions of its text, long sets in short. Lines break only between those.
    parts: Sequence[Sequence[str]] = ()
    #: The heading under which a narrow page puts it, if not beside the conditions.
    section: str = ""


class Observed(NamedTuple):
    """What each rule captures in other data, and its rate there."""

    figures: Figures
    rates: Sequence[Estimate]


def _share(value: float) -> str:
    return NOTHING if math.isnan(value) else percent(value)


def _counts(figures: Figures) -> list[str]:
    return [figures.counts_text(at).replace(", ", ",\n") for at in range(len(figures.rows))]


def rule_columns(antecedents: Sequence[Conditions]) -> list[RuleColumn]:
    """The rules alone, then the else."""
    parts, count = [texts_of(one, short=True) for one in antecedents], len(antecedents) + 1
    return [
        RuleColumn("Rule", "The number of the rule.", [str(at + 1) for at in range(count)]),
        RuleColumn(
            "", "Read from the top.", [keyword(at, count) for at in range(count)], kind="keyword"
        ),
        RuleColumn(
            "Conditions",
            "The first rule that holds captures a row.",
            [*map(describe, antecedents), OTHERS],
            kind="prose",
            parts=[*parts, [OTHERS]],
        ),
    ]


def decision_text(rule_list: RuleList, index: int) -> str:
    return "Flag" if rule_list.flagged[index] else "Don't flag"


def as_people_say(columns: Sequence[RuleColumn], rule_list: RuleList) -> list[RuleColumn]:
    """With a score's levels as ranges of points. Unlike its rules, those do not read back."""
    number, keywords, conditions, *others = columns
    if not rule_list.form.signs:
        return list(columns)
    texts = rule_list.form.rule_texts(labelled(rule_list).antecedents)
    if not rule_list.form.is_read_in_order(rule_list.antecedents):
        keywords = replace(keywords, texts=[""] * len(texts))
    conditions = replace(
        conditions, title=rule_list.form.heading, texts=texts, parts=[[text] for text in texts]
    )
    return [number, keywords, conditions, *others]


def list_columns(rule_list: RuleList, observed: Observed | None = None) -> list[RuleColumn]:
    """With test rows, their figures take the place of some of the training rows'."""
    figures, section = trained(rule_list), "On the training rows"
    decisions = [
        decision_text(rule_list, at) + ("\n(extra rule)" if rule_list.is_extra(at) else "")
        for at in range(len(rule_list.rules))
    ]
    columns = [
        *rule_columns(rule_list.antecedents),
        RuleColumn("Action", "What to do for the rule's rows.", actions, kind="prose")
        if (actions := rule_list.wording.actions)
        else RuleColumn(
            "Decision",
            "Whether the rule's rows are predicted to be the target.",
            decisions,
            kind="label",
        ),
        _probability_column(rule_list, figures),
        RuleColumn(
            "Positives in\ntraining rows",
            "Of the training rows that the rule captures.",
            _counts(figures),
            section=section,
        ),
    ]
    if observed is not None:
        return columns + _observed_columns(rule_list, observed)
    meaning = "The share of all training rows that the rule captures."
    shares = RuleColumn(
        "Share\nof rows", meaning, list(map(_share, figures.share)), section=section
    )
    return [
        *columns,
        shares,
        _stop_column("If I stop here:\nrows → positives", "training", figures, section),
    ]


def _probability_column(rule_list: RuleList, figures: Figures) -> RuleColumn:
    bars: list[Bar | None] = []
    texts, pooled = [], is_pooled(rule_list)
    for at, (rule, low, high) in enumerate(
        zip(rule_list.rules, *rule_intervals(rule_list), strict=True)
    ):
        is_held = pooled[at] or (rule_list.fit.soft and rule.proportion != rule.probability)
        own = rule.proportion if is_held else None
        text = f"{percent(rule.probability)}  ({span(low, high)})"
        if own is not None:
            text += f"\n◇ own {percent(own)}" + (RISES if figures.rises[at] else "")
        bars.append(
            Bar(rule.probability, low, high, rule_list.threshold, own) if figures.rows[at] else None
        )
        texts.append(text if figures.rows[at] else "captures no rows")
    meaning = (
        "The chance of the target among the rows that the rule captures. The interval says where "
        "their share of positives should lie on new rows."
    )
    return RuleColumn("Probability\n(95% interval)", meaning, texts, bars, "label")


def _stop_column(title: str, rows: str, figures: Figures, section: str) -> RuleColumn:
    return RuleColumn(
        title,
        f"Going down to this rule contacts the first share of all {rows} rows, and reaches the "
        "second share of all positives.",
        [
            f"{_share(contacted)} → {_share(reached)}"
            for contacted, reached in zip(
                figures.rows_reached, figures.positives_reached, strict=True
            )
        ],
        section=section,
    )


def _observed_columns(rule_list: RuleList, observed: Observed) -> list[RuleColumn]:
    figures, section = (
        observed.figures,
        "On the test rows" if observed.figures.has_class else "In this file",
    )
    if not figures.has_class:
        rows = [
            f"{count_text(count)} ({_share(share)})"
            for count, share in zip(figures.rows, figures.share, strict=True)
        ]
        return [
            RuleColumn(
                "Rows in\nthis file",
                "The connected rows that the rule captures.",
                rows,
                section=section,
            )
        ]
    bars: list[Bar | None] = []
    texts = []
    for (share, low, high), rises in zip(observed.rates, figures.rises, strict=True):
        known = not math.isnan(share)
        bars.append(Bar(share, low, high, rule_list.threshold) if known else None)
        texts.append(
            f"{percent(share)}  ({span(low, high)})" + (RISES if rises else "")
            if known
            else NOTHING
        )
    meaning = (
        "The share of positives among the test rows that the rule captures. "
        "▲ marks a rule that no longer falls: its share is above that of the rule before it."
    )
    return [
        RuleColumn(
            "Rate in test rows\n(95% interval)", meaning, texts, bars, "label", section=section
        ),
        RuleColumn(
            "Positives in\ntest rows",
            "Of the test rows that it captures.",
            _counts(figures),
            section=section,
        ),
        _stop_column("If I stop here, in test\nrows: rows → positives", "test", figures, section),
    ]


def cell_text(row: ColumnReader, test: Test) -> str:
    """What a table of one row has where the test looks."""
    texts = {}
    for condition in test.on_columns:
        (cell,), values = row.column(condition.variable)
        if math.isnan(cell):
            texts[condition.variable] = "missing"
        else:
            texts[condition.variable] = (
                values[int(cell)] if values else cut_text(cell, condition.kind)
            )
    return ", ".join(texts.values())


def row_column(
    rule_list: RuleList, row: ColumnReader, failed: Sequence[Sequence[Condition]]
) -> RuleColumn:
    def failure(condition: Condition) -> str:
        return (
            f"✗ {labelled_test(rule_list.wording, condition).text(short=True)}: it is "
            f"{cell_text(row, condition)}"
        )

    texts = ["\n".join(map(failure, conditions)) for conditions in failed]
    texts += ["✓ this rule fires"] + ["not reached"] * (len(rule_list.rules) - len(failed) - 1)
    meaning = "Why the connected row gets its probability."
    return RuleColumn("This row", meaning, texts, kind="prose", section="For the connected row")


def cells_of(columns: Sequence[RuleColumn]) -> list[list[str]]:
    """The header and the rows, each cell on one line unless a name has a line break."""
    lines = [
        [
            column.title.replace("\n", " "),
            *(text if column.parts else text.replace("\n", "  ") for text in column.texts),
        ]
        for column in columns
    ]
    return list(map(list, zip(*lines, strict=True)))
