"""Any text gives the parsers of rules and of JSON a list, or a clear error."""

import json
import random
import re

import numpy as np
import pytest

from orangecontrib.frl import FRLClassifier, validate
from tests.exports.running import with_notices
from tests.exports.test_reading_back import PIECES, random_case, text_forms
from tests.tables import mixed_table, quick

SCRAPS = [*PIECES, "1e999", "2021-02-30", "25:00", "0000", "9" * 30, "\0", "\ud800", "٣", "²", "İ"]
DAMAGES = [
    *(..., None, True, -1, 0, 1, 3, 0.5, 5e-324, 1e308, 10**400, float("nan"), [], {}, [[]]),
    *("", "x", "\ud800", "in", "!=", "missing", "category", "time", "checklist", "frl"),
]


def garbled(text, generator):
    for _ in range(generator.choice([1, 1, 2, 5])):
        at, other = (generator.randint(0, len(text)) for _ in range(2))
        scrap = generator.choice(["", generator.choice(SCRAPS), text[other : other + 20]])
        text = text[:at] + scrap + text[at + generator.choice([0, 1, 5, len(text)]) :]
    return text


def read_or_refused(read, *arguments, **settings):
    try:
        return with_notices(read, *arguments, **settings)
    except ValueError as error:
        assert type(error) is ValueError and re.search(r"\w \w.*[.)]$", str(error), re.S)
        return None


@pytest.mark.parametrize("seed", range(5))
def test_garbled_rules(seed):
    generator, (data, models) = random.Random(seed), random_case(seed)
    forms = [text for model in models for text in text_forms(model, data).values()]
    texts = [garbled(text, generator) for text in forms * 3 if isinstance(text, str)]
    found = [read_or_refused(FRLClassifier.from_rules, text, data) for text in texts]
    found += [read_or_refused(FRLClassifier.from_signs, text, data) for text in texts[::4]]
    assert None in found and any(found)
    for model in filter(None, found):
        assert sum(rule.positives + rule.negatives for rule in model.rules) == len(data)


@pytest.fixture(scope="module")
def documents():
    """One of each format."""
    data = mixed_table(missing=0.2)
    signs = {"colour in {red, blue}": 1, "40 < size <= 70": 2, "day is missing": 1}
    checklist = with_notices(FRLClassifier.from_signs, signs, data, rules=["points >= 3"])
    models = [
        with_notices(quick(max_rules=1, extra_rules=1), data),
        with_notices(FRLClassifier.from_rules, "size != 3 and colour not in {red, blue}", data),
        with_notices(validate, checklist, mixed_table(1)).model,
    ]
    texts = [model.to_json() for model in models]
    assert [json.loads(text)["format"] for text in texts] == [1, 2, 3]
    return texts


def places(node):
    children = enumerate(node) if isinstance(node, list) else getattr(node, "items", list)()
    for key, child in children:
        yield node, key
        yield from places(child)


def damaged(text, generator):
    if generator.random() < 0.1:
        return garbled(text, generator)
    document = json.loads(text)
    for _ in range(generator.choice([1, 1, 1, 2])):
        (node, key), (source, other) = generator.sample(list(places(document)), 2)
        damage = generator.choice(DAMAGES) if generator.random() < 0.8 else source[other]
        node.pop(key) if damage is ... else node.__setitem__(key, json.loads(json.dumps(damage)))
    return json.dumps(document)


def check_it_works(model):
    (probabilities,) = model(np.zeros((1, len(model.domain.attributes))), model.Probs)
    assert probabilities.sum() == pytest.approx(1)
    assert np.isfinite(model.intervals).all()
    for form in (str(model), model.to_html(), model.to_markdown(), model.to_sql(dialect="spark")):
        assert form.encode()
    compile(model.to_python(), "export", "exec")
    assert FRLClassifier.from_json(model.to_json().encode()).rules == model.rules


@pytest.mark.parametrize("seed", range(3))
def test_damaged_json(documents, seed):
    generator, refused = random.Random(seed), 0
    for _ in range(200):
        try:
            model = FRLClassifier.from_json(damaged(documents[seed % 3], generator))
        except ValueError as error:
            assert re.search("damaged|newer|not a falling", str(error))
            refused += 1
        else:
            check_it_works(model)
    assert 100 < refused < 200
