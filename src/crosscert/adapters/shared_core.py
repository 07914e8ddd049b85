"""Keeping the kit and its own child on one processor, on Linux.

They only ever run in turn, and waking another processor for each message can double a run's time.
A program that is not ours is left alone, since it may need a processor to itself.
"""

import ctypes
import os
import sys
from contextlib import suppress

TURNS = 500  # then the system may choose again, in case another processor has become free


class SharedCore:
    def __init__(self, child: int) -> None:
        self._child, self._turns = child, 0
        self._allowed = os.sched_getaffinity(0) if sys.platform == "linux" else set()
        self._libc = ctypes.CDLL(None) if len(self._allowed) > 1 else None

    def take_turn(self) -> None:
        self._turns += 1
        if self._turns % TURNS == 0:
            self.release()
        elif self._turns % TURNS == 2 and self._libc is not None:
            here = {self._libc.sched_getcpu()}
            _confine(0, here)
            _confine(self._child, here)

    def release(self) -> None:
        """Before the kit starts any other process, which would inherit the confinement."""
        if self._libc is not None:
            _confine(0, self._allowed)


def _confine(pid: int, processors: set[int]) -> None:
    if sys.platform == "linux":
        with suppress(OSError, ValueError):
            os.sched_setaffinity(pid, processors)
