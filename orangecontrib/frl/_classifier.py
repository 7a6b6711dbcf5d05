"""`FRLClassifier`: a learned list as an Orange model."""

import copy
import dataclasses
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np
import scipy.sparse as sp
from Orange.classification import Learner, Model
from Orange.data import Domain, Instance, Table, Variable
from Orange.util import dummy_callback

from ._candidates.mining import MiningSettings
from ._diagnostics.misreading import followed_table
from ._exports import json, pages
from ._exports.calculator import calculator
from ._exports.card import card
from ._exports.python import python
from ._exports.rules_table import rules_table
from ._exports.sentences import certificate, title
from ._exports.sql import DateStyle, TableName, sql
from ._exports.sql_dialects import DialectName
from ._exports.text import markdown, plain_text
from ._exports.workbook import save_scoring_workbook
from ._fitting.given import (
    Given,
    GivenList,
    GivenSigns,
    count_given,
    derived_for,
    read_given,
    read_levels,
    read_signs,
    training_set_for,
)
from ._fitting.searching import suggested_lists
from ._fitting.settings import SearchSettings
from ._frames import AnyTable, is_frame, names_of, rows_for, rows_with, same_kind, table_from
from ._lists.applying import apply_list, by_rule, check_exportable, class_mappers, export_notices
from ._lists.call_list import CallList, Terms
from ._lists.columns import worded_for
from ._lists.conditions import Sign, Test, columns_in
from ._lists.figures import observe, rule_intervals, trained
from ._lists.outcomes import follow_up_in
from ._lists.performance import Performance
from ._lists.recognising import rows_in_common
from ._lists.rules import Fit, Limits, Profile, Rule, RuleList
from ._lists.score import Score
from ._lists.summaries import Summary
from ._lists.wording import actions_by_key, carried_over, reworded
from ._messages.checks import check_choice, check_number, check_weight
from ._messages.notices import Notice, in_words, warn
from ._messages.phrases import nearest
from ._messages.printing import printable
from ._miner import settings_of
from ._rows.training import TrainingSet
from .core.outcome import Trace

METHOD_NAMES = {
    "frl": "FRL",
    "risk": "Risk List",
    "checklist": "Checklist",
    "bayesian": "Bayesian FRL",
    "edited": "Edited List",
}


