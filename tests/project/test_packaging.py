import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import run
from orangecontrib.frl import workflows

ROOT = Path(__file__).parents[2]
CHECK = """
import doctest, sys
from pathlib import Path
from orangecontrib.frl import widgets
index = Path(widgets.WIDGET_HELP_PATH[0][0])
paths = [Path(widgets.ICON), index, index.parent / "images" / "viewer.png"]
assert all(path.is_file() and "site" in path.parts for path in paths), paths
sys.exit(doctest.testfile(sys.argv[1], module_relative=False, encoding="utf-8").failed)
"""


def files_in(folder):
    names = (path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    return {name for name in names if not re.search(r"__pycache__|(^|/)\.", name)}


@pytest.mark.skipif(not (ROOT / "setup.py").exists(), reason="needs the checkout")
def test_a_wheel_holds_its_resources_and_runs_the_readme_outside_the_checkout(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "build"))
    install = [
        "-m",
        "pip",
        "install",
        "--quiet",
        "--no-deps",
        "--no-compile",
        "--target",
        site,
        source,
    ]
    subprocess.run([sys.executable, *install], check=True)
    expected = files_in(ROOT / "orangecontrib")
    for folder, shipped in (("icons", "icons"), ("doc/widgets", "help")):
        expected |= {f"frl/widgets/{shipped}/{name}" for name in files_in(ROOT / folder)}
    assert files_in(site / "orangecontrib") == expected
    assert "__init__.py" not in expected  # other add-ons share the folder
    assert len(list(site.iterdir())) == 2  # the package and its metadata
    command = [sys.executable, "-c", CHECK, ROOT / "README.md"]
    subprocess.run(command, check=True, cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(site)})


@pytest.fixture
def debian(monkeypatch):
    """A Debian that lacks one library, and knows it by its newer name. Returns the commands run."""
    commands = []

    def succeeds(*command):
        commands.append(" ".join(command))
        return command[0] != "sudo"

    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(shutil, "which", lambda name: name)
    monkeypatch.setattr(run, "can_load", lambda library: library != "libasound.so.2")
    monkeypatch.setattr(run, "succeeds", succeeds)
    return commands


def test_root_installs_only_what_qt_lacks(debian, monkeypatch):
    monkeypatch.setattr(run, "is_root", lambda: True)
    assert run.prepare_system(run.QT_LIBRARIES)
    assert debian[-1].endswith("install --no-install-recommends libasound2t64")


def test_without_the_right_to_install_the_command_is_printed(debian, monkeypatch, capsys):
    monkeypatch.setattr(run, "is_root", lambda: False)
    assert not run.prepare_system(run.QT_LIBRARIES)
    assert "sudo apt-get install -y libasound2t64\n" in capsys.readouterr().err
    assert not any("install" in command for command in debian)


@pytest.mark.parametrize("display", [True, False])
def test_run_opens_the_first_example_or_prints_a_list(monkeypatch, capsys, display):
    calls = []
    monkeypatch.setattr(run, "prepare_environment", lambda extras: None)
    monkeypatch.setattr(run, "prepare_system", lambda libraries: True)
    monkeypatch.setattr(run, "has_display", lambda: display)
    monkeypatch.setattr(run, "run_python", lambda *arguments, **_: calls.append(arguments))
    run.main([])
    if display:
        assert calls[0][-1].name in {
            path.name for path in Path(workflows.__file__).parent.iterdir()
        }
    else:
        exec(calls[0][-1])
        assert "ELSE IF" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("found", "chosen"), [("python3.12", ["python3.12"]), ("py", ["py", "-3.13"])]
)
def test_a_python_that_orange_has_no_wheel_for_gives_way(monkeypatch, found, chosen):
    monkeypatch.setattr(run, "succeeds", lambda *command: command[0] == found)
    assert run.choose_python() == chosen


def test_without_another_python_nothing_is_built_and_one_is_named(monkeypatch, tmp_path):
    commands = []
    (tmp_path / "setup.py").touch()
    monkeypatch.setattr(run, "ROOT", tmp_path)
    monkeypatch.setattr(run, "VENV", tmp_path)
    monkeypatch.setattr(run, "succeeds", lambda *_: False)
    monkeypatch.setattr(
        subprocess, "call", lambda command, **_: commands.append(command) or "pip" in command
    )
    with pytest.raises(SystemExit, match=r"Install Python 3\.13"):
        run.prepare_environment("qt")
    assert commands[-1][-1].startswith("--only-binary=Orange3")
