"""`validate`: the fits and predictions that show how a list will do on new rows."""

import copy
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from Orange import base
from Orange.data import Domain, Table, Variable
from Orange.data.util import get_unique_names

from .._classifier import (
    FRLClassifier,
    learned_rows,
    list_of,
    predictions_by_rule,
    with_performance,
)
from .._cost_sensitive import fit_as_it_is, list_learner_in
from .._diagnostics.misreading import check_table
from .._fitting.censoring import weighed_table
from .._frames import AnyTable, is_frame, rows_for, table_from
from .._list_learner import RuleListLearner
from .._lists.applying import apply_list
from .._lists.columns import advice_for, class_codes, column_name
from .._lists.conditions import Column, columns_in
from .._lists.figures import outcomes_in
from .._lists.outcomes import FollowUp, follow_up_in, outcomes_of, with_event_as_class
from .._lists.performance import Estimate, Performance, Source
from .._lists.recognising import rows_in_common, rows_of_same_groups
from .._lists.rules import RuleList, Wording
from .._messages.checks import check_choice, check_number
from .._messages.notice_texts import Gravity
from .._messages.notices import Notice, gravest_first, notice, notices_of, warn
from .._miner import ProgressCallback
from .._regularised_learners import RegularisedLearner, prepare_sizes
from .._rows.independence import set_aside
from .._rows.training import TrainingSet
from ..core.control import Interrupted, Stopped, run_watched
from ..estimators import learner_in
from .change import change_of
from .cohort import Cohort, cohort_of, groups_in, of_classes, of_own_rows, of_rows
from .drift import column_drifts, drift_of
from .folds import LARGE, Plan, Split, plan, usable_times
from .measures import Tested, auc, estimates_of, observed_rate
from .optimism import Refits
from .report import drift_text
from .result import Rival, Trial, Validation

Classifier: TypeAlias = base.Learner | base.Model
Name: TypeAlias = str | Variable
#: Nobody measures more things than this for a short score.
MOST_SIZES = 8


class Progress:
    def __init__(self, callback: Callable[..., object] | None) -> None:
        self._callback, self._done = callback, 0.0

    @contextmanager
    def running(self) -> Iterator[None]:
        """Out of this block, an exception of the callback comes as itself."""
        try:
            self._report(0.0, "Validating...")
            yield
            self._report(1.0, "")
        except Interrupted as interruption:
            raise interruption.args[0] from None

    def step(self, steps_left: int, message: str) -> Callable[..., None]:
        """A callback for the next of so many fits."""
        start, length = self._done, (1 - self._done) / steps_left
        self._report(start, message)
        return lambda done, *_: self._report(start + length * done, message)

    def _report(self, done: float, message: str) -> None:
        self._done = min(max(self._done, done), 1.0)
        try:
            if self._callback is not None:
                self._callback(self._done, message)
        except Stopped:
            # A search that is cut short would pass for a poor learner.
            raise Interrupted(ValueError("The cross-validation was stopped.")) from None
        except Exception as error:
            raise Interrupted(error) from None


