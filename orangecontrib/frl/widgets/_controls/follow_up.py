"""The controls for follow-up. Until a column is chosen, they take one line."""

import numpy as np
from Orange.data import Table
from Orange.widgets.widget import OWWidget

from ..._lists.outcomes import FollowUp, is_number_column, marked
from ..._lists.spelling import true_value
from .form import Form
from .labels import LABELS

NO_FOLLOW_UP, NO_VALUE = "(none)", "(choose one)"


class FollowUpControls:
    """Bound to the settings `follow_up`, `horizon` and `censored`. A horizon of 0 is none yet."""

    def __init__(self, form: Form, widget: OWWidget) -> None:
        self._form, self._widget = form, widget
        self._data: Table | None = None
        self._was_on = bool(widget.follow_up)
        tip = (
            "If some rows have not been followed for long enough: the column with the time until "
            "the event, or until the row was last seen. The class then says if the event happened."
        )
        form.names("follow_up", NO_FOLLOW_UP, tip, LABELS["follow_up"])
        tip = "The list gives the risk up to this time, in the unit of the follow-up column."
        form.number("horizon", (0, 1e12, 1), tip, "Risk by (horizon)", decimals=3)
        tip = "The class value of rows without any event. The other values are competing events."
        form.names("censored", NO_VALUE, tip, LABELS["censored"])
        self.offer(None)

    def offer(self, data: Table | None) -> None:
        """A column that the data lacks stays chosen, so that the fit says so."""
        widget, self._data = self._widget, data
        columns = () if data is None else data.domain.metas + data.domain.attributes
        times = [var.name for var in columns if is_number_column(var)]
        chosen = widget.follow_up or (data is not None and marked(data.domain, "time")) or ""
        for name, nothing, names, value in (
            ("follow_up", NO_FOLLOW_UP, times, chosen),
            ("censored", NO_VALUE, self._values, widget.censored),
        ):
            combo = getattr(widget.controls, name)
            combo.clear()
            combo.addItems([nothing, *filter(None, dict.fromkeys([*names, value]))])
            setattr(widget, name, value)
        self.refresh()

    def take(self, column: str, censored: str) -> None:
        """A combo box refuses a setting that is not among its items."""
        for name, value in (("follow_up", column), ("censored", censored)):
            getattr(self._widget.controls, name).addItems(filter(None, [value]))
            setattr(self._widget, name, value)
        self._was_on = bool(column)

    @property
    def _values(self) -> tuple[str, ...]:
        return getattr(self._data and self._data.domain.class_var, "values", ())

    def refresh(self) -> None:
        widget, data = self._widget, self._data
        if widget.follow_up and not self._was_on:  # in a cohort, the event is often the commoner
            widget.target = true_value(self._values) or widget.target
        self._was_on = bool(widget.follow_up)
        if widget.follow_up and not widget.horizon and data and widget.follow_up in data.domain:
            # A start that half of the rows reach.
            times = np.asarray(data.get_column(widget.follow_up), float)
            widget.horizon = (
                float(f"{np.median(times[times > 0]):.2g}") if (times > 0).any() else 1.0
            )
        self._form.show_row(widget.controls.horizon, bool(widget.follow_up))
        self._form.show_row(
            widget.controls.censored, bool(widget.follow_up) and self._has_competing
        )

    @property
    def _has_competing(self) -> bool:
        return len(self._values) > 2 or (not self._values and bool(self._widget.censored))

    @property
    def chosen(self) -> FollowUp | None:
        widget = self._widget
        censored = widget.censored if self._has_competing else ""
        return (
            FollowUp(widget.follow_up, widget.horizon or 1.0, censored or None)
            if widget.follow_up
            else None
        )
