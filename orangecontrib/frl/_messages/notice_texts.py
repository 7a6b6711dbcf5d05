"""The words of every notice, by its code; and the advice that differs between scripts and frames.

In a text, {column} and {columns} are the notice's own. Any other name is one of its facts, or a
term of the reader's vocabulary. {n:#row} counts, {x:%} is a percentage, and {names:quoted} lists.
The vocabulary of the canvas is in widgets/_controls/labels.py.
"""

from enum import IntEnum
from typing import NamedTuple


class Gravity(IntEnum):
    #: Says what was done.
    NOTE = 0
    #: A part of the result may be off.
    CAUTION = 1
    #: The result as a whole may mislead.
    SERIOUS = 2
    #: The file was misread, which spoils the whole list and explains other oddities.
    SPOILED = 3


class Text(NamedTuple):
    gravity: Gravity
    text: str


def _all(gravity: Gravity, **texts: str) -> dict[str, Text]:
    return {code: Text(gravity, text) for code, text in texts.items()}


_ARGUMENTS = (
    "rule_cost rise_cost max_points max_rules min_captured effort time_limit iterations "
    "min_support max_length max_antecedents value_groups groups weight max_columns censored "
    "follow_up"
)
FOR_SCRIPTS = {name: name for name in _ARGUMENTS.split()} | {
    "at_this_weight": "at this weight",
    "set_auto_cost": 'Set rule_cost to "auto"',
    "set_groups": 'Set groups="{column}"',
    "set_follow_up": 'Set follow_up="{column}" and a horizon',
    "leave_out": "leave it out with Select Columns",
    "make_meta": "Make it a meta attribute with Select Columns",
    "make_categorical": "Change its type to Categorical in Edit Domain, or make it a meta",
    "remove_copies": "Remove them with Unique",
    "with_formula": ", made with Formula",
    "rename": "in Edit Domain",
    "retype": "Change its type with Edit Domain",
    "sample": "take a sample with Data Sampler",
    "select": "with Select Columns",
}
FOR_FRAMES = FOR_SCRIPTS | {
    "leave_out": "drop it from the frame",
    "make_meta": "Drop it from the frame",
    "make_categorical": 'Give it the dtype "category", or drop it',
    "remove_copies": "Remove them with drop_duplicates()",
    "with_formula": "",
    "rename": "with replace()",
    "retype": "Change its dtype",
    "sample": "take a sample of the rows",
    "select": "from the frame",
    "to_time": "Convert it with pandas.to_datetime(), and give its format.",
    "to_numeric": 'Convert it with pandas.to_numeric(errors="coerce").',
    "to_categorical": 'Give it the dtype "category".',
    "by_formula": "Convert it with pandas.to_numeric(), after {steps}.",
    "no_class": "The data has no class. Give it as y.",
    "no_features": "The data has no columns besides the class.",
    "garbled": "The column '{column}' has garbled letters, as in '{example}'. Read the file again "
    'with its own encoding, such as encoding="utf-8".',
}

_NOTHING_CLEAR = (
    "No column or combination of columns tells the classes apart clearly better than chance"
)
_REPEATS = (
    "look like repeats of one subject. Counted as separate cases, they make luck look like strong "
    "rules."
)
_COPIES = "Of the {rows:,} rows, {copies:,} are copies of others"
_SPELLINGS = (
    "In '{column}', {values} differ only in case or spaces and count as different values. "
    "Give them one name {rename}."
)
_DELETE_TITLE = "Delete all above the header in the file, and reload it."

