"""`validate`: how a list will do on new rows."""

import copy
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from Orange import base
from Orange.data import Table, Variable
from Orange.data.util import get_unique_names

from ._classifier import FRLClassifier, learned_rows, list_of, with_outlook
from ._cost_sensitive import fit_as_it_is, list_learner_in
from ._formats.sentences import overlap
from ._list_learner import RuleListLearner, prepare_list
from ._lists.applying import apply_list
from ._lists.figures import positive_rows
from ._lists.outlook import Estimate, Outlook, Source
from ._lists.rows import class_codes
from ._messages.checks import check_number
from ._messages.notices import warn
from ._messages.phrases import counted
from ._miner import ProgressCallback
from ._preparation.cases import with_groups_aside
from ._preparation.training import TrainingSet
from ._validated import Rival, Trial, Validation
from ._validation.cohort import Cohort, cohort_of, column_name
from ._validation.drift import drift_of
from ._validation.expecting import expected, wavering
from ._validation.report import drift_text
from ._validation.scoring import Tested, measures
from ._validation.splitting import Plan, Split, plan
from .core.control import Stopped

Classifier = base.Learner | base.Model
Name = str | Variable

#: With fewer rows of a class, the intervals span most of what is possible.
FEW = 20


def validate(
    subject: Classifier,
    data: Table,
    *,
    groups: Name | None = None,
    time: Name | None = None,
    subgroups: Name | Iterable[Name] = (),
    compare: Classifier | Iterable[Classifier] = (),
    folds: int = 5,
    random_state: int | None = 0,
    progress_callback: ProgressCallback | None = None,
) -> Validation:
    """Say how a list will do on new rows.

    Parameters
    ----------
    subject
        A learner of this add-on, which is fitted on all of `data` and again in each fold. Or a
        model, which stays as it is and meets `data` as new rows.
    groups
        A column whose equal values stay in one fold. By default, the subject's own.
    time
        A date or number column: learn from earlier rows, and test on later ones.
    subgroups
        Columns by whose values the figures are also given.
    compare
        Any Orange classifiers, to be tested on the same rows.
    folds, random_state
        How many folds, and their seed. A large table is split once.
    progress_callback
        Gets the share that is done and a message. An exception from it stops the work.
    """
    result = run_validation(
        subject,
        data,
        groups=groups,
        time=time,
        subgroups=subgroups,
        compare=compare,
        folds=folds,
        random_state=random_state,
        progress_callback=progress_callback,
    )
    warn(result.notices)
    return result


def run_validation(
    subject: Classifier,
    data: Table,
    *,
    groups: Name | None = None,
    time: Name | None = None,
    subgroups: Name | Iterable[Name] = (),
    compare: Classifier | Iterable[Classifier] = (),
    folds: int = 5,
    random_state: int | None = 0,
    progress_callback: ProgressCallback | None = None,
    fitted: FRLClassifier | None = None,
) -> Validation:
    """`validate` with no warnings. `fitted` is the learner's model of `data`, if it is at hand."""
    if not isinstance(data, Table):
        raise TypeError(f"data must be an Orange Table; got {type(data).__name__}.")
    check_number("folds", folds, 2, 1000, whole=True)
    check_number("random_state", random_state, 0, 2**32 - 1, whole=True, also=[None])
    if isinstance(subject, FRLClassifier):
        learner, own_groups = None, list_of(subject).groups
        own_groups = own_groups if own_groups is not None and own_groups in data.domain else None
    elif (learner := list_learner_in(subject)) is not None:
        own_groups = learner.groups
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
    run = _Run(groups, time, _rivals(compare), int(folds), random_state, progress_callback)
    try:
        if learner is None:
            result = run.of_model(subject, with_groups_aside(data, groups))
        else:
            fitted = fitted if groups == own_groups else None
            result = run.of_learner(learner, with_groups_aside(data, groups), fitted)
        run.progress(1.0, "")
    except _Interrupted as interruption:
        raise interruption.args[0] from None
    return replace(result, notices=tuple(dict.fromkeys(run.notices)), _subgroups=names)


def _several(given: object) -> list:
    is_one = isinstance(given, str | Variable) or not isinstance(given, Iterable)
    return [] if given is None else [given] if is_one else list(given)  # type: ignore[call-overload]


def _rivals(compare: object) -> list[Classifier]:
    rivals = _several(compare)
    for rival in rivals:
        if not isinstance(rival, Classifier):
            raise ValueError(
                f"compare takes Orange learners or models, such as TreeLearner(); got {rival!r}."
            )
    return rivals


class _Interrupted(BaseException):
    """Carries the callback's exception past the handling of a rival that fails."""


