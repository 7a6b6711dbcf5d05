"""Pick this month's customers to call, and check the list on last quarter's outcomes."""

import argparse
from pathlib import Path

import pandas as pd

from orangecontrib.frl import FRLClassifier, validate

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("saved_list", type=Path, help="the list, as JSON")
parser.add_argument("this_month", help="a CSV file with the customers to choose from")
parser.add_argument("last_quarter", help="a CSV file with earlier customers and their outcomes")
parser.add_argument("calls", help="the CSV file to write")
parser.add_argument("--outcome", default="left", help="the column that says who left")
options = parser.parse_args()

model = FRLClassifier.from_json(options.saved_list.read_text(encoding="utf-8"))

# Read as text, a customer's number keeps its leading zeros.
customers = pd.read_csv(options.this_month, dtype={"customer": str})
chosen = model.ranked(customers, limit=500, value="yearly fee", cost=60, control=0.1)
chosen.to_csv(options.calls, index=False)

print(validate(model, pd.read_csv(options.last_quarter), y=options.outcome).verdict)
