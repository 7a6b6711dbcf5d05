"""What a journal asks for beside the figures: a description of the rows, and the methods."""

from collections.abc import Iterator, Sequence
from importlib.metadata import version
from itertools import islice

import numpy as np

from .._classifier import FRLClassifier, list_of
from .._exports.charts import ReportPart
from .._exports.sentences import estimator_name, overlap, source_text
from .._lists.columns import ColumnReader
from .._lists.conditions import Column, Kind, cut_text, kind_of
from .._lists.figures import trained
from .._lists.performance import Performance
from .._lists.rules import RuleList
from .._lists.summaries import Summary, marks_of, quartiles, shares_at
from .._messages.phrases import count_text, counted, listed, percent
from .cohort import Cohort

PAPERS = {
    "frl": "the method of Chen and Rudin (2018)",
    "bayesian": "the Bayesian method of Wang and Rudin (2015)",
}
#: Rows, further columns, and values of a category. More would slow the report, or swamp it.
MOST_FULLY_DESCRIBED, MOST_COLUMNS, MOST_VALUES = 50_000, 20, 8
YEARS = {"Kaplan and Meier": 1958, "Aalen and Johansen": 1978}
REFERENCES = {
    "Aalen and Johansen (1978)": "Scandinavian Journal of Statistics 5, 141",
    "Andersen and Pohar Perme (2010)": "Statistical Methods in Medical Research 19, 71",
    "Benjamini and Gavrilov (2009)": "Annals of Applied Statistics 3, 179",
    "Chen and Rudin (2018)": "An Optimization Approach to Learning Falling Rule Lists, AISTATS",
    "Cox (1958)": "Biometrika 45, 562",
    "DeLong, DeLong and Clarke-Pearson (1988)": "Biometrics 44, 837",
    "Kaplan and Meier (1958)": "Journal of the American Statistical Association 53, 457",
    "Vickers and Elkin (2006)": "Medical Decision Making 26, 565",
    "Wang and Rudin (2015)": "Falling Rule Lists, AISTATS",
    "Wilson (1927)": "Journal of the American Statistical Association 22, 209",
}


def described_rows(
    model: FRLClassifier, cohort: Cohort, others: Sequence[str], is_fixed: bool
) -> ReportPart:
    """The list's columns and the `others`, by outcome; and for a fixed list, as in its training.

    A table of a cohort's size has its follow-up and its first further columns described too.
    """
    rule_list, data = list_of(model), cohort.data
    if len(data) <= MOST_FULLY_DESCRIBED:
        times = [rule_list.follow_up.column] if rule_list.follow_up else []
        brief = (
            var for var in data.domain.attributes if len(getattr(var, "values", ())) <= MOST_VALUES
        )
        others = [*others, *times, *(var.name for var in islice(brief, MOST_COLUMNS))]
    kinds = {one.variable: one.kind for one in rule_list.conditions}
    readers = dict.fromkeys(kinds, rule_list.reader(data, model.domain))
    for name in (name for name in others if name not in kinds and data.domain[name].is_primitive()):
        readers[name], kinds[name] = ColumnReader(data), kind_of(data.domain[name])
    sides = {"All": np.ones(len(cohort), bool), **cohort.by_outcome()}
    weights = [
        np.bincount(cohort.rows, cohort.weights * side, len(data)) for side in sides.values()
    ]
    trained = {one.name: one for one in rule_list.fit.summaries} if is_fixed else {}
    table = [["", *sides, "Training"], ["Rows", *(_whole(one.sum()) for one in weights)]]
    table[-1].append(_whole(sum(rule.positives + rule.negatives for rule in rule_list.rules)))
    for name, reader in readers.items():
        table += _described(
            rule_list.wording.label(name),
            kinds[name],
            reader.column(name),
            weights,
            trained.get(name),
        )
    sentence = (
        "The rows of this check, by their outcome. A number is given as its median, with its "
        "quartiles in brackets. A percentage is of the rows in that column."
    )
    return ReportPart("Rows", [sentence], table if trained else [row[:-1] for row in table])


def _whole(count: float) -> str:
    return count_text(round(float(count), 6))


