"""The calculator: one page that works offline. Its script sees numbers only, never users' text."""

import base64
import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from .._lists.conditions import Condition, columns_in, evaluate_all
from .._lists.figures import rule_intervals
from .._lists.rules import RuleList
from .._lists.score import ListForm
from .._lists.wording import labelled
from .._messages.notices import Notice
from .._messages.phrases import counted, percent, span
from . import pages
from .card import evidence_html, list_html, purpose, rule_rows
from .questions import Question, questions
from .sentences import title

OTHERWISE = "no rule above it fits"
# A test is true, false, or null while it depends on a line that is not answered.
SCRIPT = """
const list = JSON.parse(document.getElementById("list").textContent);
const form = document.getElementById("case");
const part = id => document.getElementById(id);
function holds([kind, first, second], answers, points) {
  if (kind === "in") return answers[first] === null ? null : second.includes(answers[first]);
  if (kind === "level") return points === null ? null : points >= first;
  const each = first.map(test => holds(test, answers, points)), decides = kind === "any";
  return each.includes(decides) ? decides : each.includes(null) ? null : !decides;
}
function update() {
  const answers = [...form.querySelectorAll("fieldset")].map(line => {
    const chosen = line.querySelector(":checked");
    return chosen && Number(chosen.value);
  });
  let points = 0;
  for (const [test, adds] of list.signs) {
    const met = holds(test, answers, null);
    points = met === null || points === null ? null : points + met * adds;
  }
  const each = list.rules.map(test => holds(test, answers, points));
  const first = each.findIndex(met => met !== false), rule = each[first] ? first : null;
  const left = answers.filter(answer => answer === null).length;
  part("waiting").hidden = rule !== null;
  part("left").textContent = left === 1 ? "1 line is" : left + " lines are";
  part("points").hidden = rule === null || points === null || !list.signs.length;
  part("points").textContent = points + (Math.abs(points) === 1 ? " point" : " points");
  list.rules.forEach((_, at) => part("rule-" + at).hidden = at !== rule);
}
form.addEventListener("change", update);
form.addEventListener("reset", () => setTimeout(update));
addEventListener("pageshow", update);
update();
"""
STYLE = """
@media screen { body { margin: 1em .8em }
  .frl { font-size: 1rem; max-width: 44em } html { scroll-padding-bottom: 14em } }
[hidden] { display: none !important }
fieldset { border: 0;
  border-top: 1px solid #bbb; margin: 0; padding: .2em 0 .6em; min-width: 0; break-inside: avoid }
legend { float: left; width: 100%; font-weight: 600;
  padding: .4em 0; overflow-wrap: anywhere }
.choices { clear: both; display: flex; flex-wrap: wrap; gap: .4em }
label { display: flex; align-items: center; gap: .4em; min-height: 2.6em;
  padding: 0 .7em; border: 1px solid #767676; border-radius: 6px; overflow-wrap: anywhere }
label:has(:checked) { background: #dcebfa; border-color: #0b5cad }
label b { font-size: .85em; white-space: nowrap;
  border-left: 1px solid #767676; padding-left: .5em }
label:focus-within { outline: 3px solid #0b5cad }
button { font: inherit; min-height: 2.6em; padding: 0 1em; margin: .5em 0 }
#result { position: sticky; bottom: 0; background: #fff; border: 2px solid;
  border-radius: 8px; padding: .4em .8em; max-height: 45vh; overflow: auto }
#points { float: right; font-size: 1.3em; font-weight: 600 }
.frl .chance b { font-size: 2.4em; line-height: 1.1 }
.chance span { display: block }
.frl .action { font-size: 1.2em; font-weight: 600 }
.scale { display: block; width: 100%; height: 2.4em; overflow: visible }
.wide { overflow-x: auto }
.frl .wide td, .frl .wide td span { white-space: normal; font-size: 1em }
@media print { #result { position: static; max-height: none }
  button { display: none } label { min-height: 0 } }
"""


class _Tests(NamedTuple):
    asked: Mapping[str, Question]

    def condition(self, condition: Condition) -> list[Any]:
        name = condition.variable
        return ["in", list(self.asked).index(name), self.asked[name].holding[condition]]

    def level(self, least: float) -> list[Any]:
        return ["level", least]

    def all_of(self, parts: Sequence[list[Any]]) -> list[Any]:
        return ["all", list(parts)]

    def any_of(self, parts: Sequence[list[Any]]) -> list[Any]:
        return ["any", list(parts)]


