"""The fits and predictions of one validation."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np
from Orange import base
from Orange.data import Table
from Orange.data.util import get_unique_names

from ._classifier import FRLClassifier, learned_rows, list_of, with_outlook
from ._cost_sensitive import fit_as_it_is, list_learner_in
from ._fitting.cautions import suspected_group
from ._list_learner import RuleListLearner
from ._lists.applying import apply_list
from ._lists.figures import positive_rows
from ._lists.outlook import Estimate, Outlook, Source
from ._lists.rows import class_codes
from ._preparation.training import TrainingSet
from ._validated import Rival, Trial, Validation
from ._validation import doubts
from ._validation.cohort import Cohort, cohort_of
from ._validation.drift import drift_of
from ._validation.expecting import expected
from ._validation.progress import Progress
from ._validation.report import drift_text
from ._validation.scoring import Tested, measures
from ._validation.splitting import LARGE, Plan, Split, plan, usable_times

Classifier: TypeAlias = base.Learner | base.Model


@dataclass
class Run:
    groups: str | None
    time: str | None
    rivals: Sequence[Classifier]
    folds: int
    seed: int | None
    progress: Progress
    notices: list[str] = field(default_factory=list)

    def of_model(self, model: FRLClassifier, data: Table) -> Validation:
        rule_list = list_of(model)
        index, self.notices = apply_list(rule_list, model.domain, data)
        everyone = cohort_of(data, positive_rows(rule_list, model.domain, data), self.groups)
        cohort, drift = everyone.labelled(), drift_of(rule_list, everyone, index)
        learned = learned_rows(model, data) or 0
        self.notices += [drift_text(drift)] * drift.has_changed
        self.notices += doubts.of_own_rows(rule_list, learned, len(data))
        if rule_list.method == "edited":  # its notices may say that it has met these rows
            self.notices += rule_list.notices
        self.notices += doubts.of_classes(rule_list, len(cohort), len(everyone))
        if not len(cohort):
            return Validation(copy.copy(model), (), cohort, None, _drift=drift)
        self.notices += doubts.of_rows(cohort, self.groups is not None)
        splits = [Split(np.arange(0), np.arange(len(cohort)))]
        trial = contest = _trial(cohort, [model], [index], splits)
        found = {name: one.estimate() for name, one in measures(trial.tested).items()}
        if folds := self._folds_for_rivals(cohort):
            splits = folds
            contest = _trial(cohort, [model] * len(splits), [index] * len(splits), splits)
        rivals = self._compare(model.name, cohort, splits, contest)
        model = with_outlook(model, _outlook(found, trial.tested, "other", learned))
        return Validation(model, (), cohort, trial, _drift=drift, _rivals=rivals, _contest=contest)

    def of_learner(
        self, learner: RuleListLearner, data: Table, fitted: FRLClassifier | None
    ) -> Validation:
        learner = self._with_groups(learner)
        target, codes = TrainingSet(data, learner.target).target_index, class_codes(data)
        truth = np.where(np.isnan(codes), np.nan, codes == target)
        if fitted is None:
            steps = 1 + (1 if len(data) >= LARGE else self.folds) * (1 + len(self.rivals))
            callback = self.progress.step(steps, "Learning from all rows...")
            fitted = fit_as_it_is(learner, data, callback)
            self.notices += fitted.notices
        # Folds that parted a subject's rows would confirm rules that only recognise it.
        groups = self.groups or suspected_group(list_of(fitted), data.domain)
        if groups != self.groups:
            self.notices.append(f"The check kept rows with the same '{groups}' in one fold.")
        cohort = cohort_of(data, truth, groups).labelled()
        splits, source, _ = self._plan(cohort)
        self.notices += doubts.of_rows(cohort, groups is not None)
        self.notices += [doubts.KEPT] * bool(learner.params.get("keep"))
        models = [self._fit_fold(learner, cohort, splits, at) for at in range(len(splits))]
        own, *indices = (apply_list(list_of(one), one.domain, data)[0] for one in (fitted, *models))
        trial, lists = _trial(cohort, models, indices, splits), list(map(list_of, models))
        share = float(np.mean([len(one.train) for one in splits])) / len(cohort)
        learned = 1.0 if source == "later" else share  # ageing does not fall with more rows
        seen = _trial(cohort, [fitted] * len(splits), [own] * len(splits), splits).tested
        found = expected(list_of(fitted), lists, seen, trial.tested, learned)
        flagged = _flags(fitted)[own[cohort.rows]]
        changed = [
            np.average(_flags(one)[index[cohort.rows]] != flagged, weights=cohort.weights)
            for one, index in zip(models, indices, strict=True)
        ]
        return Validation(
            with_outlook(fitted, _outlook(found.estimates, trial.tested, source)),
            (),
            cohort,
            trial,
            _rivals=self._compare(fitted.name, cohort, splits, trial),
            _contest=trial,
            _changed=float(np.mean(changed)),
            # Learned from all rows, a rival would come out otherwise too.
            _doubt=2 * found.doubts["auc"],
        )

    def _with_groups(self, learner: RuleListLearner) -> RuleListLearner:
        changed = copy.copy(learner)
        changed.groups = self.groups or learner.groups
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

    def _fit_fold(
        self, learner: RuleListLearner, cohort: Cohort, splits: Sequence[Split], at: int
    ) -> FRLClassifier:
        message = f"Checking on held-out rows, {at + 1} of {len(splits)}..."
        callback = self.progress.step(len(splits) * (1 + len(self.rivals)) - at, message)
        try:
            model = fit_as_it_is(learner, cohort.table(splits[at].train), callback)
        except ValueError as error:
            raise ValueError(f"Learning failed without fold {at + 1}: {error}") from error
        model.original_data = None  # or every fold's rows would stay in memory
        return model

    def _folds_for_rivals(self, cohort: Cohort) -> list[Split]:
        """A fixed list needs none, but a learner that it is compared with does."""
        if any(isinstance(rival, base.Learner) for rival in self.rivals):
            try:
                return self._plan(cohort).splits
            except ValueError as error:
                self.notices.append(f"No learner could be compared. {error}")
                self.rivals = [one for one in self.rivals if isinstance(one, base.Model)]
        elif self.time is not None:
            self.notices.append("A fixed list is tested on all rows, so time plays no part.")
        return []

    def _compare(
        self, own_name: str, cohort: Cohort, splits: Sequence[Split], ours: Trial
    ) -> list[Rival]:
        found, names = [], [own_name]
        for at, rival in enumerate(self.rivals):
            names.append(name := get_unique_names(names, getattr(rival, "name", "model")))
            try:
                steps = len(splits) * (len(self.rivals) - at)
                values, probabilities = self._predict(rival, name, cohort, splits, steps)
            except Exception as error:
                self.notices.append(f"{name} could not be compared: {str(error) or repr(error)}")
                continue
            # With no positive row there is no AUC, whichever value is taken.
            target = int(class_codes(cohort.data)[cohort.rows[cohort.positive.argmax()]])
            theirs = replace(
                ours.tested, probability=probabilities[:, target], flagged=values == target
            )
            found.append(Rival(rival, name, values, probabilities, theirs))
        return found

    def _predict(
        self, rival: Classifier, name: str, cohort: Cohort, splits: Sequence[Split], steps: int
    ) -> tuple[np.ndarray, ...]:
        if (own := list_learner_in(rival)) is not None:
            rival = self._with_groups(own)
        predictions = []
        for at, (train, test) in enumerate(splits):
            callback, model = self.progress.step(steps - at, f"Testing {name}..."), rival
            if isinstance(rival, base.Learner):
                model = fit_as_it_is(rival, cohort.table(train), callback)
            predictions.append(model(cohort.table(test), base.Model.ValueProbs))
        return tuple(map(np.concatenate, zip(*predictions, strict=True)))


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
