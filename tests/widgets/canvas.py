"""Drive widgets as the canvas does."""

import io
from functools import cache
from pathlib import Path

from AnyQt.QtCore import QEvent, Qt
from AnyQt.QtGui import QTextDocument
from AnyQt.QtTest import QTest
from AnyQt.QtWidgets import QApplication, QFileDialog
from Orange.canvas.config import Config
from orangecanvas.registry import WidgetRegistry
from orangecanvas.scheme.readwrite import PickleFallback, scheme_to_ows_stream

import orangecontrib.frl.workflows

EXAMPLES = Path(orangecontrib.frl.workflows.__file__).parent


@cache
def registry():
    found, config = WidgetRegistry(), Config()
    config.widget_discovery(found).run(config.widgets_entry_points())
    return found


def refuse(problem):
    raise problem


def messages(widget):
    return "\n".join(str(message) for group in widget.message_groups for message in group.active)


def report(widget):
    widget.create_report_html()
    return widget.report_html


def rendered(markup):
    document = QTextDocument()
    document.setHtml(markup)
    return document.toPlainText()


def choose(combo, text):
    index = combo.findText(text)
    assert index >= 0
    combo.setCurrentIndex(index)
    combo.activated.emit(index)
    combo.textActivated.emit(text)


def enter(spin, value):
    spin.setValue(value)
    spin.editingFinished.emit()


def type_in(edit, text):
    edit.selectAll()
    QTest.keyClick(edit, Qt.Key_Delete)
    QTest.keyClicks(edit, text)
    QTest.keyClick(edit, Qt.Key_Return)


def click(button):
    assert button.isEnabled()
    QTest.mouseClick(button, Qt.LeftButton)


def cells(view):
    """A table's texts, by the titles of its columns."""
    table = view.model()
    return {
        table.headerData(column, Qt.Horizontal).replace("\n", " "): [
            table.index(row, column).data() for row in range(table.rowCount())
        ]
        for column in range(table.columnCount())
    }


class Canvas:
    def __init__(self, qtbot):
        self.qtbot = qtbot
        self.scheme = Config.workflow_constructor()
        self.sent = {}
        manager, send = self.scheme.signal_manager, self.scheme.signal_manager.send

        def record(widget, channel, value, *rest, **more):
            self.sent.setdefault((widget, channel), []).append(value)
            send(widget, channel, value, *rest, **more)

        manager.send = record

    def add(self, name):
        (description,) = (one for one in registry().widgets() if one.name == name)
        return self.scheme.widget_for_node(self.scheme.new_node(description))

    def node(self, widget):
        return self.scheme.widget_manager.node_for_widget(widget)

    def link(self, source, output, sink, input=None):
        source, sink = self.node(source), self.node(sink)
        channels = source.output_channel(output), sink.input_channel(input or output)
        return self.scheme.new_link(source, channels[0], sink, channels[1])

    def source(self, value, sink, input="Data"):
        """Connect a value to an input, as from a script. Return a function that sends another."""
        script = self.add("Python Script")
        outputs = {"Data": "Data", "Test Data": "Data", "Learner": "Learner", "Model": "Classifier"}
        outputs["Compare With"] = "Learner"
        output = outputs.get(input, "Object")
        self.link(script, output, sink, input)

        def send(value, wait=True):
            getattr(script.Outputs, output.lower()).send(value)
            if wait:
                self.settle()

        send(value, wait=False)
        return send

    def remove(self, widget):
        self.scheme.remove_node(self.node(widget))

    def widgets(self):
        return {node.title: self.scheme.widget_for_node(node) for node in self.scheme.nodes}

    def settle(self):
        def is_idle():
            busy = any(
                one.isInvalidated() or one.processingState or getattr(one, "is_checking", False)
                for one in self.widgets().values()
            )
            return not busy and not self.scheme.signal_manager.has_pending()

        for _ in range(2):  # some widgets start their work from a timer
            self.qtbot.wait(30)
            self.qtbot.waitUntil(is_idle, timeout=300_000)

    def output(self, widget, name):
        self.settle()
        return self.sent.get((widget, name), [None])[-1]

    def open(self, content):
        """Load a workflow, failing wherever Orange would show its security dialog."""
        self.scheme.clear()
        self.scheme.load_from(
            io.BytesIO(content),
            registry=registry(),
            error_handler=refuse,
            warning_handler=refuse,
            pickle_fallback=PickleFallback.RESTRICTED,
        )
        self.settle()
        return self.widgets()

    def open_example(self, number):
        (path,) = EXAMPLES.glob(f"{number}-*.ows")
        self.scheme.set_runtime_env("basedir", str(EXAMPLES))
        return self.open(path.read_bytes())

    def save(self):
        stream = io.BytesIO()
        self.scheme.sync_node_properties()
        for node in self.scheme.nodes:
            if node.title == "File":  # its contexts load only in a workflow that the user trusts
                node.properties = {key: node.properties[key] for key in ("recent_paths", "source")}
        scheme_to_ows_stream(self.scheme, stream, pretty=True, pickle_fallback=True)
        return stream.getvalue()

    def close(self):
        self.scheme.clear()
        QApplication.sendEvent(self.scheme, QEvent(QEvent.Close))
        QApplication.processEvents()


def saving_to(monkeypatch, path, kind=""):
    """Answer the next file dialogs with this path, and with this filter chosen."""
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), kind))
    return path
