"""A list as Python. Names and values appear only inside quoted literals."""

from Orange.data import Domain

from .._lists.conditions import Condition, bounds, cut_text, number_text
from .._lists.rules import RuleList
from .._lists.spelling import MISSING_TEXTS, TRUTHS, stored_as

CELL = f"""\
    def cell(name):
        "The cell, or None for a gap."
        value = row[name]
        if isinstance(value, str):
            return None if value.strip() in {MISSING_TEXTS!r} else value
        try:
            return None if value is None or value != value else value
        except TypeError:  # pandas.NA
            return None
        except ValueError:
            raise ValueError(f"The column {{name!r}} holds {{value!r}}, not one value.") from None
"""
CATEGORY = f"""\
    def category(name, *known):
        "The name of the cell's value, even if a reader made a number or a boolean of it."
        value = cell(name)
        if isinstance(value, (list, tuple, set, dict, bytes)):
            raise ValueError(f"The column {{name!r}} holds {{value!r}}, which is no category.")
        if value is None or str(value) in known:
            return value if value is None else str(value)
        truths = {{}} if isinstance(value, str) else {TRUTHS!r}

        def meaning(text):
            try:
                return float(text)
            except ValueError:
                return truths.get(text.lower(), text)

        text = str(value).strip()
        return next((one for one in known if meaning(one) == meaning(text)), text)
"""
NUMBER = """\
    def number(name):
        "Through its text, so that a single-precision 0.7 is 0.7. A gap is NaN."
        value = cell(name)
        try:
            return float({"None": "nan", "True": 1, "False": 0}.get(str(value), str(value)))
        except ValueError:
            raise ValueError(f"The column {name!r} holds {value!r}, which is no number.") from None
"""
SECONDS = r"""    def seconds(name):
        "A date or time as seconds since 1970. Without a time zone it is in UTC. A gap is NaN."
        import datetime as dt
        import re

        value = cell(name)
        if value is None or isinstance(value, dt.timedelta):
            return float("nan") if value is None else value.total_seconds()
        text = re.sub(r" ?(Z|UTC)$", "+00:00", str(value).strip())
        try:
            is_year = re.fullmatch(r"\d{4}", text) and not hasattr(value, "__index__")
            if not is_year and re.fullmatch(r"-?[\d.]+(e[-+]?\d+)?", text):
                return float(text)
            text = re.sub(r"^(\d{4}(-\d\d)?)$", r"\1-01-01", text)[:10] + text[10:]
            text = re.sub(r"^(\d\d?):", lambda hour: f"1970-01-01 {hour[1]:0>2}:", text)
            when = dt.datetime.fromisoformat(re.sub(r"(\.\d{6})\d+", r"\1", text))
        except ValueError:
            raise ValueError(
                f"The column {name!r} holds {value!r}, which is no ISO date or time."
            ) from None
        return when.replace(tzinfo=when.tzinfo or dt.timezone.utc).timestamp()
"""
HELPERS = {"category": CATEGORY, "number": NUMBER, "seconds": SECONDS}


def python(rule_list: RuleList, domain: Domain) -> str:
    *rules, last = rule_list.rules
    subject = f"{rule_list.class_name} = {rule_list.target}"
    summary = f"The probability of {subject}. `row` maps column names to cells."
    lines = ["def probability(row):", f"    {summary!r}", ""]
    readers = {
        _reader(one) for one in rule_list.conditions if one.operator not in ("missing", "known")
    }
    lines += [CELL] * bool(rules) + [text for name, text in HELPERS.items() if name in readers]
    for rule in rules:
        for one in rule.conditions:
            for sign, cut in bounds(one) if _reader(one) == "seconds" else ():
                lines.append(f"    # {one.variable!r} {sign} {cut_text(cut, one.kind)}")
        lines.append(f"    if {' and '.join(_test(one, domain) for one in rule.conditions)}:")
        lines.append(f"        return {rule.probability!r}")
    return "\n".join([*lines, f"    return {last.probability!r}", ""])


def _reader(condition: Condition) -> str:
    return {"category": "category", "number": "number"}.get(condition.kind, "seconds")


def _test(condition: Condition, domain: Domain) -> str:
    name, named = repr(condition.variable), condition.named_values
    if condition.operator in ("missing", "known"):
        return f"cell({name}) is {'not ' * (condition.operator == 'known')}None"
    known = f"cell({name}) is not None and " * condition.negated
    if not named:
        value = f"{_reader(condition)}({name})"
        return known + " and ".join(
            f"{value} {sign} {number_text(cut)}" for sign, cut in bounds(condition)
        )
    # Another value that could be taken for one of these must be known by its own name.
    meanings = set(map(stored_as, named)) - {None}
    alike = [
        str(value)
        for value in domain[condition.variable].values
        if value not in named and (stored_as(value) in meanings or value.strip() in named)
    ]
    value = f"category({name}, {', '.join(map(repr, [*named, *alike]))})"
    if len(named) == 1:
        return f"{known}{value} {'!=' if condition.negated else '=='} {named[0]!r}"
    return f"{known}{value} {condition.operator} {named!r}"
