"""Databases, each with a way to store cells in a table and to ask it. None is in UTC.

`scripts/check_databases.py` provides the last four.
"""

import datetime as dt
import os
import sqlite3
import tempfile
from contextlib import closing, contextmanager
from decimal import Decimal
from functools import partial

import duckdb
import numpy as np
import pytest

TYPES = {
    "text": "text",
    "char": "char(40)",
    "integer": "bigint",
    "decimal": "decimal(12, 2)",
    "single": "real",
    "double": "double precision",
    "boolean": "boolean",
    "bit": "boolean",
    "date": "date",
    "timestamp": "timestamp",
    "zoned": "timestamptz",
    "time": "time",
}


class Engine:
    """`types` and `plain` say how it differs in storing a cell."""

    def __init__(self, connection, schema, quote='"', mark="?", types=(), plain=lambda cell: cell):
        self.connection, self.schema = connection, schema
        self._quote, self._mark, self._types, self._plain = quote, mark, TYPES | dict(types), plain

    def name(self, text):
        return self._quote + text.replace(self._quote, 2 * self._quote) + self._quote

    def store(self, table, columns):
        table = f"{self.name(self.schema)}.{self.name(table)}"
        kinds = ", ".join(
            f"{self.name(one)} {self._types[kind]}" for one, (kind, _) in columns.items()
        )
        self.ask(f"DROP TABLE IF EXISTS {table}")
        self.ask(f"CREATE TABLE {table} ({kinds})")
        rows = list(zip(*(cells for _, cells in columns.values()), strict=True))
        marks = ", ".join([f"({', '.join([self._mark] * len(columns))})"] * len(rows))
        cells = [
            self._plain(float(str(cell)) if isinstance(cell, np.float32) else cell)
            for row in rows
            for cell in row
        ]
        self.ask(f"INSERT INTO {table} VALUES {marks}", cells)

    def ask(self, query, *cells):
        cursor = self.connection.cursor()
        cursor.execute(query, *cells)
        return list(cursor.fetchall()) if cursor.description else []


class Spark(Engine):
    """It reads Parquet files, which DuckDB writes."""

    def __init__(self, session, writer, folder):
        super().__init__(session, "global_temp", "`")
        self._writer, self._folder = writer, folder

    def store(self, table, columns):
        path = os.path.join(self._folder, f"{len(os.listdir(self._folder))}.parquet")
        self._writer.store("t", columns)
        self._writer.ask(f"COPY t TO '{path}'")
        self.connection.read.parquet(path).createOrReplaceGlobalTempView(self.name(table))

    def ask(self, query):
        return list(map(tuple, self.connection.sql(query).collect()))


def provided(variable):
    return os.environ.get(variable) or pytest.skip("run scripts/check_databases.py for this engine")


@contextmanager
def sqlite():
    def plain(cell):
        return str(cell) if isinstance(cell, dt.date | dt.time | Decimal) else cell

    with closing(sqlite3.connect(":memory:")) as connection:
        yield Engine(connection, "main", plain=plain)


@contextmanager
def duck(types=()):
    with duckdb.connect(config={"threads": 1}) as connection:
        connection.execute("SET GLOBAL TimeZone = 'America/New_York'")
        yield Engine(connection, "main", types=types)


@contextmanager
def postgresql():
    socket = provided("FRL_POSTGRESQL")
    import psycopg

    with psycopg.connect(host=socket, user="frl", dbname="postgres", autocommit=True) as connection:
        yield Engine(connection, "public", mark="%s")


@contextmanager
def mysql(variable):
    socket = provided(variable)
    import pymysql

    types = {"single": "float", "bit": "bit(1)", "timestamp": "datetime", "zoned": "text"}
    with pymysql.connect(unix_socket=socket, user="root", charset="utf8mb4") as connection:
        connection.cursor().execute("DROP DATABASE IF EXISTS frl")
        connection.cursor().execute("CREATE DATABASE frl CHARACTER SET utf8mb4")
        connection.select_db("frl")
        yield Engine(
            connection,
            "frl",
            "`",
            "%s",
            types,
            lambda cell: str(cell) if isinstance(cell, dt.datetime) else cell,
        )


@contextmanager
def spark():
    provided("FRL_SPARK")
    from benchmarks.spark import local_spark

    with (
        tempfile.TemporaryDirectory() as folder,
        duck({"time": "text"}) as writer,
        local_spark() as session,
    ):
        session.conf.set("spark.sql.session.timeZone", "America/New_York")
        yield Spark(session, writer, folder)


ENGINES = {
    "sqlite": sqlite,
    "duckdb": duck,
    "postgresql": postgresql,
    "mariadb": partial(mysql, "FRL_MARIADB"),
    "mysql": partial(mysql, "FRL_MYSQL"),
    "spark": spark,
}


@contextmanager
def opened(name):
    with ENGINES[name]() as engine:
        engine.dialect = "mysql" if name == "mariadb" else name
        yield engine
