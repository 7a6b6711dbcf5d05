"""The card: one page from which someone without Orange can use a list."""

from collections.abc import Sequence

from .._lists.conditions import on_columns, texts_of
from .._lists.figures import rule_intervals, trained
from .._lists.rules import RuleList
from .._lists.score import choices
from .._lists.wording import labelled
from .._messages.notices import Notice
from .._messages.phrases import count_text, counted, percent, span
from . import pages
from .sentences import (
    decision,
    estimating,
    findings,
    new_rows,
    notes,
    shrinking,
    title,
    trust,
)

NOT_KNOWN = (
    "If a value is not known, a condition on it does not hold, even one with ≠ or “not in”: go on "
    "to the next rule."
)
#: What fits on a page in large type: so many lines, each of so many characters.
LARGE_LINES, LARGE_LINE = 18, 32


def card(rule_list: RuleList, doubts: Sequence[Notice] = ()) -> list[str]:
    """The blocks of the page. `doubts` are notes beyond the list's own."""
    return [
        pages.tag("h1", title(rule_list)),
        pages.paragraphs([purpose(rule_list), rule_list.wording.note]),
        list_html(rule_list, _lines(labelled(rule_list)) <= LARGE_LINES),
        *evidence_html(rule_list, doubts),
    ]


def purpose(rule_list: RuleList) -> str:
    figures = trained(rule_list)
    rows, positives = float(figures.rows.sum()), float(figures.positives.sum())
    some = count_text(positives) if figures.unknown is None else f"an estimated {positives:,.0f}"
    return (
        f"It gives the probability {'of' if rule_list.wording.outcome else 'that'} "
        f"{rule_list.subject}. "
        f"It was made from {rule_list.wording.with_noun(counted(rows, 'row'))}, of which {some} "
        f"({percent(positives / rows)}) had that outcome, and is meant for cases like them."
    )


def evidence(rule_list: RuleList) -> tuple[list[str], list[str]]:
    """What to expect on new rows, and what its training rows showed."""
    unchecked = rule_list.wording.with_noun("It has not been checked on new rows.")
    training = f"{findings(rule_list, trained(rule_list), 'its training rows')} {trust(rule_list)}"
    return new_rows(rule_list) or [unchecked], [
        training.strip(),
        estimating(rule_list),
        shrinking(rule_list),
    ]


def evidence_html(rule_list: RuleList, doubts: Sequence[Notice]) -> list[str]:
    expected, training = evidence(rule_list)
    heading = rule_list.wording.with_noun("What to expect on new rows")
    return [
        pages.section(heading, pages.box(expected), pages.paragraphs(training)),
        pages.notes([*notes(rule_list), *rule_list.fit.in_words(doubts)]),
    ]


def rule_rows(rule_list: RuleList) -> list[list[str]]:
    """The table of a `labelled` list's rules, with its header. Two columns of words come first."""
    figures, actions = trained(rule_list), rule_list.wording.actions
    rows = [
        [
            "",
            rule_list.form.heading,
            "Probability",
            "95% interval",
            "Training positives",
            "Action" if actions else "Flag",
        ]
    ]
    texts = rule_list.form.rule_texts(rule_list.antecedents)
    is_ordered = rule_list.form.is_read_in_order(rule_list.antecedents)
    for at, (rule, *ends) in enumerate(
        zip(rule_list.rules, *rule_intervals(rule_list), strict=True)
    ):
        decided = actions[at] if actions else "yes" if rule_list.flagged[at] else "no"
        start = rule_list.keyword(at) if is_ordered else ""
        rows.append(
            [
                start,
                texts[at],
                percent(rule.probability),
                span(*ends),
                figures.counts_text(at),
                decided,
            ]
        )
    return rows


def _lines(rule_list: RuleList) -> int:
    texts = [text for rule in rule_list.rules for text in texts_of(rule.conditions) or [""]]
    texts += [" ".join(label for label, _ in choices(one)) for one in rule_list.form.card]
    others = 2 * (len(rule_list.form.card[:1]) + len(rule_list.fit.notices))
    texts += [text for text in rule_list.wording.actions if len(text) > LARGE_LINE]
    return others + sum(1 + len(text) // LARGE_LINE for text in texts)


def list_html(rule_list: RuleList, is_large: bool = False) -> str:
    """The signs, if any, and the rules, with how to use them."""
    rule_list = labelled(rule_list)
    rows, has_actions = rule_rows(rule_list), bool(rule_list.wording.actions)
    kind = f"rules{' large' if is_large else ''}{' acted' if has_actions else ''}"
    return "\n".join(
        [
            _signs(rule_list, is_large),
            f"<p>{pages.tag('b', how_to_read(rule_list))}</p>",
            pages.table(rows, 2, kind),
            pages.paragraphs([not_known(rule_list), "" if has_actions else decision(rule_list)]),
        ]
    )


def how_to_read(rule_list: RuleList) -> str:
    if not rule_list.form.is_read_in_order(rule_list.antecedents):
        return "Find the total in this table."
    return "Read from the top, and stop at the first rule that fits."


def not_known(rule_list: RuleList) -> str:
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
            f'<span class="choice">{pages.tag("span", f"☐ {label} → ")}<b>{points}</b></span>'
            for label, points in choices(item)
        )
        lines.append(f"<tr>{pages.tag('td', item.column)}<td>{''.join(boxes)}</td></tr>\n")
    lines.append("<tr><td>Total</td><td>______ points</td></tr>")
    return (
        f"<p>{pages.tag('b', rule_list.form.how_to_add)}</p>"
        f'<table class="signs{" large" if is_large else ""}">{"".join(lines)}</table>'
    )
