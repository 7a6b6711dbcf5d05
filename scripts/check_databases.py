"""Run the export tests on real PostgreSQL and MariaDB servers, which this starts and stops.

    sudo apt-get install postgresql mariadb-server
    .venv/bin/python -m pip install "psycopg[binary]" pymysql
    .venv/bin/python scripts/check_databases.py

Both live in a temporary folder, listen only on a socket in it, and are not in UTC.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PATH = os.pathsep.join(
    [os.environ["PATH"], "/usr/sbin", *map(str, Path("/usr/lib/postgresql").glob("*/bin"))]
)
#: Neither server runs as root.
USER = "nobody" if os.geteuid() == 0 else None


def run(program: str, *arguments: object) -> None:
    command = [shutil.which(program, path=PATH), *map(str, arguments)]
    subprocess.run(command, check=True, user=USER, cwd="/", stdout=subprocess.DEVNULL)


@contextmanager
def postgresql(folder: Path) -> Iterator[str]:
    data = folder / "postgresql"
    run("initdb", "-D", data, "-U", "frl", "-A", "trust", "-E", "UTF8", "--no-locale")
    options = f"-c listen_addresses= -k {folder} -c timezone=America/New_York"
    run("pg_ctl", "start", "-D", data, "-l", folder / "postgresql.log", "-o", options)
    try:
        yield str(folder)
    finally:
        run("pg_ctl", "stop", "-D", data, "-m", "fast")


@contextmanager
def mariadb(folder: Path) -> Iterator[str]:
    place, socket = ["--no-defaults", f"--datadir={folder / 'mariadb'}"], folder / "mariadb.sock"
    run("mariadb-install-db", *place, "--auth-root-authentication-method=normal")
    options = [f"--socket={socket}", "--skip-networking", "--default-time-zone=-05:00"]
    command = [shutil.which("mariadbd", path=PATH), *place, *options]
    with subprocess.Popen(command, user=USER, cwd="/", stderr=subprocess.DEVNULL) as server:
        try:
            deadline = time.monotonic() + 60
            while not socket.exists() and server.poll() is None and time.monotonic() < deadline:
                time.sleep(0.2)
            yield str(socket)
        finally:
            server.terminate()


def main() -> int:
    if not shutil.which("initdb", path=PATH):
        sys.exit(f"PostgreSQL is not installed.\n\n{__doc__}")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        if USER:
            shutil.chown(folder, USER)
        servers = {"FRL_POSTGRESQL": stack.enter_context(postgresql(folder))}
        if shutil.which("mariadbd", path=PATH):
            servers["FRL_MARIADB"] = stack.enter_context(mariadb(folder))
        tests = [
            sys.executable,
            "-m",
            "pytest",
            "tests/formats/test_exports_in_use.py",
            *sys.argv[1:],
        ]
        return subprocess.call(tests, cwd=ROOT, env=os.environ | servers)


if __name__ == "__main__":
    sys.exit(main())
