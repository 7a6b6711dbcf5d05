"""Draw the folds: which rows to learn from and which to test on. A group is never on both sides."""

from typing import NamedTuple

import numpy as np
from sklearn.model_selection import KFold, StratifiedKFold

from .._lists.performance import Source
from .._messages.notices import Notice, notice
from .._messages.phrases import counted

#: With so many groups, and so many that hold the rarer class, one split into halves is enough.
LARGE, LARGE_CLASS = 100_000, 1000
#: Each side needs no more than so many times that.
AMPLE = 2.5


class Split(NamedTuple):
    train: np.ndarray
    test: np.ndarray


class Plan(NamedTuple):
    splits: list[Split]
    source: Source
    notices: list[Notice]


def plan(
    positive: np.ndarray,
    groups: np.ndarray,
    times: np.ndarray | None,
    folds: int,
    seed: int | None,
) -> Plan:
    """`groups` numbers the rows' groups from 0. A row whose time is NaN is on neither side."""
    rarer, few = rarer_class(positive, groups)
    count = int(rarer.sum())
    if len(rarer) == 1:
        raise ValueError("All rows are of one group, so none can be set aside. Add other groups.")
    if count < 2:
        raise ValueError(
            f"With only {few}, none can be set aside to test on. Add rows, or test on other data."
        )
    is_large, notices = len(rarer) >= LARGE and count >= LARGE_CLASS, []
    source: Source
    if times is not None:
        splits, source = _later(times, groups, 1 if is_large else folds, seed), "later"
    elif is_large:
        parts = int(min(len(rarer) / LARGE, count / LARGE_CLASS) / AMPLE)
        fold = _dealt(rarer, groups, max(parts, 2), seed)
        splits, source = [Split(np.flatnonzero(fold == 1), np.flatnonzero(fold == 0))], "split"
    else:
        fold, source = _dealt(rarer, groups, min(folds, count), seed), "folds"
        sides = (fold == at for at in range(min(folds, count)))
        splits = [Split(np.flatnonzero(~side), np.flatnonzero(side)) for side in sides]
        if count < folds:
            notices.append(notice("fewer_folds", few=few, count=count, folds=folds))
    usable = [one for one in splits if len(one.test) and _has_both(positive[one.train])]
    if not usable:
        which = "earlier rows" if source == "later" else "rows that are left to learn from"
        raise ValueError(f"The {which} are all of one class, so no list can be tested. Add rows.")
    if len(usable) < len(splits):
        notices.append(notice("folds_left_out", count=len(splits) - len(usable), folds=len(splits)))
    if lopsided := sum(not _has_both(positive[one.test]) for one in usable):
        notices.append(notice("lopsided_folds", count=lopsided, folds=len(usable)))
    return Plan(usable, source, notices)


def rarer_class(positive: np.ndarray, groups: np.ndarray) -> tuple[np.ndarray, str]:
    """For each group whether it holds the class that fewer groups do, and their count in words."""
    sizes = {"positive": np.bincount(groups, positive), "negative": np.bincount(groups, ~positive)}
    name = min(sizes, key=lambda one: np.count_nonzero(sizes[one]))
    count, are_rows = int(np.count_nonzero(sizes[name])), sizes[name].max() <= 1
    words = counted(count, f"{name} row") if are_rows else f"{counted(count, 'group')} with {name}s"
    return sizes[name] > 0, words


def usable_times(name: str, times: np.ndarray) -> tuple[np.ndarray | None, list[Notice]]:
    """The column for `plan`, or None if it orders nothing; and what there is to say of it."""
    known = times[np.isfinite(times)]
    if not len(known) or known.min() == known.max():
        return None, [notice("no_order", name, count="only one" if len(known) else "no")]
    gaps = len(times) - len(known)
    notices = [notice("time_missing", name, count=gaps)] if gaps else []
    return np.where(np.isfinite(times), times, np.nan), notices


def _has_both(positive: np.ndarray) -> bool:
    return bool(positive.any() and not positive.all())


def _dealt(rarer: np.ndarray, groups: np.ndarray, folds: int, seed: int | None) -> np.ndarray:
    """Each row's fold. Whole groups are dealt out, as StratifiedGroupKFold is slow on many."""
    kind = StratifiedKFold if (~rarer).sum() >= folds else KFold
    fold = np.empty(len(rarer), int)
    for at, (_, test) in enumerate(
        kind(folds, shuffle=True, random_state=seed).split(rarer, rarer)
    ):
        fold[test] = at
    return fold[groups]


def _later(times: np.ndarray, groups: np.ndarray, folds: int, seed: int | None) -> list[Split]:
    """The later half in periods, each tested after learning from all before it.

    TimeSeriesSplit would part rows of one moment, and would first learn from very few.
    """
    known = np.sort(times[~np.isnan(times)])
    starts = known[(len(known) * (1 + np.arange(folds) / folds) / 2).astype(int)]
    starts = np.unique(np.maximum(starts, known[known > known[0]][0]))
    # A group with rows on both sides keeps only those of one side.
    is_tested = np.random.default_rng(seed).permutation(groups.max() + 1)[groups] % 2 == 1
    splits = []
    for start, end in zip(starts, [*starts[1:], np.inf], strict=True):
        before, during = times < start, (start <= times) & (times < end)
        torn = ((np.bincount(groups, before) > 0) & (np.bincount(groups, during) > 0))[groups]
        train, test = before & ~(torn & is_tested), during & ~(torn & ~is_tested)
        splits.append(Split(np.flatnonzero(train), np.flatnonzero(test)))
    return splits
