import gc
import warnings

import pytest
from AnyQt.QtCore import QEvent
from Orange.widgets.tests.base import WidgetTest  # noqa: F401  (loads WebEngine before the application)
from orangewidget.widget import OWBaseWidget

from tests.widgets.canvas import Canvas


@pytest.fixture(scope="session", autouse=True)
def desktop_font(qapp):
    """Sizes are tested at the usual 9 points. With no screen, Qt 5 would take 12."""
    font = qapp.font()
    font.setPointSize(9)
    qapp.setFont(font)


@pytest.fixture(autouse=True)
def oranges_own_warning():
    """Orange's base of all learner widgets draws it."""
    warnings.filterwarnings("ignore", "decorate OW.*apply with @gui.deferred")


@pytest.fixture(autouse=True)
def notices_in_widgets():
    """A widget shows the notices of its fit as messages, which is where the tests look."""
    warnings.filterwarnings("ignore", category=UserWarning, module=r"orangecontrib\.frl\.widgets\.")


@pytest.fixture
def canvas(qtbot, qapp, monkeypatch):
    """An empty workflow, with Orange's real signal manager and no window."""
    # Otherwise a deleted widget's settings become the defaults of the next.
    monkeypatch.setattr(OWBaseWidget, "saveSettings", lambda _: None)
    canvas = Canvas(qtbot)
    yield canvas
    canvas.close()
    qapp.sendPostedEvents(None, QEvent.DeferredDelete)
    gc.collect()  # here, so that Qt objects are not freed in the middle of another test
    gc.freeze()  # the next collection need not walk through all of Orange again
