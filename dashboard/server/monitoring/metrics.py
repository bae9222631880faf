"""What Prometheus collects. No label holds anything that a user or a register supplied.

Each worker counts in its own memory, and writes its counts to a file in the folder that all share.
prometheus_client's own way of sharing maps those files into memory, where a full disk or a file cut
short would kill the worker.
"""

import json
import os
import secrets
import threading
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

from prometheus_client import CollectorRegistry, Histogram, generate_latest
from prometheus_client.core import CounterMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from dashboard.server.state import write_private

SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"

_SAVE_AFTER = 1.0
_BUCKETS = Histogram.DEFAULT_BUCKETS
_COUNTERS = {
    "requests": ("Requests answered.", ["route", "status"]),
    "results": (
        "Results computed, read from the shared cache, or found corrupt there.",
        ["outcome"],
    ),
    "audit_events": ("Lines written to the audit log.", ["action"]),
    "jobs": ("Background jobs ended.", ["state"]),
}

_Key = tuple[str, ...]


class _Tally:
    """This process's counts, saved within a second of any change."""

    def __init__(self) -> None:
        self.start_afresh()

    def start_afresh(self) -> None:
        self._counts: dict[_Key, float] = {}
        self._name = f"{secrets.token_hex(8)}.counts"
        self._counting, self._saving = threading.Lock(), threading.Lock()
        self._due = False

    def add(self, amounts: dict[_Key, float]) -> None:
        with self._counting:
            for key, amount in amounts.items():
                self._counts[key] = self._counts.get(key, 0) + amount
            if not self._due and SHARED_FOLDER in os.environ:
                self._due = True
                timer = threading.Timer(_SAVE_AFTER, self.save)
                timer.daemon = True
                with suppress(RuntimeError):  # No thread can start once Python is shutting down.
                    timer.start()

    def save(self) -> dict[_Key, float]:
        with self._saving:
            with self._counting:
                self._due, counts = False, dict(self._counts)
            if counts and (folder := os.environ.get(SHARED_FOLDER)):
                with suppress(OSError):
                    write_private(Path(folder, self._name), json.dumps([*counts.items()]).encode())
        return counts

    def of_all_workers(self) -> dict[_Key, float]:
        """Those that have ended are included, so that no count ever falls."""
        totals = self.save()
        folder = os.environ.get(SHARED_FOLDER)
        for path in Path(folder).glob("*.counts") if folder else ():
            with suppress(OSError, ValueError):
                for key, amount in json.loads(path.read_bytes()) if path.name != self._name else ():
                    totals[tuple(key)] = totals.get(tuple(key), 0) + amount
        return totals


_TALLY = _Tally()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_TALLY.start_afresh)


@dataclass(frozen=True)
class _Series:
    key: _Key

    def labels(self, *values: object) -> "_Series":
        return _Series((*self.key, *map(str, values)))

    def inc(self) -> None:
        _TALLY.add({self.key: 1})

    def observe(self, seconds: float) -> None:
        bucket = str(bisect_left(_BUCKETS, seconds))
        _TALLY.add({(*self.key, bucket): 1, (*self.key, "sum"): seconds})


REQUESTS, RESULTS, EVENTS, JOBS = (_Series((name,)) for name in _COUNTERS)
SECONDS = _Series(("seconds",))


class _Workers(Collector):
    def collect(self) -> Iterator[Metric]:
        totals = _TALLY.of_all_workers()
        for name, (meaning, labels) in _COUNTERS.items():
            counter = CounterMetricFamily(f"hypercredit_{name}", meaning, labels=labels)
            for key in sorted(key for key in totals if key[0] == name):
                counter.add_metric(key[1:], totals[key])
            yield counter
        seconds = HistogramMetricFamily(
            "hypercredit_request_seconds", "Time taken to answer.", labels=["route"]
        )
        for route in sorted({key[1] for key in totals if key[0] == "seconds"}):
            counts = (totals.get(("seconds", route, str(at)), 0) for at in range(len(_BUCKETS)))
            buckets = zip(map(floatToGoString, _BUCKETS), accumulate(counts), strict=True)
            seconds.add_metric([route], list(buckets), totals["seconds", route, "sum"])
        yield seconds


def exposition() -> bytes:
    """Every worker's figures where they share a folder for them, or else this worker's."""
    registry = CollectorRegistry()
    registry.register(_Workers())
    return generate_latest(registry)