#: Signs that a file was misread, and their remedies.
_FILES = _all(
    Gravity.SPOILED,
    title_row=(
        "Columns such as '{column}' hold what looks like a header ({names:quoted3}): there is "
        "probably a title row above it. "
    )
    + _DELETE_TITLE,
    one_column=(
        "The whole file was read as text, under the name '{column}': its separator was not "
        "recognised, or there is a title row above the header. "
    )
    + _DELETE_TITLE,
    stray_rows="{rows} under the header can hardly be data, with words such as {words:quoted}: "
    "units, descriptions or a second header? They turn columns of numbers into text. Delete "
    "{them} in the file, and reload it.",
    class_spellings=_SPELLINGS,
) | _all(
    Gravity.CAUTION,
    spellings=_SPELLINGS,
    byte_order_mark="The name of the column '{column}' starts with an invisible byte-order mark, "
    "which exports would repeat. Rename it {rename}.",
    garbled="The column '{column}' has garbled letters, as in '{example}'. Load the file with CSV "
    "File Import, and choose its encoding there: UTF-8, or for Chinese, GB18030.",
    many_values="The column '{column}' has {count:,} different values, so it {fate}. {remedy} "
    "Risk List can put its values into sets.",
    own_texts="Most rows have a text of their own in '{column}', so no rule uses it. To use it, "
    'give it the dtype "category".',
    holds_dates="The column '{column}' holds dates such as '{example}' but {fate}. {remedy}",
    holds_numbers="The column '{column}' is nearly all numbers but {fate}, because '{example}' is "
    "not a number. {remedy}",
    still_meta="The column '{column}' is no longer text, but is still a meta. To use it, move it "
    "to Features in Select Columns.",
    more_signs="There are {count:,} more signs that the file was misread.",
    to_time="Change its type to Time, with that format, in Edit Domain{then}.",
    to_numeric="Change its type to Numeric in Edit Domain{then}.",
    to_categorical="Change its type to Categorical in Edit Domain{then}.",
    by_hand="Write them as plain numbers of one unit in the file, and reload it.",
    by_formula="In Formula, add a new Numeric variable with the expression {formula} which reads "
    "that cell as {number}.",
)

#: Doubts about a list that was learned or counted.
_LISTS = (
    _all(
        Gravity.SERIOUS,
        leak="The column '{column}' alone gives the class away. Is it known beforehand? If it is "
        "only filled in after the outcome, {leave_out}.",
        subjects="Rows with the same '{column}' "
        + _REPEATS
        + " {set_groups} in Risk List or Checklist.",
        unnamed_subjects="Rows with the same '{columns[0]}' and '{columns[1]}' "
        + _REPEATS
        + " Add a column that names the subject, and set it as groups in Risk List or Checklist.",
        copies=_COPIES + ". They add no evidence, and a test that splits them flatters any model. "
        "{remove_copies}.",
        oversampled=_COPIES
        + ", mostly {side}, as after balancing the classes. They add no evidence, and distort "
        "every probability. {remove_copies}: the cost of a missed positive already does the "
        "balancing.",
        one_of_many="The class '{column}' has {count:,} values, and only the last, '{target}', is "
        "looked for. To choose another, set target.",
        common_target="The target is the last class value, '{target}', which {share:%} of the "
        "rows have. To look for the rarer '{rarer}', set it as the target.",
        like_follow_up="The column '{column}' looks like a follow-up time. If it is one, rows that "
        "were followed only briefly pass for negatives, and the risks are too low. "
        "{set_follow_up}.",
        few_reach="Only {count:,} of the {rows:,} rows were followed up to the horizon, {horizon}, "
        "so the risks there are uncertain. An earlier horizon is safer.",
        row_number="A rule uses '{column}', which looks like a row number and would say nothing "
        "about new rows. {make_meta}.",
        cut_code="A rule cuts '{column}' like a quantity, but it looks like a code, whose order "
        "means nothing. {make_categorical}.",
        heavy_weights="The weights make the data look far larger than the {cases:#row} that it is "
        "worth, so these rules may fit chance. Use Risk List, which goes by the rows that were "
        "really seen.",
        few_rows="So few rows as {few} cannot carry {rules} rules: the list probably fits chance. "
        "Allow fewer rules, or use Risk List.",
    )
    | _all(
        Gravity.CAUTION,
        saved="{text}",
        target_is_no="The event is taken to be '{column}' = '{target}'. If that value means no "
        "event, and '{other}' is the event, change the target.",
        calendar="A rule is tied to the calendar, and expires: {who} meet '{condition}'.{digits} "
        "Use a length of time instead, such as the days from '{column}' to the "
        "decision{with_formula}.",
        contradicted="{fate} '{column}': its direction says that {direction} values are riskier, "
        "but in these rows {other} ones are. Check how the column is coded and which class is the "
        "target, or change its direction.",
        cut_outside="The cut {cut} lies outside the values of '{column}', so it is not used. Check "
        "its unit.",
        unclear=_NOTHING_CLEAR + ", so these rules may not hold on new rows.",
        screened="Antecedents were screened: only those that say most were searched.",
        columns_screened="There were too many conditions to try them all, so only the most telling "
        "ones were searched.",
        miner_screened="Antecedents were screened: these {count:,} separate the classes best. "
        "Raise {max_antecedents} to keep more.",
        rare_values="Most values of {columns:quoted} are too rare for a rule of their own, and "
        "are not being used. Risk List puts such values into sets, as does a miner with "
        "{value_groups}.",
        cheap_rule="On so few rows and {at_this_weight}, a single row can pay for a rule, so the "
        "list may fit chance. {set_auto_cost}.",
        held_down="A rule is above the threshold by its own proportion, but is held below it so "
        "that the list falls. The predictions' loss is therefore {loss:.4f}: raise {rise_cost}.",
        captures_nothing="{rule} captures no rows.",
        actions_lost="The rules that had the actions {actions:quoted} have changed, so those "
        "actions are left out. Give them again to the rules where they still apply.",
        not_reached="{rule} has no row that was followed up to the horizon. Its risk is that of "
        "its last known time, and may be higher.",
        rises="{rule} rises: its {share:%} is above the rule before it. {remedy}",
        pooled="The probabilities of {rules} are pooled, so that the list still falls.",
        falls_anyway="Once they are drawn towards the overall rate, the probabilities still fall.",
        absent_value="A rule names '{value}', but in this data '{column}' has no such value.",
        outcome_unused="What the text gives as a rule's outcome, such as '{text}', is not used: "
        "the probabilities are counted anew on the data.",
        started_larger="This list started from one that had {then} rows, and the model before the "
        "editor now has {now}. A test on any of the others flatters it. Press Start Over in the "
        "editor, and edit again.",
        makes_no_errors="The cost may have little effect on {model}, which makes no errors on its "
        "training rows. If it has trees, limit their depth.",
        has_no_doubts="The cost may have little effect on {model}, which gives no probabilities "
        "other than 0 and 1.",
    )
    | _all(
        Gravity.NOTE,
        one_without_class="1 row has no class and was left out of training: row {row:,}.",
        without_class="{count:,} rows have no class and were left out of training.",
        without_time="{count:#row} without a value of '{column}' had to be left out of training.",
        unstratified="The splits are not stratified, because a class value has only one row.",
    )
)

