"""Set up Orange3-FRL in a virtual environment, then show it or test it.

    python run.py              open Orange on the first example; with no display, print a list
    python run.py test [...]   run the tests; further arguments go to pytest

This script needs nothing but Python's standard library.
"""

import ctypes
import hashlib
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
FIRST_EXAMPLE = ROOT / "orangecontrib" / "frl" / "workflows" / "810-first-falling-rule-list.ows"
DEMO = """
from Orange.data import Table
from orangecontrib.frl import RiskListLearner, validate
print(validate(RiskListLearner(), Table("heart_disease")).model)
"""
#: Pythons that Orange is known to have wheels for, the best first. A later one is tried last.
PYTHONS = ("3.13", "3.12", "3.11")
OTHER_PYTHON = (
    f"Install Python {PYTHONS[0]}, delete the folder .venv if there is one, and run this again."
)

#: The libraries that Qt's wheels leave to the system, and the Debian packages that hold them.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
    # For reports and help.
    "libnss3.so": "libnss3",
    "libasound.so.2": "libasound2",
    "libgbm.so.1": "libgbm1",
    "libgssapi_krb5.so.2": "libgssapi-krb5-2",
    "libXcomposite.so.1": "libxcomposite1",
    "libXdamage.so.1": "libxdamage1",
    "libXrandr.so.2": "libxrandr2",
    "libXtst.so.6": "libxtst6",
    "libxkbfile.so.1": "libxkbfile1",
}
WINDOW_LIBRARIES = {
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}
#: Debian 13 and Ubuntu 24.04 added "t64" to these names.
RENAMED = ("libasound2", "libglib2.0-0")


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def succeeds(*command: object) -> bool:
    try:
        return subprocess.run(list(map(str, command)), capture_output=True).returncode == 0
    except OSError:
        return False


def is_root() -> bool:
    return hasattr(os, "geteuid") and os.geteuid() == 0


def has_display() -> bool:
    if os.environ.get("QT_QPA_PLATFORM") == "offscreen":
        return False
    return sys.platform in ("win32", "darwin") or any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY")
    )


def is_known(*python: object) -> bool:
    check = f"import sys; sys.exit('%d.%d' % sys.version_info[:2] not in {PYTHONS})"
    return succeeds(*python, "-c", check)


def choose_python() -> "list[str]":
    """This Python if Orange has wheels for it, and else another installed one that it has."""
    named = [command for one in PYTHONS for command in ([f"python{one}"], ["py", f"-{one}"])]
    for command in [[sys.executable], *named]:
        if is_known(*command):
            return command
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(
            f"Orange needs Python 3.11 or newer; this is {sys.version.split()[0]}. {OTHER_PYTHON}"
        )
    return [sys.executable]


def prepare_environment(extras: str) -> None:
    """Make the environment once; install again only for a new setup.py or a new extra."""
    is_installed = any(VENV.glob("installed-*"))
    if not succeeds(PYTHON, "-m", "pip", "--version") or not (is_installed or is_known(PYTHON)):
        python = choose_python()
        say("Making a virtual environment in .venv ...")
        if subprocess.call([*python, "-m", "venv", "--clear", str(VENV)]):
            sys.exit("That failed. On Debian or Ubuntu, run: sudo apt-get install python3-venv")
    recipe = (ROOT / "setup.py").read_bytes() + os.fsencode(ROOT)
    version = hashlib.sha256(recipe).hexdigest()[:16]
    stamps = [VENV / f"installed-{version}-{extra}" for extra in extras.split(",")]
    if not all(stamp.exists() for stamp in stamps):
        say("Installing Orange and the add-on. The first time takes a few minutes ...")
        install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", f".[{extras}]"]
        # Building these from source would take long, and mostly fail.
        install.append("--only-binary=Orange3,numba,llvmlite,numpy,scipy,scikit-learn")
        if subprocess.call(install, cwd=ROOT, stdout=sys.stderr):
            remedy = "Run this again to retry."
            if not is_known(PYTHON):
                remedy = f"Orange may have no wheel for this Python yet. {OTHER_PYTHON}"
            sys.exit(f"The installation failed; pip's reason is above. {remedy}")
        for stamp in stamps:
            stamp.touch()


def can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def debian_names(packages: "list[str]") -> "list[str]":
    return [
        f"{name}t64" if name in RENAMED and succeeds("apt-cache", "show", f"{name}t64") else name
        for name in packages
    ]


def prepare_system(libraries: "dict[str, str]") -> bool:
    """Install the libraries that are lacking, where allowed. Return whether all are there."""
    if sys.platform != "linux":
        return True
    lacking = [library for library in libraries if not can_load(library)]
    if not lacking:
        return True
    if not shutil.which("apt-get"):
        say(f"Qt needs these system libraries; please install them: {' '.join(lacking)}")
        return False
    packages = [libraries[library] for library in lacking]
    if is_root() or succeeds("sudo", "-n", "true"):
        say(f"Installing system libraries for Qt: {' '.join(packages)} ...")
        apt = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-y"]
        apt = apt if is_root() else ["sudo", "-n", *apt]
        succeeds(*apt, "update")
        if succeeds(*apt, "install", "--no-install-recommends", *debian_names(packages)):
            return True
    command = shlex.join(["sudo", "apt-get", "install", "-y", *debian_names(packages)])
    say(f"Qt needs some system libraries. Run:\n\n    sudo apt-get update && {command}\n")
    return False


def run_python(*arguments: object, **variables: str) -> int:
    environment = {"PYTHONUTF8": "1", **variables, **os.environ}
    return subprocess.call([str(PYTHON), *map(str, arguments)], cwd=ROOT, env=environment)


def show() -> int:
    prepare_environment("qt")
    if has_display() and prepare_system({**QT_LIBRARIES, **WINDOW_LIBRARIES}):
        # WebEngine, which shows help and reports, will not start in its sandbox as root.
        variables = {"QTWEBENGINE_CHROMIUM_FLAGS": "--no-sandbox"} if is_root() else {}
        return run_python("-m", "Orange.canvas", "--no-welcome", FIRST_EXAMPLE, **variables)
    say("No window can be opened, so here is a list learned from Orange's heart_disease data.")
    say("The first fit compiles for some seconds.\n")
    return run_python("-c", DEMO)


def test(arguments: "list[str]") -> int:
    prepare_environment("qt,fpgrowth,test")
    arguments = arguments or ["--numprocesses=logical", "--maxprocesses=4"]
    return run_python("-m", "pytest", *arguments) if prepare_system(QT_LIBRARIES) else 1


def main(arguments: "list[str]") -> int:
    if arguments and arguments[0] != "test":
        say(str(__doc__))
        return 0 if arguments[0] in ("-h", "--help") else 2
    return test(arguments[1:]) if arguments else show()


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
