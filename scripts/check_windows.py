"""Run the tests on the Windows build of Python and of the installers' packages, under Wine.

It needs Linux with micromamba, uv, and Debian's `wine`, `wine64` and `fonts-dejavu-core`.
Further arguments go to pytest.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from check_installer_stack import STACK, TEST_TOOLS, check_in_a_folder, installed_copy

WINE = {
    # No offers to download .NET or a browser, and Microsoft's C library before Wine's.
    "WINEDLLOVERRIDES": "mscoree=;mshtml=;ucrtbase=n,b",
    "WINEDEBUG": "-all",
}
FONTS = Path("/usr/share/fonts/truetype/dejavu")


def run(*command: object) -> None:
    subprocess.run(list(map(str, command)), check=True, stdin=subprocess.DEVNULL)


def install(home: Path, source: Path) -> None:
    platform = ["--python-platform=x86_64-pc-windows-msvc", "--python-version=3.12"]
    target = ["--target", home / "Lib" / "site-packages", "--reinstall-package=Orange3-FRL"]
    run("uv", "pip", "install", "--quiet", *platform, *target, source, *STACK, *TEST_TOOLS)


def prepare(home: Path) -> None:
    conda = ["--yes", "--platform=win-64", "--override-channels", "--channel=conda-forge"]
    run("micromamba", "create", *conda, "--prefix", home, "python=3.12", "pip")
    # Wine has its own forwarders, and lacks the service that the other file asks.
    for path in [*home.rglob("api-ms-win-*.dll"), home / "DLLs" / "_wmi.pyd"]:
        path.unlink()
    run("wine", "winecfg", "-v", "win10")


def lend_fonts(folder: Path) -> None:
    """Without a screen, Qt on Windows finds no fonts by itself, and takes the first it is given."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
        shutil.copy(FONTS / name, folder)
    os.environ["WINEQT_QPA_FONTDIR"] = f"Z:{folder}"  # Wine passes on no plain QT_ variable


def main(folder: Path, for_pytest: list[str]) -> int:
    home, prepared = folder / "python", folder / "prepared"
    os.environ.update(WINE, WINEPREFIX=str(folder / "wine"))
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # uv compiles nothing ahead
    lend_fonts(folder / "fonts")
    if not prepared.exists():
        prepare(home)
        prepared.touch()
    tested = installed_copy(folder, lambda source: install(home, source))
    no_polars = "--ignore=tests/test_frames.py"  # Wine cannot load its binary
    command = ["wine", str(home / "python.exe"), "-m", "pytest", no_polars, *for_pytest]
    # Python cannot start on Wine's handles of a terminal or a file, but can on a pipe.
    with subprocess.Popen(
        command,
        cwd=tested,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as tests:
        while text := tests.stdout.read1():
            sys.stdout.buffer.write(text)
            sys.stdout.flush()
    return tests.returncode


if __name__ == "__main__":
    if lacking := [name for name in ("micromamba", "uv", "wine") if not shutil.which(name)]:
        sys.exit(f"Please install {' and '.join(lacking)}.")
    sys.exit(check_in_a_folder(main, __doc__))
