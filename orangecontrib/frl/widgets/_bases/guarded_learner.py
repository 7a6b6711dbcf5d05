"""What the Risk List and Checklist widgets share: groups, directions, and the check."""

from typing import Any

from Orange.widgets.settings import Setting
from Orange.widgets.widget import Msg

from ..._messages.phrases import quoted
from .._controls.directions import DirectionsDialog, directable, directions_text
from .._controls.form import Form, button
from .list_learner import ListLearnerWidget


class GuardedLearnerWidget(ListLearnerWidget, openclass=True):  # type: ignore[call-arg]
    check_held_out: bool = Setting(True, schema_only=True)
    directions: dict[str, str] = Setting({}, schema_only=True)

    class Warning(ListLearnerWidget.Warning):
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
        tip = "Say, for example, that a higher age may never lower the risk."
        self.directions_button = button("Directions...", tip, self._ask_for_directions)
        form.add("What you know:", self.directions_button, tip)
        self.directions_label = form.note()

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
        idle = sorted(self.directions.keys() - self._usable_directions().keys())
        self.Warning.idle_directions(quoted(idle), shown=bool(idle))
        self.directions_label.setText(directions_text(self.directions, directable(self.data)))
        self.directions_label.setVisible(bool(self.directions))

    def learner_arguments(self) -> dict[str, Any]:
        return self.size_arguments() | {"directions": self._usable_directions() or None}

    def reported_arguments(self) -> dict[str, Any]:
        return {
            **self.size_arguments(),
            "directions": directions_text(self._usable_directions(), directable(self.data)) or None,
        }
