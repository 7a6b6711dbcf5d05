"""The parts of a validation in words, figures and charts."""

from collections.abc import Callable, Iterable

import numpy as np
from Orange.data import Table

from .._exports.charts import Chart, ReportPart, Series
from .._exports.sentences import estimate_text, source_text
from .._lists.performance import Estimate, Performance
from .._messages.phrases import count_text, counted, percent, quoted, span
from .drift import MATTERS, Drift
from .tables import CUTOFF_MEASURES, Line, lines_of

#: For each measure: its name, what it means, and whether it is a percentage.
MEANINGS = {
    "sensitivity": ("Sensitivity (recall)", "positives that it flags", True),
    "specificity": ("Specificity", "negatives that it leaves alone", True),
    "ppv": ("PPV (precision)", "flagged rows that are positive", True),
    "npv": ("NPV", "unflagged rows that are negative", True),
    "auc": ("AUC (c-statistic)", "how often a positive outranks a negative; chance is 0.5", False),
    "brier": ("Brier score", "squared error of its probabilities; 0 is best", False),
    "ratio": ("Observed ÷ expected", "positives seen over positives predicted; 1 is best", False),
    "slope": ("Calibration slope", "1 is best; below 1, its probabilities are too extreme", False),
}
#: A difference in AUC that few would pay another column for.
NEARLY_THE_BEST = 0.01
OF_THE_FOLDS = "Here each row was scored by a list that was learned without it, not by this one."
REFITTED = (
    "The learner was fitted again without the rows that it was tested on. The list's own training "
    "figures are lowered by the drop that those fits showed."
)
HOW = {
    "other": "The list was applied as it is.",
    "folds": REFITTED,
    "split": REFITTED,
    "later": "Each period was scored by a list that was learned from all earlier rows. The "
    "intervals also allow for how much the periods differ.",
}


def summary(performance: Performance, ratio: Estimate, slope: Estimate) -> ReportPart:
    table = [["Measure", "Meaning", "Expect", "95% interval"]]
    for key, (name, meaning, is_share) in MEANINGS.items():
        value, low, high = estimate = (vars(performance) | {"ratio": ratio, "slope": slope})[key]
        if not estimate.is_known:
            table.append([name, meaning, "not known", ""])
        elif is_share:
            table.append([name, meaning, percent(value), span(low, high)])
        else:
            table.append([name, meaning, f"{value:.3f}", _span(low, high)])
    observed = f"The observed risk in these rows is {percent(performance.base_rate)}."
    return ReportPart(
        "Summary",
        [f"From {source_text(performance)}. {HOW[performance.source]}", observed],
        table,
        words=2,
    )


def _span(low: float, high: float) -> str:
    return f"{low:.3f}{' to ' if low < 0 else '–'}{high:.3f}"


def cutoffs(table: Table, are_folds: bool) -> ReportPart:
    rows = [
        [line["Rule"], *(estimate_text(line[name]) or "not known" for name in CUTOFF_MEASURES)]
        for line in lines_of(table)
    ]
    sentences = [
        "Where should the line be drawn? Each row shows what happens if you flag that rule and all "
        "above it. In brackets are 95% intervals."
    ]
    if are_folds:
        sentences.append("Like the Summary, these figures are corrected for optimism.")
    return ReportPart("Cut-offs", sentences, [["Flag down to", *CUTOFF_MEASURES], *rows])


def sizes(table: Table) -> ReportPart:
    lines = lines_of(table)
    x, (y, low, high) = table.get_column("Columns"), np.array([one["AUC"] for one in lines]).T
    enough = x[np.argmax(y >= np.fmax.reduce(y) - NEARLY_THE_BEST)]
    sentences = [
        f"How many columns are enough? With {enough:.0f}, the AUC is within {NEARLY_THE_BEST} of "
        "the best that is shown here.",
        "The columns were chosen anew in each fold. The names are those of the list that is "
        "learned from all rows. The plot ends where that list takes no further column.",
    ]
    rows = [
        [line["Names"], f"{line['Columns']:.0f}", "{:.3f} ({:.3f}–{:.3f})".format(*line["AUC"])]
        for line in lines
    ]
    series = [Series("AUC on new rows, with 95% interval", x, y, "points", low, high)]
    ends = (
        float(np.fmin.reduce([0.5, *low])),
        float(np.fmin(1, np.fmax.reduce([0.6, *high]) + 0.05)),
    )
    chart = Chart(
        "Number of columns", "AUC", (0.5, x.max() + 0.5), ends, series, x_ticks=x.tolist()
    )
    return ReportPart("Columns", sentences, [["Columns", "Number", "AUC"], *rows], chart)


