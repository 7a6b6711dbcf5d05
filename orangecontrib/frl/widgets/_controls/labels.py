"""Users' text in rich text, and the script's argument names in the widgets' own words."""

import html
from collections.abc import Iterable

from Orange.data import Table
from Orange.widgets.report import describe_data

from ..._messages.notice_texts import FOR_SCRIPTS
from ..._messages.notices import Notice, NoticeError

#: The label of the control for each argument.
LABELS = {
    "rule_cost": "Cost of a rule",
    "rise_cost": "Strictness (cost of a rise)",
    "max_points": "Maximum points",
    "max_rules": "Maximum rules",
    "max_columns": "Maximum columns",
    "min_captured": "Fewest rows in a rule",
    "extra_rules": "Extra low-risk rules",
    "effort": "Search for about",
    "stop_probability": "Chance to end a list",
    "curiosity": "Taste for pure rules",
    "random_state": "Seed",
    "time_limit": "Time limit",
    "min_support": "Least share of a class (support)",
    "max_length": "Maximum conditions",
    "max_antecedents": "Maximum candidates",
    "value_groups": "Sets of values",
    "groups": "Patient or customer ID",
    "follow_up": "Follow-up time",
    "censored": "No event yet is",
}
FOR_THE_CANVAS = (
    FOR_SCRIPTS
    | {name: f"“{label}”" for name, label in LABELS.items()}
    | {
        "iterations": "“Steps”",
        "weight": "the cost of a missed positive",
        "at_this_weight": "at this cost",
        "set_auto_cost": "Check “Choose the cost of a rule for me”",
        "set_follow_up": "Choose it as “Follow-up time” under More settings",
        "set_groups": "Choose '{column}' under {groups}",
    }
)


def in_widget_words(message: object) -> str:
    """A notice or an error with the advice for the canvas. Any other text stays as it is."""
    return (
        message.words(FOR_THE_CANVAS) if isinstance(message, Notice | NoticeError) else str(message)
    )


def escape(text: object) -> str:
    return html.escape(str(text), quote=False).replace("\n", "<br>")


def tooltip(*paragraphs: str) -> str:
    """Qt would guess whether a tooltip is markup; this leaves no doubt, and wraps long lines."""
    return "".join(f"<p>{escape(paragraph)}</p>" for paragraph in paragraphs)


def escaped_items(items: Iterable[tuple[str, object]]) -> list[tuple[str, str]]:
    """Orange's reports take their items as markup."""
    return [
        (name, escape(value)) for name, value in items if value is not None and value is not False
    ]


def data_items(data: Table) -> list[tuple[str, str]]:
    return escaped_items(describe_data(data).items())
