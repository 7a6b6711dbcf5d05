"""Connect the scripting layer's progress callbacks to Orange's background tasks."""

from collections.abc import Callable
from threading import Event

from Orange.widgets.utils.concurrent import TaskState

from ..._list_learner import Stopped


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
