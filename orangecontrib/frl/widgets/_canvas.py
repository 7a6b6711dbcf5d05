"""Ties to Orange's canvas: links, messages, background tasks and the size of windows."""

from collections.abc import Callable, Iterable
from threading import Event

from AnyQt.QtCore import QSize
from AnyQt.QtWidgets import QWidget
from Orange.widgets.utils.concurrent import TaskState
from Orange.widgets.widget import OWWidget
from orangewidget.utils.signals import PartialSummary, summarize

from .. import AntecedentMiner
from .._list_learner import Stopped
from .._messages.notices import Notice
from ._controls.labels import escape, in_widget_words

HOW_TO_HOLD_OUT = (
    "For test rows, put a Data Sampler before the learner and link it here too. Then "
    "double-click that link, and choose Remaining Data."
)
#: For the window's frame and title.
FRAME = QSize(20, 60)


def linked_to(widget: OWWidget, input_name: str) -> dict[str, OWWidget]:
    """The widgets that are linked to an input, by their titles."""
    workflow = getattr(widget.signalManager, "workflow", lambda: None)()
    node = workflow and workflow.widget_manager.node_for_widget(widget)
    if not (workflow and node):
        return {}
    links = (
        one for one in workflow.find_links(sink_node=node) if one.sink_channel.name == input_name
    )
    return {one.source_node.title: workflow.widget_for_node(one.source_node) for one in links}


def nothing_arrived(widget: OWWidget, input_name: str) -> str:
    """What to say of an empty input, if it has a link."""
    return " ".join(
        f"No {input_name.lower()} has arrived from “{title}”. It is still working, or lacks "
        "something: open it to see."
        for title in linked_to(widget, input_name)
    )


def show_all(message: Callable[..., None], texts: Iterable[Notice | Exception | str]) -> None:
    """Show the texts in a message of the form "{}", or clear it if there are none."""
    text = "\n".join(map(in_widget_words, filter(None, texts)))
    message(text, shown=bool(text))


def waits_for_download(widget: OWWidget) -> bool:
    """Whether Orange turned down a large SQL table. Its error must stay, and nothing go out."""
    error = getattr(widget.Error, "download_sql_data", None)
    return error is not None and error.is_shown()


def reporter(state: TaskState, stop: Event | None = None) -> Callable[..., None]:
    """A callback that shows progress and status, and stops the work when the task is cancelled.

    Once `stop` is set, a search ends with its best list so far.
    """
    shown = ""

    def report(done: float, status: str = "") -> None:
        nonlocal shown
        if state.is_interruption_requested():
            raise InterruptedError
        state.set_progress_value(100 * done)
        if status and status != shown:
            shown = status
            state.set_status(status)
        if stop is not None and stop.is_set():
            raise Stopped

    return report


def open_at_full_size(window: QWidget) -> None:
    """Qt would stop at two thirds of the screen, which cuts off columns on a laptop."""
    room = window.screen().availableGeometry()
    size = window.sizeHint().boundedTo(room.size() - FRAME)
    window.resize(size.expandedTo(window.size()) if window.isVisible() else size)
    # Left to Qt, a window that nearly fills the screen can have its title above the top.
    if window.height() > room.height() - 2 * FRAME.height():
        spare = (room.size() - window.size() - FRAME).expandedTo(QSize(0, 0)) / 2
        window.move(room.x() + spare.width(), room.y() + spare.height())


@summarize.register
def _summarize_miner(miner: AntecedentMiner) -> PartialSummary:
    return PartialSummary("∧", escape(repr(miner)))
