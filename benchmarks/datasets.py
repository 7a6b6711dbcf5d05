"""The public data sets, from the folder that the environment variable FRL_DATA names."""

import json
import os
from functools import cache
from pathlib import Path

from Orange.data import Domain, Table

#: Each file's positive class value. Its class is its last column.
TARGETS = {
    "bank-full.csv.gz": "yes",
    "compas.csv": "yes",
    "german-credit.csv": "yes",
    "mammographic.csv": "malignant",
    "pima.csv": "yes",
    "spambase.csv.gz": "yes",
}
MORE = """adult taiwan_credit online_shoppers mammography support2 telco_churn hmeq phoneme
framingham thyroid_sick blood_transfusion credit_approval ilpd saheart haberman heart_failure
breast_ljubljana"""
#: The 24 tables of the accuracy benchmark.
TABLES = {
    "heart_disease": "1",
    **TARGETS,
    **{f"tables/{name}.csv.gz": "yes" for name in MORE.split()},
}


def short(name: str) -> str:
    return name.rpartition("/")[2].split(".")[0]


def folder() -> Path:
    if "FRL_DATA" not in os.environ:
        raise SystemExit("Set FRL_DATA to the folder with the data sets; see doc/development.md.")
    return Path(os.environ["FRL_DATA"])


@cache
def load(name: str) -> Table:
    if "." not in name:
        return Table(name)
    table = Table(str(folder() / name))
    *attributes, class_var = table.domain.attributes
    return table.transform(Domain(attributes, class_var, table.domain.metas))


def load_json(name: str) -> list[dict]:
    return json.loads((folder() / name).read_text(encoding="utf-8"))
