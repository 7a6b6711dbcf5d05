"""One progress bar for many fits."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..core.control import Interrupted, Stopped


class Progress:
    def __init__(self, callback: Callable[..., object] | None) -> None:
        self._callback, self._done = callback, 0.0

    @contextmanager
    def running(self) -> Iterator[None]:
        """Out of this block, an exception of the callback comes as itself."""
        try:
            self._report(0.0, "Validating...")
            yield
            self._report(1.0, "")
        except Interrupted as interruption:
            raise interruption.args[0] from None

    def step(self, steps_left: int, message: str) -> Callable[..., None]:
        """A callback for the next of so many fits."""
        start, length = self._done, (1 - self._done) / steps_left
        self._report(start, message)
        return lambda done, *_: self._report(start + length * done, message)

    def _report(self, done: float, message: str) -> None:
        self._done = min(max(self._done, done), 1.0)
        try:
            if self._callback is not None:
                self._callback(self._done, message)
        except Stopped:
            # A search that is cut short would pass for a poor learner.
            raise Interrupted(ValueError("The check on held-out rows was stopped.")) from None
        except Exception as error:
            raise Interrupted(error) from None
