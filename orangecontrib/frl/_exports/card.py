"""The card: one page from which someone without Orange can use a list."""

from collections.abc import Sequence

from .._lists.conditions import describe, on_columns, texts_of
from .._lists.figures import rule_intervals, trained
from .._lists.rules import RuleList
from .._lists.score import choices, how_to_add
from .._messages.notices import Notice
from .._messages.phrases import count_text, counted, percent, span
from . import pages
from .sentences import decision, estimating, findings, headline, new_rows, notes, shrinking, trust

NOT_KNOWN = (
    "If a value is not known, a condition on it does not hold, even one with ≠ or “not in”: go on "
    "to the next rule."
)
#: What fits on a page in large type: so many lines, each of so many characters.
LARGE_LINES, LARGE_LINE = 18, 32


def card(rule_list: RuleList, doubts: Sequence[Notice] = ()) -> list[str]:
    """The blocks of the page. `doubts` are notes beyond the list's own."""
    figures = trained(rule_list)
    rows, positives = float(figures.rows.sum()), float(figures.positives.sum())
    some = count_text(positives) if figures.unknown is None else f"an estimated {positives:,.0f}"
    purpose = (
        f"It gives the probability that {rule_list.subject}. It was made "
        f"from {counted(rows, 'row')}, of which {some} "
        f"({percent(positives / rows)}) were such positives, and is meant for cases like them."
    )
    expect = new_rows(rule_list)
    training = [findings(rule_list, figures, "its training rows"), trust(rule_list)]
    return [
        pages.tag("h1", headline(rule_list)),
        pages.tag("p", purpose),
        list_html(rule_list, _lines(rule_list) <= LARGE_LINES),
        pages.section(
            "What to expect on new rows",
            pages.box(expect or ["It has not been checked on new rows."]),
            pages.paragraphs(
                [" ".join(training).strip(), estimating(rule_list), shrinking(rule_list)]
            ),
        ),
        pages.notes([*notes(rule_list), *rule_list.fit.in_words(doubts)]),
    ]


def _lines(rule_list: RuleList) -> int:
    texts = [text for rule in rule_list.rules for text in texts_of(rule.conditions) or [""]]
    texts += [" ".join(label for label, _ in choices(one)) for one in rule_list.form.card]
    others = 2 * (len(rule_list.form.card[:1]) + len(rule_list.fit.notices))
    return others + sum(1 + len(text) // LARGE_LINE for text in texts)


def list_html(rule_list: RuleList, is_large: bool = False) -> str:
    """The signs, if any, and the rules, with how to use them."""
    rows = [["", "Conditions", "Probability", "95% interval", "Training positives", "Flag"]]
    for at, (rule, *ends) in enumerate(
        zip(rule_list.rules, *rule_intervals(rule_list), strict=True)
    ):
        rows.append(
            [
                rule_list.keyword(at),
                describe(rule.conditions),
                percent(rule.probability),
                span(*ends),
                trained(rule_list).counts_text(at),
                "yes" if rule_list.flagged[at] else "no",
            ]
        )
    order = pages.tag("b", "Read from the top, and stop at the first rule that fits.")
    return "\n".join(
        [
            _signs(rule_list, is_large),
            f"<p>{order}</p>",
            pages.table(rows, 2, "rules large" if is_large else "rules"),
            pages.paragraphs([_not_known(rule_list), decision(rule_list)]),
        ]
    )


def _not_known(rule_list: RuleList) -> str:
    conditions = on_columns(test for rule in rule_list.antecedents for test in rule)
    if any(one.operator == "missing" for one in conditions):
        return f"{NOT_KNOWN} Only “is missing” holds then."
    return NOT_KNOWN if conditions else ""


def _signs(rule_list: RuleList, is_large: bool) -> str:
    items = rule_list.form.card
    if not items:
        return ""
    lines = []
    for item in items:
        boxes = (
            f'<span class="choice">{pages.tag("span", f"☐ {label}: ")}<b>{points}</b></span>'
            for label, points in choices(item)
        )
        lines.append(f"<tr>{pages.tag('td', item.column)}<td>{''.join(boxes)}</td></tr>\n")
    lines.append("<tr><td>Total</td><td>______ points</td></tr>")
    return (
        f"<p>{pages.tag('b', how_to_add(items))}</p>"
        f'<table class="signs{" large" if is_large else ""}">{"".join(lines)}</table>'
    )