class _Run:
    """The fits and predictions of one validation."""

    def __init__(
        self,
        groups: str | None,
        time: str | None,
        rivals: Sequence[Classifier],
        folds: int,
        seed: int | None,
        callback: ProgressCallback | None,
    ) -> None:
        self._groups, self._time, self._rivals = groups, time, rivals
        self._folds, self._seed, self._callback = folds, seed, callback
        self._done = 0.0
        self.notices: list[str] = []

    def progress(self, done: float, message: str) -> None:
        self._done = max(self._done, done)
        try:
            if self._callback is not None:
                self._callback(self._done, message)
        except Stopped:
            # A search that is cut short would pass for a poor learner.
            raise _Interrupted(ValueError("The check on held-out rows was stopped.")) from None
        except Exception as error:
            raise _Interrupted(error) from None

    def _step(self, steps_left: int, message: str) -> ProgressCallback:
        """A callback for the next of so many fits."""
        start, length = self._done, (1 - self._done) / steps_left
        self.progress(start, message)
        return lambda done, *_: self.progress(start + length * done, message)

    def of_model(self, model: FRLClassifier, data: Table) -> Validation:
        self.progress(0.0, "Applying the list...")
        rule_list = list_of(model)
        index, self.notices = apply_list(rule_list, model.domain, data)
        everyone = cohort_of(data, positive_rows(rule_list, model.domain, data), self._groups)
        cohort, drift = everyone.labelled(), drift_of(rule_list, everyone, index)
        learned = learned_rows(model, data) or 0
        self.notices += [drift_text(drift)] * drift.has_changed + _of_own_rows(model, learned, data)
        if not len(cohort):
            self.notices.append(
                f"No row has a value of the list's class, '{rule_list.class_name}', so only the "
                "drift can be told. If the data has it, make it the target in Select Columns."
            )
            return Validation(copy.copy(model), (), cohort, None, _drift=drift)
        self.notices += _of_rows(cohort, len(everyone), self._groups)
        whole = [Split(np.arange(0), np.arange(len(cohort)))]
        trial, splits = _trial(cohort, [model], [index], whole), whole
        found = {name: one.estimate() for name, one in measures(trial.tested).items()}
        outlook = _outlook(found, trial.tested, "other", learned)
        if any(isinstance(rival, base.Learner) for rival in self._rivals):
            try:
                splits = self._plan(cohort).splits
            except ValueError as error:
                self.notices.append(f"No learner could be compared. {error}")
                self._rivals = [one for one in self._rivals if isinstance(one, base.Model)]
        elif self._time is not None:
            self.notices.append("A fixed list is tested on all rows, so time plays no part.")
        count = len(splits)
        contest = (
            trial if splits is whole else _trial(cohort, [model] * count, [index] * count, splits)
        )
        rivals = self._compare(model, cohort, splits, contest)
        model = with_outlook(model, outlook)
        return Validation(model, (), cohort, trial, _drift=drift, _rivals=rivals, _contest=contest)

    def of_learner(
        self, learner: RuleListLearner, data: Table, fitted: FRLClassifier | None
    ) -> Validation:
        self.progress(0.0, "Splitting...")
        learner = self._with_groups(learner)
        training, codes = TrainingSet(data, learner.target), class_codes(data)
        truth = np.where(np.isnan(codes), np.nan, codes == training.target_index)
        cohort = cohort_of(data, truth, self._groups).labelled()
        splits, source, _ = self._plan(cohort)
        self.notices += _of_rows(cohort, len(cohort), self._groups)
        if learner.params.get("keep"):
            self.notices.append(
                "What is kept was the same in every fold. If it was chosen with these rows in "
                "view, expect less than these figures."
            )

        def fit(table: Table, own_left: int, message: str) -> FRLClassifier:
            callback = self._step(own_left + len(splits) * len(self._rivals), message)
            return prepare_list(learner, table, callback)(learner.weight)

        def rules_of(one: FRLClassifier) -> np.ndarray:
            return apply_list(list_of(one), one.domain, data)[0].astype(np.int32)

        model = fitted or fit(data, len(splits) + 1, "Learning from all rows...")
        if fitted is None:
            self.notices[:0] = model.notices
        models = []
        for at, split in enumerate(splits):
            message = f"Checking on held-out rows, {at + 1} of {len(splits)}..."
            try:
                models.append(fit(cohort.table(split.train), len(splits) - at, message))
            except ValueError as error:
                raise ValueError(
                    f"Learning failed without the rows of fold {at + 1}: {error}"
                ) from error
            models[-1].original_data = None  # or every fold's rows would stay in memory
        indices = list(map(rules_of, models))
        trial, lists = _trial(cohort, models, indices, splits), list(map(list_of, models))
        unseen = 0.0 if source == "later" else len(trial.places) / len(splits) / len(cohort)
        found = expected(list_of(model), lists, trial.tested, unseen)
        flagged = _flags(model)[rules_of(model)[cohort.rows]]
        differ = [
            np.average(_flags(one)[index[cohort.rows]] != flagged, weights=cohort.weights)
            for one, index in zip(models, indices, strict=True)
        ]
        return Validation(
            with_outlook(model, _outlook(found, trial.tested, source)),
            (),
            cohort,
            trial,
            _rivals=self._compare(model, cohort, splits, trial),
            _contest=trial,
            _changed=float(np.mean(differ)),
            _doubt=wavering(list_of(model), lists)["auc"],
        )

    def _with_groups(self, learner: RuleListLearner) -> RuleListLearner:
        changed = copy.copy(learner)
        changed.groups = self._groups or learner.groups
        return changed

    def _plan(self, cohort: Cohort) -> Plan:
        found = plan(cohort.positive, cohort.groups, self._times(cohort), self._folds, self._seed)
        self.notices += found.notices
        return found

    def _times(self, cohort: Cohort) -> np.ndarray | None:
        if self._time is None:
            return None
        times = np.asarray(cohort.data.get_column(self._time), float)[cohort.rows]
        known = times[np.isfinite(times)]
        if not len(known) or known.min() == known.max():
            self.notices.append(
                f"The column '{self._time}' has {'only one' if len(known) else 'no'} value, so no "
                "row is later than another. The folds are drawn at random instead."
            )
            return None
        if gaps := len(times) - len(known):
            self.notices.append(
                f"The column '{self._time}' is missing in {counted(gaps, 'row')}, which no fold "
                "learns from or tests on."
            )
        return np.where(np.isfinite(times), times, np.nan)

    def _compare(
        self, model: FRLClassifier, cohort: Cohort, splits: Sequence[Split], ours: Trial
    ) -> list[Rival]:
        names = [model.name]
        for rival in self._rivals:
            names.append(get_unique_names(names, getattr(rival, "name", type(rival).__name__)))
        names = names[1:]
        targets = class_codes(cohort.data)[cohort.rows[cohort.positive]] if names else ()
        found, left = [], len(splits) * len(names)
        for rival, name in zip(self._rivals, names, strict=True):
            own = list_learner_in(rival)
            subject, predictions = rival if own is None else self._with_groups(own), []
            try:
                for at, (train, test) in enumerate(splits):
                    callback, fitted = self._step(left - at, f"Testing {name}..."), subject
                    if isinstance(subject, base.Learner):
                        fitted = fit_as_it_is(subject, cohort.table(train), callback)
                    predictions.append(fitted(cohort.table(test), base.Model.ValueProbs))
                values, probabilities = map(np.concatenate, zip(*predictions, strict=True))
                target = int(targets[0]) if len(targets) else -1
                theirs = replace(
                    ours.tested, probability=probabilities[:, target], flagged=values == target
                )
                found.append(Rival(rival, name, values, probabilities, theirs))
            except Exception as error:
                self.notices.append(
                    f"{name} could not be compared: {error or type(error).__name__}"
                )
            left -= len(splits)
        return found