@dataclass
class Run:
    groups: str | None
    follow_up: FollowUp | None
    time: str | None
    #: A text is the name of a column of scores.
    rivals: Sequence[Classifier | str]
    has_sizes: bool
    folds: int
    seed: int | None
    progress: Progress
    notices: list[Notice] = field(default_factory=list)

    def of_model(self, model: FRLClassifier, data: Table) -> Validation:
        rule_list = list_of(model)
        index, self.notices = apply_list(rule_list, model.domain, data)
        everyone = cohort_of(
            data, outcomes_in(rule_list, model.domain, data), self.groups, self.follow_up
        )
        cohort, drift = everyone.labelled(), drift_of(rule_list, everyone, index)
        learned = learned_rows(model, data)
        if drift.has_changed:
            self.notices.append(notice("drifted", text=drift_text(drift)))
        self.notices += of_own_rows(rule_list, learned, len(data))
        learned = learned or self._of_same_groups(model, "It", cohort) or learned
        if rule_list.fit.method == "edited":  # its notices may say that it has met these rows
            self.notices += rule_list.fit.notices
        self.notices += of_classes(rule_list, data, len(cohort), len(everyone))
        if not len(cohort):
            return Validation(copy.copy(model), (), cohort, None, _drift=drift)
        cohort.outcomes.check_horizon(self.follow_up)
        self.notices += of_rows(cohort, self.groups is not None)
        splits = [Split(np.arange(0), np.arange(len(cohort)))]
        trial = contest = _trial(cohort, [model], [index], splits)
        model = self._with_figures(
            model, estimates_of(trial.tested), trial.tested, "other", learned
        )
        now, change = list_of(model).performance, None
        # On rows that it learned from, any list seems to work.
        if rule_list.performance and now and not learned:
            change = change_of(
                rule_list, rule_list.performance, now, trial.tested, column_drifts(model, everyone)
            )
        if folds := self._folds_for_rivals(cohort):
            splits = folds
            contest = _trial(cohort, [model] * len(splits), [index] * len(splits), splits)
        rivals = self._compare(model, cohort, splits, contest)
        return Validation(
            model, (), cohort, trial, _drift=drift, _rivals=rivals, _contest=contest, _change=change
        )

    def of_learner(
        self, learner: RuleListLearner, data: Table, fitted: FRLClassifier | None
    ) -> Validation:
        check_table(data)
        learner = self._with_groups(learner)
        target = TrainingSet(data, learner.target, None, self.follow_up).target
        classes = Column(class_codes(data), data.domain.class_var.values)
        outcomes = outcomes_of(data, classes, target, self.follow_up)
        smaller: dict[int, FRLClassifier] = {}
        if fitted is None or self.has_sizes:
            steps = 1 + (1 if len(data) >= LARGE else self.folds) * (1 + len(self.rivals))
            callback = self.progress.step(steps, "Learning from all rows...")
            fitted, smaller = self._fit(learner, data, callback)
            self.notices += notices_of(fitted)
        cohort = cohort_of(data, outcomes, self.groups, self.follow_up).labelled()
        splits, source, _ = self._plan(cohort)
        self.notices += of_rows(cohort, self.groups is not None)
        if learner.params.get("keep"):
            self.notices.append(notice("kept"))
        folds = [self._fit_fold(learner, cohort, splits, at, smaller) for at in range(len(splits))]
        refits, trial, changed = _refitted(
            cohort, splits, source, fitted, [one for one, _ in folds]
        )
        self.notices += refits.fading()
        sizes = []
        for size, final in smaller.items():
            own = _refitted(cohort, splits, source, final, [each[size] for _, each in folds])[0]
            sizes.append((own.final, own.auc()))
        model = self._with_figures(fitted, refits.estimates(), trial.tested, source)
        rivals = self._compare(model, cohort, splits, trial)
        return Validation(
            model,
            (),
            cohort,
            trial,
            _rivals=rivals,
            _contest=trial,
            _refits=refits,
            _changed=changed,
            _sizes=sizes,
        )

    def _with_figures(
        self,
        model: FRLClassifier,
        found: dict[str, Estimate],
        tested: Tested,
        source: Source,
        learned: int | None = 0,
    ) -> FRLClassifier:
        """The warnings so far go with the figures, but for those that the list already has."""
        self.notices += tested.outcomes.notices(self.follow_up)
        own = set(notices_of(model))
        doubts = (one for one in self.notices if one.gravity > Gravity.NOTE and one not in own)
        performance = Performance(
            **found,
            base_rate=observed_rate(tested).value,
            source=source,
            rows=len(tested),
            folds=int(tested.fold.max()) + 1,
            groups=int(np.count_nonzero(np.bincount(tested.groups))),
            learned=learned and min(learned, len(tested)),
            notices=gravest_first(one for one in doubts if not one.code.startswith("own_rows")),
        )
        return with_performance(model, performance)

    def _of_same_groups(self, model: base.Model, name: str, cohort: Cohort) -> int:
        """How many rows are of patients or the like that the model learned from."""
        column = self.groups or (cohort.subject[0] if len(cohort.subject) == 1 else None)
        training = getattr(model, "original_data", None)
        if column is None or training is None:
            return 0
        if count := rows_of_same_groups(training, cohort.data, column):
            self.notices.append(
                notice("own_groups", column, model=name, count=count, rows=len(cohort.data))
            )
        return count

    def _check_rival(self, rival: base.Model, name: str, cohort: Cohort) -> None:
        """A fitted rival gets the checks that the subject gets."""
        data, training = cohort.data, getattr(rival, "original_data", None)
        if isinstance(rival, FRLClassifier):
            doubts = apply_list(list_of(rival), rival.domain, data)[1]
            self.notices += (notice("rival_doubt", model=name, doubt=one) for one in doubts)
            if list_of(rival).fit.method == "edited" and not list_of(rival).fit.shrinkage:
                return  # the rows have no say in how a typed score ranks
            learned = learned_rows(rival, data)
        else:
            learned = None if training is None else rows_in_common(training, data)
        if learned is None:
            self.notices.append(notice("rival_unknown", model=name))
        elif learned:
            self.notices.append(notice("rival_own_rows", model=name, count=learned, rows=len(data)))
        else:
            self._of_same_groups(rival, name, cohort)

    def _with_groups(self, learner: RuleListLearner) -> RuleListLearner:
        changed = copy.copy(learner)
        changed.groups = self.groups or learner.groups
        if self.follow_up and isinstance(learner, RegularisedLearner):
            changed.follow_up, changed.horizon, changed.censored = self.follow_up
        return changed

    def _plan(self, cohort: Cohort) -> Plan:
        times = None
        if self.time is not None:
            cells = np.asarray(cohort.data.get_column(self.time), float)[cohort.rows]
            times, notices = usable_times(self.time, cells)
            self.notices += notices
        found = plan(cohort.positive, cohort.groups, times, self.folds, self.seed)
        self.notices += found.notices
        return found

    def _fit(
        self,
        learner: RuleListLearner,
        data: Table,
        callback: ProgressCallback,
        sizes: Iterable[int] | None = None,
    ) -> tuple[FRLClassifier, dict[int, FRLClassifier]]:
        """The learner's model, and one for each size. None takes the sizes that these rows fill."""
        if not (self.has_sizes and isinstance(learner, RegularisedLearner)):
            return fit_as_it_is(learner, data, callback), {}
        fit = prepare_sizes(learner, data, callback)
        if sizes is None:
            most = min(len(columns_in(list_of(fit(None)).conditions)), MOST_SIZES)
            each = range(1, max(most, min(learner.max_columns or 0, MOST_SIZES)) + 1)
            sizes = [one for one in each if len(columns_in(list_of(fit(one)).conditions)) == one]
        return fit(learner.max_columns), {size: fit(size) for size in sizes}

    def _fit_fold(
        self,
        learner: RuleListLearner,
        cohort: Cohort,
        splits: Sequence[Split],
        at: int,
        sizes: Iterable[int],
    ) -> tuple[FRLClassifier, dict[int, FRLClassifier]]:
        message = f"Cross-validating, {at + 1} of {len(splits)}..."
        callback = self.progress.step(len(splits) * (1 + len(self.rivals)) - at, message)
        try:
            model, smaller = self._fit(learner, cohort.table(splits[at].train), callback, sizes)
        except ValueError as error:
            raise ValueError(f"Learning failed without fold {at + 1}: {error}") from error
        for one in (model, *smaller.values()):
            one.original_data = None  # or every fold's rows would stay in memory
        return model, smaller

    def _folds_for_rivals(self, cohort: Cohort) -> list[Split]:
        """A fixed list needs none, but a learner that it is compared with does."""
        if any(isinstance(rival, base.Learner) for rival in self.rivals):
            try:
                return self._plan(cohort).splits
            except ValueError as error:
                self.notices.append(notice("no_rival_learner", error=str(error)))
                self.rivals = [one for one in self.rivals if not isinstance(one, base.Learner)]
        elif self.time is not None:
            self.notices.append(notice("time_unused"))
        return []

    def _compare(
        self, model: FRLClassifier, cohort: Cohort, splits: Sequence[Split], ours: Trial
    ) -> list[Rival]:
        found, names = [], [model.name]
        if self.rivals:
            cohort = cohort.with_class_of(model)
        target = cohort.data.domain.class_var.values.index(model.target) if self.rivals else 0
        for at, rival in enumerate(self.rivals):
            if isinstance(rival, str):
                found.append(self._of_column(rival, model, cohort, ours))
                continue
            title = list_of(rival).wording.title if isinstance(rival, FRLClassifier) else ""
            names.append(name := get_unique_names(names, title or getattr(rival, "name", "model")))
            try:
                steps = len(splits) * (len(self.rivals) - at)
                values, probabilities = self._predict(
                    rival, name, model.target, cohort, splits, steps
                )
            except Exception as error:
                self.notices.append(
                    notice("rival_failed", model=name, error=str(error) or repr(error))
                )
                continue
            theirs = replace(
                ours.tested, probability=probabilities[:, target], flagged=values == target
            )
            if isinstance(rival, base.Model):
                self._check_rival(rival, name, cohort)
                theirs = replace(theirs, fold=0 * theirs.fold)  # one model ranks all rows alike
            if isinstance(rival, FRLClassifier):
                self.notices += _other_outcome(name, list_of(rival), list_of(model))
            found.append(Rival(rival, name, values, probabilities, theirs))
        return found

    def _of_column(self, name: str, model: FRLClassifier, cohort: Cohort, ours: Trial) -> Rival:
        scores = np.asarray(cohort.data.get_column(name), float)[cohort.rows[ours.places]]
        if gaps := int(np.isnan(scores).sum()):
            self.notices.append(notice("rival_gaps", name, count=gaps))
        if name in columns_in(list_of(model).conditions):
            self.notices.append(notice("rival_used", name))
        theirs = replace(ours.tested, probability=scores, fold=0 * ours.tested.fold)
        if auc(theirs[~np.isnan(scores)]).estimate().high < 0.5:
            self.notices.append(notice("rival_reversed", name))
        return Rival(name, name, scores, scores, theirs)

    def _predict(
        self,
        rival: Classifier,
        name: str,
        target: str,
        cohort: Cohort,
        splits: Sequence[Split],
        steps: int,
    ) -> tuple[np.ndarray, ...]:
        if (own := list_learner_in(rival)) is not None:
            rival = self._with_groups(own)
        predictions = []
        for at, (train, test) in enumerate(splits):
            callback, model = self.progress.step(steps - at, f"Testing {name}..."), rival
            if isinstance(rival, base.Learner):
                rows = cohort.table(train)
                if self.follow_up and not isinstance(rival, RegularisedLearner):
                    training = TrainingSet(rows, target, self.groups, self.follow_up)
                    rows = run_watched(partial(weighed_table, training), None)
                model = fit_as_it_is(rival, rows, callback)
            if isinstance(model, FRLClassifier):  # its notices are gathered, not warned
                index = apply_list(list_of(model), model.domain, cohort.table(test))[0]
                predictions.append([one[index] for one in predictions_by_rule(model, cohort.data)])
            else:
                predictions.append(model(cohort.table(test), base.Model.ValueProbs))
        return tuple(map(np.concatenate, zip(*predictions, strict=True)))


