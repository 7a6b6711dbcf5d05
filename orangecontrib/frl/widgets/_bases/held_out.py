"""The check on held-out rows, which follows a fit and holds up nothing."""

from AnyQt.QtCore import QObject, pyqtSignal
from Orange.widgets.utils.concurrent import ConcurrentMixin, TaskState

from ... import FRLClassifier
from ..._classifier import learner_of
from ..._validate import run_validation
from .._host.tasks import reporter


def _checked(model: FRLClassifier, state: TaskState) -> FRLClassifier:
    return run_validation(
        learner_of(model), model.original_data, fitted=model, progress_callback=reporter(state)
    ).model


class HeldOutCheck(QObject, ConcurrentMixin):
    """Not the widget's own task: while that runs, Orange passes no signal on."""

    #: With a copy of the model that carries the figures.
    done = pyqtSignal(object)
    failed = pyqtSignal(str)
    #: In percent.
    progressed = pyqtSignal(float)

    def __init__(self) -> None:
        QObject.__init__(self)
        ConcurrentMixin.__init__(self)

    def check(self, model: FRLClassifier) -> None:
        self.start(_checked, model)

    def _connect_signals(self, state: TaskState) -> None:
        super()._connect_signals(state)
        state.progress_changed.connect(self.progressed)

    def _disconnect_signals(self, state: TaskState) -> None:
        super()._disconnect_signals(state)
        state.progress_changed.disconnect(self.progressed)

    def on_done(self, model: FRLClassifier) -> None:
        self.done.emit(model)

    def on_exception(self, error: Exception) -> None:
        self.failed.emit("Out of memory." if isinstance(error, MemoryError) else str(error))
