import csv
import datetime
import html
import io
import re
import sqlite3

import commonmark
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from Orange.data import TimeVariable
from Orange.preprocess import Normalize

from orangecontrib.frl import AntecedentMiner, FRLClassifier, FRLLearner, SoftFRLLearner
from orangecontrib.frl._exports.row_files import spreadsheet_cell
from tests.exports.running import run_python, with_notices
from tests.reference import first_rule, plain_rows
from tests.tables import AWKWARD, awkward_table, make_table, mixed_table, quick


def run_sql(expression, rows):
    names = ", ".join('"' + name.replace('"', '""') + '"' for name in rows[0])
    connection = sqlite3.connect(":memory:")
    connection.execute(f"CREATE TABLE t ({names})")
    marks = ", ".join("?" * len(rows[0]))
    connection.executemany(f"INSERT INTO t VALUES ({marks})", [[*row.values()] for row in rows])
    results = [value for (value,) in connection.execute(f"SELECT {expression} FROM t")]
    connection.close()
    return results


def with_dates(rows, name, convert):
    def date(seconds):
        return (
            None
            if seconds is None
            else convert(datetime.datetime.fromtimestamp(seconds, datetime.UTC))
        )

    return [{**row, name: date(row[name])} for row in rows]


@pytest.mark.filterwarnings("ignore:A rule names")
@settings(max_examples=20)
@given(
    seed=st.integers(0, 999),
    names=st.permutations([*AWKWARD, "a\\b", '"""', "select"]),
    soft=st.booleans(),
    numeric=st.sampled_from(["thresholds", "intervals"]),
    negations=st.booleans(),
)
def test_every_form_picks_the_same_rule(seed, names, soft, numeric, negations):
    miner = AntecedentMiner(numeric=numeric, negations=negations, cuts=4)
    train, test = (mixed_table(seed + at, 150, 0.2, names[:3]) for at in (0, 1))
    learner = quick(
        SoftFRLLearner if soft else FRLLearner, miner=miner, rule_cost=0.002, extra_rules=2
    )
    model = with_notices(learner, train)
    copy = FRLClassifier.from_json(model.to_json())
    assert (str(copy), copy.to_json(), copy.rules) == (str(model), model.to_json(), model.rules)
    for data in (train, test):
        rows, index = plain_rows(data), model.rule_index(data).tolist()
        expected = [model.rules[at].probability for at in index]
        assert copy.rule_index(data).tolist() == index == [first_rule(model, row) for row in rows]
        assert copy(data, copy.Probs)[:, 1].tolist() == expected
        assert run_python(model.to_python(), rows) == expected
        assert run_sql(model.to_sql(dates="seconds"), rows) == pytest.approx(expected, abs=1e-15)
        for spelling in ("%Y-%m-%d", "%Y-%m-%d %H:%M:%S"):
            dated = with_dates(rows, names[2], lambda when, how=spelling: when.strftime(how))
            assert run_sql(model.to_sql(), dated) == pytest.approx(expected, abs=1e-15)
            assert run_python(model.to_python(), dated) == expected
        dated = with_dates(rows, names[2], datetime.datetime.date)
        assert run_python(model.to_python(), dated) == expected


def test_times_of_day_and_nan_are_understood():
    data = make_table({TimeVariable("t", have_time=1): [35000, 37000]}, [0, 1])
    model = FRLClassifier.from_rules("t >= 10:00", data)
    rows = [{"t": cell} for cell in ("09:59:59", "10:00:00", None)]
    assert run_sql(model.to_sql(), rows) == run_python(model.to_python(), rows) == [0, 1, 0]
    assert run_python(model.to_python(), [{"t": datetime.time(11)}, {"t": np.nan}]) == [1, 0]


def test_a_list_with_only_the_else(heart):
    model = quick(max_rules=0)(heart)
    assert run_sql(model.to_sql(), [{"x": 1}]) == run_python(model.to_python(), [{}]) == [139 / 303]
    assert FRLClassifier.from_json(model.to_json())(heart).shape == (303,)


@pytest.mark.parametrize("export", ["to_sql", "to_python", "to_json"])
def test_columns_that_a_preprocessor_changed_are_not_exported_as_the_originals(heart, export):
    with pytest.raises(ValueError, match="preprocessor"):
        getattr(quick(preprocessors=Normalize())(heart), export)()
    with pytest.warns(UserWarning, match="'major vessels colored'.*raw columns"):
        getattr(quick()(Normalize()(heart)), export)()


def test_names_stay_text_in_markdown():
    model = quick(effort=0.1)(awkward_table())
    shown = []
    for line in model.to_markdown().splitlines()[4:13]:
        cells = re.split(r"(?<!\\)\|", line)
        assert len(cells) == 7
        page = commonmark.commonmark(cells[2]).strip().removeprefix("<p>").removesuffix("</p>")
        assert "<" not in page.replace("<br>", "")
        shown.append(html.unescape(page.replace("<br>", "\n")))
    assert sorted(shown) == sorted(map(str, model.rules[:-1]))
    assert all(any(text.count(name) == 2 for text in shown) for name in AWKWARD)
    assert all(text.startswith(("IF", "ELSE")) for text in model.to_table().metas[:, 0])


@given(st.text(alphabet='=+-@"\t\n a', max_size=5))
def test_a_spreadsheet_cell_stays_one_cell_and_starts_no_formula(text):
    ((cell, last),) = csv.reader(io.StringIO(spreadsheet_cell(text) + "\tend"), delimiter="\t")
    assert (cell.removeprefix("'"), last) == (text, "end")
    assert not cell.lstrip().startswith(("=", "+", "-", "@"))


@pytest.fixture(scope="module")
def document():
    return with_notices(quick(extra_rules=1), mixed_table(missing=0.2)).to_json()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:-30], "not valid JSON"),
        (lambda text: "", "not valid JSON"),
        (lambda text: "[" * 100_000, "not valid JSON"),
        (lambda text: "[1]", "not a falling rule list"),
        (lambda text: text + " " * 10**7, "too large"),
        (lambda text: text.replace('"format": 1', '"format": 9'), "format 9.*newer.*Upgrade"),
        (
            lambda text: re.sub(r'"probability": .*', '"probability": 0,', text, count=1),
            "do not fall",
        ),
    ],
)
def test_a_bad_file_gets_a_clear_error(document, change, message):
    with pytest.raises(ValueError, match=message):
        FRLClassifier.from_json(change(document))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_is_read_as_editors_save_it(document, encoding):
    assert FRLClassifier.from_json(document.encode(encoding)).to_json() == document
    assert FRLClassifier.from_json("\ufeff" + document).to_json() == document
