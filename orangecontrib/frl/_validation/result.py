"""`Validation`: what `validate` found. Each part is worked out when it is first asked for."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from Orange import base
from Orange.data import Table
from Orange.evaluation import Results

from .._classifier import FRLClassifier, learner_of, list_of, predictions_by_rule
from .._exports import pages
from .._exports.card import list_html
from .._exports.charts import ReportPart
from .._exports.sentences import headline, new_rows
from .._exports.text import plain_table
from .._lists.columns import class_codes, worded_for
from .._lists.performance import UNKNOWN, Estimate, Performance
from .._messages.notices import Notice
from .._messages.printing import printable
from . import report, tables
from .cohort import Cohort, values_of
from .drift import Drift
from .measures import Tested, auc, net_benefit, sensitivity
from .optimism import Refits


class Trial(NamedTuple):
    """One of our lists, or one for each fold, on the rows that it was tested on."""

    models: Sequence[FRLClassifier]
    #: The rows' places in the cohort, fold by fold.
    places: np.ndarray
    tested: Tested
    rule_index: np.ndarray


class Rival(NamedTuple):
    """Another classifier's predictions for the rows of a trial."""

    subject: base.Learner | base.Model
    name: str
    values: np.ndarray
    probabilities: np.ndarray
    tested: Tested


