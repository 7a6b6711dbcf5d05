"""Measure, and write the figures into the pages of doc/."""

import multiprocessing
import os
import re
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar
from unittest import mock

Result = TypeVar("Result")

DOC = Path(__file__).resolve().parent.parent / "doc"


def publish(
    page: str, name: str, header: Sequence[object], rows: Iterable[Sequence[object]]
) -> None:
    """Print a table, and put it in place of the one under `<!-- name -->` in the page."""
    lines = [header, ["---"] * len(header), *rows]
    table = "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)
    print(table, flush=True)
    path, marker = DOC / page, f"<!-- {name} -->\n"
    text, count = re.subn(
        re.escape(marker) + r"(\|.*\n)*", lambda _: marker + table, path.read_text(encoding="utf-8")
    )
    if count != 1:
        raise ValueError(f"{page} must hold {marker!r} once.")
    path.write_text(text, encoding="utf-8")


def timed(function: Callable[[], Result], repeats: int = 1) -> tuple[Result, float]:
    """The result, and the median of the seconds that it took."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function()
        seconds.append(time.perf_counter() - start)
    return result, sorted(seconds)[repeats // 2]


def in_new_process(function: Callable[..., Result], *arguments: Any, **variables: str) -> Result:
    context = multiprocessing.get_context("spawn")
    with mock.patch.dict(os.environ, variables), ProcessPoolExecutor(1, context) as pool:
        return pool.submit(function, *arguments).result()


def with_memory(function: Callable[[], Result]) -> tuple[Result, float]:
    """The result, and by how many MB the resident memory peaked above its start. Linux only."""

    def megabytes(field: str) -> float:
        status = Path("/proc/self/status").read_text()
        return int(status.split(f"{field}:")[1].split()[0]) / 1000

    Path("/proc/self/clear_refs").write_text("5")  # forget the peak so far
    before = megabytes("VmRSS")
    result = function()
    return result, megabytes("VmHWM") - before
