"""Run the tests on the oldest versions that setup.py allows. Run this with Python 3.11.

It installs them and a wheel into a new environment. Further arguments go to pytest.
"""

import ast
import sys
from functools import partial

from check_installer_stack import ROOT, check_in_a_folder, check_stack


def oldest_versions() -> list[str]:
    tree = ast.parse((ROOT / "setup.py").read_text(encoding="utf-8"))
    (requirements,) = (
        node.value
        for node in ast.walk(tree)
        if isinstance(node, ast.keyword) and node.arg == "install_requires"
    )
    texts = [node.value for node in ast.walk(requirements) if isinstance(node, ast.Constant)]
    return [text.replace(">=", "==") for text in texts if ">=" in text]


if __name__ == "__main__":
    if sys.version_info[:2] != (3, 11):
        sys.exit("The oldest versions have no builds for later Pythons: run this with 3.11.")
    # A later pyarrow, which only the tests need, refuses NumPy 1.
    stack = [*oldest_versions(), "PyQt5", "PyQtWebEngine", "pyarrow<18"]
    sys.exit(check_in_a_folder(partial(check_stack, stack), __doc__))
