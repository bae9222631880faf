"""The requests in hand, so that background work can give way to them."""

import threading
import time
from collections.abc import Callable

_LONGEST_PAUSE = 0.25


class Traffic:
    def __init__(self) -> None:
        self.closing = threading.Event()
        self._in_hand = 0
        self._last_seen = time.monotonic()
        self._guard = threading.Lock()

    def enter(self) -> None:
        with self._guard:
            self._in_hand += 1

    def leave(self) -> None:
        with self._guard:
            self._in_hand -= 1
            self._last_seen = time.monotonic()

    def give_way(self, at_most: float, lull: float = 0.0) -> None:
        """Wait until no request has been in hand for ``lull`` seconds, or ``at_most`` so long."""
        deadline = time.monotonic() + at_most
        while self._in_hand or time.monotonic() < self._last_seen + lull:
            if time.monotonic() >= deadline or self.closing.wait(0.01):
                return

    def pauses(self) -> Callable[[], None]:
        """What long work calls now and then, to pause for requests.

        A pause is no longer than the work has just run, so that on a busy server the work takes
        at most twice as long.
        """
        resumed = time.monotonic()

        def pause() -> None:
            nonlocal resumed
            self.give_way(min(time.monotonic() - resumed, _LONGEST_PAUSE))
            resumed = time.monotonic()

        return pause