class FRLClassifier(Model):
    """A falling rule list or a checklist, as an Orange model.

    Learners, `from_rules`, `from_signs` and `from_json` make these. Call one to predict.

    Attributes
    ----------
    rules : tuple of Rule
        From top to bottom, with the else last.
    signs : tuple of Sign
        A checklist's conditions with their points.
    notices : tuple of str
        What the fit warned of.

    Examples
    --------
    >>> from Orange.data import Table
    >>> from orangecontrib.frl import FRLClassifier
    >>> data = Table("titanic")
    >>> model = FRLClassifier.from_rules(["sex = female", "status = first"], data)
    >>> model(data[:1], model.Probs).round(2)
    array([[0.66, 0.34]])
    """

    #: For a check on held-out rows, and for its miner. It is not saved.
    _learner: Learner | None = None

    def __init__(
        self, rule_list: RuleList, trace: Trace, domain: Domain, original_domain: Domain
    ) -> None:
        super().__init__(domain, original_domain)
        self._list = rule_list
        #: How the search went; empty in a model from JSON.
        self.trace = trace
        self.name = "Soft FRL" if rule_list.fit.soft else METHOD_NAMES[rule_list.fit.method]
        self.original_data: Table | None = None
        self.used_vals = [np.arange(len(rule_list.class_values))]

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """The rules from top to bottom, the else last."""
        summed = [sign.condition for sign in self.signs]
        return tuple(
            dataclasses.replace(
                one, derived=_derived([*summed, *one.conditions], self.domain), signs=self.signs
            )
            for one in self._list.rules
        )

    @property
    def intervals(self) -> tuple[tuple[float, float], ...]:
        """For each rule, the (low, high) of a 95% interval for its rate on new rows."""
        low, high = rule_intervals(self._list)
        return tuple(zip(low.tolist(), high.tolist(), strict=True))

    @cached_property
    def signs(self) -> tuple[Sign, ...]:
        """A checklist's conditions, each with its points; none for a plain list."""
        return tuple(
            dataclasses.replace(one, derived=_derived([one.condition], self.domain))
            for one in self._list.form.signs
        )

    @property
    def target(self) -> str:
        """The name of the positive class value."""
        return self._list.target

    @property
    def weight(self) -> float:
        """w, the cost of a missed positive."""
        return self._list.weight

    @property
    def threshold(self) -> float:
        """τ = 1 / (1 + w). The target is predicted exactly when its probability is above it."""
        return self._list.threshold

    @property
    def objective(self) -> float:
        """What the learner minimised, on the training rows; see doc/method.md."""
        return self._list.fit.objective

    @property
    def loss(self) -> float:
        """(w·FN + FP) / n of this model's predictions on its training rows."""
        return self._list.fit.loss

    @property
    def lower_bound(self) -> float:
        """No list of the antecedents searched has a lower objective; 0 where none is known."""
        return self._list.fit.lower_bound

    @property
    def optimal(self) -> bool:
        """Whether the search proved that no list of its antecedents is better."""
        return self._list.fit.ending == "proof"

    @property
    def certificate(self) -> str:
        """The search's objective, bound and scope in one line."""
        return certificate(self._list)

    @property
    def notices(self) -> tuple[str, ...]:
        """What the fit warned of."""
        return self._list.fit.in_words(self._notices)

    @property
    def _notices(self) -> tuple[Notice, ...]:
        return self._list.fit.notices

    def rule_index(self, data: AnyTable) -> np.ndarray:
        """Find the rule that captures each row.

        Parameters
        ----------
        data : Table or frame
            Rows with the columns that the list uses, in any order.

        Returns
        -------
        ndarray of int
            Places in `rules`.
        """
        table = self._rows(data)
        index, notices = apply_list(self._list, self.domain, table)
        warn(worded_for(table, notices))
        return index

    def points(self, data: AnyTable) -> np.ndarray:
        """Add up the signs that each row meets.

        Parameters
        ----------
        data : Table or frame
            Rows with the columns that the list uses, in any order.

        Returns
        -------
        ndarray
            Integers, unless a sign has half points. All zeros for a list without signs.
        """
        table = self._rows(data)
        reader = self._list.reader(table, self.domain)
        warn(worded_for(table, reader.unmatched_values(self._list.conditions)))
        return reader.total.astype(np.int64 if self._list.form.step == 1 else float)

    def failed_conditions(self, row: Instance | AnyTable) -> list[tuple[Any, ...]]:
        """Say why the rules above a row's own do not capture it.

        Parameters
        ----------
        row : Instance
            One row of a table.

        Returns
        -------
        list of tuple
            For each of those rules, the conditions that the row fails.
        """
        reader = self._list.reader(self._rows(row), self.domain)
        return [
            tuple(one for one in rule.conditions if not reader.satisfying([one])[0])
            for rule in self.rules[: self.rule_index(row)[0]]
        ]

    def __call__(self, data: Any, ret: int = Model.Value) -> Any:
        if not isinstance(data, Table | Instance) and not is_frame(data):
            return super().__call__(data, ret)
        if ret not in (self.Value, self.Probs, self.ValueProbs):
            raise ValueError("ret must be model.Value, model.Probs or model.ValueProbs.")
        # Orange's conversion of the table would turn an unseen value into a missing one.
        table = self._rows(data)
        values, probabilities = predictions_by_rule(self, table)
        index = self.rule_index(table)[0 if isinstance(data, Instance) else slice(None)]
        if ret == self.ValueProbs:
            return values[index], probabilities[index]
        return values[index] if ret == self.Value else probabilities[index]

    def predict(self, X: Any) -> tuple[np.ndarray, np.ndarray]:
        """Values and probabilities. A matrix must have the columns of `domain.attributes`."""
        if is_frame(X) or isinstance(X, Table):
            return self.predict_storage(X)
        matrix = X if sp.issparse(X) else np.array(X, float)
        return self.predict_storage(Table.from_numpy(Domain(self.domain.attributes), matrix))

    def predict_storage(self, data: Table) -> tuple[np.ndarray, np.ndarray]:
        values, probabilities = by_rule(self._list)
        index = self.rule_index(data)
        return values[index], probabilities[index]

    def data_to_model_domain(self, data: Table, progress_callback: Any = dummy_callback) -> Table:
        # Orange skips the conversion when only the order of a column's values differs.
        self.rule_index(data[:1])  # names a column that is lacking
        return data.transform(self.domain)

    def get_backmappers(self, data: Table) -> tuple[Any, list[int]]:
        ours = self.domain.class_var
        # A table for survival analysis has the time as a second class.
        theirs = next((var for var in data.domain.class_vars if var.name == ours.name), None)
        theirs = theirs if self._list.follow_up else data.domain.class_var
        if theirs is None or not theirs.is_discrete or theirs.name != ours.name:
            return super().get_backmappers(data)
        return class_mappers(ours, theirs, self.target)

    def __str__(self) -> str:
        return printable(plain_text(self._list))

    def __repr__(self) -> str:
        return printable(f"<FRLClassifier for {self._list.subject}, {len(self.rules) - 1} rules>")

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        return pages.fragment(card(self._list, export_notices(self._list, self.domain)))

    def to_html(self) -> str:
        """Make the card: one printable page, for use without Orange.

        Returns
        -------
        str
        """
        blocks = card(self._list, export_notices(self._list, self.domain))
        return pages.page(title(self._list), blocks)

    def to_calculator(self) -> str:
        """Make the calculator: one page that works offline, on which a person fills in a case.

        Returns
        -------
        str
            The page as HTML.
        """
        check_exportable(self._list, self.domain, self.original_domain)
        return calculator(self._list, export_notices(self._list, self.domain))

    def to_workbook(self, path: str | os.PathLike) -> None:
        """Save an Excel workbook with the card, and a sheet whose formulas score pasted rows.

        Parameters
        ----------
        path : str or Path
            The file to write, such as "score.xlsx".

        Returns
        -------
        None
        """
        check_exportable(self._list, self.domain, self.original_domain)
        save_scoring_workbook(
            Path(path), self._list, self.domain, export_notices(self._list, self.domain)
        )

    def ranked(
        self,
        data: AnyTable,
        *,
        limit: int | None = None,
        value: float | str | None = None,
        cost: float = 0,
        control: float = 0,
        random_state: int | None = 0,
    ) -> AnyTable:
        """Make the call list: the rows with their rule and probability, the riskiest first.

        Parameters
        ----------
        data : Table or frame
            The rows to choose from.
        limit : int, default=None
            The most rows on the list, its control group included.
        value : float or str, default=None
            What reaching a positive is worth: a number, or the name of a column. Rows are then
            ordered by their expected gain, which is probability × value − cost, and rows that
            would lose are left out.
        cost : float, default=0
            Of acting on one row.
        control : float, default=0
            The share of the list that is drawn at random and marked, to be left alone.
        random_state : int or None, default=0
            The seed of that draw.

        Returns
        -------
        Table

        Examples
        --------
        >>> from Orange.data import Table
        >>> from orangecontrib.frl import FRLClassifier
        >>> model = FRLClassifier.from_rules(["sex = female"], Table("titanic"))
        >>> len(model.ranked(Table("titanic"), value=10, cost=5))
        470
        """
        table, terms = self._rows(data, value), Terms(limit, value, cost, control, random_state)
        if isinstance(value, str) and is_frame(data) and value not in table.domain:
            raise ValueError(
                f"value names '{value}', which is no column of the "
                f"frame.{nearest(value, names_of(data))}"
            )
        calls = CallList(self._list, self.domain, table, self.rule_index(table), terms)
        return (
            rows_with(data, calls.places, calls.added(table[calls.places]))
            if is_frame(data)
            else calls.table()
        )

    def with_wording(
        self,
        *,
        title: str | None = None,
        outcome: str | None = None,
        noun: str | None = None,
        labels: Mapping[str, str] | None = None,
        actions: Sequence[str] | None = None,
        note: str | None = None,
    ) -> "FRLClassifier":
        """Make a copy in your own words. Predictions, SQL and Python stay the same.

        What is left out stays as it is, and an empty text takes a part away.

        Parameters
        ----------
        title, outcome, note : str, default=None
            The list's name, what it gives the probability of, and a remark for its users.
        noun : str, default=None
            What the rows are, such as "patients".
        labels : dict, default=None
            What to call the columns, as in `{"bili": "Bilirubin (mg/dl)"}`.
        actions : sequence of str, default=None
            What to do, with one text for each rule and the else.

        Returns
        -------
        FRLClassifier

        Examples
        --------
        >>> from Orange.data import Table
        >>> from orangecontrib.frl import FRLClassifier
        >>> model = FRLClassifier.from_rules(["sex = female"], Table("titanic"))
        >>> print(str(model.with_wording(outcome="survival")).splitlines()[0])
        Edited rule list for survival
        """
        given = {"title": title, "outcome": outcome, "noun": noun, "note": note}
        return with_list(
            self, reworded(self._list, self.domain, labels=labels, actions=actions, **given)
        )

    def to_markdown(self) -> str:
        """Write the list as a Markdown table.

        Returns
        -------
        str
        """
        return markdown(self._list)

    def to_table(self, data: AnyTable | None = None) -> AnyTable:
        """Make a table with one row for each rule.

        Parameters
        ----------
        data : Table or frame, default=None
            If given, what each rule captures there stands beside it.

        Returns
        -------
        Table
        """
        if data is None:
            return rules_table(self._list, None)
        follow_up = self._list.follow_up
        table = self._rows(data, self._list.class_name, follow_up and follow_up.column)
        observed = observe(self._list, self.domain, table, self.rule_index(table))
        return same_kind(rules_table(self._list, observed), data)

    def to_sql(
        self,
        *,
        dates: DateStyle = "iso",
        dialect: DialectName = "standard",
        table: TableName | None = None,
        limit: int | None = None,
    ) -> str:
        """Write the list as SQL.

        Parameters
        ----------
        dates : {"iso", "seconds"}, default="iso"
            Whether dates are compared with text such as '2020-03-01', or as seconds since 1970.
        dialect : str, default="standard"
            A database's own dialect copes with the types that it gives a file's columns.
        table : str or sequence of str, default=None
            With it, the result is a whole query: the rows with their rule, reason and probability,
            riskiest first.
        limit : int, default=None
            The most rows that the query returns.

        Returns
        -------
        str
            Without `table`, one `CASE` expression that gives the probability.

        Examples
        --------
        >>> from Orange.data import Table
        >>> from orangecontrib.frl import FRLClassifier
        >>> data = Table("titanic")
        >>> model = FRLClassifier.from_rules(["sex = female", "status = first"], data)
        >>> model.to_sql().splitlines()[1].split(' THEN')[0].strip()
        'WHEN "sex" = \\'female\\''
        """
        self._check_portable()
        return sql(self._list, self.domain, dates, dialect, table, limit)

    def to_python(self) -> str:
        """Write the source of `probability(row)`, where `row` maps column names to cells.

        Returns
        -------
        str
        """
        self._check_portable()
        return python(self._list, self.domain)

    def to_json(self) -> str:
        """Write the model in the portable format, which `from_json` reads.

        Returns
        -------
        str
        """
        self._check_portable()
        return json.dumps(self._list, self.name, self.domain)

    @classmethod
    def from_json(cls, text: str | bytes) -> "FRLClassifier":
        """Read what `to_json` wrote. A damaged, oversized or newer text raises ValueError.

        Parameters
        ----------
        text : str or bytes
            The content of the file.

        Returns
        -------
        FRLClassifier

        Examples
        --------
        >>> from Orange.data import Table
        >>> from orangecontrib.frl import FRLClassifier
        >>> data = Table("titanic")
        >>> model = FRLClassifier.from_rules(["sex = female", "status = first"], data)
        >>> FRLClassifier.from_json(model.to_json()).rules == model.rules
        True
        """
        rule_list, name, domain = json.loads(text)
        model = cls(rule_list, Trace(), domain, domain)
        model.name = name
        return model

    @classmethod
    def from_rules(
        cls,
        rules: Given,
        data: AnyTable,
        *,
        y: Any = None,
        target: str | None = None,
        weight: float | Literal["balanced"] = "balanced",
        follow_up: str | None = None,
        horizon: float | None = None,
        censored: str | None = None,
    ) -> "FRLClassifier":
        """Make a model of given rules.

        Parameters
        ----------
        rules : str, or sequence of str or Rule
            A rule to a line, a whole printed list, or another model's `rules`.
        data : Table or frame
            The rows on which the probabilities are counted.
        y : str or array, default=None
            With a pandas or polars frame: its class, as the name of a column or as values.
        target, weight, follow_up, horizon, censored
            As in `RiskListLearner`.

        Returns
        -------
        FRLClassifier

        Examples
        --------
        >>> from Orange.data import Table
        >>> from orangecontrib.frl import FRLClassifier
        >>> data = Table("titanic")
        >>> model = FRLClassifier.from_rules(["sex = female", "status = first"], data)
        >>> [rule.positives for rule in model.rules]
        [344, 62, 305]
        """
        check_weight(weight)
        data, limits = _followed(table_from(data, y), follow_up, horizon, censored)
        given, notices, derived = read_given(rules, data.domain)
        model = given_model(
            given, data, target, weight, Fit("edited", limits, notices=notices), derived
        )
        warn(model.notices)
        return model

    @classmethod
    def from_signs(
        cls,
        signs: GivenSigns,
        data: AnyTable,
        *,
        y: Any = None,
        rules: Given | None = None,
        target: str | None = None,
        weight: float | Literal["balanced"] = "balanced",
        follow_up: str | None = None,
        horizon: float | None = None,
        censored: str | None = None,
    ) -> "FRLClassifier":
        """Make a checklist of given signs.

        Parameters
        ----------
        signs : dict, or sequence of str or Sign
            Conditions with their points, as in `{"age >= 75": 2}`. A sign may join conditions with
            "or" or with "and". Points are multiples of a half, and may be negative.
        data : Table or frame
            The rows on which the probabilities are counted.
        rules : sequence of str, default=None
            The levels, as in `["points >= 4"]`. Plain rules may stand among them, as red flags.
            None chooses the best levels.
        y : str or array, default=None
            With a pandas or polars frame: its class, as the name of a column or as values.
        target, weight, follow_up, horizon, censored
            As in `RiskListLearner`.

        Returns
        -------
        FRLClassifier

        Examples
        --------
        >>> from Orange.data import Table
        >>> from orangecontrib.frl import FRLClassifier
        >>> signs = {"sex = female": 2, "status = first": 1}
        >>> FRLClassifier.from_signs(signs, Table("titanic")).points(Table("titanic")[:1]).tolist()
        [1]
        """
        check_weight(weight)
        data, limits = _followed(table_from(data, y), follow_up, horizon, censored)
        signs = list(signs) if isinstance(signs, Iterator) else signs
        found = tuple(
            Sign(one.condition, one.points or 1) for one in read_signs(signs, data.domain)
        )
        if not found:
            raise ValueError("signs is empty: give at least one, as in {'age >= 75': 2}.")
        levels, notices = (None, ()) if rules is None else read_levels(rules, data.domain, found)
        given, fit = GivenList(Score(found), levels), Fit("edited", limits, notices=notices)
        model = given_model(given, data, target, weight, fit, derived_for(signs))
        warn(model.notices)
        return model

    def suggestions(
        self,
        data: AnyTable,
        position: int,
        *,
        y: Any = None,
        replace: bool = False,
        count: int = 10,
        progress_callback: Callable[..., object] | None = None,
    ) -> list["FRLClassifier"]:
        """Find the best rules, or a checklist's signs, for one place, within the learner's limits.

        Parameters
        ----------
        data : Table or frame
            The rows to search.
        position : int
            The place in `rules`, or for a checklist in `signs`.
        y : str or array, default=None
            With a pandas or polars frame: its class, as the name of a column or as values.
        replace : bool, default=False
            Whether the new one takes the place of the present one, and is not put before it.
        count : int, default=10
            The most models to return.
        progress_callback : callable, default=None
            Gets the share that is done and a message.

        Returns
        -------
        list of FRLClassifier
            Each has one new rule or sign. The best comes first.

        Examples
        --------
        >>> from Orange.data import Table
        >>> from orangecontrib.frl import FRLClassifier
        >>> data = Table("titanic")
        >>> model = FRLClassifier.from_rules(["sex = female", "status = first"], data)
        >>> len(model.suggestions(data, 0, count=1)[0].rules)
        4
        """
        check_choice("replace", replace, [True, False])
        own = self._list
        last = len(own.form.entries(own.antecedents))
        if replace and not last:
            raise ValueError("The list has no rule to replace; the else stays.")
        check_number("position", position, 0, last - replace, whole=True)
        check_number("count", count, 1, 1000, whole=True)
        data = rows_for(self, data, (), y, others=True)
        data = followed_table(
            data, own.follow_up.column if own.follow_up else None, bool(own.follow_up)
        )
        given, limits = GivenList(own.form, own.antecedents), own.fit.limits
        training = training_set_for(data, given, self.domain, self.target, limits)
        settings = SearchSettings(
            own.weight, limits, own.form, tuple(own.antecedents), mining=mining_of(self)
        )
        found = suggested_lists(
            training,
            settings,
            int(position),
            bool(replace),
            count,
            own.fit.shrinkage,
            progress_callback,
        )
        worded = (carried_over(one, own.wording, actions_by_key(own)) for one in found)
        return [counted_model(one, Trace(), training, data) for one in worded]

    def _rows(self, data: AnyTable, *more: object) -> Table:
        """Of a frame, only the list's columns and those that are named are read."""
        named = [one for one in more if isinstance(one, str)]
        return rows_for(self, data, [*columns_in(self._list.conditions), *named])

    def _check_portable(self) -> None:
        check_exportable(self._list, self.domain, self.original_domain)
        warn(in_words(export_notices(self._list, self.domain)), stacklevel=4)

    def __copy__(self) -> "FRLClassifier":
        twin = object.__new__(type(self))
        twin.__dict__ = vars(self).copy()
        return twin

    def __getstate__(self) -> dict[str, Any]:
        # Plain values in the versioned format, so that the classes here may change; and no rows.
        return {
            "document": json.to_document(self._list, self.name, self.domain),
            "trace": vars(self.trace),
            "limits": {
                name: one
                for name, one in vars(self._list.fit.limits).items()
                if name != "follow_up"
            },
            "summaries": list(map(tuple, self._list.fit.summaries)),
            "profiles": list(map(tuple, self._list.fit.profiles)),
            "domain": self.domain,
            "original_domain": self.original_domain,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        rule_list, name, _ = json.from_document(state["document"])
        trace = Trace(**state["trace"])
        profiles = tuple(Profile(*one) for one in state.get("profiles", ()))
        limits = dataclasses.replace(rule_list.fit.limits, **state.get("limits", {}))
        summaries = tuple(Summary(*one) for one in state.get("summaries", ()))
        rule_list = rule_list.with_fit(limits=limits, profiles=profiles, summaries=summaries)
        FRLClassifier.__init__(self, rule_list, trace, state["domain"], state["original_domain"])
        self.name = name


def counted_model(
    rule_list: RuleList, trace: Trace, training: TrainingSet, original: Table
) -> FRLClassifier:
    """The model of a list that was counted on `training`, which was made from `original`."""
    model = FRLClassifier(rule_list, trace, training.data.domain, original.domain)
    model.original_data, model.used_vals = original, [np.unique(training.classes)]
    return model


def given_model(
    given: GivenList,
    data: Table,
    target: str | None,
    weight: float | str,
    fit: Fit,
    trained: Domain | None = None,
) -> FRLClassifier:
    """The model of a list that a person gave or edited."""
    training = training_set_for(data, given, trained, target, fit.limits)
    return counted_model(count_given(training, given, weight, fit), Trace(), training, data)


def list_of(model: FRLClassifier) -> RuleList:
    """The model as plain values, for the rest of the add-on. Scripts use its members."""
    return model._list


def with_list(model: FRLClassifier, rule_list: RuleList) -> FRLClassifier:
    """A copy with the same rules, and other words or figures."""
    twin = copy.copy(model)
    twin._list = rule_list
    return twin


def with_performance(model: FRLClassifier, performance: Performance | None) -> FRLClassifier:
    """A copy that carries what to expect on new rows."""
    return with_list(model, dataclasses.replace(model._list, performance=performance))


def learned_rows(model: FRLClassifier, data: Table) -> int | None:
    """How many of the rows the model learned from; None if it cannot tell.

    A saved model keeps nothing of its rows. It knows them only all together, by their counts.
    """
    if model.original_data is not None:
        return rows_in_common(model.original_data, data)
    rule_list, then = model._list, trained(model._list)
    now = observe(rule_list, model.domain, data, apply_list(rule_list, model.domain, data)[0])
    is_same = np.allclose(then.rows, now.rows) and np.allclose(then.positives, now.positives)
    return len(data) if is_same and len(rule_list.rules) > 2 else None


def predictions_by_rule(model: FRLClassifier, data: Table) -> tuple[np.ndarray, np.ndarray]:
    """Each rule's class value and probabilities, numbered as the class of `data` numbers them."""
    values, probabilities = by_rule(model._list)
    mappers, sizes = model.get_backmappers(data)
    probabilities = model.backmap_probs(probabilities, sizes, mappers)
    return model.backmap_value(values, probabilities, sizes, mappers), probabilities


def learner_of(model: FRLClassifier) -> Learner | None:
    return model._learner


def mining_of(model: FRLClassifier) -> MiningSettings | None:
    """A risk list that was learned with a miner keeps to its antecedents."""
    miner = getattr(model._learner, "miner", None)
    return None if miner is None else settings_of(miner)


def _followed(
    data: Table, column: str | None, horizon: float | None, censored: str | None
) -> tuple[Table, Limits]:
    data = followed_table(data, column, horizon is not None)
    return data, Limits(follow_up=follow_up_in(data.domain, column, horizon, censored))


def _derived(conditions: Iterable[Test], domain: Domain) -> tuple[Variable, ...]:
    variables = (domain[name] for name in columns_in(conditions))
    return tuple(var for var in variables if var.compute_value is not None)