def _refitted(
    cohort: Cohort,
    splits: Sequence[Split],
    source: Source,
    fitted: FRLClassifier,
    models: Sequence[FRLClassifier],
) -> tuple[Refits, Trial, float]:
    """With the share of the rows that a fold's list decides otherwise than the final one."""
    final, *lists = map(list_of, (fitted, *models))
    own, *indices = (
        apply_list(list_of(one), one.domain, cohort.data)[0] for one in (fitted, *models)
    )
    trial = _trial(cohort, models, indices, splits)
    seen = _trial(cohort, [fitted] * len(splits), [own] * len(splits), splits).tested
    share = float(np.mean([len(one.train) for one in splits])) / len(cohort)
    earlier = cohort.tested_by(final, own)[splits[0].train] if source == "later" else None
    counts = [Tested.of_counts(one) for one in (final, *lists)]
    flagged = final.flagged[own[cohort.rows]]
    changed = [
        np.average(one.flagged[index[cohort.rows]] != flagged, weights=cohort.weights)
        for one, index in zip(lists, indices, strict=True)
    ]
    return Refits(final, counts, seen, trial.tested, share, earlier), trial, float(np.mean(changed))


def _trial(
    cohort: Cohort,
    models: Sequence[FRLClassifier],
    indices: Sequence[np.ndarray],
    splits: Sequence[Split],
) -> Trial:
    """`indices` holds, for each model, the rule that captures each row of the data."""
    parts = []
    for fold, (model, index, (_, test)) in enumerate(zip(models, indices, splits, strict=True)):
        own, chance = index[cohort.rows[test]], np.array([rule.probability for rule in model.rules])
        parts.append(
            (own, test, np.full(len(test), fold), chance[own], list_of(model).flagged[own])
        )
    rule_index, places, *said = map(np.concatenate, zip(*parts, strict=True))
    return Trial(models, places, cohort.tested(places, *said), rule_index)


