"""Pick this month's customers to call, and check the list on last quarter's outcomes.

python monthly_job.py list.json this-month.csv last-quarter.csv calls.csv

The last column of last-quarter.csv says who left.
"""

import sys
from pathlib import Path

import pandas as pd

from orangecontrib.frl import FRLClassifier, validate

saved_list, this_month, last_quarter, calls = sys.argv[1:]
model = FRLClassifier.from_json(Path(saved_list).read_text(encoding="utf-8"))

chosen = model.ranked(pd.read_csv(this_month), limit=500, value="yearly fee", cost=60, control=0.1)
chosen.to_csv(calls, index=False)

earlier = pd.read_csv(last_quarter)
print(validate(model, earlier, y=earlier.columns[-1]).verdict)
