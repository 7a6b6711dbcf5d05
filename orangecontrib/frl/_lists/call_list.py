"""The call list: the rows in the order in which to act on them, and what that may earn."""

from functools import cached_property
from typing import NamedTuple, cast

import numpy as np
import scipy.sparse as sp
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, StringVariable, Table
from Orange.data.util import get_unique_names

from .._messages.checks import check_number
from .._messages.phrases import counted
from .columns import column_name
from .outcomes import is_number_column
from .rules import RuleList, rule_text
from .score import Explanation
from .wording import labelled


class Terms(NamedTuple):
    """The arguments of `FRLClassifier.ranked`."""

    limit: int | None = None
    value: float | str | None = None
    cost: float = 0
    control: float = 0
    random_state: int | None = 0


def explanation(
    rule_list: RuleList, trained: Domain, rows: Table, rule_index: np.ndarray
) -> Explanation:
    """A score's points and reason, and the user's action. A plain rule is its own reason."""
    reader, shown = rule_list.reader(rows, trained), labelled(rule_list)
    columns = rule_list.form.explained(reader, shown.form, rule_index, shown.antecedents)
    if actions := rule_list.wording.actions:
        columns.append((StringVariable("Action"), np.array(actions, object)[rule_index]))
    return columns


def said_of(
    rule_list: RuleList, trained: Domain, rows: Table, rule_index: np.ndarray
) -> Explanation:
    names = [f"{at}: {rule_text(rule)}" for at, rule in enumerate(labelled(rule_list).rules, 1)]
    return [
        (DiscreteVariable("Rule", names), rule_index),
        (ContinuousVariable("Probability"), rule_list.probabilities[rule_index]),
        *explanation(rule_list, trained, rows, rule_index),
    ]


def with_metas(rows: Table, added: Explanation) -> Table:
    domain, own = rows.domain, rows.metas.toarray() if sp.issparse(rows.metas) else rows.metas
    variables = [var.copy(name=get_unique_names(domain, var.name)) for var, _ in added]
    metas = np.empty((len(rows), own.shape[1] + len(added)), object)
    metas[:, : own.shape[1]] = own
    for at, (var, cells) in enumerate(added, own.shape[1]):
        metas[:, at] = cells.astype(float) if var.is_primitive() else cells
    wider = Domain(domain.attributes, domain.class_vars, [*domain.metas, *variables])
    table = Table.from_numpy(wider, rows.X, rows.Y, metas, rows.W, rows.attributes, rows.ids)
    table.name = rows.name
    return table


class CallList:
    def __init__(
        self,
        rule_list: RuleList,
        trained: Domain,
        data: Table,
        rule_index: np.ndarray,
        terms: Terms,
    ) -> None:
        check_number("limit", terms.limit, 0, whole=True, also=[None])
        check_number("cost", terms.cost, 0)
        check_number("control", terms.control, 0, 1)
        check_number("random_state", terms.random_state, 0, whole=True, also=[None])
        if terms.cost and terms.value is None:
            raise ValueError(
                "cost needs a value to set it against: what reaching a positive is worth."
            )
        self._list, self._trained, self._data, self._terms = rule_list, trained, data, terms
        self._rule_index = rule_index
        #: Riskiest first. Within a rule, more points come first, and then the table's order.
        self.order = np.lexsort([-rule_list.reader(data, trained).total, rule_index])
        #: In that order, each row's expected gain. With a value, the highest gain comes first.
        self.gains: np.ndarray | None = None
        worth = len(data)
        if terms.value is not None:
            gains = (rule_list.probabilities[rule_index] * _values(data, terms.value) - terms.cost)[
                self.order
            ]
            by_gain = np.argsort(-gains, kind="stable")
            self.order, self.gains, worth = (
                self.order[by_gain],
                gains[by_gain],
                int((gains >= 0).sum()),
            )
        #: How many rows are on the list.
        self.length = worth if terms.limit is None else min(int(terms.limit), worth)

    @cached_property
    def is_control(self) -> np.ndarray:
        random = np.random.default_rng(self._terms.random_state)
        return random.permutation(self.length) < round(self._terms.control * self.length)

    @property
    def columns(self) -> Explanation:
        """What the terms add to the rows on the list."""
        columns: Explanation = []
        if self.gains is not None:
            columns.append(
                (
                    ContinuousVariable("Expected gain", number_of_decimals=2),
                    self.gains[: self.length],
                )
            )
        if self._terms.control:
            columns.append((DiscreteVariable("Control", ("no", "yes")), self.is_control))
        return columns

    @property
    def places(self) -> np.ndarray:
        return self.order[: self.length]

    def added(self, rows: Table) -> Explanation:
        """The columns that go with the `rows` at the `places`."""
        return (
            said_of(self._list, self._trained, rows, self._rule_index[self.places]) + self.columns
        )

    def table(self) -> Table:
        rows = self._data[self.places]
        return with_metas(rows, self.added(rows))

    def sentences(self) -> list[str]:
        """What the list is expected to earn, if it has a value."""
        if self.gains is None or not len(self.gains):
            return []
        called, worth = self.gains[: self.length][~self.is_control], self.gains[self.gains >= 0]
        lines = [
            f"Acting on {counted(len(called), 'row')} of the list is expected to gain "
            f"{called.sum():,.0f}. "
            f"As many rows at random would gain {len(called) * self.gains.mean():z,.0f}."
        ]
        if self._terms.control:
            lines.append(
                f"Another {self.is_control.sum():,} are marked as a control group. Leave those "
                "alone, and compare their outcomes later. With them, the gain would be "
                f"{self.gains[: self.length].sum():,.0f}."
            )
        if len(worth) > self.length:
            lines.append(
                f"The gain is highest, {worth.sum():,.0f}, at {counted(len(worth), 'row')}."
            )
        elif len(worth) < len(self.gains):
            lines.append("Each further row would cost more than it is expected to bring.")
        lines.append(
            "The value is your own assumption. The list tells who is at risk, and not whom a call "
            "would change: only a control group can show that."
        )
        return list(map(self._list.wording.with_noun, lines))


def _values(data: Table, value: object) -> np.ndarray | float:
    if not isinstance(value, str):
        check_number("value", value, 0)
        return float(cast(float, value))
    if not is_number_column(data.domain[column_name("value", value, data.domain)]):
        raise ValueError(f"The value '{value}' must be a numeric column.")
    cells = np.asarray(data.get_column(value), float)
    for fault, rows in (("missing", ~np.isfinite(cells)), ("negative", cells < 0)):
        if rows.any():
            raise ValueError(
                f"The value '{value}' is {fault} in {counted(int(rows.sum()), 'row')}, first in "
                "row "
                f"{rows.argmax() + 1:,}. Give each row a value of 0 or more."
            )
    return cells
