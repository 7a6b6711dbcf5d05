import ast
import subprocess
import sys
from pathlib import Path

import pytest

import orangecontrib.frl

PACKAGE = Path(orangecontrib.frl.__file__).parent
#: What each layer may import besides the standard library. A prefix covers what is below it.
CORE = ("numpy", "scipy", "numba", "llvmlite", "mlxtend", "pandas", "orangecontrib.frl.core")
SCRIPTING = ("numpy", "scipy", "Orange", "orangecontrib.frl")
WIDGETS = (*SCRIPTING, "AnyQt", "pyqtgraph", "orangewidget")
LAYERS = [
    ("core/*.py", CORE, ()),
    ("*.py", SCRIPTING, ("Orange.widgets", "Orange.canvas", "orangecontrib.frl.widgets")),
    ("widgets/**/*.py", WIDGETS, ("orangecontrib.frl.core",)),
]


def imports_of(path):
    package = ["orangecontrib", "frl", *path.relative_to(PACKAGE).parts[:-1]]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else []
            for alias in node.names:
                yield ".".join(filter(None, [*base, node.module, alias.name]))


@pytest.mark.parametrize(("files", "allowed", "barred"), LAYERS)
def test_imports_point_down(files, allowed, barred):
    names = {name for path in PACKAGE.glob(files) for name in imports_of(path)}
    names = {name for name in names if name.split(".")[0] not in sys.stdlib_module_names}
    assert names
    assert [name for name in names if not name.startswith(allowed) or name.startswith(barred)] == []


def test_the_canvas_starts_without_numba_or_mlxtend():
    program = """
import importlib, pkgutil, sys
import orangecontrib.frl.widgets as widgets
for module in pkgutil.walk_packages(widgets.__path__, widgets.__name__ + "."):
    importlib.import_module(module.name)
print(sorted({"numba", "mlxtend"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
