"""The only undocumented parts of Numba that we use. Where one is gone, we do without it."""

import contextlib
import pickle
import zlib
from typing import Any

from numba.core import caching, cpu


def _known(**options: bool) -> dict[str, bool]:
    supported = getattr(cpu, "CPUTargetOptions", None)
    return {name: value for name, value in options.items() if hasattr(supported, name)}


#: Kernels allocate nothing, so they need no reference counts, which threads would fight over.
KERNEL_OPTIONS = _known(_nrt=False, no_cfunc_wrapper=True)
#: With no entry from Python, a helper compiles sooner.
HELPER_OPTIONS = _known(no_cpython_wrapper=True)


class _CheckedFiles:
    """Numba's cache files with a checksum, since damaged machine code would crash the process."""

    def __init__(self, files: Any) -> None:
        self._files, self.flush = files, files.flush

    def load(self, key: object) -> object:
        try:
            checksum, content = self._files.load(key)
            return pickle.loads(content) if zlib.crc32(content) == checksum else None
        except Exception:
            return None

    def save(self, key: object, compiled: object) -> None:
        with contextlib.suppress(Exception):  # a full disk only costs a later compilation
            content = caching.dumps(compiled)
            try:
                self._files.save(key, (zlib.crc32(content), content))
            except (EOFError, pickle.UnpicklingError):  # a damaged index
                self.flush()
                self._files.save(key, (zlib.crc32(content), content))


def guard_cache(dispatcher: Any) -> None:
    """Let a damaged file or a full disk cost only a compilation. Numba's own cache would fail."""
    with contextlib.suppress(AttributeError):
        dispatcher._cache._cache_file = _CheckedFiles(dispatcher._cache._cache_file)
