"""What became of each row. With follow-up, some outcomes are not known yet, and are estimated.

The estimate is Aalen and Johansen's, which without competing events is Kaplan and Meier's.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from Orange.data import Domain, Table, Variable

from .._messages.checks import check_number
from .._messages.notices import Notice, notice
from .columns import column_name
from .conditions import Column, Condition, holds, kind_of, number_text

#: The key under which Orange's survival add-on marks a column as "time" or "event".
SURVIVAL_MARK = "_time_to_event_var"
#: A horizon gets a notice if a smaller share of the rows reaches it, or fewer rows.
FEW_REACH, FEWEST_REACH = 0.1, 10


class FollowUp(NamedTuple):
    #: The time until the event, or until the row was last seen.
    column: str
    horizon: float
    #: The class value that means "no event yet". None is the only value besides the target.
    censored: str | None = None

    def __str__(self) -> str:
        return f"{self.column} = {number_text(self.horizon)}"


class Curve(NamedTuple):
    """At each of the times that occur, in rising order."""

    times: np.ndarray
    at_risk: np.ndarray
    #: Of those at risk: the share that has the target then, and the share that has any event.
    hazard: np.ndarray
    any_hazard: np.ndarray
    #: For each row, the place of its time.
    place: np.ndarray

    @property
    def survival(self) -> np.ndarray:
        """The share without any event: at the start, and then after each time."""
        return np.cumprod(np.append(1, 1 - self.any_hazard))

    @property
    def risk(self) -> np.ndarray:
        return np.cumsum(self.survival[:-1] * self.hazard).clip(0, 1)


@dataclass(frozen=True)
class Outcomes:
    #: 1 for the target, 0 for any other class, and NaN for a row that has no class or no time.
    event: np.ndarray
    #: With follow-up: each row's time, and whether it had no event until then.
    times: np.ndarray
    is_censored: np.ndarray
    horizon: float

    @classmethod
    def plain(cls, event: np.ndarray) -> "Outcomes":
        """A class that is known at once."""
        return cls(event, np.zeros(len(event), np.int8), np.zeros(len(event), bool), math.inf)

    def __len__(self) -> int:
        return len(self.event)

    def __getitem__(self, rows: np.ndarray) -> "Outcomes":
        return Outcomes(self.event[rows], self.times[rows], self.is_censored[rows], self.horizon)

    @property
    def labelled(self) -> np.ndarray:
        return ~np.isnan(self.event)

    @property
    def seen(self) -> np.ndarray:
        """The rows that had the target at or before the horizon."""
        return (self.event == 1) & (self.times <= self.horizon)

    @property
    def unknown(self) -> np.ndarray:
        """The rows that were last seen, without any event, before the horizon."""
        return self.is_censored & (self.times < self.horizon)

    @property
    def is_reached(self) -> bool:
        """If not, the last rows were lost before the horizon, and the risk may be any higher."""
        return not len(self) or not self.unknown[self.times == self.times.max()].any()

    def curve(self, weights: np.ndarray) -> Curve:
        """Up to the horizon. A row that is censored at the time of an event was at risk of it."""
        times, place = np.unique(np.minimum(self.times, self.horizon), return_inverse=True)
        at_risk = np.cumsum(np.bincount(place, weights, len(times))[::-1])[::-1]
        hazard, any_hazard = (
            np.bincount(place, weights * rows, len(times)) / np.maximum(at_risk, 1e-300)
            for rows in (self.seen, self._has_ended)
        )
        return Curve(times, at_risk, hazard, any_hazard, place)

    @property
    def _has_ended(self) -> np.ndarray:
        return ~self.is_censored & (self.times <= self.horizon)

    def shares(self, weights: np.ndarray, cells: np.ndarray | None = None) -> np.ndarray:
        """How much of a positive each row is: 1 or 0, unless an outcome in its cell is unknown.

        These are pseudo-observations (Andersen and Pohar Perme 2010), by the infinitesimal
        jackknife. Within a cell their mean is the estimate, and their variance gives Greenwood's.
        So whatever counts positives can count these, though single ones lie outside 0 to 1.
        """
        shares = self.seen.astype(float)
        for own in self._cells_with_unknown(cells):
            shares[own] = self[own]._pseudo_observations(weights[own])
        return shares

    def _cells_with_unknown(self, cells: np.ndarray | None) -> list[np.ndarray]:
        cells = np.zeros(len(self), np.int8) if cells is None else cells
        return [
            np.flatnonzero(cells == at) for at in np.flatnonzero(np.bincount(cells[self.unknown]))
        ]

    def _pseudo_observations(self, weights: np.ndarray) -> np.ndarray:
        curve = self.curve(weights)
        risk, scale = (
            curve.risk,
            curve.at_risk[0] / np.maximum(curve.at_risk, 1e-12 * curve.at_risk[0] + 1e-300),
        )
        # What an event adds as a target, and what it takes from the risk of all later times.
        adds = scale * curve.survival[:-1]
        takes = scale * (risk[-1] - risk) / np.maximum(1 - curve.any_hazard, 1e-12)
        expected = np.cumsum(adds * curve.hazard - takes * curve.any_hazard)
        at = curve.place
        return risk[-1] + adds[at] * self.seen - takes[at] * self._has_ended - expected[at]

    def evidence(self, weights: np.ndarray, cells: np.ndarray | None = None) -> np.ndarray:
        """For each row, how much of it is known: 1, or for an unknown row a part of a negative.

        The part is the odds of the target by the row's time over those by the horizon. Rows that
        were followed for equally long then show the odds at the horizon, however long that was,
        so the length of follow-up looks neither safe nor risky.
        """
        parts = np.ones(len(self))
        for own in self._cells_with_unknown(cells):
            curve = self[own].curve(weights[own])
            risk, alive = curve.risk, curve.survival[1:]
            competing = 1 - alive - risk  # those negatives count in full
            part = (risk * (1 - risk[-1]) / max(risk[-1], 1e-12) - competing) / np.maximum(
                alive, 1e-12
            )
            parts[own] = part.clip(0, 1).round(9)[curve.place]
        return np.where(self.unknown, parts, 1)

    def notices(self, follow_up: FollowUp | None) -> list[Notice]:
        reaching = int((self.times >= self.horizon).sum())
        if not self.unknown.any() or reaching >= max(FEW_REACH * len(self), FEWEST_REACH):
            return []
        return [notice("few_reach", count=reaching, rows=len(self), horizon=str(follow_up))]

    def check_horizon(self, follow_up: FollowUp | None) -> None:
        if self.unknown.any() and self.times.max() < self.horizon:
            raise ValueError(
                f"No row was followed up to the horizon, {follow_up}: the longest time is "
                f"{self.times.max():g}. Choose an earlier horizon, in that column's unit."
            )


def outcomes_of(data: Table, classes: Column, target: str, follow_up: FollowUp | None) -> Outcomes:
    def has(value: str) -> np.ndarray:
        return holds(Condition("", "category", "=", value), classes)

    outcomes = Outcomes.plain(np.where(np.isnan(classes.cells), np.nan, has(target)))
    if follow_up is None:
        return outcomes
    times = _times(data, follow_up.column)
    is_censored = outcomes.event == 0 if follow_up.censored is None else has(follow_up.censored)
    event = np.where(np.isnan(times), np.nan, outcomes.event)
    return replace(
        outcomes, event=event, times=times, is_censored=is_censored, horizon=follow_up.horizon
    )


def _times(data: Table, name: str) -> np.ndarray:
    if not is_number_column(data.domain[name]):
        raise ValueError(
            f"The follow-up '{name}' must be numeric: a length of time, such as the days from "
            "entry to the event or to the last visit."
        )
    times = np.asarray(data.get_column(name), float)
    if len(negative := np.flatnonzero(times < 0)):
        raise ValueError(
            f"The follow-up '{name}' cannot be negative, but row {negative[0] + 1:,} has "
            f"{times[negative[0]]:g}."
        )
    return times


def is_number_column(variable: Variable) -> bool:
    return variable.is_continuous and kind_of(variable) == "number"


def check_follow_up(column: object, horizon: object, censored: object) -> None:
    check_number("horizon", horizon, 0, above=True, also=[None])
    for name, given, what in (
        ("follow_up", column, "column"),
        ("censored", censored, "class value"),
    ):
        if not isinstance(given, str | None):
            raise ValueError(f"{name} must be the name of a {what}, or None; got {given!r}.")
        if given is not None and horizon is None:
            raise ValueError(f"{name} needs a horizon: the time by which the risk is wanted.")


def follow_up_in(
    domain: Domain, column: str | None, horizon: float | None, censored: str | None
) -> FollowUp | None:
    """The three arguments as one value. Without a column, the survival add-on's marks name it."""
    check_follow_up(column, horizon, censored)
    if horizon is None:
        return None
    if column is None and (column := marked(domain, "time")) is None:
        raise ValueError("horizon needs follow_up: the column with each row's length of follow-up.")
    return FollowUp(column_name("follow_up", column, domain), float(horizon), censored)


def marked(domain: Domain, role: str) -> str | None:
    columns = domain.class_vars + domain.metas + domain.attributes
    return next((var.name for var in columns if var.attributes.get(SURVIVAL_MARK) == role), None)


def with_event_as_class(data: Table, column: str | None = None) -> Table:
    """With the event as the only class, where the time is a second one or marks name the two."""
    domain = data.domain
    if domain.has_discrete_class:
        return data
    time, event = column or marked(domain, "time"), marked(domain, "event")
    classes = [domain[event]] if event else [var for var in domain.class_vars if var.name != time]
    if time is None or not classes:
        return data
    metas = [var for var in domain.metas + domain.class_vars if var not in classes]
    return data.transform(
        Domain([var for var in domain.attributes if var not in classes], classes, metas)
    )
