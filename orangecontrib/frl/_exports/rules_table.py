"""A list as an Orange table."""

import numpy as np
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, StringVariable, Table

from .._lists.conditions import describe
from .._lists.figures import Figures, rule_intervals, trained
from .._lists.rules import RuleList


def rules_table(rule_list: RuleList, observed: Figures | None) -> Table:
    figures, rules = trained(rule_list), rule_list.rules
    low, high = rule_intervals(rule_list)
    columns = {
        "Rule": np.arange(1, len(rules) + 1),
        "Probability": np.array([rule.probability for rule in rules]),
        "Proportion": np.array([rule.proportion for rule in rules]),
        "Interval low": low,
        "Interval high": high,
        "Positives": figures.positives,
        "Negatives": figures.negatives,
        "Share of rows": figures.share,
        "Rows reached": figures.rows_reached,
        "Positives reached": figures.positives_reached,
    }
    if figures.events is not None and figures.unknown is not None:
        columns |= {"Events seen": figures.events, "Unknown": figures.unknown}
    if observed is not None:
        columns |= {
            "Observed rows": observed.rows,
            "Observed positives": observed.positives,
            "Observed negatives": observed.negatives,
            "Observed proportion": observed.proportion,
            "Observed rows reached": observed.rows_reached,
            "Observed positives reached": observed.positives_reached,
        }
    variables = list(map(ContinuousVariable, columns))
    if observed is not None:
        variables.append(DiscreteVariable("Still falls", ("no", "yes")))
        columns["Still falls"] = np.where(np.isnan(observed.proportion), np.nan, ~observed.rises)
    # With its keyword first, no cell can start a formula in a spreadsheet.
    texts = [
        [f"{rule_list.keyword(index)} {describe(rule.conditions)}" if rule.conditions else "ELSE"]
        for index, rule in enumerate(rules)
    ]
    names = ["Conditions", "Action"] if rule_list.wording.actions else ["Conditions"]
    for row, action in zip(texts, rule_list.wording.actions, strict=False):
        row.append(action)
    table = Table.from_numpy(
        Domain(variables, None, list(map(StringVariable, names))),
        np.column_stack(list(columns.values())),
        metas=np.array(texts, object),
    )
    table.name = "rules"
    return table
