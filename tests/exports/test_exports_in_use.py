"""Exports on a file as pandas, the csv module and databases read it.

`scripts/check_databases.py` starts the engines that the last tests need.
"""

import re
import sqlite3
from contextlib import closing

import duckdb
import numpy as np
import pandas as pd
import pytest

from tests.exports import engines
from tests.exports.from_a_file import (
    COLUMNS,
    models_and_answers,
    text_rows,
    write_file,
    wrong_lists,
)
from tests.exports.running import run_python

DATES = ["day", "month", "moment", "zoned"]
#: What an administrator would choose for each column.
TYPES = ["boolean"] * 3 + [
    "integer",
    "smallint",
    "real",
    "integer",
    "real",
    "text",
    "date",
    "text",
    "timestamp",
    "timestamptz",
    "time",
]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("exports") / "table.csv"
    write_file(path)
    return path


@pytest.fixture(scope="module")
def cases(path):
    found = models_and_answers(path)
    assert len(found) > 55
    return found


def with_numpy_cells(frame):
    columns = {name: frame[name].to_numpy() for name in frame}
    return [{name: cells[at] for name, cells in columns.items()} for at in range(len(frame))]


READERS = {
    "csv": text_rows,
    "pandas": lambda path: pd.read_csv(path).to_dict("records"),
    "series": lambda path: [row for _, row in pd.read_csv(path, parse_dates=DATES).iterrows()],
    "nullable": lambda path: [
        row for _, row in pd.read_csv(path, dtype_backend="numpy_nullable").iterrows()
    ],
    "numpy": lambda path: with_numpy_cells(
        pd.read_csv(path, parse_dates=DATES, dtype={"dose": "float32"})
    ),
    "duckdb": lambda path: duckdb.read_csv(str(path)).df().to_dict("records"),
}


@pytest.mark.parametrize("reader", READERS)
def test_the_python_function_agrees_on_every_row(path, cases, reader):
    rows = READERS[reader](path)
    assert wrong_lists(cases, lambda model: run_python(model.to_python(), rows)) == []


@pytest.mark.parametrize(
    ("column", "cell"),
    [("dose", "high"), ("day", "31/01/2022"), ("code", [1]), ("dose", np.ones(2))],
)
def test_a_cell_that_makes_no_sense_is_named(cases, column, cell):
    model = next(model for model, _ in cases[2:] if model.rules[0].conditions[0].variable == column)
    with pytest.raises(ValueError, match=f"column '{column}' holds"):
        run_python(model.to_python(), [{column: cell}])


def asking(connection, dialect):
    def predict(model):
        query = f"SELECT {model.to_sql(dialect=dialect)} FROM t"
        return [value for (value,) in engines.Engine(connection, "").ask(query)]

    return predict


@pytest.mark.parametrize(
    "settings",
    [{}, {"parse_dates": DATES}, {"dtype": str, "keep_default_na": False}],
    ids=["guessed", "dates", "text"],
)
def test_sqlite_agrees_on_every_row(path, cases, settings):
    with closing(sqlite3.connect(":memory:")) as connection:
        pd.read_csv(path, **settings).to_sql("t", connection)
        assert wrong_lists(cases, asking(connection, "sqlite")) == []


def test_sqlite_refuses_a_column_that_is_spelt_otherwise(cases):
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.execute("CREATE TABLE t (flags)")
        with pytest.raises(sqlite3.OperationalError, match="no such column: flag"):
            asking(connection, "sqlite")(cases[2][0])


@pytest.mark.parametrize(
    "options", ["", ", all_varchar = true", ", nullstr = ['', 'NA'], types = {'dose': 'FLOAT'}"]
)
def test_duckdb_agrees_on_every_row(path, cases, options):
    with duckdb.connect() as connection:
        connection.execute("SET TimeZone = 'Asia/Tokyo'")
        connection.execute(f"CREATE TABLE t AS FROM read_csv(?{options})", [str(path)])
        assert wrong_lists(cases, asking(connection, "duckdb")) == []


@pytest.mark.parametrize("typed", [True, False])
def test_postgresql_agrees_on_every_row(path, cases, typed):
    columns = ", ".join(
        f'"{name}" {kind if typed else "text"}' for name, kind in zip(COLUMNS, TYPES, strict=True)
    )
    with engines.postgresql() as engine:
        assert engine.ask("SHOW timezone") != [("UTC",)]
        engine.ask(f"CREATE TEMPORARY TABLE t ({columns}, y text)")
        with engine.connection.cursor().copy("COPY t FROM STDIN (FORMAT csv, HEADER)") as copy:
            # A column of numbers takes only one spelling of a gap.
            copy.write(re.sub(b",NA,", b",," if typed else b",NA,", path.read_bytes()))
        assert wrong_lists(cases, asking(engine.connection, "postgresql")) == []


@pytest.mark.parametrize("typed", [True, False])
@pytest.mark.parametrize("server", ["mariadb", "mysql"])
def test_mysql_agrees_on_every_row(server, path, cases, typed):
    rows = [list(row.values()) for row in text_rows(path)]
    kinds = [
        {"real": "float", "timestamp": "datetime", "timestamptz": "text"}.get(one, one)
        for one in TYPES
    ]
    if typed:
        truths = {"true": 1, "yes": 1, "false": 0, "no": 0, "": None, "na": None}
        rows = [[truths.get(cell.lower(), cell) for cell in row] for row in rows]
    with engines.opened(server) as engine:
        columns = ", ".join(
            f"{engine.name(name)} {kind if typed else 'text'}"
            for name, kind in zip(COLUMNS, kinds, strict=True)
        )
        engine.ask(f"CREATE TABLE t ({columns}, y text) CHARACTER SET latin1")
        marks = ", ".join(["%s"] * len(rows[0]))
        engine.connection.cursor().executemany(f"INSERT INTO t VALUES ({marks})", rows)
        assert wrong_lists(cases, asking(engine.connection, "mysql")) == []


@pytest.mark.parametrize("server", ["mariadb", "mysql"])
def test_mysql_reads_an_enum_by_its_text_and_a_timestamp_in_the_sessions_zone(server, cases):
    by_rule = {str(model.rules[0]): model for model, _ in cases}
    with engines.opened(server) as engine:
        engine.ask("SET time_zone = '+00:00'")
        engine.ask("CREATE TABLE t (count enum('10', '0'), moment timestamp)")
        engine.ask("INSERT INTO t VALUES ('10', '2022-03-01 12:00'), ('0', '2022-03-01 11:59')")
        for rule in ("count ≥ 3", "moment ≥ 2022-03-01 12:00:00"):
            assert asking(engine.connection, "mysql")(by_rule[rule]) == [1, 0]


def test_spark_agrees_on_every_row(path, cases):
    expressions = ", ".join(model.to_sql(dialect="spark") for model, _ in cases)
    with engines.spark() as engine:
        # Its reader takes a time without a zone to be the session's.
        engine.connection.conf.set("spark.sql.session.timeZone", "UTC")
        for typed in (True, False):
            engine.connection.conf.set("spark.sql.ansi.enabled", typed)
            frame = engine.connection.read.csv(str(path), header=True, inferSchema=typed)
            frame.createOrReplaceTempView("t")
            answers = zip(*engine.ask(f"SELECT {expressions} FROM t"), strict=True)
            assert wrong_lists(cases, lambda _, answers=answers: next(answers)) == []
