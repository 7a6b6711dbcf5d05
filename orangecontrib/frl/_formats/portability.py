"""Whether code outside Orange will see the columns that a list was learned on."""

from Orange.data import Domain

from .._lists.columns import keeps_its_name
from .._lists.rules import RuleList
from .._messages.phrases import quoted


def check_exportable(rule_list: RuleList, trained: Domain, original: Domain) -> None:
    for name in (condition.variable for condition in rule_list.conditions):
        if trained[name].compute_value is not None and trained[name] not in original:
            raise ValueError(
                f"The column '{name}' was computed by the learner's preprocessor, which an "
                "export cannot repeat. Learn without it, as rule lists need none, or "
                "save the model with pickle (Save Model)."
            )


def export_notices(rule_list: RuleList, trained: Domain) -> list[str]:
    """A column that was changed but kept its name would be mistaken for the raw one."""
    variables = {trained[condition.variable] for condition in rule_list.conditions}
    changed = [var.name for var in variables if keeps_its_name(var)]
    if not changed:
        return []
    return [
        f"The export expects {quoted(sorted(changed))} as changed before learning (normalized, "
        "discretized or imputed, say), and may give wrong results on the raw columns."
    ]
