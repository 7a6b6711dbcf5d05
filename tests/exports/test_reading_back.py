"""Any list, printed or copied in any form of text, reads back to the same rules."""

import json
from pathlib import Path

import numpy as np
import pytest
from Orange.data import TimeVariable

from orangecontrib.frl import FRLClassifier
from orangecontrib.frl._fitting.given import read_given
from orangecontrib.frl._lists.conditions import (
    Condition,
    Level,
    Sign,
    compared,
    kind_of,
    on_values,
    with_ranges,
)
from orangecontrib.frl.widgets._tables.rule_columns import cells_of
from orangecontrib.frl.widgets._viewing.sql_dialog import Query
from orangecontrib.frl.widgets._viewing.take_away import EXPORTS, Shown
from orangecontrib.frl.widgets._viewing.viewed import Viewed
from tests.exports.running import printed_in
from tests.tables import AWKWARD, DAY, make_table, typed_model

#: Names are made of these, so that one often starts or ends as another does.
PIECES = [
    *AWKWARD,
    *"aaabbx    ,,{}()[]\"'`|:;\\\t\n\r<>=≥≠&*_-.5",
    *["if", "IF ", "else", "ELSE", " then", " THEN ", " AND ", " and ", "ADD ", "points", "not "],
    *[" in {", " is missing", "missing", "other", "any value", "otherwise", " between ", " to "],
    *[": 1", " | ", "1.0", "1", "< 5", "≥ 5", " = ", "… 2 more", "2022-01-01", "<br>", "&amp;"],
    *["Conditions", "In full: ", "50%", "?", "NA", "\xa0", "\ufeff"],
]
NUMBERS = [-9, 0, 1e-9, 0.1 + 0.2, 2.5, 1.7e21]
ROWS = 24
#: Each line is a model, and what an earlier release printed for it, with no quotes around names.
OLD_TEXTS = Path(__file__).with_name("printed_by_releases.jsonl").read_bytes().splitlines()


def random_case(seed, pieces=PIECES):
    """A table, with a plain list and a checklist on it."""
    random = np.random.default_rng(seed)

    def pick(options):
        return options[random.integers(len(options))]

    def names(count):
        found = {}
        while len(found) < count:
            start = pick(["", "", *list(found)[-1:]])
            found[start + "".join(pick(pieces) for _ in range(pick([1, 1, 2, 3])))] = None
        return list(found)

    first, second, number, date, time = names(5)
    columns = {
        first: names(12),
        second: pick([names(3), names(3), ["0.0", "1.0", "2.0"]]),
        number: NUMBERS,
        TimeVariable(date, have_date=1, have_time=1): [-DAY, 0, 1.6e9, 1.6e9 + 0.25],
        TimeVariable(time, have_time=1): [0, 3600, 45296],
    }
    data = make_table(
        {name: cells * (ROWS // len(cells)) for name, cells in columns.items()},
        random.permutation(ROWS) % 2,
    )

    def condition():
        var = pick(data.domain.attributes)
        if random.random() < 0.15:
            return Condition(var.name, kind_of(var), pick(["missing", "known"]))
        if var.is_discrete:
            places = random.permutation(len(var.values))[: pick([1, 1, 2, 3, 10])]
            return on_values(var, [var.values[at] for at in places], pick([False, True]))
        cut = float(pick(data.get_column(var)))
        return compared(var, pick([">=", ">", "<", "<=", "==", "!="]), cut)

    rules = [tuple(condition() for _ in range(pick([1, 2, 3]))) for _ in range(pick(range(6)))]
    conditions = dict.fromkeys(condition() for _ in range(pick(range(1, 7))))
    signs = [Sign(one, pick([1, 1, 2])) for one in conditions]
    levels = [(Level(least),) for least in range(pick(range(4)), 0, -1)]
    return data, [
        typed_model(rules, data),
        typed_model(levels, data, signs),
    ]


def text_forms(model, data):
    rules = [*(f"ADD {sign}" for sign in model.signs), *map(str, model.rules)]
    forms = {
        "print": str(model),
        "markdown": model.to_markdown(),
        "each rule": rules,
        "lines": "\n".join(rules),
    }
    for rows, place in ((None, ""), (data[::2], " with data"), (data[:1], " with a row")):
        viewed = Viewed(model, rows)
        cells, notes = cells_of(viewed.columns), viewed.notes(None)
        shown = Shown(model, viewed.other_data, [viewed.heading], cells, notes, Query())
        for name in ("Text", "Markdown", "Table for a spreadsheet"):
            forms[name + place] = EXPORTS[name].write(shown)
    return forms


def reads_back(text, model, domain):
    found, notices, _ = read_given(text, domain)
    rules = [with_ranges(rule.conditions) for rule in model.rules[:-1]]
    read = list(map(with_ranges, found.rules or ()))
    return read == rules and found.form.signs == model.signs and not notices


@pytest.mark.parametrize("seed", [*range(50), 105, 131])
def test_every_form_reads_back(seed):
    data, models = random_case(seed)
    for model in models:
        for name, text in text_forms(model, data).items():
            assert reads_back(text, model, data.domain), name
        assert FRLClassifier.from_json(model.to_json()).rules == model.rules


@pytest.mark.parametrize("seed", range(20))
def test_what_is_printed_without_our_signs_reads_back(seed):
    data, models = random_case(seed, ["a", "b", "größe", "a b", "it's", "-", "5"])
    for model in models:
        assert reads_back(printed_in("cp1252", model), model, data.domain)


@pytest.mark.parametrize("line", OLD_TEXTS, ids=range(len(OLD_TEXTS)))
def test_what_earlier_releases_printed_reads_back(line):
    old = json.loads(line)
    model = FRLClassifier.from_json(json.dumps(old["model"]))
    assert reads_back(old["printed"], model, model.domain)
    assert reads_back(old["rules"], model, model.domain)
