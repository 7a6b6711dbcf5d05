import _thread
import gc
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numba
import pytest
from numba.experimental import jitclass

from orangecontrib.frl import FRLLearner, SoftFRLLearner
from orangecontrib.frl.core import jit
from tests.tables import quick, summary

ENDLESS = [{"effort": None, "rule_cost": 0}, {"search": "monte-carlo", "iterations": 10**9}]


def assert_fits_stop():
    for thread in threading.enumerate():
        if thread.name == "frl-fit":
            thread.join(60)
            assert not thread.is_alive()


def test_progress_rises_to_one_in_the_callers_thread(heart):
    calls = []
    quick(effort=0.2)(heart, lambda done, *_: calls.append((done, threading.current_thread())))
    shares, threads = zip(*calls, strict=True)
    assert list(shares) == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)
    assert any(0.2 < share < 1 for share in shares)
    assert set(threads) == {threading.current_thread()}


@pytest.mark.parametrize("settings", ENDLESS)
def test_an_exception_in_the_callback_stops_the_search(heart, settings):
    def stop(_, status=""):
        if status == "Searching...":
            raise InterruptedError

    with pytest.raises(InterruptedError):
        FRLLearner(time_limit=120, **settings)(heart, stop)
    assert_fits_stop()


@pytest.mark.parametrize("settings", ENDLESS)
def test_ctrl_c_stops_the_search(heart, settings, request):
    # A process that was started in the background ignores the signal.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, previous))
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        FRLLearner(time_limit=120, **settings)(heart)
    assert_fits_stop()


def test_fits_in_two_threads_equal_fits_one_after_the_other(heart):
    learners = [quick(effort=0.1), quick(SoftFRLLearner, effort=0.1, weight=3)] * 2
    learners += [FRLLearner(search="monte-carlo", iterations=200, random_state=s) for s in (1, 2)]
    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(lambda learner: summary(learner(heart)), learners))
    assert together == [summary(learner(heart)) for learner in learners]


def test_a_kernel_works_where_no_cache_can_be_written():
    namespace = {"__name__": __name__}
    exec("def double(x): return 2 * x", namespace)  # with no file, Numba finds no place for a cache
    assert jit.kernel(namespace["double"])(21) == 42


FIT = """
from orangecontrib.frl.core import numba_internals
numba_internals.KERNEL_OPTIONS = numba_internals.HELPER_OPTIONS = {}
numba_internals.guard_cache = lambda dispatcher: None
from Orange.data import Table
from orangecontrib.frl import FRLLearner
seen = set()
model = FRLLearner(effort=0.05)(Table("heart_disease"), lambda _, status="": seen.add(status))
print(any("Compiling" in status for status in seen), model.to_json().encode())
"""


def test_another_cpu_without_numbas_internals_compiles_once_and_finds_the_same_list(
    heart, tmp_path
):
    variables = {
        "NUMBA_CACHE_DIR": str(tmp_path),
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CPU_FEATURES": "",
        "NUMBA_NUM_THREADS": "1",
    }
    expected = FRLLearner(effort=0.05)(heart).to_json().encode()
    for compiles in (True, False):
        output = subprocess.check_output([sys.executable, "-c", FIT], env=os.environ | variables)
        assert output.decode().strip() == f"{compiles} {expected}"


def test_other_peoples_numba_code_is_untouched(heart):
    quick()(heart)
    namespace = {}  # with no module, as in Python Script
    exec("def double(x): return 2 * x", namespace)

    @jitclass([("x", numba.int64)])
    class Box:
        def __init__(self, x):
            self.x = x

    assert numba.njit(namespace["double"])(Box(21).x) == 42
    assert gc.isenabled()


def triple(x):
    return 3 * x


@pytest.mark.parametrize("fault", ["empty index", "zeroed code", "full disk"])
def test_a_damaged_cache_only_costs_a_compilation(tmp_path, monkeypatch, fault):
    def compiled():
        monkeypatch.setattr(triple, "__qualname__", "triple")
        return jit.kernel(triple)

    def no_space(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    if fault == "full disk":
        monkeypatch.setattr(numba.core.caching.IndexDataCacheFile, "save", no_space)
    elif fault == "zeroed code":
        compiled()(1)
        (code,) = tmp_path.rglob("*.nbc")
        content = bytearray(code.read_bytes())
        start = content.index(b"\x7fELF" if b"\x7fELF" in content else b"text") + 64
        content[start : start + 512] = bytes(512)
        code.write_bytes(content)
    else:
        compiled()(1)
        (index,) = tmp_path.rglob("*.nbi")
        index.write_bytes(b"")
    assert compiled()(14) == 42
    cached = compiled()
    assert cached(1) == 3
    assert bool(cached.stats.cache_hits) == (fault != "full disk")
