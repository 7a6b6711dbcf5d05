"""`Validation`: what `validate` found. Each part is worked out when it is first asked for."""

from collections.abc import Callable, Iterable, Sequence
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
from .._exports.sentences import new_rows, title, titles
from .._exports.text import plain_table
from .._frames import AnyTable, same_kind
from .._lists.applying import apply_list
from .._lists.columns import class_codes, worded_for
from .._lists.performance import UNKNOWN, Estimate, Performance
from .._lists.rules import RuleList
from .._messages.notices import Notice
from .._messages.printing import printable
from . import measures, report, tables
from .change import VERDICTS, Change, change_part, change_table
from .cohort import Cohort, values_of
from .curves import risk_over_time
from .drift import Drift
from .journal import described_rows, methods
from .measures import Measured, Tested, auc, net_benefit, sensitivity
from .optimism import Refits


class Trial(NamedTuple):
    """One of our lists, or one for each fold, on the rows that it was tested on."""

    models: Sequence[FRLClassifier]
    #: The rows' places in the cohort, fold by fold.
    places: np.ndarray
    tested: Tested
    rule_index: np.ndarray


class Rival(NamedTuple):
    """Another classifier's predictions for the rows of a trial, or a column of scores."""

    subject: base.Learner | base.Model | str
    name: str
    values: np.ndarray
    probabilities: np.ndarray
    tested: Tested