def _flags(model: FRLClassifier) -> np.ndarray:
    return np.array([rule.probability > model.threshold for rule in model.rules])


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
        parts.append((own, test, np.full(len(test), fold), chance[own], _flags(model)[own]))
    rule_index, places, *said = map(np.concatenate, zip(*parts, strict=True))
    return Trial(models, places, cohort.tested(places, *said), rule_index)


def _outlook(
    found: dict[str, Estimate], tested: Tested, source: Source, learned: int = 0
) -> Outlook:
    return Outlook(
        **found,
        base_rate=float(np.average(tested.positive, weights=tested.weights)),
        source=source,
        rows=len(tested),
        folds=int(tested.fold.max()) + 1,
        groups=int(np.count_nonzero(np.bincount(tested.groups))),
        learned=min(learned, len(tested)),
    )


def _of_own_rows(model: FRLClassifier, learned: int, data: Table) -> list[str]:
    if not learned:
        return []
    remedy = (
        "A list that a person edited cannot be cross-validated: give it other rows."
        if list_of(model).method == "edited"
        else "Give it other rows, or validate its learner."
    )
    return [f"{overlap(learned, len(data))} {remedy}"]


def _of_rows(cohort: Cohort, total: int, groups: str | None) -> list[str]:
    notices = []
    if total > len(cohort):
        notices.append(
            f"{counted(total - len(cohort), 'row')} without a class could not be scored."
        )
    if cohort.group_count == 1 < len(cohort):
        notices.append(
            "All rows are of one group, which says nothing of others: no interval holds."
        )
    elif groups is None and cohort.group_count < 0.9 * len(cohort):
        notices.append(
            f"The {len(cohort):,} rows are copies of {cohort.group_count:,}. Copies were kept "
            "together, and count once in the intervals."
        )
    for name, side in (("positive", cohort.positive), ("negative", ~cohort.positive)):
        count = np.count_nonzero(np.bincount(cohort.groups[side]))
        few = (
            counted(count, f"{name} row")
            if count == side.sum()
            else f"{counted(count, 'group')} with {name}s"
        )
        if not count:
            notices.append(f"There are no {name} rows, so some figures cannot be told.")
        elif count < FEW:
            notices.append(f"With only {few}, these figures say little: mind the intervals.")
    return notices
