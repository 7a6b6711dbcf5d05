"""What the viewer shows and says of a model, with or without data. Nothing here draws."""

from collections.abc import Sequence
from functools import cached_property

from Orange.data import Table

from ... import FRLClassifier
from ..._classifier import learned_rows, list_of
from ..._exports import sentences
from ..._lists.columns import ColumnReader
from ..._lists.conditions import level_in
from ..._lists.figures import Gains, gains, trained
from ..._lists.wording import labelled
from ..._messages.notice_texts import Gravity
from ..._messages.notices import Notice, gravest_first
from ..._messages.phrases import counted, percent
from .._controls.labels import in_widget_words
from .._tables.applied import Applied
from .._tables.rule_columns import (
    RuleColumn,
    as_people_say,
    decision_text,
    list_columns,
    row_column,
)
from .._tables.signs import SignLine, lines_of, sign_columns


class Viewed:
    def __init__(self, model: FRLClassifier, data: Table | None) -> None:
        self._is_connected = data is not None
        rows = model.original_data if data is None else data
        self.model, self.list = model, list_of(model)
        self.heading = sentences.title(self.list)
        #: The model on the rows, or else why it does not fit them.
        self.applied: Applied | None = None
        self.problem = ""
        try:
            self.applied = None if rows is None else Applied(model, rows)
        except ValueError as error:
            self.problem = str(error)
        self.other = self.applied if self.applied and self.applied.is_other_data else None

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Of the fit, and of the validation whose figures the list carries."""
        performance = self.list.performance
        return gravest_first(
            [*self.list.fit.notices, *(performance.notices if performance else ())]
        )

    @property
    def other_data(self) -> Table | None:
        return self.other.rows if self.other else None

    @property
    def fired(self) -> int | None:
        """The rule of the connected row, if there is just one."""
        return int(self.other.rule_index[0]) if self.other and len(self.other.rows) == 1 else None

    @property
    def lacks_class(self) -> bool:
        return self.other is not None and self.fired is None and not self.other.figures.has_class

    @cached_property
    def columns(self) -> list[RuleColumn]:
        """All that there is to say of each rule."""
        other, shown = self.other, labelled(self.list)
        if other is None or self.fired is None:
            return list_columns(shown, other.observed if other else None)
        columns = list_columns(shown)[:-2]
        if not self.lines:  # a checklist shows the row among its signs
            failed = self.model.failed_conditions(other.rows[0])
            columns.insert(3, row_column(self.list, other.reader, failed))
        return columns

    @cached_property
    def figure_columns(self) -> list[RuleColumn]:
        return as_people_say(self.columns, self.list)

    @property
    def plain_columns(self) -> list[RuleColumn]:
        """What the list says, without its evidence."""
        return [one for one in self.figure_columns if not one.section or one.title == "This row"]

    @property
    def warnings(self) -> list[str]:
        """Those that must be read before the list is."""
        found = [
            *sentences.cautions(self.list),
            *self.notices,
            *(self.applied.notices if self.applied else ()),
        ]
        grave = (
            in_widget_words(one) for one in gravest_first(found) if one.gravity >= Gravity.SERIOUS
        )
        return list(filter(None, [self.problem, *grave]))

    @property
    def lead(self) -> str:
        """What stands under the list."""
        expected = sentences.new_rows(self.list)[:-1] or [
            sentences.trust(self.list, "its training"),
            "The tab “How Good Is It?” has its evidence.",
        ]
        subject = (
            [f"It gives the probability of {self.list.subject}."] if self.list.wording.title else []
        )
        return " ".join(filter(None, [*subject, self.list.wording.note, *expected]))

    @property
    def _row(self) -> ColumnReader | None:
        return self.other.reader if self.other and self.fired is not None else None

    @cached_property
    def lines(self) -> list[SignLine]:
        return lines_of(self.list, self.model.domain)

    @cached_property
    def sign_columns(self) -> list[RuleColumn]:
        return sign_columns(self.lines, self._row) if self.lines else []

    @cached_property
    def row_ticks(self) -> frozenset[int] | None:
        """The lines that the connected row meets, if there is just one row."""
        if (row := self._row) is None:
            return None
        met = (row.satisfying([line.condition])[0] for line in self.lines)
        return frozenset(at for at, is_met in enumerate(met) if is_met)

    def rule_for(self, points: float, flags: Sequence[int] = ()) -> int:
        levels = [level_in(rule) for rule in self.list.antecedents]
        reached = (at for at, least in enumerate(levels) if least is not None and points >= least)
        return min([next(reached, len(levels)), *flags])

    def outcome(self, points: float, at: int) -> str:
        chance, actions = self.list.rules[at].probability, self.list.wording.actions
        decision = actions[at].rstrip(".") if actions else decision_text(self.list, at).lower()
        return f"{counted(points, 'point')}: rule {at + 1}, {percent(chance)}, {decision}"

    @property
    def gains(self) -> Gains | None:
        if self.problem:
            return None
        return self.applied.gains if self.applied else gains(self.list, None, None)

    def budget_text(self, budget: int | None) -> str:
        found = self.gains
        text = "" if budget is None or found is None else sentences.budget_text(found, budget)
        return self.list.wording.with_noun(text)

    @cached_property
    def learned(self) -> int:
        """How many of the connected rows the model learned from, where that flatters it."""
        applied = self.applied
        if not (
            self._is_connected and applied and applied.figures.has_class and self.fired is None
        ):
            return 0
        return learned_rows(self.model, applied.rows) or 0

    @property
    def overlap(self) -> str:
        rows = len(self.applied.rows) if self.applied else 0
        return sentences.overlap(self.learned, rows, is_given=self.list.fit.method == "edited")

    @property
    def has_only_own_rows(self) -> bool:
        return self.applied is not None and 0 < len(self.applied.rows) <= self.learned

    def _on_connected_rows(self) -> str:
        other = self.other
        if other is None or not other.figures.has_class or len(other.rows) < 2:
            return ""
        if self.learned:
            return f"{sentences.findings(self.list, other.figures, 'these rows')} {self.overlap}"
        return sentences.findings(self.list, other.figures, "the test rows", other.rates)

    def remarks(self) -> list[str]:
        """What to expect on new rows comes first."""
        found, tested = self.list, self._on_connected_rows()
        training = sentences.findings(found, trained(found), "its training rows")
        trust = "" if tested else sentences.trust(found)
        lines = [
            *sentences.new_rows(found),
            "" if self.learned else tested,
            f"{training} {trust} Validate List says how much." if trust else training,
            tested if self.learned else "",
            sentences.estimating(found),
            f"{sentences.decision(found)} {sentences.shrinking(found)}".strip(),
            *map(in_widget_words, sentences.cautions(found)),
        ]
        return list(filter(None, lines))

    def notes(self, budget: int | None) -> list[str]:
        """For a page that has no message bar."""
        lines = [self.list.wording.note, *self.remarks(), self.budget_text(budget)]
        return [*filter(None, lines), *map(in_widget_words, self.notices)]

    @property
    def search_text(self) -> str:
        curve = self.model.trace.objective
        differs = curve and f"{curve[-1]:.4f}" != f"{self.list.fit.objective:.4f}"
        two_figures = (
            f"The curve ends at {curve[-1]:.4f}, because the search judges a list on smoothed "
            "rows, so as not to fit chance. The figure before is on the training rows as they are."
            if differs and self.list.fit.method in ("risk", "checklist")
            else ""
        )
        parts = sentences.certificate(self.list), two_figures, sentences.early_stop(self.list)
        return " ".join(filter(None, parts))
