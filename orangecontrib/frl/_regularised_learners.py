"""Risk List and Checklist: the learners whose lists are chosen to hold on new rows."""

import copy
import math
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cache
from typing import Any, Literal

from Orange.classification import Learner
from Orange.data import Domain, Table
from Orange.util import dummy_callback, wrap_callback

from ._candidates.constraints import check_directions, read_cuts
from ._classifier import FRLClassifier
from ._fitting.given import (
    GivenList,
    check_apart,
    check_not_raw,
    derived_for,
    fitted_to,
    read_given,
    read_rules,
    read_signs,
)
from ._fitting.search_rows import SearchRows
from ._fitting.searching import alternative_lists, best_list, prepare_search
from ._fitting.settings import (
    MOST_LEARNED_POINTS,
    SearchSettings,
)
from ._frames import AnyTable, table_from
from ._list_learner import RuleListLearner
from ._lists.conditions import Sign, columns_in
from ._lists.outcomes import check_follow_up
from ._lists.rules import Limits, Rule, RuleList
from ._lists.score import ListForm, Score
from ._messages.checks import check_choice, check_number
from ._messages.notices import NoticeError, notice, warn
from ._miner import AntecedentMiner, ProgressCallback
from ._parsing.rules import MAX_RULES
from ._rows import limits
from ._rows.independence import set_aside
from ._rows.training import TrainingSet
from .core.control import Monitor, run_watched
from .core.outcome import Trace

Cuts = Mapping[str, Sequence[float | str | date]]


