"""Check the add-on beside the versions in Orange's installers. Run this with Python 3.12.

It installs a wheel into a new environment, fails if that changes a package which was there, and
runs the tests on the installed copy with PyQt5. Further arguments go to pytest.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from collections.abc import Callable
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
STACK = [
    "Orange3==3.40.*",
    "numpy==2.1.*",
    "scipy==1.13.*",
    "scikit-learn==1.5.*",
    "pandas==2.2.*",
    "PyQt5",
    "PyQtWebEngine",
]
TEST_TOOLS = ["pytest", "pytest-qt", "pytest-xdist", "hypothesis", "duckdb", "mlxtend<0.23.4"]
TEST_TOOLS += ["polars", "pyarrow"]


def check_in_a_folder(check: Callable[[Path, list[str]], int], description: str | None) -> int:
    parser = argparse.ArgumentParser(description=description, allow_abbrev=False)
    parser.add_argument("--keep", metavar="FOLDER", help="install there, once for many runs")
    options, for_pytest = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as temporary:
        return check(Path(options.keep or temporary).resolve(), for_pytest)


def installed_copy(folder: Path, install: Callable[[Path], object]) -> Path:
    """A copy of the checkout that lacks the package, so that its tests import the installed one."""
    tested = folder / "tested"
    shutil.rmtree(tested, ignore_errors=True)
    shutil.copytree(ROOT, tested, ignore=shutil.ignore_patterns(".*", "__pycache__", "build"))
    install(tested)
    shutil.rmtree(tested / "orangecontrib")
    (tested / "setup.py").unlink()
    return tested


def check_stack(stack: list[str], folder: Path, for_pytest: list[str]) -> int:
    python = folder / "env" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    frozen = folder / "stack.txt"

    def pip(*arguments: object) -> str:
        return subprocess.check_output([python, "-m", "pip", *map(str, arguments)], text=True)

    if not frozen.exists():
        venv.create(folder / "env", with_pip=True, clear=True)
        pip("install", *stack)
        frozen.write_text(pip("freeze"), encoding="utf-8")
    tested = installed_copy(folder, lambda source: pip("install", source))
    pip("install", "--constraint", frozen, *TEST_TOOLS)
    before = set(frozen.read_text(encoding="utf-8").splitlines())
    if changed := before - set(pip("freeze").splitlines()):
        print("These were changed:", *sorted(changed))
        return 1
    print(f"None of the stack's {len(before)} packages was changed.", flush=True)
    return subprocess.call([python, "-m", "pytest", *for_pytest], cwd=tested)


if __name__ == "__main__":
    if sys.version_info[:2] != (3, 12):
        sys.exit("Orange's installers hold Python 3.12: run this script with that version.")
    sys.exit(check_in_a_folder(partial(check_stack, STACK), __doc__))
