"""Learn on a sample, and score ten million rows in a local Spark. It needs pyspark and Java 17.

    python -m benchmarks.spark [ROWS]

Every row's rule is compared with the model's, and the plan must be one scan with no UDF.
"""

import os
import re
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from unittest import mock

import duckdb
import numpy as np
import pandas as pd
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, Table

from benchmarks.report import publish, timed
from orangecontrib.frl import ChecklistLearner, FRLClassifier, RiskListLearner

ROWS, SAMPLE, LIMIT = 10_000_000, 20_000, 500
REGIONS = ("NA", "EU", "Côte d'Ivoire", "APAC", "LATAM")


@contextmanager
def local_spark() -> Iterator[Any]:
    """A session that listens only on this machine, and leaves no file behind."""
    from pyspark.sql import SparkSession

    place = {"SPARK_LOCAL_IP": "127.0.0.1", "SPARK_LOCAL_HOSTNAME": "localhost"}
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, place):
        settings = {
            "spark.master": "local[*]",
            "spark.driver.bindAddress": "127.0.0.1",
            "spark.driver.host": "127.0.0.1",
            "spark.driver.memory": "3g",
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
            "spark.local.dir": folder,
            "spark.sql.warehouse.dir": folder,
            "spark.sql.shuffle.partitions": "4",
        }
        with SparkSession.builder.config(map=settings).getOrCreate() as session:
            session.sparkContext.setLogLevel("OFF")
            yield session


def clients(rows: int) -> Table:
    random = np.random.default_rng(0)
    age, income = random.integers(18, 90, rows), random.lognormal(10, 0.6, rows).round(2)
    calls, region = random.poisson(2, rows), random.integers(0, len(REGIONS), rows)
    late = random.random(rows) < 0.15
    odds = -3 + (age < 30) + (income < 15_000) + 0.3 * calls + (region % 2 == 0) + 1.5 * late
    income[random.random(rows) < 0.05] = np.nan
    features = [
        *map(ContinuousVariable, ("age", "income", "calls")),
        DiscreteVariable("region", REGIONS),
        DiscreteVariable("paid late", ("N", "Y")),
    ]
    return Table.from_numpy(
        Domain(features, DiscreteVariable("left", ("no", "yes"))),
        np.column_stack([age, income, calls, region, late]),
        random.logistic(size=rows) < odds,
    )


def write(data: Table, models: dict[str, FRLClassifier], path: Path) -> None:
    """As a warehouse would hold it, with each model's own answer beside it."""
    age, income, calls, region, late = data.X.T
    frame = pd.DataFrame(
        {
            "age": age.astype(np.int32),
            "income": income,
            "calls": calls.astype(np.int32),
            "region": pd.Categorical.from_codes(region.astype(int), REGIONS),
            "paid late": late == 1,
            **{name: model.rule_index(data) + 1 for name, model in models.items()},
        }
    )
    duckdb.from_df(frame).write_parquet(str(path))


def measure(session: Any, name: str, model: FRLClassifier, rows: int) -> list[object]:
    chances = ", ".join(f"{rule.probability!r}D" for rule in model.rules)
    expression = model.to_sql(dialect="spark")
    agreeing = session.sql(
        f"SELECT COUNT_IF({expression} = ELEMENT_AT(ARRAY({chances}), INT(`{name}`))) FROM clients"
    )
    riskiest = session.sql(model.to_sql(dialect="spark", table="clients", limit=LIMIT))
    for query in (agreeing, riskiest):
        plan = query._jdf.queryExecution().executedPlan().toString()
        if plan.count("FileScan") != 1 or re.search("UDF|Python|rangepartitioning", plan):
            raise AssertionError(f"This is not one pass of plain SQL:\n{plan}")
    ((agreed,),), scoring = timed(agreeing.collect)
    top, ranking = timed(riskiest.collect)
    if agreed != rows or [(row[name], row["rule"]) for row in top] != [(1, 1)] * LIMIT:
        raise AssertionError(f"{name}: Spark agrees on {agreed:,} of {rows:,} rows.")
    size = len(model.signs) or sum(len(rule.conditions) for rule in model.rules)
    return [name, size, f"{agreed:,} of {rows:,}", f"{scoring:.1f} s", f"{ranking:.1f} s"]


def main(rows: int = ROWS) -> None:
    warnings.simplefilter("ignore", UserWarning)
    data = clients(rows)
    models = {
        "Risk List": RiskListLearner()(data[:SAMPLE]),
        "Checklist": ChecklistLearner()(data[:SAMPLE]),
    }
    with tempfile.TemporaryDirectory() as folder, local_spark() as session:
        write(data, models, path := Path(folder, "clients.parquet"))
        session.read.parquet(str(path)).createTempView("clients")
        session.sql("SELECT SUM(age) FROM clients").collect()  # Spark's own start is not timed
        found = [measure(session, name, model, rows) for name, model in models.items()]
    header = ["List", "Conditions", "Rows with the model's answer", "All rows", f"Top {LIMIT}"]
    publish("exports.md", "spark", header, found)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
