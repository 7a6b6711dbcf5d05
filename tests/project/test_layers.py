import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import orangecontrib.frl

PACKAGE = Path(orangecontrib.frl.__file__).parent
ROOT = "orangecontrib.frl"
#: From the bottom up. "" is the modules at the top of the package, which scripts call.
FOLDERS = [
    "core",
    "_messages",
    "_lists",
    "_exports",
    "_parsing",
    "_rows",
    "_candidates",
    "_smoothing",
    "_diagnostics",
    "_fitting",
    "",
    "_validation",
    "widgets",
]
#: What each may import besides the standard library. A prefix covers what is below it.
NUMERIC = ("numpy", "scipy", "numba", "llvmlite", "mlxtend", "pandas")
SCRIPTING = ("numpy", "scipy", "Orange")
LIBRARIES = {
    "core": NUMERIC,
    "": (*SCRIPTING, "sklearn", "pandas"),
    "_exports": (*SCRIPTING, "xlsxwriter"),
    "_validation": (*SCRIPTING, "sklearn"),
    "widgets": (*SCRIPTING, "AnyQt", "pyqtgraph", "orangewidget"),
}


def name_of(path):
    parts = path.relative_to(PACKAGE).with_suffix("").parts
    return ".".join([ROOT, *parts]).removesuffix(".__init__")


MODULES = {name_of(path): path for path in PACKAGE.rglob("*.py")}


def nodes_of(module):
    return ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8")))


def imports_of(module):
    """Wherever they stand: inside functions and under TYPE_CHECKING too."""
    package = [ROOT, *MODULES[module].relative_to(PACKAGE).parts[:-1]]
    for node in nodes_of(module):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else []
            source = ".".join(filter(None, [*base, node.module]))
            for alias in node.names:
                name = f"{source}.{alias.name}"
                yield name if name in MODULES or source not in MODULES else source


def folder_of(module):
    folder = module.removeprefix(ROOT).lstrip(".").split(".")[0]
    return folder if folder in FOLDERS else ""


def may_import(folder, name):
    if name in MODULES:
        theirs = folder_of(name)
        points_down = FOLDERS.index(theirs) <= FOLDERS.index(folder)
        return points_down and (folder, theirs) != ("widgets", "core")
    if name.startswith(("Orange.widgets", "Orange.canvas")):
        return folder == "widgets"
    is_standard = name.split(".")[0] in sys.stdlib_module_names
    return is_standard or name.startswith(LIBRARIES.get(folder, SCRIPTING))


@pytest.mark.parametrize("folder", FOLDERS)
def test_imports_point_down(folder):
    pairs = [
        (one, name)
        for one in set(MODULES) - {ROOT}
        if folder_of(one) == folder
        for name in imports_of(one)
    ]
    assert pairs
    assert [(one, name) for one, name in pairs if not may_import(folder, name)] == []


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: set(imports_of(module)) & set(MODULES) for module in MODULES}
    assert set(TopologicalSorter(graph).static_order()) == set(MODULES)


def test_widgets_read_nothing_private_of_other_objects():
    private = [
        (module, ast.unparse(node))
        for module in MODULES
        if folder_of(module) == "widgets"
        for node in nodes_of(module)
        if isinstance(node, ast.Attribute)
        and re.fullmatch(r"_(?!_|replace$|asdict$).*", node.attr)
        and ast.unparse(node.value) not in ("self", "super()")
    ]
    assert private == []


def test_the_canvas_starts_without_numba_or_mlxtend():
    program = """
import importlib, pkgutil, sys
import orangecontrib.frl.widgets as widgets
for module in pkgutil.walk_packages(widgets.__path__, widgets.__name__ + "."):
    importlib.import_module(module.name)
print(sorted({"numba", "mlxtend"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
