"""What the Risk List and Checklist widgets share: groups, directions, and the check."""

from typing import Any

from AnyQt.QtCore import Qt
from Orange.data import Table
from Orange.widgets.settings import Setting
from Orange.widgets.widget import Msg

from ..._messages.notices import Notice, notices_of
from ..._messages.phrases import quoted
from .._controls.directions import DirectionsDialog, directable, directions_text
from .._controls.form import Form, button
from .._controls.labels import LABELS
from .list_learner import ListLearnerWidget

NO_GROUPS = "(no column)"


class RegularisedLearnerWidget(ListLearnerWidget, openclass=True):  # type: ignore[call-arg]
    check_held_out: bool = Setting(True, schema_only=True)
    groups: str = Setting("", schema_only=True)
    directions: dict[str, str] = Setting({}, schema_only=True)

    class Warning(ListLearnerWidget.Warning):
        idle_groups = Msg("The data has no column '{}', so each row counts as a case of its own.")
        idle_directions = Msg(
            "The data has no feature {} with an order, so its direction is not used."
        )

    def add_size_form(self, form: Form) -> None:
        raise NotImplementedError

    def size_arguments(self) -> dict[str, Any]:
        raise NotImplementedError

    def add_forms(self) -> None:
        self.add_cost_form(self.controlArea)
        form = Form(self.controlArea, self, "Rules", self.settings_changed)
        self.add_size_form(form)
        form = Form(self.controlArea, self, "What you know", self.settings_changed)
        tip = (
            "The column that says which rows belong together, such as a patient's visits. They "
            "count as one case, and no rule uses the column."
        )
        form.names("groups", NO_GROUPS, tip, LABELS["groups"])
        tip = "Say, for example, that a higher age may never lower the risk."
        self.directions_button = button("Choose...", tip, self._ask_for_directions)
        form.add("Directions:", self.directions_button, tip)
        self.directions_label = form.note()

    def add_main_layout(self) -> None:
        super().add_main_layout()
        self._offer_groups()
        tip = "Its rows look like repeats of one subject. Count each subject once, and learn again."
        self.group_button = self.result_form.wide(button("", tip, self._take_suspect))

    @ListLearnerWidget.Inputs.data
    def set_data(self, data: Table | None) -> None:
        super().set_data(data)
        self._offer_groups()

    def _offer_groups(self) -> None:
        """A column that the data lacks stays chosen, for when it is back."""
        columns = () if self.data is None else self.data.domain.metas + self.data.domain.attributes
        names = dict.fromkeys([*(var.name for var in columns), self.groups])
        self.controls.groups.clear()
        self.controls.groups.addItems([NO_GROUPS, *filter(None, names)])
        self.groups = self.groups

    def _usable_groups(self) -> str | None:
        is_usable = self.data is None or self.groups in self.data.domain
        return (is_usable and self.groups) or None

    def _suspect(self) -> str | None:
        notices = notices_of(self.model) if self.model else tuple[Notice, ...]()
        return next((one.columns[0] for one in notices if one.code == "subjects"), None)

    def _take_suspect(self) -> None:
        self.groups = self._suspect() or ""
        self.settings_changed()

    def show_model(self) -> None:
        super().show_model()
        suspect = self._suspect() or ""
        name = self.fontMetrics().elidedText(suspect, Qt.ElideRight, 160).replace("&", "&&")
        self.group_button.setText(f"Keep Rows with the Same '{name}' Together")
        self.group_button.setVisible(bool(suspect))

    def _ask_for_directions(self) -> None:
        DirectionsDialog(self, directable(self.data), self.directions, self._set_directions).open()

    def _set_directions(self, directions: dict[str, str]) -> None:
        self.directions = directions
        self.settings_changed()

    def _usable_directions(self) -> dict[str, str]:
        """Without data, Test and Score may still bring the columns."""
        present = self.directions if self.data is None else directable(self.data)
        return {name: way for name, way in self.directions.items() if name in present}

    def update_controls(self) -> None:
        super().update_controls()
        self.Warning.idle_groups(self.groups, shown=bool(self.groups) and not self._usable_groups())
        idle = sorted(self.directions.keys() - self._usable_directions().keys())
        self.Warning.idle_directions(quoted(idle), shown=bool(idle))
        self.directions_label.setText(directions_text(self.directions, directable(self.data)))
        self.directions_label.setVisible(bool(self.directions))

    def learner_arguments(self) -> dict[str, Any]:
        return self.size_arguments() | {
            "groups": self._usable_groups(),
            "directions": self._usable_directions() or None,
        }

    def reported_arguments(self) -> dict[str, Any]:
        return self.size_arguments() | {"groups": self._usable_groups()}

    def get_learner_parameters(self) -> list[tuple[str, object]]:
        directions = directions_text(self._usable_directions(), directable(self.data))
        return [*super().get_learner_parameters(), ("Directions", directions or None)]
