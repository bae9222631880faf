"""Where results are kept, so that each is computed once."""

import math
import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, Protocol, TypeVar, cast
from weakref import WeakValueDictionary

T = TypeVar("T")


class Memo(Protocol):
    """Returns the value under ``key``, computing it if it is absent. Threads may share one."""

    def __call__(self, key: str, compute: Callable[[], T]) -> T: ...


class InMemory:
    """A memo that forgets the least recently used values once they ``weigh`` more than ``room``.

    It keeps the ``fewest`` latest whatever they weigh.
    """

    def __init__(
        self, room: float = math.inf, weigh: Callable[[Any], int] = lambda _: 1, fewest: int = 1
    ) -> None:
        self._room, self._weigh, self._fewest = room, weigh, fewest
        self._kept: OrderedDict[str, object] = OrderedDict()
        self._turns: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()
        self._guard = threading.Lock()

    def clear(self) -> None:
        with self._guard:
            while self._kept:
                self._room += self._weigh(self._kept.popitem()[1])

    def __call__(self, key: str, compute: Callable[[], T]) -> T:
        with self._guard:
            turn = self._turns.setdefault(key, threading.Lock())
        with turn:
            with self._guard:
                if key in self._kept:
                    self._kept.move_to_end(key)
                    return cast(T, self._kept[key])
            value = compute()
            with self._guard:
                self._kept[key] = value
                self._room -= self._weigh(value)
                while self._room < 0 and len(self._kept) > self._fewest:
                    self._room += self._weigh(self._kept.popitem(last=False)[1])
            return value