def validate(
    subject: Any,
    data: AnyTable,
    *,
    y: Any = None,
    groups: Name | None = None,
    time: Name | None = None,
    subgroups: Name | Iterable[Name] = (),
    compare: Classifier | Name | Iterable[Classifier | Name] = (),
    sizes: bool = False,
    folds: int = 5,
    random_state: int | None = 0,
    progress_callback: ProgressCallback | None = None,
) -> Validation:
    """Say how a list will do on new rows.

    Parameters
    ----------
    subject : learner, estimator or FRLClassifier
        A learner of this add-on, which is fitted on all of `data` and again in each fold. Or a
        model, which stays as it is and meets `data` as new rows.
    data : Table or frame
        The rows to test on.
    y : str or array, default=None
        With a pandas or polars frame: its class, as the name of a column or as values.
    groups : str, default=None
        A column whose equal values stay in one fold. By default, the subject's own.
    time : str, default=None
        A date or number column: learn from earlier rows, and test on later ones.
    subgroups : str or sequence of str, default=()
        Columns by whose values the figures are also given.
    compare : sequence of Orange learners, models or str, default=()
        Rivals, to be tested on the same rows: any Orange classifiers, or the names of numeric
        columns that hold a score, where higher is riskier.
    sizes : bool, default=False
        For Risk List and Checklist: whether to find the AUC with 1, 2, 3 … columns too.
    folds, random_state : int, default=5 and 0
        How many folds, and their seed. A large table is split once.
    progress_callback : callable, default=None
        Gets the share that is done and a message. An exception from it stops the work.

    Returns
    -------
    Validation
        Its `model` is the list, and carries the figures.

    Examples
    --------
    >>> from Orange.data import Table
    >>> from orangecontrib.frl import FRLLearner, validate
    >>> result = validate(FRLLearner(), Table("titanic"))
    >>> result.auc.low < result.auc.value < result.auc.high
    True
    """
    if isinstance(subject, FRLClassifier):
        table = rows_for(subject, data, (), y, others=True)
    else:
        table = table_from(data, y)
    values = getattr(table.domain.class_var, "values", ())
    subject, *compare = (learner_in(one, values) for one in (subject, *_several(compare)))
    result = run_validation(
        subject,
        table,
        groups=groups,
        time=time,
        subgroups=subgroups,
        compare=compare,
        sizes=sizes,
        folds=folds,
        random_state=random_state,
        progress_callback=progress_callback,
    )
    warn(result.notices)
    return replace(result, _kind=data[:0] if is_frame(data) else None)


