"""The parts of a validation, as Orange tables."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from Orange.data import ContinuousVariable, Domain, StringVariable, Table
from scipy import stats

from .._lists.conditions import columns_in, describe
from .._lists.performance import UNKNOWN, Estimate
from .._lists.rules import RuleList
from .._lists.wording import labelled
from .._messages.phrases import span
from .drift import Drift
from .measures import (
    Measured,
    Tested,
    auc,
    auc_difference,
    flagged_share,
    npv,
    observed_rate,
    ppv,
    sensitivity,
    specificity,
)

Line = dict[str, Any]

ROWS_IN_A_BAND, MOST_BANDS = 50, 10
#: A subgroup with fewer rows is not scored, and neither is a share of fewer.
FEWEST_ROWS, FEWEST_OF_A_KIND = 20, 5
MOST_SUBGROUPS = 100
#: Where nothing differs, this share of all reports may say that something does.
FALSE_VERDICTS = 0.05
CUTOFF_MEASURES = {
    "Flagged": flagged_share,
    "Sensitivity": sensitivity,
    "Specificity": specificity,
    "PPV": ppv,
    "NPV": npv,
}


def calibration_by_rule(rule_list: RuleList, tested: Tested, rule_index: np.ndarray) -> Table:
    lines = [
        {"Rule": name, "Probability": rule.probability, **_observed(tested[rule_index == at])}
        for at, (name, rule) in enumerate(zip(_names(rule_list), rule_list.rules, strict=True))
    ]
    return table_of_lines("calibration", lines)


def calibration_by_band(tested: Tested) -> Table:
    """In bands of about as many rows each, the riskiest first."""
    count = int(np.clip(len(tested) // ROWS_IN_A_BAND, 2, MOST_BANDS))
    cuts = np.quantile(tested.probability, np.arange(1, count) / count, method="higher")
    band, lines = cuts.searchsorted(tested.probability, "right"), []
    for rows in (tested[band == at] for at in np.unique(band)[::-1]):
        ends = span(rows.probability.min(), rows.probability.max())
        probability = np.average(rows.probability, weights=rows.weights)
        lines.append({"Band": f"{ends}%", "Probability": probability, **_observed(rows)})
    return table_of_lines("calibration", lines)


def _observed(rows: Tested) -> Line:
    return {
        "Rows": rows.weights.sum(),
        "Positives": rows.weights @ rows.outcomes.shares(rows.weights),
        "Observed": observed_rate(rows).estimate(),
    }


def subgroups(tested: Tested, columns: Mapping[str, tuple[np.ndarray, list[str]]]) -> Table:
    """`columns` gives each tested row's subgroup, and the subgroups' names."""
    lines, p_values = [], []
    for column, (codes, names) in columns.items():
        sizes = np.bincount(codes)
        shown = np.sort(np.argsort(-sizes, kind="stable")[:MOST_SUBGROUPS])
        parts = [(names[at], codes == at) for at in shown if sizes[at]]
        if others := np.count_nonzero(sizes) - len(parts):
            parts.append((f"({others:,} rarer values)", ~np.isin(codes, shown)))
        for name, own in parts:
            lines.append({"Column": column, "Value": name, **_scored(tested[own])})
            is_scored = lines[-1]["Sensitivity"].is_known
            p_values.append(_finds_fewer(tested[own], tested[~own]) if is_scored else np.nan)
    # By Bonferroni: of many subgroups that are alike, one is bound to look worse.
    compared = max(int(np.count_nonzero(~np.isnan(p_values))), 1)
    for line, p_value in zip(lines, p_values, strict=True):
        line["Finds fewer"] = p_value * compared < FALSE_VERDICTS
    return table_of_lines("subgroups", lines)


def _finds_fewer(own: Tested, others: Tested) -> float:
    """How often chance would give so low a sensitivity: Fisher's mid-p, on the effective counts."""
    ours, theirs = sensitivity(own), sensitivity(others)
    if not theirs.size:
        return np.nan
    sizes = [max(round(one.size), 1) for one in (ours, theirs)]
    found = [
        round(np.clip(one.value, 0, 1) * size)
        for one, size in zip((ours, theirs), sizes, strict=True)
    ]
    chance = stats.hypergeom(sum(sizes), sum(found), sizes[0])
    return float(chance.cdf(found[0]) - chance.pmf(found[0]) / 2)


