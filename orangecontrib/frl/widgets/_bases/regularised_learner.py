"""What the Risk List and Checklist widgets share: groups, the columns, and the check."""

from typing import Any

from AnyQt.QtCore import Qt
from Orange.data import Table
from Orange.widgets import gui
from Orange.widgets.settings import Setting
from Orange.widgets.widget import Msg

from ..._lists.outcomes import with_event_as_class
from ..._messages.notices import Notice, notices_of
from ..._messages.phrases import quoted
from .._controls.columns import ColumnsDialog, Knowledge
from .._controls.follow_up import FollowUpControls
from .._controls.form import Fold, Form, button
from .._controls.labels import LABELS
from .cost_learner import FLAGS_ABOVE_AVERAGE
from .list_learner import ListLearnerWidget

NO_GROUPS = "(no column)"
#: For a notice's code: the setting that takes its column, and the label of the button for that.
REMEDIES = {
    "subjects": ("groups", "Keep Rows with the Same '{}' Together"),
    "like_follow_up": ("follow_up", "Use '{}' as the Follow-up Time"),
}


class RegularisedLearnerWidget(ListLearnerWidget, openclass=True):  # type: ignore[call-arg]
    check_held_out: bool = Setting(True, schema_only=True)
    groups: str = Setting("", schema_only=True)
    follow_up: str = Setting("", schema_only=True)
    horizon: float = Setting(0.0, schema_only=True)
    censored: str = Setting("", schema_only=True)
    limit_columns: bool = Setting(False, schema_only=True)
    max_columns: int = Setting(5)
    #: The three parts of a `Knowledge`.
    kept: list[str] = Setting([], schema_only=True)
    directions: dict[str, str] = Setting({}, schema_only=True)
    cuts: dict[str, list[str]] = Setting({}, schema_only=True)

    class Warning(ListLearnerWidget.Warning):
        idle_groups = Msg("The data has no column '{}', so each row counts as a case of its own.")
        idle_columns = Msg(
            "What is set under Columns for {} does not fit this data, and is not used."
        )

    def add_size_form(self, form: Form) -> None:
        raise NotImplementedError

    def size_arguments(self) -> dict[str, Any]:
        raise NotImplementedError

    def add_forms(self) -> None:
        self.add_cost_form(self.controlArea)
        form = Form(self.controlArea, self, "Size", self.settings_changed)
        self.add_size_form(form)
        tip = "The most things that someone must look up or measure to use the list."
        form.number("max_columns", (1, 100, 1), tip, switch="limit_columns")
        self.more = Fold(self.controlArea, any([self.groups, self.follow_up, *self._known]))
        columns = gui.hBox(self.more)
        form = Form(columns, self, "What you know", self.settings_changed)
        tip = (
            "The column that says which rows belong together, such as a patient's visits. They "
            "count as one case, and no rule uses the column."
        )
        form.names("groups", NO_GROUPS, tip, LABELS["groups"])
        tip = (
            "Say which columns the list must use, which way their risk goes, and where to cut them."
        )
        self.columns_button = button("Keep, Direction, Cuts…", tip, self._ask_for_columns)
        form.add("Columns:", self.columns_button, tip)
        self.columns_label = form.note()
        form = Form(columns, self, "Incomplete follow-up", self.settings_changed)
        self._follow_up = FollowUpControls(form, self)

    def add_main_layout(self) -> None:
        super().add_main_layout()
        self._offer_groups()
        tip = "Do what the warning advises, and learn again."
        self.remedy_button = self.result_form.wide(button("", tip, self._take_suspect))

    @ListLearnerWidget.Inputs.data
    def set_data(self, data: Table | None) -> None:
        super().set_data(with_event_as_class(data) if isinstance(data, Table) else data)
        self._offer_groups()
        self._follow_up.offer(self.data)
        self.update_controls()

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

    def _suspect(self) -> Notice | None:
        notices = notices_of(self.model) if self.model else tuple[Notice, ...]()
        return next((one for one in notices if one.code in REMEDIES), None)

    def _take_suspect(self) -> None:
        if suspect := self._suspect():
            setattr(self, REMEDIES[suspect.code][0], suspect.columns[0])
            self.settings_changed()

    def show_model(self) -> None:
        super().show_model()
        if suspect := self._suspect():
            name = self.fontMetrics().elidedText(suspect.columns[0], Qt.ElideRight, 160)
            self.remedy_button.setText(REMEDIES[suspect.code][1].format(name.replace("&", "&&")))
        self.remedy_button.setVisible(suspect is not None)

    def _threshold_text(self) -> str:
        """With follow-up, the average risk is only known after the fit."""
        return (
            FLAGS_ABOVE_AVERAGE
            if self.follow_up and self.weight_mode == "balanced"
            else super()._threshold_text()
        )

    @property
    def _known(self) -> Knowledge:
        return Knowledge(self.kept, self.directions, self.cuts)

    def _ask_for_columns(self) -> None:
        ColumnsDialog(self, self.data, self._known, self._set_columns).open()

    def _set_columns(self, known: Knowledge) -> None:
        self.kept, self.directions, self.cuts = known
        self.settings_changed()

    def update_controls(self) -> None:
        super().update_controls()
        self._follow_up.refresh()
        if self.follow_up or self.groups:
            self.more.toggle.setChecked(True)
        self.Warning.idle_groups(self.groups, shown=bool(self.groups) and not self._usable_groups())
        said, used = (one.texts(self.data) for one in (self._known, self._known.usable(self.data)))
        idle = [name for name, text in said.items() if used.get(name) != text]
        self.Warning.idle_columns(quoted(idle), shown=bool(idle))
        self.columns_label.setText("; ".join(said.values()))
        self.columns_label.setVisible(bool(said))

    def learner_arguments(self) -> dict[str, Any]:
        kept, directions, cuts = self._known.usable(self.data)
        known = {"keep": tuple(kept), "directions": directions or None, "cuts": cuts or None}
        follow_up = zip(
            ("follow_up", "horizon", "censored"), self._follow_up.chosen or (), strict=False
        )
        return self.reported_arguments() | known | dict(follow_up)

    def reported_arguments(self) -> dict[str, Any]:
        return self.size_arguments() | {
            "max_columns": self.max_columns if self.limit_columns else None,
            "groups": self._usable_groups(),
        }

    def get_learner_parameters(self) -> list[tuple[str, object]]:
        said = "; ".join(self._known.usable(self.data).texts(self.data).values())
        return [
            *super().get_learner_parameters(),
            ("Columns", said or None),
            ("Risk by", self._follow_up.chosen),
        ]
