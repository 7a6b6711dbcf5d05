"""`validate`: how a list will do on new rows."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeAlias

from Orange.data import Table, Variable

from ._classifier import FRLClassifier, list_of
from ._cost_sensitive import list_learner_in
from ._messages.checks import check_number
from ._messages.notices import warn
from ._miner import ProgressCallback
from ._preparation.cases import with_groups_aside
from ._validated import Validation
from ._validating import Classifier, Run
from ._validation.cohort import column_name
from ._validation.progress import Progress

Name: TypeAlias = str | Variable


def validate(
    subject: Classifier,
    data: Table,
    *,
    groups: Name | None = None,
    time: Name | None = None,
    subgroups: Name | Iterable[Name] = (),
    compare: Classifier | Iterable[Classifier] = (),
    folds: int = 5,
    random_state: int | None = 0,
    progress_callback: ProgressCallback | None = None,
) -> Validation:
    """Say how a list will do on new rows.

    Parameters
    ----------
    subject
        A learner of this add-on, which is fitted on all of `data` and again in each fold. Or a
        model, which stays as it is and meets `data` as new rows.
    groups
        A column whose equal values stay in one fold. By default, the subject's own.
    time
        A date or number column: learn from earlier rows, and test on later ones.
    subgroups
        Columns by whose values the figures are also given.
    compare
        Any Orange classifiers, to be tested on the same rows.
    folds, random_state
        How many folds, and their seed. A large table is split once.
    progress_callback
        Gets the share that is done and a message. An exception from it stops the work.
    """
    result = run_validation(
        subject,
        data,
        groups=groups,
        time=time,
        subgroups=subgroups,
        compare=compare,
        folds=folds,
        random_state=random_state,
        progress_callback=progress_callback,
    )
    warn(result.notices)
    return result


def run_validation(
    subject: Classifier,
    data: Table,
    *,
    groups: Name | None = None,
    time: Name | None = None,
    subgroups: Name | Iterable[Name] = (),
    compare: Classifier | Iterable[Classifier] = (),
    folds: int = 5,
    random_state: int | None = 0,
    progress_callback: ProgressCallback | None = None,
    fitted: FRLClassifier | None = None,
) -> Validation:
    """`validate` with no warnings. `fitted` is the learner's model of `data`, if it is at hand."""
    if not isinstance(data, Table):
        raise TypeError(
            f"data must be an Orange Table; got {type(data).__name__}. "
            "orangecontrib.frl.estimators.as_table(X, y) makes one."
        )
    check_number("folds", folds, 2, 1000, whole=True)
    check_number("random_state", random_state, 0, 2**32 - 1, whole=True, also=[None])
    if isinstance(subject, FRLClassifier):
        learner, own_groups = None, list_of(subject).groups
        own_groups = own_groups if own_groups is not None and own_groups in data.domain else None
    elif (learner := list_learner_in(subject)) is not None:
        own_groups = learner.groups
    elif isinstance(subject, type):
        raise TypeError(f"validate takes a learner, not its class: write {subject.__name__}().")
    else:
        raise TypeError(
            "validate takes a learner or a model of this add-on, such as RiskListLearner(); got "
            f"{type(subject).__name__}. Give other classifiers to compare."
        )
    groups = own_groups if groups is None else groups
    groups = None if groups is None else column_name("groups", groups, data.domain)
    time = None if time is None else column_name("time", time, data.domain)
    if time is not None and not data.domain[time].is_continuous:
        raise ValueError(
            f"time names '{time}', which is no date or number. Change its type in Edit Domain."
        )
    names = [column_name("subgroups", one, data.domain) for one in _several(subgroups)]
    progress = Progress(progress_callback)
    run = Run(groups, time, _rivals(compare), int(folds), random_state, progress)
    with progress.running():
        if learner is None:
            result = run.of_model(subject, with_groups_aside(data, groups))
        else:
            fitted = fitted if groups == own_groups else None
            result = run.of_learner(learner, with_groups_aside(data, groups), fitted)
    return replace(result, notices=tuple(dict.fromkeys(run.notices)), _subgroups=names)


def _several(given: object) -> list:
    is_one = isinstance(given, str | Variable) or not isinstance(given, Iterable)
    return [] if given is None else [given] if is_one else list(given)  # type: ignore[call-overload]


def _rivals(compare: object) -> list[Classifier]:
    rivals = _several(compare)
    for rival in rivals:
        if not isinstance(rival, Classifier):
            raise ValueError(
                f"compare takes Orange learners or models, such as TreeLearner(); got {rival!r}."
            )
    return rivals