def calculator(rule_list: RuleList, doubts: Sequence[Notice]) -> str:
    shown = labelled(rule_list)
    asked, rows = questions(shown), rule_rows(shown)
    logic = _Tests(asked)
    tests = {
        "signs": [[sign.condition.evaluate(logic), sign.points] for sign in shown.form.signs],
        "rules": [evaluate_all(rule.conditions, logic) for rule in shown.rules],
    }
    lines = (_line(at, question, shown.form) for at, question in enumerate(asked.values()))
    brief = [[*row[:3], row[-1]] for row in rows]  # for a phone: the result has its interval
    table = pages.table(brief, 2, "rules acted" if shown.wording.actions else "rules")
    blocks = [
        "<main>",
        pages.tag("h1", title(shown)),
        pages.paragraphs([purpose(shown), shown.wording.note]),
        f"<noscript>Without JavaScript, use this card.{list_html(shown)}</noscript>",
        f'<form id="case" autocomplete="off">{"".join(lines)}<button type="reset">Clear</button>',
        '<div id="result" role="status" aria-live="polite" aria-atomic="true">',
        '<p id="waiting">No result yet. <span id="left">Some lines are</span> not answered.</p>',
        '<p id="points" hidden></p>',
        *(_result(shown, at, row[1]) for at, row in enumerate(rows[1:])),
        "</div></form>",
        pages.paragraphs(
            [
                "“Not known” counts as a missing value did when the list was made. The true risk "
                "may then be higher."
            ]
        ),
        pages.section(
            "All results",
            f'<div class="wide" tabindex="0">{table}</div>',
        ),
        *evidence_html(shown, doubts),
        "</main>",
        f'<script type="application/json" id="list">{json.dumps(tests)}</script>',
        f"<script>{SCRIPT}</script>",
    ]
    digest = base64.b64encode(hashlib.sha256(SCRIPT.encode()).digest()).decode()
    policy = (
        "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src "
        f"'sha256-{digest}'"
    )
    head = (
        f'<style>{STYLE}</style><meta http-equiv="Content-Security-Policy" content="{policy}">'
        '<link rel="icon" href="data:,">'  # or a browser would ask a server for one
    )
    return pages.page(title(shown), blocks, head)


def _line(at: int, question: Question, form: ListForm) -> str:
    """Beside each choice stand its points, if they depend on that column alone."""
    own = [sign for sign in form.signs if question.column in columns_in([sign.condition])]
    has_points = own and all(len(columns_in([sign.condition])) == 1 for sign in own)
    choices = []
    for place, text in enumerate([*question.texts, "not known"]):
        points = sum(
            sign.points
            for sign in own
            if has_points and sign.condition.evaluate(_Answered(question, place))
        )
        figure = pages.tag("b", counted(points, "point")) if has_points else ""
        choices.append(
            f'<label><input type="radio" name="line-{at}" value="{place}">'
            f"{pages.tag('span', text)} {figure}</label>"
        )
    legend = pages.tag("legend", question.column)
    return f'<fieldset>{legend}<div class="choices">{"".join(choices)}</div></fieldset>\n'


class _Answered(NamedTuple):
    question: Question
    place: int

    def condition(self, condition: Condition) -> bool:
        return self.place in self.question.holding[condition]

    def level(self, least: float) -> bool:
        raise TypeError("A level is no test of one column.")

    def all_of(self, parts: Sequence[bool]) -> bool:
        return all(parts)

    def any_of(self, parts: Sequence[bool]) -> bool:
        return any(parts)


def _result(rule_list: RuleList, at: int, reason: str) -> str:
    chance, (low, high) = (
        rule_list.rules[at].probability,
        (one[at] for one in rule_intervals(rule_list)),
    )
    actions = rule_list.wording.actions
    action = actions[at] if actions else "Flag" if rule_list.flagged[at] else "Do not flag"
    return (
        f'<div id="rule-{at}" hidden><p class="chance">{pages.tag("b", percent(chance))} '
        f"{pages.tag('span', f'95% interval {span(low, high)}%')}</p>"
        f'<div class="action">{pages.tag("p", action)}</div>{_scale(rule_list, at, low, high)}'
        f"{pages.tag('small', f'Rule {at + 1}: {reason or OTHERWISE}')}</div>"
    )


def _scale(rule_list: RuleList, at: int, low: float, high: float) -> str:
    """A dot for each rule, and a marker with its interval for this one."""
    most = rule_intervals(rule_list)[1].max()
    top = next(one for one in (0.001, 0.01, 0.05, 0.1, 0.2, 0.5, 1) if most <= one)
    places = [f"{one / top:.1%}" for one in rule_list.probabilities]
    dots = "".join(f'<circle cx="{x}" cy="10" r="3" fill="#555"/>' for x in dict.fromkeys(places))
    return (
        '<svg class="scale" aria-hidden="true" font-size="12">'
        '<rect y="6" width="100%" height="8" rx="4" fill="#ddd"/>'
        f'<rect x="{low / top:.1%}" y="6" width="{(high - low) / top:.1%}" '
        'height="8" fill="#8fbbe8"/>'
        f'{dots}<circle cx="{places[at]}" cy="10" r="8" fill="#0b5cad"/><text y="32">0%</text>'
        f'<text x="100%" y="32" text-anchor="end">{100 * top:g}%</text></svg>'
    )