class RegularisedLearner(RuleListLearner):
    """What Risk List and Checklist share. A subclass says what `keep` means."""

    _PREPARING = 0.5

    max_rules: int
    max_conditions: int = Limits.max_conditions
    max_points: int = Limits.max_points
    #: These defaults also serve learners that earlier releases pickled.
    max_columns: int | None = None
    cuts: Cuts | None = None
    keep: Any
    min_captured: int | None
    smoothing: bool
    directions: Mapping[str, str] | None
    random_state: int | None

    def alternatives(
        self,
        data: AnyTable,
        count: int = 5,
        progress_callback: ProgressCallback | None = None,
        *,
        y: Any = None,
    ) -> list[FRLClassifier]:
        """Learn this learner's own list, and others that are nearly as good with other columns.

        Parameters
        ----------
        data : Table or frame
            The rows to learn from.
        count : int, default=5
            The most models to return.
        progress_callback : callable, default=None
            Gets the share that is done and a message. An exception from it stops the work.
        y : str or array, default=None
            With a pandas or polars frame: its class, as the name of a column or as values.

        Returns
        -------
        list of FRLClassifier
            The learner's own model comes first.

        Examples
        --------
        >>> from Orange.data import Table
        >>> from orangecontrib.frl import RiskListLearner
        >>> len(RiskListLearner(max_rules=2).alternatives(Table("heart_disease"), count=2))
        2
        """
        check_number("count", count, 1, 100, whole=True)
        callback = progress_callback or dummy_callback
        prepared = self._prepare(table_from(data, y), wrap_callback(callback, end=self._PREPARING))

        def job(monitor: Monitor) -> list[FRLClassifier]:
            settings = self._search_settings(prepared.training.data.domain)
            found = alternative_lists(settings, prepared.rows, count, monitor)
            return [self._model(prepared, *one) for one in found]

        models = run_watched(job, wrap_callback(callback, start=self._PREPARING))
        warn(models[0].notices)
        return models

    def _search(self, rows: SearchRows, monitor: Monitor) -> tuple[RuleList, Trace]:
        return best_list(self._search_settings(rows.training.data.domain), rows, monitor)

    def _search_settings(self, domain: Domain) -> SearchSettings:
        form, rules, _ = self._kept(domain)
        limits = Limits(
            max_rules=int(self.max_rules),
            max_conditions=int(self.max_conditions),
            max_points=int(self.max_points),
            min_captured=None if self.min_captured is None else int(self.min_captured),
            groups=self.groups,
            directions=tuple(sorted((self.directions or {}).items())),
            max_columns=None if self.max_columns is None else int(self.max_columns),
            cuts=read_cuts(self.cuts or {}, domain),
        )
        mining = None if self.miner is None else self._mining()
        return SearchSettings(
            self.weight,
            limits,
            form,
            tuple(rules or ()),
            bool(self.smoothing),
            self.random_state,
            mining,
            columns=tuple(self._kept_columns(domain)),
        )

    def _kept(self, domain: Domain) -> GivenList:
        """What `keep` names, in the form that this learner finds."""
        raise NotImplementedError

    def _kept_columns(self, domain: Domain) -> list[str]:
        """The bare names in `keep`. A text that is also a rule stays a rule."""
        texts = [self.keep] if isinstance(self.keep, str) else self.keep
        if not texts or isinstance(texts, Mapping):
            return []
        found, features = [], {var.name for var in domain.attributes}
        for name in dict.fromkeys(one for one in texts if isinstance(one, str) and one in features):
            try:
                read_given(name, domain)
            except ValueError:
                found.append(name)
        return found

    def _kept_entries(self, domain: Domain) -> Any:
        if not (columns := self._kept_columns(domain)):
            return self.keep
        return (
            [] if isinstance(self.keep, str) else [one for one in self.keep if one not in columns]
        )

    def _preprocessed(self, data: Table) -> Table:
        if self.groups in (self.directions or {}):
            raise ValueError(f"directions names '{self.groups}', which is the column of groups.")
        follow_up = self._follow_up(data.domain)
        if follow_up and not self.preprocessors:
            kept_columns = columns_in(self._kept(data.domain).conditions)
            check_apart(follow_up, kept_columns + self._kept_columns(data.domain))
        table = super()._preprocessed(set_aside(data, self.groups, follow_up))
        kept = self._kept(table.domain).conditions
        if any(one.variable == self.groups for one in kept):
            raise ValueError(f"keep uses '{self.groups}', which is the column of groups.")
        if len(columns := sorted({*columns_in(kept), *self._kept_columns(table.domain)})) > (
            self.max_columns or math.inf
        ):
            raise NoticeError(
                notice("kept_too_many", *columns, count=len(columns), most=self.max_columns)
            )
        return fitted_to(table, kept)

    def _check_size(self, data: Table) -> None:
        limits.check_table_size(len(data), len(data.domain.attributes))
        if self.miner is not None:
            super()._check_size(data)

    def _prepare_rows(self, training: TrainingSet, monitor: Monitor) -> SearchRows:
        domain = training.data.domain
        check_directions(self.directions or {}, domain, self._kept(domain).conditions)
        return prepare_search(training, self._search_settings(domain), monitor)

    def _check(self) -> None:
        super()._check()
        check_number("max_rules", self.max_rules, 0, MAX_RULES, whole=True)
        check_number("min_captured", self.min_captured, 1, whole=True, also=[None])
        check_number("max_columns", self.max_columns, 1, whole=True, also=[None])
        if not isinstance(self.cuts, Mapping | None):
            raise ValueError(f"cuts must be like {{'age': [65, 75]}}, or None; got {self.cuts!r}.")
        check_follow_up(self.follow_up, self.horizon, self.censored)
        check_choice("smoothing", self.smoothing, [True, False])
        check_number("random_state", self.random_state, 0, whole=True, also=[None])
        if not isinstance(self.groups, str | None):
            raise ValueError(f"groups must be the name of a column, or None; got {self.groups!r}.")
        if not isinstance(self.directions, Mapping | None):
            raise ValueError(
                f"directions must be like {{'age': 'higher'}}, or None; got {self.directions!r}."
            )
        for name, direction in (self.directions or {}).items():
            check_choice(f"directions[{name!r}]", direction, ["higher", "lower"])


