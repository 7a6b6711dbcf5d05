"""Drive the calculator in Chromium, and recalculate the workbook in LibreOffice.

    .venv/bin/python scripts/check_calculator_and_workbook.py

On Debian it installs what is lacking, for which it needs root or sudo. Further arguments go to
pytest.
"""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

PACKAGES = {
    "chromium": "chromium",
    "chromedriver": "chromium-driver",
    "soffice": "libreoffice-calc",
}


def main() -> int:
    if lacking := [package for program, package in PACKAGES.items() if not shutil.which(program)]:
        apt = ["apt-get", "-y"] if os.geteuid() == 0 else ["sudo", "apt-get", "-y"]
        subprocess.run([*apt, "update"], check=True)
        subprocess.run([*apt, "install", "--no-install-recommends", *lacking], check=True)
    if not find_spec("selenium"):
        subprocess.run([sys.executable, "-m", "pip", "install", "selenium"], check=True)
    tests = [sys.executable, "-m", "pytest", "tests/exports/test_in_use.py", *sys.argv[1:]]
    return subprocess.call(
        tests, cwd=Path(__file__).parents[1], env=os.environ | {"FRL_OFFICE": "1"}
    )


if __name__ == "__main__":
    sys.exit(main())