#: Why a list has no rules.
_EMPTY = _all(
    Gravity.SERIOUS,
    no_rules="The list has no rules. {reason}",
    no_features="The data has no features. Choose some with Select Columns.",
    none_allowed="No rule is allowed: raise {max_rules}.",
    no_antecedent="No antecedent has enough support: lower the miner's {min_support}, or add "
    "columns.",
    no_condition="No condition has enough support: add columns.",
    hopeless=_NOTHING_CLEAR + ": any rule would be luck. More rows or other columns may help.",
    stopped_early="The search was stopped before it found a rule.",
    too_small="No rule with enough rows pays for its cost: lower {min_captured}, or add rows.",
    none_likelier="No rule was found that is likelier than none: raise {iterations}, or add rows.",
    none_pays="No rule pays for its cost: {change}.",
    none_found="No rule that pays for its cost was found: {change}, or raise {limit}.",
    change_weight="change {weight}",
    lower_one="lower {one}, or change {weight}",
    lower_both="lower {rule_cost} or {min_captured}, or change {weight}",
    no_levels="More points do not go with more positives in these rows.",
)

#: Of a list on other data, and of its exports.
_USE = _all(
    Gravity.SERIOUS,
    unmatched_value="A rule names '{value}', but in this data '{column}' has no such value, and "
    "has {unseen:quoted3}. If they mean the same, rename them {rename}.",
    new_gaps="{count:,} of these {rows:,} rows lack a value of {columns:quoted}, far more than in "
    "training. A missing value meets no condition and scores no points, so their risk may be too "
    "low. Check how the columns were filled in.",
    changed_twice="In this data, {columns:quoted} seems to be normalized or otherwise changed "
    "already, and the model changes it again. Predict the raw data instead.",
    no_such_target="In this data '{column}' has no value '{target}', so that cannot be predicted. "
    "Leave the class out with Select Columns.",
    export_changed="The export expects {columns:quoted} as changed before learning (normalized, "
    "discretized or imputed, say), and may give wrong results on the raw columns.",
)