def run_validation(
    subject: Classifier,
    data: Table,
    *,
    groups: Name | None = None,
    time: Name | None = None,
    subgroups: Name | Iterable[Name] = (),
    compare: Classifier | Name | Iterable[Classifier | Name] = (),
    sizes: bool = False,
    folds: int = 5,
    random_state: int | None = 0,
    progress_callback: ProgressCallback | None = None,
    fitted: FRLClassifier | None = None,
) -> Validation:
    """`validate` with no warnings. `fitted` is the learner's model of `data`, if it is at hand."""
    check_number("folds", folds, 2, 1000, whole=True)
    check_number("random_state", random_state, 0, 2**32 - 1, whole=True, also=[None])
    if isinstance(subject, FRLClassifier):
        learner, own_groups = None, groups_in(list_of(subject), data)
        follow_up = list_of(subject).follow_up
        follow_up = follow_up if follow_up and follow_up.column in data.domain else None
    elif (learner := list_learner_in(subject)) is not None:
        own_groups = learner.groups
        follow_up = follow_up_in(data.domain, learner.follow_up, learner.horizon, learner.censored)
    elif isinstance(subject, type):
        raise TypeError(f"validate takes a learner, not its class: write {subject.__name__}().")
    else:
        raise TypeError(
            "validate takes a learner or a model of this add-on, such as RiskListLearner(); got "
            f"{type(subject).__name__}. Give other classifiers to compare."
        )
    groups = own_groups if groups is None else groups
    groups = None if groups is None else column_name("groups", groups, data.domain)
    time = None if time is None else column_name("time", time, data.domain)
    if time is not None and not data.domain[time].is_continuous:
        raise ValueError(
            f"time names '{time}', which is no date or number. Change its type in Edit Domain."
        )
    names = [column_name("subgroups", one, data.domain) for one in _several(subgroups)]
    check_choice("sizes", sizes, [True, False])
    if sizes and not isinstance(learner, RegularisedLearner):
        raise ValueError(
            "sizes needs the learner of a Risk List or a Checklist, which can take a cap."
        )
    progress = Progress(progress_callback)
    run = Run(
        groups,
        follow_up,
        time,
        _rivals(compare, data.domain),
        bool(sizes),
        int(folds),
        random_state,
        progress,
    )
    with progress.running(), advice_for(data):
        data = with_event_as_class(data, follow_up.column) if follow_up else data
        data = set_aside(data, groups, follow_up)
        if learner is None:
            result = run.of_model(subject, data)
        else:
            fitted = fitted if groups == own_groups else None
            result = run.of_learner(learner, data, fitted)
    return replace(result, _notices=gravest_first(run.notices), _subgroups=names)


def _several(given: object) -> list:
    is_one = isinstance(given, str | Variable) or not isinstance(given, Iterable)
    return [] if given is None else [given] if is_one else list(given)  # type: ignore[call-overload]


def _rivals(compare: object, domain: Domain) -> list[Classifier | str]:
    rivals = []
    for rival in _several(compare):
        if isinstance(rival, Name):
            rival = column_name("compare", rival, domain)
            if not domain[rival].is_continuous:
                raise ValueError(f"compare names '{rival}', which must be numeric to be a score.")
        elif not isinstance(rival, Classifier):
            raise ValueError(
                "compare takes Orange learners or models, such as TreeLearner(), or the name of a "
                f"numeric column; got {rival!r}."
            )
        rivals.append(rival)
    return rivals


def _other_outcome(name: str, theirs: RuleList, ours: RuleList) -> list[Notice]:
    """With follow-up, the risk of one class value is not one minus that of the other."""
    if not theirs.follow_up or (theirs.target, theirs.follow_up) == (ours.target, ours.follow_up):
        return []
    both = [replace(one, wording=Wording()).subject for one in (theirs, ours)]
    return [notice("rival_other_outcome", model=name, theirs=both[0], ours=both[1])]