def calibration(table: Table) -> ReportPart:
    lines, label = lines_of(table), table.domain.metas[0].name
    seen = [line for line in lines if line["Observed"].is_known]
    off = [at + 1 for at, line in enumerate(lines) if _is_outside(line)]
    kind = label.lower()
    sentences = [
        f"Does 30% mean 30%? For {len(seen) - len(off)} of {counted(len(seen), kind)} the "
        "probability lies within the 95% interval of the rate that was observed."
    ]
    if off:
        gap = max(abs(line["Observed"].value - line["Probability"]) for line in seen)
        sentences.append(f"The widest gap is {100 * gap:.1f} percentage points.")
    if label == "Band":
        sentences.append(OF_THE_FOLDS)
    rows = [
        [
            line[label],
            _rows(line),
            percent(line["Probability"]),
            estimate_text(line["Observed"]) or "no rows",
        ]
        for line in lines
    ]
    x = np.array([line["Probability"] for line in seen])
    y, low, high = np.array([line["Observed"] for line in seen]).T
    top = min(1.0, 1.05 * max(x.max(), high.max()))
    series = [
        Series("Perfect", np.array([0, top]), np.array([0, top]), "dotted"),
        Series("Observed, with 95% interval", x, y, "points", low, high),
    ]
    chart = Chart("Probability", "Share of positives", (0, top), (0, top), series)
    header = [label, "Rows", "Probability", "Observed"]
    return ReportPart("Calibration", sentences, [header, *rows], chart)


def _is_outside(line: Line) -> bool:
    return line["Probability"] < line["Observed"].low or line["Probability"] > line["Observed"].high


def decision_curve(
    performance: Performance,
    threshold: float,
    highest: float,
    benefit: Callable[[np.ndarray], np.ndarray],
) -> ReportPart:
    """`highest` is the highest probability that a row was given."""
    base = performance.base_rate
    top = min(0.99, 1.1 * max(highest, base, threshold))

    def of_all(t: np.ndarray) -> np.ndarray:
        return base - (1 - base) * t / (1 - t)

    t = np.linspace(0, top, 199)[1:]
    own = benefit(t)
    # A hundredth of the positives is the least that is worth a word.
    better = own - np.maximum(of_all(t), 0) > base / 100
    runs = np.split(t, np.flatnonzero(np.diff(better)) + 1)[not better[0] :: 2]
    if runs and performance.auc.low > 0.5:
        longest = max(runs, key=len)
        verdict = (
            f"At thresholds from {percent(longest[0])} to {percent(longest[-1])}, acting on the "
            "list gains more than flagging everyone or no one."
        )
    else:
        verdict = "These rows show no threshold at which it beats flagging everyone or no one."
    sentences = [
        verdict,
        "A threshold of 20% says that one case found is worth four false alarms. Net benefit is "
        "the cases found per row, less the false alarms at that price.",
    ]
    if performance.source != "other":
        sentences.append(OF_THE_FOLDS)
    round_ones = [one for one in (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7) if one <= top][-5:]
    shown = np.unique([*round_ones, min(threshold, 0.99)])
    rows = [
        [percent(at) + (" (its own)" if at == threshold else ""), f"{ours:.3f}", f"{everyone:.3f}"]
        for at, ours, everyone in zip(shown, benefit(shown), of_all(shown), strict=True)
    ]
    series = [
        Series("The list", t, own),
        Series("Flag everyone", t, of_all(t), "dashed"),
        Series("Flag no one", t, np.zeros(len(t)), "dotted"),
    ]
    chart = Chart("Threshold", "Net benefit", (0, top), (-0.2 * base, 1.05 * base), series)
    return ReportPart(
        "Decision curve", sentences, [["Threshold", "The list", "Everyone"], *rows], chart
    )