#: Doubts about a validation.
_VALIDATION = (
    _all(
        Gravity.SERIOUS,
        drifted="{text}",
        own_rows="{overlap} Give it other rows, or validate its learner.",
        own_rows_typed="{overlap} A list that a person edited cannot be cross-validated: give it "
        "other rows, unless it is a score from elsewhere.",
        own_groups="{model} learned from other rows of the same '{column}' as {count:,} of the "
        "{rows:,} that it is tested on here, so expect less on new ones. Test it on others of "
        "those.",
        rival_own_rows="{model} learned from {count:,} of the {rows:,} rows that it is tested on "
        "here, which flatters it. Give it other rows, or compare its learner.",
        rival_other_outcome="{model} gives the probability of {theirs}, and the list that of "
        "{ours}, "
        "so the comparison is not fair. Give both the same target and horizon.",
        one_group="All rows are of one group, which says nothing of others: no interval holds.",
        one_class="There are no {side} rows, so some figures cannot be told.",
        fading="The list ranks the later rows worse than the earlier ones: its AUC falls from "
        "{then:.2f} to {now:.2f}. If that goes on, new rows will fare worse than the figures say. "
        "Learn from recent rows only.",
        few_cases="With only {few}, these figures say little: mind the intervals.",
    )
    | _all(
        Gravity.CAUTION,
        no_outcomes="No row has a value of the list's class, '{column}', so only the drift can be "
        "told. If the data has it, make it the target in File or in Select Columns.",
        kept="What is kept was the same in every fold. If it was chosen with these rows in view, "
        "expect less than these figures.",
        no_order="The column '{column}' has {count} value, so no row is later than another. The "
        "folds are drawn at random instead.",
        rival_unknown="{model} keeps no record of its training rows. If these are among them, it "
        "looks better than it is.",
        rival_gaps="The score '{column}' is missing in {count:#row}. It is compared with the list "
        "on the other rows.",
        rival_used="The list uses '{column}', which is also its rival. To keep them apart, make it "
        "a meta attribute, which no rule uses.",
        rival_reversed="Higher values of '{column}' go with a lower risk. To compare it fairly, "
        "change its sign.",
        rival_doubt="{model}: {doubt}",
        no_rival_learner="No learner could be compared. {error}",
        rival_failed="{model} could not be compared: {error}",
    )
    | _all(
        Gravity.NOTE,
        no_follow_up="The data lacks the list's follow-up, '{column}', so its outcomes cannot be "
        "scored.",
        unscored="{count:#row} without a class could not be scored.",
        counts="The {lines:,} rows list each combination of values once for each class, so their "
        "weights were taken for counts of different people.",
        copies_together="The {rows:,} rows are copies of {cases:,}. Copies were kept together, "
        "and count once in the intervals.",
        subjects_together="The check kept rows with the same {columns:quoted} in one fold.",
        fewer_folds="With only {few}, there are {count} folds instead of {folds}.",
        folds_left_out="{count} of the {folds} folds had only one class to learn from, or no row "
        "to test, and had to be left out.",
        lopsided_folds="In {count} of {folds:#fold} the tested rows are all of one class. They "
        "count towards every figure but the AUC.",
        time_missing="The column '{column}' is missing in {count:#row}, which no fold learns from "
        "or tests on.",
        time_unused="A fixed list is tested on all rows, so time plays no part.",
    )
)

#: Errors whose advice depends on where they are shown.
_ERRORS = _all(
    Gravity.SPOILED,
    several_classes="The data has several class columns. Keep one as the target with Select "
    "Columns.",
    no_class="The data has no class. Choose a categorical target column with Select Columns.",
    numeric_class="The class '{column}' is numeric. Choose a categorical target with Select "
    "Columns, or make this one categorical with Edit Domain.",
    lacks_column="The rules need the column '{column}', which the data lacks.",
    needs_feature="The rules need '{column}' as a feature, but it is the class.",
    wrong_type="The rules need the column '{column}' to be {wanted}, but it is {given}. {retype}.",
    names_class="{argument} names '{column}', which is the class.",
    names_nothing="{argument} names '{column}', which is no column of the data.{hint}",
    which_censored="Besides the target, '{column}' has the values {values:quoted}. Say with "
    "{censored} which of them means no event yet. The others then count as competing events.",
    survival_marks="The data has a time and an event. Give Risk List or Checklist a horizon, and "
    "they find the risk by that time.",
    kept_too_many="What is kept uses {count} columns ({columns:quoted}), and {max_columns} allows "
    "{most}.",
    too_many_rows="The data has {count:,} rows and the limit is {limit:,}: {sample}.",
    too_many_columns="The data has {count:,} columns and the limit is {limit:,}: choose fewer "
    "{select}.",
    too_many_cells="The data has {count:,} cells and the limit is {limit:,}: {sample}, or use "
    "fewer columns {select}.",
    too_many_antecedents="These settings could give {count:,} antecedents and the limit is "
    "{limit:,}: lower {max_antecedents} or {max_length}.",
    too_many_bits="{count:,} antecedents over these rows would need {needed:.1f} GB and the limit "
    "is {limit:.0f} GB: lower {max_antecedents} to {most:,}, or {sample}.",
)

TEXTS = _FILES | _LISTS | _EMPTY | _USE | _VALIDATION | _ERRORS