def _scored(rows: Tested) -> Line:
    sides = {"positives": rows.positive, "negatives": 1 - rows.positive, "flagged": rows.flagged}
    few = [name for name, side in sides.items() if side.sum() < FEWEST_OF_A_KIND - 1e-9]
    few = ["rows"] if len(rows) < FEWEST_ROWS else few

    def figure(measured: Measured, needs: str = "rows") -> Estimate:
        return UNKNOWN if {"rows", needs} & set(few) else measured.estimate()

    return {
        "Rows": rows.weights.sum(),
        "Base rate": figure(observed_rate(rows)),
        "Flagged": figure(flagged_share(rows)),
        "Sensitivity": figure(sensitivity(rows), "positives"),
        "Specificity": figure(specificity(rows), "negatives"),
        "PPV": figure(ppv(rows), "flagged"),
        "Note": f"too few {' or '.join(few)}" if few else "",
    }


def comparison(ours: Tested, others: Sequence[tuple[str, Tested]], extra_variance: float) -> Table:
    """The difference is the other model's AUC less the list's, on the rows that both score."""
    lines = []
    for name, rival in others:
        is_scored = ~np.isnan(rival.probability)
        own, theirs = ours[is_scored], rival[is_scored]
        difference = auc_difference(own, theirs, len(others), extra_variance)
        aucs = {"AUC": auc(theirs).value, "AUC of the list": auc(own).value}
        lines.append({"Model": name, **aucs, "Difference": difference})
    return table_of_lines("comparison", lines)


def cutoffs(rule_list: RuleList, each: Sequence[Mapping[str, Estimate]]) -> Table:
    """`each` has the `CUTOFF_MEASURES` for flagging down to each rule before the else."""
    lines = [
        {"Rule": name, **{title: found[one.__name__] for title, one in CUTOFF_MEASURES.items()}}
        for name, found in zip(_names(rule_list), each, strict=False)
    ]
    return table_of_lines("cut-offs", lines)


def sizes(each: Sequence[tuple[RuleList, Estimate]]) -> Table:
    names = [columns_in(rule_list.conditions) for rule_list, _ in each]
    lines = [
        {"Columns": len(own), "Names": ", ".join(own), "AUC": found}
        for own, (_, found) in zip(names, each, strict=True)
    ]
    return table_of_lines("sizes", lines)


def stability(final: RuleList, lists: Sequence[RuleList], changed: float) -> Table:
    """`changed` is the share of rows that a fold's list decides otherwise than the final one."""
    own, *theirs = (
        dict.fromkeys(one.variable for one in each.conditions) for each in (final, *lists)
    )
    uses = Counter(name for columns in theirs for name in columns)
    lines = [
        {"Column": name, "In the list": name in own, "Share of folds": uses[name] / len(lists)}
        for name in sorted({*own, *uses}, key=lambda name: (name not in own, -uses[name], name))
    ]
    table = table_of_lines(
        "stability", lines, {"Column": "", "In the list": 0, "Share of folds": 0}
    )
    table.attributes["Decisions changed"] = changed
    return table


def drift(rule_list: RuleList, found: Drift) -> Table:
    """The column of the stability index adds up to the index."""
    lines = [
        {"Rule": name, "Share then": then, "Share now": now, "Stability index": term}
        for name, then, now, term in zip(_names(rule_list), *found[:3], strict=True)
    ]
    table = table_of_lines("drift", lines)
    table.attributes["Stability index"] = found.stability_index
    return table


def lines_of(table: Table) -> list[Line]:
    """What the table was made from."""
    columns = {
        var.name: table.get_column(var) for var in table.domain.metas + table.domain.variables
    }
    for name in [name for name in columns if f"{name} low" in columns]:
        ends = columns[name], columns.pop(f"{name} low"), columns.pop(f"{name} high")
        columns[name] = list(map(Estimate, *ends))
    return [{name: cells[at] for name, cells in columns.items()} for at in range(len(table))]


def _names(rule_list: RuleList) -> list[str]:
    return [
        f"{rule_list.keyword(at)} {describe(rule.conditions, short=True)}".strip()
        for at, rule in enumerate(labelled(rule_list).rules)
    ]


def table_of_lines(name: str, lines: Sequence[Line], like: Line | None = None) -> Table:
    """Texts become metas, and an estimate three columns. Without lines, `like` shows the kinds."""
    texts: dict[str, list[str]] = {}
    numbers: dict[str, list[float]] = {}
    for key, cell in (like or lines[0]).items():
        cells = [line[key] for line in lines]
        if isinstance(cell, str):
            texts[key] = cells
        elif isinstance(cell, Estimate):
            names = key, f"{key} low", f"{key} high"
            numbers.update(zip(names, map(list, zip(*cells, strict=True)), strict=True))
        else:
            numbers[key] = cells
    table = Table.from_numpy(
        Domain([*map(ContinuousVariable, numbers)], None, [*map(StringVariable, texts)]),
        np.array([*numbers.values()], float).T.copy(),
        metas=np.array([*texts.values()], object).T.copy(),
    )
    table.name, table.attributes = name, {}
    return table
