"""`FRLClassifier`: a learned list as an Orange model."""

import copy
import dataclasses
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, Literal

import numpy as np
import scipy.sparse as sp
from Orange.classification import Learner, Model
from Orange.data import Domain, Instance, Table, Variable
from Orange.util import dummy_callback

from ._fitting.checklist_settings import DEFAULT_LEVELS
from ._fitting.given_rules import Given, edited_list, fitted_to, read_given
from ._fitting.given_signs import (
    GivenSigns,
    derived_for,
    edited_checklist,
    read_levels,
    read_signs,
    with_points,
)
from ._formats import json, pages
from ._formats.card import card
from ._formats.markdown import markdown
from ._formats.plain import plain_text
from ._formats.portability import check_exportable, export_notices
from ._formats.python import python
from ._formats.sentences import certificate, headline
from ._formats.sql import DateStyle, TableName, sql
from ._formats.sql_dialects import DialectName
from ._formats.table import rules_table
from ._lists.applying import apply_list
from ._lists.columns import ColumnReader
from ._lists.conditions import Condition, Conditions, Sign, on_columns
from ._lists.figures import observe, rule_intervals, trained
from ._lists.outlook import Outlook
from ._lists.predicting import by_rule, class_mappers
from ._lists.recognising import rows_in_common
from ._lists.rules import Profile, Rule, RuleList
from ._messages.checks import check_choice, check_number, check_weight
from ._messages.notices import warn
from ._messages.printing import printable
from ._preparation.training import TrainingSet, check_table
from .core.control import Monitor, run_watched
from .core.outcome import Trace

METHOD_NAMES = {
    "frl": "FRL",
    "risk": "Risk List",
    "checklist": "Checklist",
    "bayesian": "Bayesian FRL",
    "edited": "Edited List",
}


