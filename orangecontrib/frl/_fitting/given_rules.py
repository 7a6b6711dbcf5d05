"""Lists whose rules people give: read them against a table, and count them on it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from Orange.data import ContinuousVariable, DiscreteVariable, Domain, Table, TimeVariable, Variable

from .._formats.parsing import RuleParser, check_size
from .._formats.sentences import irregularities
from .._lists.columns import ColumnReader, keeps_its_name, with_columns
from .._lists.conditions import Condition, Conditions, Sign, on_columns, signs_in
from .._lists.retyping import values_of
from .._lists.rules import Rule, RuleList
from .._lists.spelling import aligned
from .._preparation.training import TrainingSet
from .counting import count_list
from .risk_objective import with_objective

Given = str | Iterable[str | Rule]


class Reading(NamedTuple):
    #: The conditions of each rule before the else, which may be left out.
    rules: list[Conditions]
    signs: tuple[Sign, ...]
    notices: tuple[str, ...]
    #: How to compute the columns that a preprocessor had made for a model's rules.
    derived: Domain
    #: Whether there was any rule, if only the else.
    has_levels: bool


def read_given(rules: Given, domain: Domain, signs: Sequence[Sign] = ()) -> Reading:
    """A list or a checklist. Levels such as `points >= 4` may be on `signs` that are known."""
    items = [rules] if isinstance(rules, str | Rule) else rules
    if isinstance(items, bytes) or not isinstance(items, Iterable):
        raise ValueError(f"Rules must be text, or a model's rules; got {type(rules).__name__}.")
    parser, found, characters = RuleParser(domain, signs), list[Conditions](), 0
    derived: dict[str, Variable] = {}
    for count, item in enumerate(items):
        check_size(rules=count - len(parser.signs))
        if isinstance(item, Rule):
            found.append(item.conditions)
            derived |= {var.name: var for var in item.derived}
        elif isinstance(item, str):
            characters += len(item)
            check_size(characters=characters)
            found += parser.rules(item)
        else:
            raise ValueError(f"A rule must be text, or one of a model's rules; got {item!r}.")
    if () in found[:-1]:
        raise ValueError("The else must come last: no row would reach the rules after it.")
    antecedents = list(filter(None, found))
    check_size(rules=len(antecedents))
    signs = tuple(parser.signs) or signs_in(one for rule in antecedents for one in rule)
    if any(rule[0].signs != signs for rule in antecedents):
        raise ValueError(
            "A checklist has its signs first, then only rules on their sum, such as points >= 4."
        )
    columns = Domain(list(derived.values()))
    return Reading(antecedents, signs, tuple(parser.notices), columns, bool(found))


def read_rules(rules: Given, domain: Domain) -> list[Conditions]:
    """Plain rules, on the columns just as the domain has them."""
    given = read_given(rules, domain)
    if given.signs:
        raise ValueError("These are a checklist's signs, where rules on columns are needed.")
    check_not_raw(given.derived.attributes, domain)
    return given.rules


def check_not_raw(derived: Iterable[Variable], domain: Domain) -> None:
    for variable in filter(keeps_its_name, derived):
        if variable.name in domain and not keeps_its_name(domain[variable.name]):
            raise ValueError(
                f"A rule is on '{variable.name}' as a preprocessor changed it, but here it "
                "is raw. Use the same preprocessor, or give the rule as text."
            )


def fitted_to(data: Table, conditions: Iterable[Condition], trained: Domain | None = None) -> Table:
    """The table, with the columns that the conditions need as features of the right type."""
    by_column: dict[str, list[Condition]] = {}
    for condition in on_columns(conditions):
        by_column.setdefault(condition.variable, []).append(condition)
    known = {} if trained is None else {var.name: var for var in trained.attributes}
    wanted = [_column_for(own, data.domain) for own in by_column.values()]
    alike = {
        var.name
        for var in wanted
        if var.name in known and known[var.name].is_discrete == var.is_discrete
    }
    return with_columns(data, [known[var.name] if var.name in alike else var for var in wanted])


def _column_for(conditions: Sequence[Condition], domain: Domain) -> Variable:
    name, kind = conditions[0].variable, conditions[0].kind
    if kind == "category":
        named = {value for one in conditions for value in one.named_values}
        own = values_of(domain[name]) if name in domain else ()
        # One of the data's values may be another spelling of a named one only if that is lacking.
        lacking = tuple(sorted(named - set(own)))
        return DiscreteVariable(name, sorted({*named, *aligned(own, lacking)}))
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
