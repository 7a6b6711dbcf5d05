"""Check the add-on beside the versions in Orange's installers. Run this with Python 3.12.

It installs a wheel into a new environment, fails if that changes a package which was there, and
runs the tests on the installed copy with PyQt5. Further arguments go to pytest.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import venv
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


def main(folder: Path) -> int:
    venv.create(folder / "env", with_pip=True)
    python = folder / "env" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    def pip(*arguments: object) -> set[str]:
        command = [python, "-m", "pip", *map(str, arguments)]
        return set(subprocess.check_output(command, text=True).splitlines())

    pip("install", *STACK)
    before = pip("freeze")
    pip("install", ROOT)
    print("The add-on brought:", *sorted(line.split(" @")[0] for line in pip("freeze") - before))
    pip("install", "pytest", "pytest-qt", "pytest-xdist", "hypothesis", "duckdb", "mlxtend<0.23.4")
    changed = before - pip("freeze")
    if changed:
        print("These were changed:", *sorted(changed))
        return 1
    # Without the package's source beside them, the tests must import the installed copy.
    for name in ("tests", "benchmarks", "doc"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("README.md", "pyproject.toml", "run.py"):
        shutil.copy(ROOT / name, folder)
    return subprocess.call([python, "-m", "pytest", *sys.argv[1:]], cwd=folder)


if __name__ == "__main__":
    if sys.version_info[:2] != (3, 12):
        sys.exit("Orange's installers hold Python 3.12: run this script with that version.")
    with tempfile.TemporaryDirectory() as temporary:
        sys.exit(main(Path(temporary)))
