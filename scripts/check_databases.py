"""Run the export tests on real PostgreSQL, MariaDB, MySQL and Spark, which this starts and stops.

    sudo apt-get install postgresql mariadb-server openjdk-17-jre-headless
    .venv/bin/python -m pip install "psycopg[binary]" pymysql pyspark
    .venv/bin/python scripts/check_databases.py

MySQL cannot be installed beside Debian's MariaDB, so it is fetched from conda-forge, for which
`micromamba` must be on the path. All live in temporary folders, and are not in UTC. The servers
listen only on a socket there, and Spark, which runs as long as its tests do, only on 127.0.0.1.
Further arguments go to pytest.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PATH = os.pathsep.join(
    [os.environ["PATH"], "/usr/sbin", *map(str, Path("/usr/lib/postgresql").glob("*/bin"))]
)
#: Neither server runs as root.
USER = "nobody" if os.geteuid() == 0 else None


def run(program: str | Path, *arguments: object) -> None:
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


def mariadb(folder: Path) -> AbstractContextManager[str]:
    place = ["--no-defaults", f"--datadir={folder / 'mariadb'}"]
    run("mariadb-install-db", *place, "--auth-root-authentication-method=normal")
    return serving("mariadbd", place, folder / "mariadb.sock")


def mysql(folder: Path) -> AbstractContextManager[str]:
    home = folder / "mysql-server"
    conda = ["--yes", "--quiet", "--override-channels", "--channel=conda-forge"]
    subprocess.run(["micromamba", "create", *conda, "--prefix", home, "mysql-server"], check=True)
    place = ["--no-defaults", f"--datadir={folder / 'mysql'}", "--mysqlx=OFF"]
    run(home / "bin" / "mysqld", *place, "--initialize-insecure")
    return serving(home / "bin" / "mysqld", place, folder / "mysql.sock")


@contextmanager
def serving(program: str | Path, place: list[str], socket: Path) -> Iterator[str]:
    options = [f"--socket={socket}", "--skip-networking", "--default-time-zone=-05:00"]
    command = [shutil.which(program, path=PATH), *place, *options]
    with subprocess.Popen(command, user=USER, cwd="/", stderr=subprocess.DEVNULL) as server:
        try:
            deadline = time.monotonic() + 60
            while not socket.exists() and server.poll() is None and time.monotonic() < deadline:
                time.sleep(0.2)
            yield str(socket)
        finally:
            server.terminate()


def main() -> int:
    needs = {
        "PostgreSQL": ("initdb", "psycopg"),
        "MariaDB": ("mariadbd", "pymysql"),
        "MySQL": ("micromamba", "pymysql"),
        "Spark": ("java", "pyspark"),
    }
    lacking = [
        name
        for name, (program, package) in needs.items()
        if not shutil.which(program, path=PATH) or not find_spec(package)
    ]
    if len(lacking) == len(needs):
        sys.exit(f"None of the engines is installed.\n\n{__doc__}")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        if USER:
            shutil.chown(folder, USER)
        engines = {} if "Spark" in lacking else {"FRL_SPARK": "local"}
        for name, server in (("PostgreSQL", postgresql), ("MariaDB", mariadb), ("MySQL", mysql)):
            if name not in lacking:
                engines[f"FRL_{name.upper()}"] = stack.enter_context(server(folder))
        names = ("cells", "exports_in_use", "published_scores")
        files = [f"tests/exports/test_{name}.py" for name in names]
        tests = [sys.executable, "-m", "pytest", *files, *sys.argv[1:]]
        status = subprocess.call(tests, cwd=ROOT, env=os.environ | engines)
    if lacking:
        print(f"Not checked, since not installed: {', '.join(lacking)}.")
    return status


if __name__ == "__main__":
    sys.exit(main())
