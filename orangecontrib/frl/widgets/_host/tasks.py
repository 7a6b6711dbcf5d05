"""Connect the scripting layer's progress callbacks to Orange's background tasks."""

from collections.abc import Callable

from Orange.widgets.utils.concurrent import TaskState


def reporter(state: TaskState) -> Callable[..., None]:
    """A callback that shows progress and status, and stops the work when the task is cancelled."""
    shown = ""

    def report(done: float, status: str = "") -> None:
        nonlocal shown
        if state.is_interruption_requested():
            raise InterruptedError
        state.set_progress_value(100 * done)
        if status and status != shown:
            shown = status
            state.set_status(status)

    return report
