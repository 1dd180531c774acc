"""The time that one search may take. Long loops call `check`, and so end when it is up."""

import math
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

from omsearch.errors import OmsearchError, TimeLimitError

_TICK = 0.05  # Seconds of processor time between two checks in `interrupting`.


class TimeLimit:
    """It runs from its creation. The clock is the system's, so it holds in worker processes too."""

    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not (isinstance(seconds, int | float) and seconds > 0):
            raise OmsearchError(f"timeout must be a number of seconds above 0, not {seconds!r}")
        self.seconds = math.inf if seconds is None else seconds
        self._end = monotonic() + self.seconds

    @property
    def is_set(self) -> bool:
        return self.seconds < math.inf

    def remaining(self) -> float:
        """Seconds, perhaps infinite. If none are left, this raises `TimeLimitError`."""
        left = self._end - monotonic()
        if left <= 0:
            raise self.error()
        return left

    def check(self) -> None:
        if monotonic() >= self._end:
            raise self.error()

    def error(self) -> TimeLimitError:
        return TimeLimitError(
            f"the search was stopped at the time limit of {self.seconds:g} s, so its answer is"
            " incomplete: try a more specific pattern, or raise the timeout"
        )

    def restart(self) -> None:
        self._end = monotonic() + self.seconds

    def at_most(self, seconds: float) -> "TimeLimit":
        """A limit for one step, which ends no later than this one."""
        return TimeLimit(min(seconds, self.remaining()))

    @contextmanager
    def interrupting(self) -> Iterator[None]:
        """For a regular expression, which cannot call `check` but does let signals through.

        Only the main thread gets signals, and Windows has no such timer. The timer is that of
        processor time, so a program's own alarms are left alone.
        """
        is_main = threading.current_thread() is threading.main_thread()
        if not (self.is_set and is_main and hasattr(signal, "setitimer")):
            yield
            return
        handler = signal.signal(signal.SIGVTALRM, lambda *_: self.check())
        timer = signal.setitimer(signal.ITIMER_VIRTUAL, _TICK, _TICK)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, *timer)
            signal.signal(signal.SIGVTALRM, handler)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Leave out the time that the caller spends between two results."""
        start = monotonic()
        try:
            yield
        finally:
            self._end += monotonic() - start


NO_LIMIT = TimeLimit()