def comparison(table: Table, are_folds: bool) -> ReportPart:
    def reading(difference: Estimate) -> str:
        if difference.low > 0:
            return "ranks better than the list"
        return "ranks worse than the list" if difference.high < 0 else "no clear difference"

    rows = [
        [
            line["Model"],
            reading(line["Difference"]),
            f"{line['AUC']:.3f}",
            f"{line['AUC of the list']:.3f}",
            "{:+.3f} ({:+.3f} to {:+.3f})".format(*line["Difference"]),
        ]
        if line["Difference"].is_known
        else [line["Model"], "not known without both classes", "", "", ""]
        for line in lines_of(table)
    ]
    sentences = [
        "Each rival was tested on the same rows as the list. The difference is the rival's AUC "
        "less the list's, so above 0 the rival is ahead."
    ]
    if len(rows) > 1:
        sentences.append(f"The intervals are widened so that all {len(rows)} hold together in 95%.")
    if are_folds:
        sentences.append(
            f"{OF_THE_FOLDS} The list's own AUC, which is the one to publish, is in the Summary."
        )
    own = "The folds' lists" if are_folds else "The list's"
    header = ["Model", "Reading", "AUC", own, "Difference (95% interval)"]
    return ReportPart("Comparison", sentences, [header, *rows], words=2)


def subgroups(table: Table, sensitivity: float, are_folds: bool) -> ReportPart:
    """`sensitivity` is that of the same predictions on all rows."""
    lines, names = lines_of(table), ["Base rate", "Flagged", "Sensitivity", "Specificity", "PPV"]

    def label(line: Line) -> str:
        return f"{line['Column']}: {line['Value']}"

    def cells(line: Line) -> Iterable[str]:
        return (estimate_text(line[name]) or "too few" for name in names)

    sentences = ["Too few positives to tell whether it fails any of them."]
    if any(line["Sensitivity"].is_known for line in lines):
        failed = [label(line) for line in lines if line["Finds fewer"]]
        sentences = [
            f"{'The lists of the folds find' if are_folds else 'It finds'} "
            f"{percent(sensitivity)} of all positives, "
            + (
                f"but clearly fewer in {quoted(failed)}."
                if failed
                else "and in no subgroup clearly fewer."
            )
        ]
    sentences.append(
        "That verdict allows for how many subgroups there are. In brackets are 95% intervals, "
        "which do not; a wide one rules out little."
    )
    if are_folds:
        sentences.append(OF_THE_FOLDS)
    rows = [[label(line), _rows(line), *cells(line)] for line in lines]
    return ReportPart("Subgroups", sentences, [["Subgroup", "Rows", *names], *rows])


def stability(table: Table, folds: int) -> ReportPart:
    changed = table.attributes["Decisions changed"]
    sentence = (
        "Would other rows give another list? Learned from only a part of these, a list decides "
        f"otherwise for {percent(changed)} of the rows. With wholly other rows, expect more."
    )
    rows = [
        [
            line["Column"],
            "yes" if line["In the list"] else "no",
            f"{round(line['Share of folds'] * folds)} of {folds}",
        ]
        for line in lines_of(table)
    ]
    header = ["Column", "In this list", "Folds that use it"]
    return ReportPart("Stability", [sentence], [header, *rows] if rows else (), words=2)


def drift_text(found: Drift) -> str:
    index = f"The stability index is {found.stability_index:.3f}"
    if found.has_changed:
        at = int(found.terms.argmax())
        rule = "the else" if at == len(found.terms) - 1 else f"rule {at + 1}"
        return (
            f"The population has changed: {rule} captured {percent(found.then[at])} of the "
            f"training rows, and captures {percent(found.now[at])} of these. {index}. Check that "
            "the columns mean the same, or learn the list again."
        )
    if found.stability_index > MATTERS:
        return (
            f"These rows do not show that the population has changed. {index}, and with so few "
            f"rows chance alone may give {found.by_chance:.3f}."
        )
    return (
        f"Each rule captures about the share that it did. {index}; a change matters from {MATTERS}."
    )


def drift(table: Table, found: Drift) -> ReportPart:
    rows = [
        [line["Rule"], percent(line["Share then"]), percent(line["Share now"])]
        for line in lines_of(table)
    ]
    return ReportPart(
        "Drift", [drift_text(found)], [["Rule", "Of training rows", "Of these"], *rows]
    )


def _rows(line: Line) -> str:
    return count_text(round(float(line["Rows"]), 6))