class FRLClassifier(Model):
    """A falling rule list. Learners, `from_rules` and `from_json` make these."""

    #: For the editor, which keeps its limits. It is not saved.
    _learner: Learner | None = None

    def __init__(
        self, rule_list: RuleList, trace: Trace, domain: Domain, original_domain: Domain
    ) -> None:
        super().__init__(domain, original_domain)
        self._list = rule_list
        #: How the search went; empty in a model from JSON.
        self.trace = trace
        self.name = "Soft FRL" if rule_list.soft else METHOD_NAMES[rule_list.method]
        self.original_data: Table | None = None
        self.used_vals = [np.arange(len(rule_list.class_values))]

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """The rules from top to bottom, the else last."""
        return tuple(
            dataclasses.replace(one, derived=_derived(one.conditions, self.domain))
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
            for one in self._list.signs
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
        return self._list.objective

    @property
    def loss(self) -> float:
        """(w·FN + FP) / n of this model's predictions on its training rows."""
        return self._list.loss

    @property
    def lower_bound(self) -> float:
        """No list of the antecedents searched has a lower objective; 0 where none is known."""
        return self._list.lower_bound

    @property
    def optimal(self) -> bool:
        """Whether the search proved that no list of its antecedents is better."""
        return self._list.ending == "proof"

    @property
    def certificate(self) -> str:
        """The search's objective, bound and scope in one line."""
        return certificate(self._list)

    @property
    def notices(self) -> tuple[str, ...]:
        """What the fit warned of."""
        return self._list.notices

    def rule_index(self, data: Table) -> np.ndarray:
        """For each row, the index in `rules` of the rule that captures it."""
        index, notices = apply_list(self._list, self.domain, _as_table(data))
        warn(notices)
        return index

    def points(self, data: Table) -> np.ndarray:
        """For each row, the sum of the `signs` that it meets."""
        reader = ColumnReader(_as_table(data), self.domain)
        warn(reader.unmatched_values(self._list.conditions))
        return reader.points(self.signs).astype(np.int64)

    def failed_conditions(self, row: Instance) -> list[tuple[Any, ...]]:
        """For each rule above the one that captures the row, the conditions that the row fails."""
        reader = ColumnReader(_as_table(row), self.domain)
        return [
            tuple(one for one in rule.conditions if not reader.satisfying([one])[0])
            for rule in self.rules[: self.rule_index(row)[0]]
        ]

    def __call__(self, data: Any, ret: int = Model.Value) -> Any:
        if not isinstance(data, Table | Instance):
            return super().__call__(data, ret)
        if ret not in (self.Value, self.Probs, self.ValueProbs):
            raise ValueError("ret must be model.Value, model.Probs or model.ValueProbs.")
        # Orange's conversion of the table would turn an unseen value into a missing one.
        table = _as_table(data)
        values, probabilities = predictions_by_rule(self, table)
        index = self.rule_index(table)[0 if isinstance(data, Instance) else slice(None)]
        if ret == self.ValueProbs:
            return values[index], probabilities[index]
        return values[index] if ret == self.Value else probabilities[index]

    def predict(self, X: Any) -> tuple[np.ndarray, np.ndarray]:
        """Values and probabilities for a matrix with the columns of `domain.attributes`."""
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
        theirs, ours = data.domain.class_var, self.domain.class_var
        if theirs is None or not theirs.is_discrete or theirs.name != ours.name:
            return super().get_backmappers(data)
        return class_mappers(ours, theirs, self.target)

    def __str__(self) -> str:
        return printable(plain_text(self._list))

    def __repr__(self) -> str:
        subject = f"{self._list.class_name} = {self.target}"
        return printable(f"<FRLClassifier for {subject}, {len(self.rules) - 1} rules>")

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        return pages.fragment(card(self._list, export_notices(self._list, self.domain)))

    def to_html(self) -> str:
        """The card: one printable page, for use without Orange."""
        blocks = card(self._list, export_notices(self._list, self.domain))
        return pages.page(headline(self._list), blocks)

    def to_markdown(self) -> str:
        """The list as a Markdown table, with its certificate."""
        return markdown(self._list)

    def to_table(self, data: Table | None = None) -> Table:
        """One row for each rule. With `data`, what each captures there stands beside it."""
        observed = (
            None if data is None else observe(self._list, self.domain, data, self.rule_index(data))
        )
        return rules_table(self._list, observed)

    def to_sql(
        self,
        *,
        dates: DateStyle = "iso",
        dialect: DialectName = "standard",
        table: TableName | None = None,
        limit: int | None = None,
    ) -> str:
        """One SQL `CASE` expression that gives the probability.

        Dates are compared with ISO text such as '2020-03-01', or with `dates="seconds"` as seconds
        since 1970. A `dialect` copes with the types that its database gives a file's columns.
        With `table`, it is a whole query: the table's rows with their rule, reason and probability,
        riskiest first, and at most `limit` of them.
        """
        self._check_portable()
        return sql(self._list, self.domain, dates, dialect, table, limit)

    def to_python(self) -> str:
        """The source of `probability(row)`, where `row` maps column names to values or None."""
        self._check_portable()
        return python(self._list, self.domain)

    def to_json(self) -> str:
        """The model in the portable format of doc/exports.md."""
        self._check_portable()
        return json.dumps(self._list, self.name, self.domain)

    @classmethod
    def from_json(cls, text: str | bytes) -> "FRLClassifier":
        """Read what `to_json` wrote. A damaged, oversized or newer file raises ValueError."""
        rule_list, name, domain = json.loads(text)
        model = cls(rule_list, Trace(), domain, domain)
        model.name = name
        return model

    @classmethod
    def from_rules(
        cls,
        rules: Given,
        data: Table,
        *,
        target: str | None = None,
        weight: float | Literal["balanced"] = "balanced",
    ) -> "FRLClassifier":
        """A model of rules given as text, or as another model's `rules`, counted on `data`."""
        check_weight(weight)
        check_table(data)
        found, signs, notices, derived, has_levels = read_given(rules, data.domain)
        if signs and not has_levels:
            model = checklist_model(signs, None, data, target, weight, 0, derived, notices=notices)
        else:
            model = edited_model(
                found, data, target, weight, 0, derived, signs=signs, notices=notices
            )
        warn(model.notices)
        return model

    @classmethod
    def from_signs(
        cls,
        signs: GivenSigns,
        data: Table,
        *,
        rules: Given | None = None,
        target: str | None = None,
        weight: float | Literal["balanced"] = "balanced",
    ) -> "FRLClassifier":
        """A checklist of signs such as `{"age >= 75": 2}`, counted on `data`.

        `rules` are like `["points >= 4"]`. With None, it chooses them.
        """
        check_weight(weight)
        check_table(data)
        signs = list(signs) if isinstance(signs, Iterator) else signs
        given = with_points(read_signs(signs, data.domain))
        if not given:
            raise ValueError("signs is empty: give at least one, as in {'age >= 75': 2}.")
        cuts, notices = (None, ()) if rules is None else read_levels(rules, data.domain, given)
        derived = derived_for(signs)
        model = checklist_model(given, cuts, data, target, weight, 0, derived, notices=notices)
        warn(model.notices)
        return model

    def suggestions(
        self,
        data: Table,
        position: int,
        *,
        replace: bool = False,
        count: int = 10,
        progress_callback: Callable[..., object] | None = None,
    ) -> list["FRLClassifier"]:
        """The models with the best rules to insert at, or put in place of, `rules[position]`.

        For a checklist they are signs, and the position is in `signs`.
        """
        check_choice("replace", replace, [True, False])
        last = len(self.signs) or len(self.rules) - 1
        if replace and not last:
            raise ValueError("The list has no rule to replace; the else stays.")
        check_number("position", position, 0, last - replace, whole=True)
        check_number("count", count, 1, 1000, whole=True)
        check_table(data)

        def job(monitor: Monitor) -> list[FRLClassifier]:
            from ._fitting import checklist_suggestions, suggestions  # these load Numba

            own, suggest = (
                self._list,
                (checklist_suggestions if self.signs else suggestions).suggest,
            )
            training = _training_set(data, own.conditions, self.domain, self.target, own.groups)
            found = suggest(training, own, int(position), bool(replace), count, monitor)
            return [counted_model(one, Trace(), training, data) for one in found]

        return run_watched(job, progress_callback)

    def _check_portable(self) -> None:
        check_exportable(self._list, self.domain, self.original_domain)
        warn(export_notices(self._list, self.domain), stacklevel=4)

    def __copy__(self) -> "FRLClassifier":
        twin = object.__new__(type(self))
        twin.__dict__ = vars(self).copy()
        return twin

    def __getstate__(self) -> dict[str, Any]:
        # Plain values in the versioned format, so that the classes here may change; and no rows.
        return {
            "document": json.to_document(self._list, self.name, self.domain),
            "trace": vars(self.trace),
            "profiles": list(map(tuple, self._list.profiles)),
            "domain": self.domain,
            "original_domain": self.original_domain,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        rule_list, name, _ = json.from_document(state["document"])
        trace = Trace(**state["trace"])
        profiles = tuple(Profile(*one) for one in state.get("profiles", ()))
        rule_list = dataclasses.replace(rule_list, profiles=profiles)
        FRLClassifier.__init__(self, rule_list, trace, state["domain"], state["original_domain"])
        self.name = name


def counted_model(
    rule_list: RuleList, trace: Trace, training: TrainingSet, original: Table
) -> FRLClassifier:
    """The model of a list that was counted on `training`, which was made from `original`."""
    model = FRLClassifier(rule_list, trace, training.data.domain, original.domain)
    model.original_data, model.used_vals = original, [np.unique(training.classes)]
    return model


def edited_model(
    antecedents: Sequence[Conditions],
    data: Table,
    target: str | None,
    weight: float | str,
    shrinkage: float = 0,
    trained: Domain | None = None,
    *,
    directions: Iterable[tuple[str, str]] = (),
    groups: str | None = None,
    signs: Sequence[Sign] = (),
    notices: Sequence[str] = (),
) -> FRLClassifier:
    """`trained` tells how to derive the columns that the rules' first model derived."""
    conditions = on_columns((one for rule in antecedents for one in rule), signs)
    training = _training_set(data, conditions, trained, target, groups)
    found = edited_list(training, antecedents, weight, shrinkage, signs, notices)
    found = dataclasses.replace(found, directions=tuple(directions))
    return counted_model(found, Trace(), training, data)


def checklist_model(
    signs: Sequence[Sign],
    cuts: Sequence[int] | None,
    data: Table,
    target: str | None,
    weight: float | str,
    shrinkage: float = 0,
    trained: Domain | None = None,
    *,
    directions: Iterable[tuple[str, str]] = (),
    groups: str | None = None,
    max_rules: int = DEFAULT_LEVELS,
    notices: Sequence[str] = (),
) -> FRLClassifier:
    """`edited_model` for signs, and the least sum of each level. None for `cuts` chooses those."""
    training = _training_set(data, [sign.condition for sign in signs], trained, target, groups)
    found = edited_checklist(training, signs, cuts, weight, shrinkage, max_rules)
    notices = (*notices, *found.notices)
    found = dataclasses.replace(found, directions=tuple(directions), notices=notices)
    return counted_model(found, Trace(), training, data)


def _training_set(
    data: Table,
    conditions: Sequence[Condition],
    trained: Domain | None,
    target: str | None,
    groups: str | None,
) -> TrainingSet:
    """Other data may lack the column of groups, and a person may write a rule on it."""
    table, used = fitted_to(data, conditions, trained), {one.variable for one in conditions}
    is_usable = groups is not None and groups in table.domain and groups not in used
    return TrainingSet(table, target, groups if is_usable else None)


def list_of(model: FRLClassifier) -> RuleList:
    """The model as plain values, for the rest of the add-on. Scripts use its members."""
    return model._list


def with_outlook(model: FRLClassifier, outlook: Outlook | None) -> FRLClassifier:
    """A copy that carries what to expect on new rows."""
    twin = copy.copy(model)
    twin._list = dataclasses.replace(model._list, outlook=outlook)
    return twin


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


def _derived(conditions: Iterable[Condition], domain: Domain) -> tuple[Variable, ...]:
    variables = (
        domain[name] for name in dict.fromkeys(one.variable for one in on_columns(conditions))
    )
    return tuple(var for var in variables if var.compute_value is not None)


def _as_table(data: Table | Instance) -> Table:
    if isinstance(data, Instance):
        return Table.from_list(data.domain, [data])
    if not isinstance(data, Table):
        raise TypeError(f"Expected an Orange Table, got {type(data).__name__}.")
    return data
