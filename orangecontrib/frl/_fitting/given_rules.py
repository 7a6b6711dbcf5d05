"""Lists whose rules people give: read them against a table, and count them on it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from Orange.data import ContinuousVariable, DiscreteVariable, Domain, Table, TimeVariable, Variable

from .._formats.parsing import RuleParser, check_size
from .._formats.sentences import irregularities
from .._lists.columns import ColumnReader, with_columns
from .._lists.conditions import Condition, Conditions, Sign
from .._lists.rules import Rule, RuleList
from .._preparation.training import TrainingSet
from .counting import count_list
from .risk_objective import with_objective

Given = str | Iterable[str | Rule]


def read_rules(rules: Given, domain: Domain) -> list[Conditions]:
    """The conditions of each rule before the else, which may be left out."""
    items = [rules] if isinstance(rules, str | Rule) else rules
    if isinstance(items, bytes) or not isinstance(items, Iterable):
        raise ValueError(f"Rules must be text, or a model's rules; got {type(rules).__name__}.")
    parser, found, characters = RuleParser(domain), list[Conditions](), 0
    for count, item in enumerate(items):
        check_size(rules=count)
        if isinstance(item, Rule):
            found.append(item.conditions)
        elif isinstance(item, str):
            characters += len(item)
            check_size(characters=characters)
            found += parser.rules(item)
        else:
            raise ValueError(f"A rule must be text, or one of a model's rules; got {item!r}.")
    if () in found[:-1]:
        raise ValueError("The else must come last: no row would reach the rules after it.")
    check_size(rules=sum(map(bool, found)))
    return list(filter(None, found))


def fitted_to(data: Table, conditions: Iterable[Condition], trained: Domain | None = None) -> Table:
    """The table, with the columns that the conditions need as features of the right type."""
    by_column: dict[str, list[Condition]] = {}
    for condition in conditions:
        by_column.setdefault(condition.variable, []).append(condition)
    known = {} if trained is None else {var.name: var for var in trained.attributes}
    wanted = [_column_for(own) for own in by_column.values()]
    alike = {
        var.name
        for var in wanted
        if var.name in known and known[var.name].is_discrete == var.is_discrete
    }
    return with_columns(data, [known[var.name] if var.name in alike else var for var in wanted])


def _column_for(conditions: Sequence[Condition]) -> Variable:
    name, kind = conditions[0].variable, conditions[0].kind
    if kind == "category":
        return DiscreteVariable(
            name, sorted({value for one in conditions for value in one.named_values})
        )
    if kind == "number":
        return ContinuousVariable(name)
    return TimeVariable(name, have_date=kind != "time", have_time=True)


def edited_list(
    training: TrainingSet,
    antecedents: Sequence[Conditions],
    weight: float | str,
    shrinkage: float = 0,
    signs: Sequence[Sign] = (),
    notices: Sequence[str] = (),
) -> RuleList:
    ratio = training.cost_ratio(weight)
    found = count_list(training, antecedents, ratio, "edited", shrinkage, signs=signs)
    unmatched = ColumnReader(training.data).absent_values(found.conditions)
    notices = (*notices, *training.notices(), *unmatched, *irregularities(found))
    return with_objective(replace(found, notices=notices))
