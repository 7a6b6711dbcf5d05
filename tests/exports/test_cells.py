"""A cell means the same to the model, the Python export and each database."""

import functools

import numpy as np
import pytest

from orangecontrib.frl import ChecklistLearner, FRLClassifier, RiskListLearner
from orangecontrib.frl._classifier import list_of
from orangecontrib.frl._lists.columns import ColumnReader
from orangecontrib.frl._lists.score import by_line, reasons
from tests.exports import stored_cells
from tests.exports.engines import ENGINES, opened
from tests.exports.running import run_python, with_notices
from tests.exports.stored_cells import ROWS, SEEDS, as_orange_table, rule_index
from tests.tables import make_table, mixed_table

case = functools.cache(stored_cells.case)
seeds = pytest.mark.parametrize("seed", range(SEEDS))


@pytest.fixture(scope="module", params=ENGINES)
def engine(request):
    with opened(request.param) as one:
        yield one


@seeds
def test_the_model_reads_each_storage_alike(seed):
    truth, stored, models = case(seed)
    for as_categories in (False, True):
        data = as_orange_table(stored, as_categories)
        for model in models:
            ours, theirs = (ColumnReader(one, model.domain) for one in (truth, data))
            tests = list_of(model).conditions
            assert [x for x in tests if any(ours.satisfying([x]) != theirs.satisfying([x]))] == []
            assert np.array_equal(rule_index(model, data), rule_index(model, truth))


@seeds
def test_python_agrees(seed):
    truth, stored, models = case(seed)
    rows = [{name: cells[at] for name, (_, cells) in stored.items()} for at in range(ROWS)]
    for model in models:
        expected = [model.rules[at].probability for at in rule_index(model, truth)]
        assert len(set(expected)) > 1
        assert run_python(model.to_python(), rows) == expected


@seeds
def test_the_database_agrees(engine, seed):
    truth, stored, models = case(seed)
    table = 'it\'s a "t`able"; --'
    engine.store(table, {"id": ("integer", range(ROWS)), **stored})
    for model in models:
        index = rule_index(model, truth)
        if model.signs:
            places, texts = reasons(
                ColumnReader(truth, model.domain), model.signs, list(by_line(model.signs))
            )
        else:
            places, texts = index, list(map(str, model.rules))
        query = model.to_sql(dialect=engine.dialect, table=f"{engine.schema}.{table}")
        found = engine.ask(query)
        assert [row[-3] for row in found] == sorted(index + 1)
        by_id = sorted((row[0], *row[-3:]) for row in found)
        assert [row[2] for row in by_id] == [texts[at] for at in places]
        assert [row[1] for row in by_id] == (index + 1).tolist()
        expected = [model.rules[at].probability for at in index]
        assert [row[3] for row in by_id] == pytest.approx(expected, abs=1e-15)


def test_an_expression_and_a_limit(engine):
    data = make_table({"x": [5, 1, 9, 7, 3, 8]}, [1, 0, 1, 0, 0, 1])
    engine.store("a.b", {"x": ("integer", [5, 1, 9, 7, 3, 8])})
    source = f"{engine.name(engine.schema)}.{engine.name('a.b')}"
    for model in (
        FRLClassifier.from_rules(["x >= 8", "x >= 5"], data),
        FRLClassifier.from_signs(
            {"x >= 8": 2, "x >= 5": 1}, data, rules=["points > 2", "points > 0"]
        ),
    ):
        expression = model.to_sql(dialect=engine.dialect)
        found = engine.ask(f"SELECT {expression} FROM {source} ORDER BY x")
        assert [value for (value,) in found] == [0, 0, 0.5, 0.5, 1, 1]
        query = model.to_sql(dialect=engine.dialect, table=(engine.schema, "a.b"), limit=2)
        assert sorted((x, rule) for x, rule, *_ in engine.ask(query)) == [(8, 1), (9, 1)]


@pytest.mark.parametrize(("rule", "cell"), [("size > 60", "high"), ("day > 2022-01-01", "soon")])
def test_a_cell_that_makes_no_sense_fails_the_query(engine, rule, cell):
    query = FRLClassifier.from_rules(rule, mixed_table()).to_sql(
        dialect=engine.dialect, table=(engine.schema, "t")
    )
    engine.store("t", {rule.split()[0]: ("text", ["?"])})
    assert len(engine.ask(query)) == 1
    engine.store("t", {rule.split()[0]: ("text", [cell])})
    with pytest.raises(Exception, match=f"{cell}|out of range"):
        engine.ask(query)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"limit": 5}, "limit needs a table"),
        ({"table": "t", "limit": "5; DROP TABLE t"}, "limit must be a whole number"),
        ({"table": "t", "limit": 0}, "limit must be"),
        *(({"table": table}, "table must be a name") for table in ("", "a..b", 5, [], [5])),
    ],
)
def test_a_bad_table_or_limit_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        FRLClassifier.from_rules("size > 60", mixed_table()).to_sql(**arguments)


@pytest.mark.parametrize("learner", [RiskListLearner, ChecklistLearner])
def test_a_learned_cut_survives_32_bits_in_plain_comparisons(learner):
    random = np.random.default_rng(0)
    dose, level = random.integers(50, 90, 800) / 100, random.integers(1, 40, 800) / 10
    data = make_table({"dose": dose, "level": level}, (dose >= 0.7) | (level >= 2.3))
    model = with_notices(learner(), data)
    rows = [{"dose": x, "level": y} for x, y in data.X.astype(np.float32).tolist()]
    assert np.array_equal(model(data), data.Y)
    assert run_python(model.to_python(), rows) == model(data, model.Probs)[:, 1].tolist()


def test_codes_of_one_and_two_are_not_taken_for_booleans():
    model = FRLClassifier.from_rules("x = yes", make_table({"x": ["no", "yes"]}, [0, 1]))
    assert model.rule_index(make_table({"x": [0, 1]}, [0, 1])).tolist() == [1, 0]
    with pytest.raises(ValueError, match="'x' to be categorical"):
        model.rule_index(make_table({"x": [1, 2]}, [0, 1]))


def test_a_name_that_spark_would_replace_is_refused():
    model = FRLClassifier.from_rules("a${x} > 0", make_table({"a${x}": [0, 1]}, [0, 1]))
    with pytest.raises(ValueError, match=r"misreads '\$\{' in a name. Rename 'a\$\{x}'"):
        model.to_sql(dialect="spark")
