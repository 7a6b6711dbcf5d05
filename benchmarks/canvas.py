"""How the widgets feel, for doc/performance.md: python -m benchmarks.canvas"""

import importlib
import itertools
import pkgutil
import tempfile
import time

from benchmarks.report import in_new_process, publish, timed


def import_widgets(package: str) -> None:
    for module in pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}."):
        if module.name.rpartition(".")[2].startswith("ow"):
            importlib.import_module(module.name)


def start_up() -> float:
    import_widgets("Orange.widgets")
    return timed(lambda: import_widgets("orangecontrib.frl.widgets"))[1]


def pauses() -> list[float]:
    """The longest pause between repaints during a first fit; then with 20,000 antecedents."""
    from AnyQt.QtCore import QEventLoop, QTimer
    from AnyQt.QtWidgets import QApplication

    from benchmarks.datasets import load
    from orangecontrib.frl.widgets.owantecedentminer import OWAntecedentMiner
    from orangecontrib.frl.widgets.owfrl import OWFRL

    application, data = QApplication([]), load("bank-full.csv.gz")

    def longest_pause(widget) -> float:
        widget.show()
        application.processEvents()
        paints, loop = [time.perf_counter()], QEventLoop()

        def repaint() -> None:
            widget.repaint()
            paints.append(time.perf_counter())
            if widget.task is None:
                loop.quit()

        timer = QTimer(interval=10, timeout=repaint)
        timer.start()
        widget.set_data(data)
        widget.handleNewSignals()
        loop.exec()
        timer.stop()
        return max(later - earlier for earlier, later in itertools.pairwise(paints))

    fitting, miner = longest_pause(OWFRL()), OWAntecedentMiner()
    miner.max_length, miner.max_antecedents = 3, 20_000
    longest_pause(miner)
    actions = [
        lambda: miner.view.sortByColumn(0, miner.view.horizontalHeader().sortIndicatorOrder()),
        lambda: miner.filter_edit.setText("a"),
        miner.view.selectAll,
    ]
    return [fitting, max(timed(lambda do=do: (do(), miner.repaint()))[1] for do in actions)]


def editing() -> list[float]:
    """On bank-full, with a part of it as Test Data too."""
    from AnyQt.QtWidgets import QApplication

    from benchmarks.datasets import load
    from orangecontrib.frl import RiskListLearner
    from orangecontrib.frl.widgets.owrulelisteditor import OWRuleListEditor

    application, data = QApplication([]), load("bank-full.csv.gz")
    editor, model = OWRuleListEditor(), RiskListLearner()(data)
    editor.set_model(model)
    editor.set_test_data(data[::3])
    editor.handleNewSignals()
    editor.show()
    application.processEvents()

    def edit(action) -> float:
        return timed(lambda: (action.trigger(), application.processEvents(), editor.repaint()))[1]

    bar = editor.toolbar
    return [
        max(map(edit, [bar.add, bar.down, bar.delete, bar.undo])),
        max(timed(lambda at=at: model.suggestions(data, at))[1] for at in range(len(model.rules))),
        timed(lambda: RiskListLearner().alternatives(data))[1],
    ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as cache:
        waits = in_new_process(pauses, NUMBA_CACHE_DIR=cache, QT_QPA_PLATFORM="offscreen")
    waits += in_new_process(editing, QT_QPA_PLATFORM="offscreen")
    labels = [
        "Importing the add-on when the canvas starts",
        "Longest pause in repainting during a fit on bank-full that compiles",
        "Slowest of sorting, filtering and selecting all of 20,000 antecedents",
        "Slowest edit in the editor on bank-full, recounted and drawn",
        "Slowest suggestions for a position on bank-full",
        "Five alternatives on bank-full",
    ]
    rows = zip(
        labels, (f"{value:.2f}" for value in [in_new_process(start_up), *waits]), strict=True
    )
    publish("performance.md", "canvas", ["", "Seconds"], rows)
