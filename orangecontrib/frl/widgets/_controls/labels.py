"""Users' text in rich text, and the script's argument names in the widgets' own words."""

import html
import re
from collections.abc import Iterable

from Orange.data import Table
from Orange.widgets.report import describe_data

#: The label of the control for each argument.
LABELS = {
    "rule_cost": "Cost of a rule",
    "rise_cost": "Strictness (cost of a rise)",
    "max_points": "Most points",
    "max_rules": "Most rules",
    "min_captured": "Fewest rows in a rule",
    "extra_rules": "Extra low-risk rules",
    "effort": "Search for about",
    "stop_probability": "Chance to end a list",
    "curiosity": "Taste for pure rules",
    "random_state": "Seed",
    "time_limit": "Time limit",
    "min_support": "Least share of a class (support)",
    "max_length": "Most conditions",
    "max_antecedents": "Most candidates",
    "value_groups": "Sets of values",
}
#: Not among the labels, as "groups" is also a plain word.
GROUPS = "Keep together"
PHRASES = {
    "groups names '": f"“{GROUPS}” names '",
    "change weight": "change the cost of a missed positive",
    "at this weight": "at this cost",
    'Set “Cost of a rule” to "auto"': "Check “Choose the cost of a rule for me”",
    "raise iterations": "raise “Steps”",
}


def in_widget_words(message: object) -> str:
    """Replace argument names by labels, but not within quotes, which hold users' names."""
    text = re.sub(r'Set groups="(.*?)" in ', rf"Choose '\1' under “{GROUPS}” in ", str(message))
    text = re.sub(
        rf"'[^']*'(?!\w)|\b({'|'.join(LABELS)})\b",
        lambda match: f"“{LABELS[match[1]]}”" if match[1] else match[0],
        text,
    )
    for scripts, widgets in PHRASES.items():
        text = text.replace(scripts, widgets)
    return text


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