def _described(
    name: str, kind: Kind, column: Column, weights: Sequence[np.ndarray], trained: Summary | None
) -> Iterator[list[str]]:
    marks = marks_of(column, weights[0])
    if trained and column.values:
        marks = trained.marks
    shares = [shares_at(marks, column, one) if one.any() else None for one in weights]
    shares.append(trained.shares if trained else None)

    def line(label: str, at: int) -> list[str]:
        return [f"{name}: {label}", *(percent(one[at]) if one else "" for one in shares)]

    def median(found: Sequence) -> str:
        texts = [f"{one:,.6g}" if kind == "number" else cut_text(one, kind) for one in found]
        return "{1} ({0} to {2})".format(*texts) if texts else ""

    if column.values:
        yield from (line(str(value), at) for at, value in enumerate(marks))
        if any(one and one[-2] for one in shares):
            yield line("any other", -2)
    else:
        each = (quartiles(column.cells, one) for one in weights)
        yield [name, *map(median, each), median(trained.marks if trained else ())]
    yield line("missing", -1)


def methods(
    rule_list: RuleList, performance: Performance, rivals: Sequence[str], has_sizes: bool
) -> ReportPart:
    """Each sentence says what was done in this very validation."""
    paragraphs = [
        " ".join(_development(rule_list)),
        " ".join(_evaluation(performance, rivals, has_sizes)),
    ]
    cited = (f"{who}, {where}." for who, where in REFERENCES.items() if who in " ".join(paragraphs))
    return ReportPart("Methods", [*paragraphs, f"References: {' '.join(cited)}"])


def _development(rule_list: RuleList) -> Iterator[str]:
    fit, figures, limits = rule_list.fit, trained(rule_list), rule_list.fit.limits
    rows = (
        f"{counted(round(float(figures.rows.sum()), 6), 'row')}, of which "
        f"{percent(figures.positives.sum() / figures.rows.sum())} had the outcome"
    )
    yield f"The outcome was {rule_list.subject}."
    if rule_list.follow_up:
        who = estimator_name(rule_list)
        yield (
            f"Risks were estimated by the method of {who} ({YEARS[who]}), and all measures from "
            "the pseudo-observations of Andersen and Pohar Perme (2010). Censoring was assumed to "
            "say nothing of the outcome among rows of a like risk."
        )
    if fit.method == "edited":
        yield (
            f"The {rule_list.form.name} was given by its user. Its probabilities were estimated on "
            f"{rows}."
        )
    else:
        how = PAPERS.get(fit.method, "a local search that aims at new rows")
        yield f"A {rule_list.form.name} with falling risks was learned by {how}, from {rows}."
    if fit.method in ("risk", "checklist"):
        yield (
            "Columns were admitted by score tests, with the limit on false discoveries of "
            "Benjamini and Gavrilov (2009)."
        )
        if limits.max_columns is not None:
            yield (
                f"At most {counted(limits.max_columns, 'column')} could be used, chosen by forward "
                "selection."
            )
        for what, pairs in (("cut points", limits.cuts), ("direction", limits.directions)):
            if pairs:
                yield (
                    f"The {what} of {listed([name for name, _ in pairs])} had been set beforehand."
                )
    if fit.shrinkage:
        yield "Each rule's probability was shrunk towards the overall rate."
    yield "Missing values were not imputed: a condition on a missing value does not hold."
    yield f"Rows are flagged above a probability of {percent(rule_list.threshold)}."


def _evaluation(performance: Performance, rivals: Sequence[str], has_sizes: bool) -> Iterator[str]:
    rows = source_text(performance)
    if performance.source == "other":
        yield f"The list was applied, without any change, to {rows}."
        yield from filter(None, [overlap(performance.learned, performance.rows)])
    elif performance.source == "later":
        yield (
            f"The whole learning was repeated on the rows before each period, and tested on {rows}."
        )
    else:
        yield (
            "The whole learning, with the choice of columns and cut points, was repeated and "
            f"tested {'on' if performance.source == 'split' else 'by'} {rows}. The figures are the "
            "apparent ones less the optimism that this showed."
        )
    if performance.has_groups:
        yield "Rows of one group were kept together, and the variances go by groups."
    yield (
        "Discrimination was measured by the AUC, with the variance of DeLong, DeLong and "
        "Clarke-Pearson (1988) and an allowance for small samples. Calibration was measured by "
        "observed ÷ expected and by the slope of Cox (1958), and usefulness by the net benefit of "
        "Vickers and Elkin (2006). The 95% intervals follow Wilson (1927), and that of the slope "
        "is normal."
    )
    if rivals:
        yield (
            f"The list was compared with {listed(rivals)} by the paired difference in AUC on the "
            "same rows"
            f"{', with the correction of Bonferroni' if len(rivals) > 1 else ''}."
        )
    if has_sizes:
        yield "The same was done for each smaller number of columns."
    yield f"The software was Orange3-FRL {version('Orange3-FRL')}."
