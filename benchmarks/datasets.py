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