@dataclass(repr=False, eq=False)
class Validation:
    """How a list will do on new rows. See doc/validation.md."""

    #: The list, which carries the figures.
    model: FRLClassifier
    _notices: tuple[Notice, ...]
    _cohort: Cohort
    #: None where no row has a class.
    _trial: Trial | None
    _subgroups: Sequence[str] = ()
    _drift: Drift | None = None
    #: The rivals, and the list on the same rows. A fixed list's own trial has no folds.
    _rivals: Sequence[Rival] = ()
    _contest: Trial | None = None
    #: The share of rows that a fold's list decides otherwise.
    _changed: float | None = None
    #: None for a fixed list.
    _refits: Refits | None = None

    @property
    def notices(self) -> tuple[str, ...]:
        """Reasons to doubt the figures, the gravest first."""
        return worded_for(self._cohort.data, self._notices)

    @property
    def _performance(self) -> Performance | None:
        return None if self._trial is None else list_of(self.model).performance

    def _estimate(self, name: str) -> Estimate:
        return getattr(self._performance, name, UNKNOWN)

    @property
    def auc(self) -> Estimate:
        return self._estimate("auc")

    @property
    def sensitivity(self) -> Estimate:
        return self._estimate("sensitivity")

    @property
    def specificity(self) -> Estimate:
        return self._estimate("specificity")

    @property
    def ppv(self) -> Estimate:
        return self._estimate("ppv")

    @property
    def npv(self) -> Estimate:
        return self._estimate("npv")

    @property
    def brier(self) -> Estimate:
        return self._estimate("brier")

    def net_benefit(self, thresholds: float | Iterable[float]) -> np.ndarray:
        """(TP - FP·t / (1 - t)) / n on the tested rows, flagging at a probability of t or more."""
        t = np.array([*thresholds] if np.iterable(thresholds) else [thresholds], float)
        if not ((t >= 0) & (t < 1)).all():
            raise ValueError(f"thresholds must be from 0 to below 1; got {t.tolist()}.")
        if self._trial is None:
            return np.full(t.shape, np.nan)
        return net_benefit(self._trial.tested, t)

    @cached_property
    def calibration(self) -> Table | None:
        if self._trial is None:
            return None
        if self._changed is not None:
            return tables.calibration_by_band(self._trial.tested)
        return tables.calibration_by_rule(
            list_of(self.model), self._trial.tested, self._trial.rule_index
        )

    @cached_property
    def subgroups(self) -> Table | None:
        if self._trial is None or not self._subgroups:
            return None
        rows, columns = self._cohort.rows[self._trial.places], {}
        for name in self._subgroups:
            codes, names = values_of(self._cohort.data, name)
            columns[name] = codes[rows], names
        return tables.subgroups(self._trial.tested, columns)

    @cached_property
    def stability(self) -> Table | None:
        if self._trial is None or self._changed is None:
            return None
        lists = list(map(list_of, self._trial.models))
        return tables.stability(list_of(self.model), lists, self._changed)

    @cached_property
    def drift(self) -> Table | None:
        return None if self._drift is None else tables.drift(list_of(self.model), self._drift)

    @cached_property
    def comparison(self) -> Table | None:
        if self._contest is None or not self._rivals:
            return None
        others = [(rival.name, rival.tested) for rival in self._rivals]
        ours = self._contest.tested
        if self._refits is None:  # one list ranks all rows alike
            return tables.comparison(replace(ours, fold=0 * ours.fold), others, 0.0)
        # Learned from all rows, a rival would come out otherwise too.
        return tables.comparison(ours, others, 2 * self._refits.extra_variance(auc))

    @cached_property
    def results(self) -> Results | None:
        """Orange's record of the held-out rows: the list's predictions, then the others'."""
        trial = self._contest or self._trial
        if trial is None:
            return None
        data = self._cohort.with_class_of(self.model).data
        rows, ends = self._cohort.rows[trial.places], np.cumsum(np.bincount(trial.tested.fold))
        folds = [slice(*pair) for pair in zip([0, *ends[:-1].tolist()], ends.tolist(), strict=True)]
        own = [
            [each[trial.rule_index[fold]] for each in predictions_by_rule(model, data)]
            for model, fold in zip(trial.models, folds, strict=True)
        ]
        values, probabilities = map(np.concatenate, zip(*own, strict=True))
        results = Results(
            data,
            row_indices=rows,
            folds=folds,
            learners=[learner_of(self.model) or self.model, *(one.subject for one in self._rivals)],
            actual=class_codes(data)[rows],
            predicted=np.array([values, *(one.values for one in self._rivals)]),
            probabilities=np.array([probabilities, *(one.probabilities for one in self._rivals)]),
        )
        results.learner_names = [self.model.name, *(rival.name for rival in self._rivals)]
        if len(folds) == 1:  # Calibration Plot would otherwise advise testing on separate data
            models = [trial.models[0], *(one.subject for one in self._rivals)]
            if all(isinstance(one, base.Model) for one in models):
                results.models = np.empty((1, len(models)), object)
                results.models[0] = models
        return results

    @property
    def verdict(self) -> str:
        """The answer in a few plain sentences."""
        return " ".join(self._verdict())

    def _verdict(self) -> list[str]:
        if self._trial is None and self._drift is not None:
            return ["Without a class, it cannot be scored.", report.drift_text(self._drift)]
        return new_rows(list_of(self.model))

    @cached_property
    def parts(self) -> list[ReportPart]:
        """Those that apply, as plain values to show."""
        performance, parts = self._performance, []
        if performance is not None and self._trial is not None:
            tested, are_folds = self._trial.tested, performance.source != "other"
            parts += [report.summary(performance), report.calibration(self.calibration)]
            if 0 < performance.base_rate < 1:
                highest, threshold = float(tested.probability.max()), self.model.threshold
                parts.append(
                    report.decision_curve(performance, threshold, highest, self.net_benefit)
                )
            if self.comparison is not None:
                parts.append(report.comparison(self.comparison, are_folds))
            if self.subgroups is not None:
                parts.append(report.subgroups(self.subgroups, sensitivity(tested).value, are_folds))
            if self.stability is not None:
                parts.append(report.stability(self.stability, performance.folds))
        if self._drift is not None:
            parts.append(report.drift(self.drift, self._drift))
        return parts

    def __str__(self) -> str:
        lines = [headline(list_of(self.model)), *self._verdict()]
        for part in self.parts:
            lines += ["", part.title, *part.sentences]
            lines += [plain_table(part.table)] if part.table else []
        if self.notices:
            lines += ["", *(f"Note: {text}" for text in self.notices)]
        return printable("\n".join(lines))

    def __repr__(self) -> str:
        return f"<Validation of {repr(self.model)[1:-1]}>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        return pages.fragment(self._blocks())

    def to_html(self) -> str:
        """The whole report as one page, with its plots inside and no script or link."""
        return pages.page(f"Validation: {headline(list_of(self.model))}", self._blocks())

    def _blocks(self) -> list[str]:
        rule_list = list_of(self.model)
        return [
            pages.tag("h1", f"Validation: {headline(rule_list)}"),
            pages.box(self._verdict()),
            pages.notes(self.notices),
            pages.section("The list", list_html(rule_list)),
            *map(pages.part_html, self.parts),
        ]