def _as_given(name: str) -> Any:
    return property(lambda self: same_kind(getattr(self, name), self._kind))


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
    #: The list with at most 1, 2, 3 … columns, and its AUC.
    _sizes: Sequence[tuple[RuleList, Estimate]] = ()
    _change: Change | None = None
    #: If the rows came as a frame, an empty one. The tables are then given as frames of its kind.
    _kind: AnyTable = None

    cutoffs = _as_given("_cutoffs_table")
    sizes = _as_given("_sizes_table")
    change = _as_given("_change_table")
    calibration = _as_given("_calibration_table")
    subgroups = _as_given("_subgroups_table")
    stability = _as_given("_stability_table")
    drift = _as_given("_drift_table")
    comparison = _as_given("_comparison_table")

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

    def _measured(self, measure: Callable[[Tested], Measured]) -> Estimate:
        if self._refits is not None:
            return self._refits.corrected(measure)
        return UNKNOWN if self._trial is None else measure(self._trial.tested).estimate()

    @cached_property
    def observed_to_expected(self) -> Estimate:
        """The positives that were seen, over those that the probabilities add up to. 1 is best."""
        return self._measured(measures.observed_to_expected)

    @cached_property
    def calibration_slope(self) -> Estimate:
        """1 is best. Below 1 the probabilities are too extreme, and above 1 too cautious."""
        return self._measured(measures.calibration_slope)

    @cached_property
    def _cutoffs_table(self) -> Table | None:
        """The figures for flagging down to each rule."""
        rule_list = list_of(self.model)
        if self._trial is None or not rule_list.antecedents:
            return None
        each = [self._at_cutoff(self._trial, last) for last in range(len(rule_list.antecedents))]
        return tables.cutoffs(rule_list, each)

    def _at_cutoff(self, trial: Trial, last: int) -> dict[str, Estimate]:
        rule_list, wanted = list_of(self.model), tables.CUTOFF_MEASURES.values()
        if self._refits is None:
            tested = replace(trial.tested, flagged=trial.rule_index <= last)
            return {one.__name__: one(tested).estimate() for one in wanted}
        seen = self._refits.seen
        is_flagged = seen.probability >= rule_list.probabilities[last]
        refits = self._refits.flagging(np.average(is_flagged, weights=seen.weights))
        found = {one.__name__: refits.corrected(one) for one in wanted}
        if last + 1 == rule_list.flagged.sum():  # one figure to publish for the list's own cut-off
            found |= {name: self._estimate(name) for name in measures.DECISIONS}
        return found

    @cached_property
    def _sizes_table(self) -> Table | None:
        """The AUC with 1, 2, 3 … columns, if `validate` was asked for it."""
        return tables.sizes(self._sizes) if self._sizes else None

    @cached_property
    def _change_table(self) -> Table | None:
        """For a model that carried figures: each then and now, and whether it has changed."""
        return None if self._change is None else change_table(self._change)

    def net_benefit(self, thresholds: float | Iterable[float]) -> np.ndarray:
        """(TP - FP·t / (1 - t)) / n on the tested rows, flagging at a probability of t or more."""
        t = np.array([*thresholds] if np.iterable(thresholds) else [thresholds], float)
        if not ((t >= 0) & (t < 1)).all():
            raise ValueError(f"thresholds must be from 0 to below 1; got {t.tolist()}.")
        if self._trial is None:
            return np.full(t.shape, np.nan)
        return net_benefit(self._trial.tested, t)

    @cached_property
    def _calibration_table(self) -> Table | None:
        if self._trial is None:
            return None
        if self._changed is not None:
            return tables.calibration_by_band(self._trial.tested)
        return tables.calibration_by_rule(
            list_of(self.model), self._trial.tested, self._trial.rule_index
        )

    @cached_property
    def _subgroups_table(self) -> Table | None:
        if self._trial is None or not self._subgroups:
            return None
        rows, columns = self._cohort.rows[self._trial.places], {}
        for name in self._subgroups:
            codes, names = values_of(self._cohort.data, name)
            columns[name] = codes[rows], names
        return tables.subgroups(self._trial.tested, columns)

    @cached_property
    def _stability_table(self) -> Table | None:
        if self._trial is None or self._changed is None:
            return None
        lists = list(map(list_of, self._trial.models))
        return tables.stability(list_of(self.model), lists, self._changed)

    @cached_property
    def _drift_table(self) -> Table | None:
        return None if self._drift is None else tables.drift(list_of(self.model), self._drift)

    @cached_property
    def _comparison_table(self) -> Table | None:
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
        """Orange's record of the held-out rows: the list's predictions, then the others'.

        None with follow-up, since Orange would take each unknown outcome for a negative.
        """
        trial = self._contest or self._trial
        if trial is None or list_of(self.model).follow_up:
            return None
        data = self._cohort.with_class_of(self.model).data
        rivals = [one for one in self._rivals if not isinstance(one.subject, str)]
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
            learners=[learner_of(self.model) or self.model, *(one.subject for one in rivals)],
            actual=class_codes(data)[rows],
            predicted=np.array([values, *(one.values for one in rivals)]),
            probabilities=np.array([probabilities, *(one.probabilities for one in rivals)]),
        )
        results.learner_names = [self.model.name, *(rival.name for rival in rivals)]
        if len(folds) == 1:  # Calibration Plot would otherwise advise testing on separate data
            models = [trial.models[0], *(one.subject for one in rivals)]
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
        rule_list = list_of(self.model)
        opening = [] if self._change is None else [VERDICTS[self._change.verdict][0]]
        return [*map(rule_list.wording.with_noun, opening), *new_rows(rule_list)]

    @cached_property
    def parts(self) -> list[ReportPart]:
        """Those that apply, as plain values to show."""
        performance, parts = self._performance, []
        if self._change is not None:
            parts.append(change_part(self._change, bool(list_of(self.model).fit.summaries)))
        if performance is not None and self._trial is not None:
            tested, are_folds = self._trial.tested, performance.source != "other"
            overall = self.observed_to_expected, self.calibration_slope
            parts += [
                report.summary(performance, *overall),
                report.calibration(self._calibration_table),
            ]
            if list_of(self.model).follow_up:
                index = apply_list(list_of(self.model), self.model.domain, self._cohort.data)[0]
                parts.append(risk_over_time(list_of(self.model), self._cohort, index, are_folds))
            if self._cutoffs_table is not None:
                parts.append(report.cutoffs(self._cutoffs_table, are_folds))
            if 0 < performance.base_rate < 1:
                highest, threshold = float(tested.probability.max()), self.model.threshold
                parts.append(
                    report.decision_curve(performance, threshold, highest, self.net_benefit)
                )
            if self._comparison_table is not None:
                parts.append(report.comparison(self._comparison_table, are_folds))
            if self._sizes_table is not None:
                parts.append(report.sizes(self._sizes_table))
            if self._subgroups_table is not None:
                parts.append(
                    report.subgroups(self._subgroups_table, sensitivity(tested).value, are_folds)
                )
            if self._stability_table is not None:
                parts.append(report.stability(self._stability_table, performance.folds))
        if self._drift is not None:
            parts.append(report.drift(self._drift_table, self._drift))
        if performance is not None:
            rule_list, is_fixed = list_of(self.model), self._refits is None
            rivals = [rival.name for rival in self._rivals]
            parts.append(described_rows(self.model, self._cohort, self._subgroups, is_fixed))
            parts.append(methods(rule_list, performance, rivals, has_sizes=bool(self._sizes)))
        return [part.worded(list_of(self.model).wording.with_noun) for part in parts]

    def __str__(self) -> str:
        lines = [*titles(list_of(self.model)), *self._verdict()]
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
        return pages.page(f"Validation: {title(list_of(self.model))}", self._blocks())

    def _blocks(self) -> list[str]:
        rule_list = list_of(self.model)
        return [
            pages.tag("h1", f"Validation: {title(rule_list)}"),
            pages.box(self._verdict()),
            pages.notes(self.notices),
            pages.section("The list", list_html(rule_list)),
            *map(pages.part_html, self.parts),
            *(
                pages.section(f"The rival: {one.name}", list_html(list_of(one.subject)))
                for one in self._rivals
                if isinstance(one.subject, FRLClassifier)
            ),
        ]
