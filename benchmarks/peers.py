"""The methods that the paper compares with, each through a real implementation.

A peer takes training rows, test rows and w, and says which test rows it predicts positive.
"""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from Orange.data import Table
from sklearn.ensemble import AdaBoostClassifier, RandomForestClassifier
from sklearn.preprocessing import OneHotEncoder
from sklearn.tree import DecisionTreeClassifier

Peer = Callable[[Table, Table, float], np.ndarray]


def costs(train: Table, weight: float) -> np.ndarray:
    return np.where(train.Y == 1, weight, 1.0)


def scikit_learn(make: Callable, train: Table, test: Table, weight: float) -> np.ndarray:
    encoder = OneHotEncoder(sparse_output=False).fit(train.X)
    model = make(random_state=0).fit(encoder.transform(train.X), train.Y, costs(train, weight))
    return model.predict(encoder.transform(test.X)) == 1


def frame(data: Table) -> pd.DataFrame:
    names = [var.name for var in data.domain.attributes]
    return pd.DataFrame(data.X.astype(int), columns=names).map("v{}".format)


def c50(train: Table, test: Table, weight: float) -> np.ndarray:
    from c50py import C5Classifier

    model = C5Classifier(random_state=0).fit(
        frame(train), train.Y.astype(int), costs(train, weight)
    )
    return model.predict(frame(test)) == 1


def ripper(train: Table, test: Table, _: float) -> np.ndarray:
    from wittgenstein import RIPPER

    model = RIPPER(random_state=0)
    model.fit(frame(train), train.Y.astype(int), pos_class=1)
    return np.array(model.predict(frame(test)), bool)


def c45(train: Table, test: Table, weight: float) -> np.ndarray:
    jar = Path(os.environ.get("WEKA_JAR", "/usr/share/java/weka.jar"))
    if not (jar.is_file() and shutil.which("java")):
        raise ImportError("needs Java, and Weka's jar at WEKA_JAR")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "train.arff").write_text(arff(train, costs(train, weight)))
        Path(folder, "test.arff").write_text(arff(test, costs(test, 1)))
        command = ["java", "-cp", str(jar), "weka.classifiers.trees.J48", "-p", "0"]
        files = ["-t", "train.arff", "-T", "test.arff"]
        output = subprocess.check_output([*command, *files], cwd=folder, text=True)
    # Each prediction is a line "row actual predicted ...", where a class reads "2:1".
    lines = [line.split() for line in output.splitlines() if line.strip()[:1].isdigit()]
    return np.array([line[2] == "2:1" for line in lines])


def arff(data: Table, weights: np.ndarray) -> str:
    header = [
        f"@attribute {var.name} {{{','.join(map(str, range(len(var.values))))}}}"
        for var in data.domain.variables
    ]
    cells = np.column_stack([data.X, data.Y]).astype(int).tolist()
    rows = [f"{','.join(map(str, row))},{{{w}}}" for row, w in zip(cells, weights, strict=True)]
    return "\n".join(["@relation bank", *header, "@data", *rows, ""])


PEERS: dict[str, Peer] = {
    "CART": partial(scikit_learn, partial(DecisionTreeClassifier, min_samples_leaf=50)),
    "C4.5": c45,
    "C5.0": c50,
    "Random forest": partial(scikit_learn, partial(RandomForestClassifier, min_samples_leaf=10)),
    "AdaBoost": partial(scikit_learn, AdaBoostClassifier),
    "RIPPER": ripper,
}
#: It has no w, so it is trained once for each split.
WITHOUT_COST = "RIPPER"
