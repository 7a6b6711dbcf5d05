"""`Validation`: what `validate` found. Each part is worked out when it is first asked for."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from Orange import base
from Orange.data import Table
from Orange.evaluation import Results

from ._classifier import FRLClassifier, learner_of, list_of, predictions_by_rule
from ._formats import pages
from ._formats.card import list_html
from ._formats.parts import ReportPart
from ._formats.plain import plain_table
from ._formats.sentences import headline, new_rows
from ._lists.outlook import UNKNOWN, Estimate, Outlook
from ._lists.rows import class_codes
from ._messages.printing import printable
from ._validation import report, tables
from ._validation.cohort import Cohort, values_of
from ._validation.drift import Drift
from ._validation.scoring import Tested, mean, net_benefit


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
    notices: tuple[str, ...]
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
    #: The variance that this adds to a difference in AUC.
    _doubt: float = 0.0

    @property
    def _outlook(self) -> Outlook | None:
        return None if self._trial is None else list_of(self.model).outlook

    def _estimate(self, name: str) -> Estimate:
        return getattr(self._outlook, name, UNKNOWN)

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
        return tables.comparison(self._contest.tested, others, self._doubt)

    @cached_property
    def results(self) -> Results | None:
        """Orange's record of the held-out rows: the list's predictions, then the others'."""
        trial, data = self._contest or self._trial, self._cohort.data
        if trial is None:
            return None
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
        outlook, parts = self._outlook, []
        if outlook is not None and self._trial is not None:
            tested, are_folds = self._trial.tested, outlook.source != "other"
            parts += [report.summary(outlook), report.calibration(self.calibration)]
            if 0 < outlook.base_rate < 1:
                highest, threshold = float(tested.probability.max()), self.model.threshold
                parts.append(report.decision_curve(outlook, threshold, highest, self.net_benefit))
            if self.comparison is not None:
                parts.append(report.comparison(self.comparison, are_folds))
            if self.subgroups is not None:
                overall = mean(tested, tested.flagged, tested.positive).value
                parts.append(report.subgroups(self.subgroups, overall, are_folds))
            if self.stability is not None:
                parts.append(report.stability(self.stability, outlook.folds))
        if self._drift is not None:
            parts.append(report.drift(self.drift, self._drift))
        return parts

    def __str__(self) -> str:
        lines = [headline(list_of(self.model)), *self._verdict()]
        for part in self.parts:
            lines += ["", part.title, *part.sentences]
            lines += [plain_table(part.table)] if part.table else []
        lines += [""] * bool(self.notices) + [f"Note: {notice}" for notice in self.notices]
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