class RiskListLearner(RegularisedLearner):
    """Learn a few if-then rules that rank new rows well. It needs no setting.

    A call on a table gives an `FRLClassifier`.

    Parameters
    ----------
    target : str, default=None
        The positive class value. None is the last one. All others are negative.
    weight : float or "balanced", default="balanced"
        The cost of a missed positive when a false alarm costs 1. "balanced" is negatives /
        positives. The target is predicted above the probability 1 / (1 + weight).
    max_rules : int, default=6
        Rules before the else.
    max_conditions : int, default=3
        Conditions in a rule, 1 to 4.
    max_columns : int, default=None
        The most columns that the list may use, those of `keep` included.
    cuts : dict, default=None
        As in `{"age": [65, 75]}`: that column is cut only there. A cut that does not help stays
        unused.
    min_captured : int, default=None
        Rows that each rule must capture. None is 1% of the rows, fewer where a class is very rare,
        and at least 5.
    smoothing : bool, default=True
        Whether to choose the rules on synthetic rows too, which a teacher model labels.
    keep : sequence of str, default=()
        Rules that the list must hold in this order. The rest is learned around them. The bare name
        of a column says that the list must use it.
    directions : dict, default=None
        As in `{"age": "higher"}`: only higher, or "lower", values of a column may raise the risk.
        A category's values count as higher in their order.
    groups : str, default=None
        The column that says which rows belong together, such as a patient's visits. Evidence then
        counts the groups, and no rule uses the column.
    follow_up : str, default=None
        The numeric column with the time until the event, or until the row was last seen. The
        class then says whether the event happened. No rule uses the column.
    horizon : float, default=None
        In that column's unit. The list gives the probability of the target by that time.
    censored : str, default=None
        For a class of more than two values, the one that means "no event yet". The others are
        competing events.
    miner : AntecedentMiner, default=None
        If given, only its antecedents are used.
    random_state : int or None, default=0
        The seed of the smoothing.
    preprocessors : list, default=None
        As in Orange. None is needed.

    Examples
    --------
    >>> from Orange.data import Table
    >>> from orangecontrib.frl import RiskListLearner
    >>> print(RiskListLearner(max_rules=1, max_conditions=1)(Table("titanic")).rules[0])
    sex = female
    """

    def __init__(
        self,
        *,
        target: str | None = None,
        weight: float | Literal["balanced"] = "balanced",
        max_rules: int = Limits.max_rules,
        max_conditions: int = Limits.max_conditions,
        max_columns: int | None = None,
        cuts: Cuts | None = None,
        min_captured: int | None = None,
        smoothing: bool = True,
        keep: str | Sequence[str | Rule] = (),
        directions: Mapping[str, Literal["higher", "lower"]] | None = None,
        groups: str | None = None,
        follow_up: str | None = None,
        horizon: float | None = None,
        censored: str | None = None,
        miner: AntecedentMiner | None = None,
        random_state: int | None = 0,
        preprocessors: Any = None,
    ) -> None:
        self.max_conditions = max_conditions
        self.miner = miner
        self.max_rules = max_rules
        self.max_columns = max_columns
        self.cuts = cuts
        self.min_captured = min_captured
        self.smoothing = smoothing
        self.keep = keep
        self.directions = directions
        self.groups = groups
        self.follow_up = follow_up
        self.horizon = horizon
        self.censored = censored
        self.random_state = random_state
        super().__init__("Risk List", target, weight, preprocessors)

    @property
    def fitted_parameters(self) -> list[Learner.FittedParameter]:
        return [
            self.FittedParameter("max_rules", "Maximum rules", int, 1, 9),
            self.FittedParameter("max_conditions", "Maximum conditions in a rule", int, 1, 4),
            self.FittedParameter("max_columns", "Maximum columns", int, 1, 10),
        ]

    def _kept(self, domain: Domain) -> GivenList:
        entries = self._kept_entries(domain)
        rules = read_rules(entries, domain) if entries else []  # a wide domain is slow to index
        if (count := len(rules) + len(self._kept_columns(domain))) > self.max_rules:
            raise ValueError(f"keep has {count} rules, and max_rules allows {self.max_rules}.")
        return GivenList(ListForm(), rules)

    def _check(self) -> None:
        super()._check()
        check_number("max_conditions", self.max_conditions, 1, 4, whole=True)
        if not isinstance(self.keep, str | Sequence) or not all(
            isinstance(one, str | Rule) for one in self.keep
        ):
            raise ValueError(f"keep must be a sequence of rules as text; got {self.keep!r}.")


