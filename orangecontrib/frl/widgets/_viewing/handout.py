"""The rows to act on, laid out for a colleague who has no Orange."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from Orange.data import ContinuousVariable, Variable
from Orange.data.util import get_unique_names

from ..._exports.row_files import Sheet, SheetColumn, save_csv, save_workbook
from ..._lists.call_list import CallList
from ..._messages.phrases import counted
from .._tables.applied import Applied

FILE_KINDS = {"xlsx": "Excel workbook", "csv": "CSV"}


class Handout:
    """Riskiest first: the rows within the budget, or else those of the chosen rules, or all."""

    def __init__(self, applied: Applied, calls: CallList, rules: Sequence[int]) -> None:
        self._applied, self._calls, self._ranks = applied, calls, np.arange(calls.length)
        row = "row" if applied.is_other_data else "training row"
        if calls.length < len(applied.rows):
            self.title = f"the {counted(calls.length, row)} to act on"
        elif rules:
            self._ranks = np.flatnonzero(np.isin(applied.rule_index[calls.order], rules))
            self.title = f"the {counted(len(self._ranks), row)} of the selected rules"
        else:
            self.title = f"all {counted(calls.length, row)}"

    def sheet(self) -> Sheet:
        """Who it is, then what the list says of them, then all else that is known."""
        applied, domain = self._applied, self._applied.rows.domain
        places = self._calls.order[self._ranks]
        rows = applied.rows[places]

        def own(variables: Sequence[Variable]) -> list[SheetColumn]:
            return [SheetColumn(var, rows.get_column(var)) for var in variables]

        def added(var: Variable, cells: np.ndarray, is_share: bool = False) -> SheetColumn:
            return SheetColumn(var.copy(name=get_unique_names(domain, var.name)), cells, is_share)

        return [
            added(ContinuousVariable("Rank"), self._ranks + 1),
            *own(domain.metas),
            added(ContinuousVariable("Row in data"), places + 1),
            added(ContinuousVariable("Probability"), applied.probabilities[places], is_share=True),
            added(ContinuousVariable("Rule"), applied.rule_index[places] + 1),
            *(added(var, cells[places]) for var, cells in applied.explanation),
            *(added(var, cells[self._ranks]) for var, cells in self._calls.columns),
            *own(domain.variables),
        ]

    def save(self, path: Path, progress: Callable[[float], object]) -> list[str]:
        """Return notices."""
        notices = []
        if path.suffix.lower() == ".csv":
            notices = save_csv(path, self.sheet(), progress)
        else:
            save_workbook(path, self.sheet(), progress)
        if spared := int(self._calls.is_control[self._ranks].sum()):
            notices.append(f"Do not act on the {counted(spared, 'row')} with “yes” under Control.")
        return notices
