"""Compute each month, latest first, and then each view, before anyone asks for it."""

import atexit
import logging
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from core.analysis import Analysis
from core.centrality import DEFAULT_METRIC
from core.centrality.metrics import METRICS
from core.errors import HypercreditError
from core.progress import Progress
from core.questions.borrower import debts
from core.questions.exposures import known_quality
from core.questions.overview import overview
from core.questions.search import directories
from dashboard.server.monitoring.logs import log_failure
from dashboard.server.served import Edition, Mask
from dashboard.server.services import Services

Step = Callable[[], object]
Views = Callable[[Edition, Mask, Progress], Iterator[Step]]

FINISHED = "Every month and view has been computed ahead."

_log = logging.getLogger("hypercredit")

_LOOK_EVERY = 2.0
# A browser on this machine is busy for seconds without a request, as it draws its first page.
_SETTLING = 4.0
_LONGEST_SETTLING = 15.0
# A page's requests come in a burst. Resume only after this long without one...
_LULL = 0.2
# ...but on a server that is never quiet, take a step this often.
_LONGEST_WAIT = 1.0
_SHUTDOWN_WAIT = 5


class _Outdated(BaseException):
    """The data has changed, or the server is stopping. A page's own handlers let it through."""


class Precompute:
    """One thread a worker. They share the cache, so each result is still computed once."""

    def __init__(self, services: Services, views: Views) -> None:
        self._services = services
        self._views = views
        self._process: int | None = None
        self._starting = threading.Lock()

    def start(self) -> None:
        """Start, unless this process has. Threads do not survive gunicorn's fork."""
        if self._process == os.getpid() or not self._services.config.precompute:
            return
        with self._starting:
            if self._process != os.getpid():
                self._process = os.getpid()
                thread = threading.Thread(target=self._watch, name="precompute", daemon=True)
                thread.start()
                atexit.register(self._stop, thread)

    def _stop(self, thread: threading.Thread) -> None:
        # Python cannot shut down safely around a thread that is inside compiled code.
        self._services.traffic.closing.set()
        thread.join(_SHUTDOWN_WAIT)

    def _watch(self) -> None:
        masks: list[Mask] = ["nobody"]
        if self._services.sign_in != "none":
            masks.append("borrowers")
        current, ready = None, 0
        while True:
            try:
                if (edition := self._services.data.edition(look=True)) is not current:
                    current, ready = edition, 0
                    self._take(edition, _first_page(edition.analysis("nobody")), lull=0)
                    self._services.traffic.give_way(_LONGEST_SETTLING, _SETTLING)
                # Once someone has used the committee switch, its mask is kept ready too.
                masks += [mask for mask in edition.masks_in_use if mask not in masks]
                if waiting := masks[ready:]:
                    ready = len(masks)
                    self._take(edition, self._everything(edition, waiting), _LULL)
                    _log.info(FINISHED)
            except _Outdated:
                pass
            except (HypercreditError, OSError):
                pass  # The pages and /readyz report data that cannot be opened.
            except Exception as error:
                log_failure(error)
            if self._services.traffic.closing.wait(_LOOK_EVERY):
                return

    def _everything(self, edition: Edition, masks: list[Mask]) -> Iterator[Step]:
        for month in reversed(edition.register.months):
            for mask in masks:
                yield from _steps(edition.analysis(mask), month)
        # Or the first search would read every month.
        yield from (partial(directories, edition.analysis(mask)) for mask in masks)
        pause = self._services.traffic.pauses()

        def pace(_done: float) -> None:
            pause()
            self._check(edition)

        # The analysts' come last, so that theirs stay in memory if there is no room for all.
        for mask in reversed(masks):
            yield from self._views(edition, mask, pace)

    def _take(self, edition: Edition, steps: Iterator[Step], lull: float) -> None:
        for step in steps:
            self._services.traffic.give_way(_LONGEST_WAIT, lull)
            self._check(edition)
            try:
                with suppress(HypercreditError):
                    step()
            except Exception as error:
                log_failure(error)

    def _check(self, edition: Edition) -> None:
        if self._services.traffic.closing.is_set() or not self._services.data.is_current(edition):
            raise _Outdated


def _first_page(analysis: Analysis) -> Iterator[Step]:
    for month in analysis.months[:-3:-1]:
        yield partial(analysis.ranking, month, DEFAULT_METRIC)
        yield partial(analysis.topology, month)
    for month in reversed(analysis.months):
        yield partial(analysis.topology, month)


def _steps(analysis: Analysis, month: str) -> Iterator[Step]:
    # Unlike the results, these are each worker's own.
    yield lambda: analysis.network(month).hypergraph
    yield partial(analysis.book, month)
    yield partial(analysis.topology, month)
    yield partial(analysis.coverage, month)
    for metric in METRICS:
        yield partial(analysis.ranking, month, metric)
    yield partial(overview, analysis, month)
    yield partial(analysis.impacts, month)
    yield partial(debts, analysis, month)
    yield partial(known_quality, analysis, month)