class ChecklistLearner(RegularisedLearner):
    """Learn a score: signs that each give whole points, and levels of their sum whose risk falls.

    A call on a table gives an `FRLClassifier`.

    Parameters
    ----------
    max_points : int, default=12
        The points of all signs together.
    max_rules : int, default=6
        Levels above the lowest.
    keep : sequence of str or dict, default=()
        Signs that the checklist must hold. "age >= 75: 2" fixes the points too, and so does
        {"age >= 75": 2}. The bare name of a column says that some sign must use it.
    target, weight, max_columns, cuts, min_captured, smoothing, directions, groups
        As in `RiskListLearner`.
    follow_up, horizon, censored, random_state, preprocessors
        As in `RiskListLearner`.

    Examples
    --------
    >>> from Orange.data import Table
    >>> from orangecontrib.frl import ChecklistLearner
    >>> print(*ChecklistLearner(max_points=1)(Table("titanic")).signs)
    sex = female: 1
    """

    _PREPARING = 0.7

    def __init__(
        self,
        *,
        target: str | None = None,
        weight: float | Literal["balanced"] = "balanced",
        max_points: int = Limits.max_points,
        max_rules: int = Limits.max_rules,
        max_columns: int | None = None,
        cuts: Cuts | None = None,
        min_captured: int | None = None,
        smoothing: bool = True,
        keep: str | Sequence[str | Sign] | Mapping[str, int] = (),
        directions: Mapping[str, Literal["higher", "lower"]] | None = None,
        groups: str | None = None,
        follow_up: str | None = None,
        horizon: float | None = None,
        censored: str | None = None,
        random_state: int | None = 0,
        preprocessors: Any = None,
    ) -> None:
        self.max_points = max_points
        self.max_rules = max_rules
        self.max_columns = max_columns
        self.cuts = cuts
        self.min_captured = min_captured
        self.smoothing = smoothing
        self.keep = keep
        self.directions = directions
        self.groups = groups
        self.follow_up = follow_up
        self.horizon = horizon
        self.censored = censored
        self.random_state = random_state
        super().__init__("Checklist", target, weight, preprocessors)

    @property
    def fitted_parameters(self) -> list[Learner.FittedParameter]:
        return [
            self.FittedParameter("max_points", "Maximum points", int, 1, 20),
            self.FittedParameter("max_rules", "Maximum rules", int, 1, 9),
            self.FittedParameter("max_columns", "Maximum columns", int, 1, 10),
        ]

    def _kept(self, domain: Domain) -> GivenList:
        check_not_raw(derived_for(self.keep).attributes, domain)
        signs = read_signs(self._kept_entries(domain), domain)
        points = sum(abs(sign.points) or 1 for sign in signs) + len(self._kept_columns(domain))
        if points > self.max_points:
            raise ValueError(
                f"keep has {points:g} points, and max_points allows {self.max_points}."
            )
        return GivenList(Score(signs), None)

    def _check(self) -> None:
        super()._check()
        check_number("max_points", self.max_points, 1, MOST_LEARNED_POINTS, whole=True)
        if not isinstance(self.keep, str | Sequence | Mapping) or not all(
            isinstance(one, str | Sign) for one in self.keep
        ):
            raise ValueError(f"keep must be a sequence of signs as text; got {self.keep!r}.")


def prepare_sizes(
    learner: RegularisedLearner, data: Table, callback: ProgressCallback
) -> Callable[[int | None], FRLClassifier]:
    """Prepare once and fit often: a function from `max_columns` to the model."""
    prepared = learner._prepare(data, wrap_callback(callback, end=learner._PREPARING))

    @cache
    def fit(max_columns: int | None) -> FRLClassifier:
        capped = copy.copy(learner)
        capped.max_columns = max_columns
        return capped._fit_prepared(prepared, wrap_callback(callback, start=learner._PREPARING))

    return fit
