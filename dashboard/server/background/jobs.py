"""Long work in the background, which any worker can watch or cancel.

A job is a thread in the worker that started it, and a few files that all workers see. The thread
holds a lock on one of them, so a job whose worker was killed is known at once to have failed.
"""

import atexit
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Literal

from filelock import Timeout
from flask import current_app, g

from core.analysis import Analysis
from core.errors import HypercreditError, InputError, Message, message
from core.progress import Progress
from dashboard.language import current_wording, use_wording
from dashboard.server.auth.visitor import GUEST
from dashboard.server.cache import codec
from dashboard.server.cache.results import code_version
from dashboard.server.context import current_visitor
from dashboard.server.monitoring import metrics
from dashboard.server.monitoring.logs import log_failure
from dashboard.server.services import services
from dashboard.server.state import (
    derived_key,
    digest,
    lock_file,
    private_folder,
    sweep,
    write_private,
)

_REPORT_EVERY = 0.1
_SHUTDOWN_WAIT = 5
_INTERRUPTED = message("The server stopped before this work was finished. Start it again.")


class Cancelled(BaseException):
    """Not an ``Exception``, so that the work's own handlers let it through."""


@dataclass(frozen=True)
class Job:
    id: str
    state: Literal["running", "done", "failed", "cancelled"] = "running"
    fraction: float = 0.0
    result: Any = None
    error: Message | None = None


def start(
    key: Sequence[object],
    work: Callable[[Progress], object],
    *,
    about: Analysis | None = None,
) -> Job:
    """Begin ``work``, unless this visitor's job under ``key`` is running or done.

    ``about`` adds an analysis's data and settings to the key. The work's ``progress`` raises
    :class:`Cancelled` when it should stop.
    """
    files = _Files(_identify(key, about))
    with lock_file(private_folder(services().config.state_dir, "locks") / "jobs"):
        sweep(files.folder)
        job = files.read()
        if job and job.state in ("running", "done"):
            return job
        with ExitStack() as locks:
            limit = services().config.jobs
            # Half at most for one person, so that nobody can keep the others waiting.
            _take_slot(locks, f"jobs-{_owner()}", max(1, limit // 2))
            _take_slot(locks, "jobs", limit)
            locks.enter_context(lock_file(files.running))
            files.cancellation.unlink(missing_ok=True)
            files.write(job := Job(files.id))
            _launch(files, work, locks.pop_all())
    return job


def find(key: Sequence[object], *, about: Analysis | None = None) -> Job | None:
    """This visitor's job under ``key``, if they started one in the last day."""
    return poll(_identify(key, about))


def poll(job_id: str) -> Job | None:
    """How a job stands. Another visitor's job does not exist."""
    return _Files(job_id).read()


def cancel(job_id: str) -> None:
    """Ask a job to stop at its next report of progress."""
    files = _Files(job_id)
    if (job := files.read()) and job.state == "running":
        write_private(files.cancellation, b"")


def cancel_all() -> None:
    """Ask all of this visitor's jobs to stop, such as those of pages that they have left."""
    folder = private_folder(services().config.state_dir, "jobs")
    for running in folder.glob(f"{_owner()}-*.running"):
        write_private(running.with_suffix(".cancel"), b"")


def _identify(key: Sequence[object], about: Analysis | None) -> str:
    data = about and [about.register.checksum, asdict(about.settings)]
    return digest(code_version(), data, key)


def _owner() -> str:
    visitor = current_visitor()
    return digest(visitor.name, visitor.role, g.address if visitor == GUEST else None)


class _Files:
    def __init__(self, job_id: str) -> None:
        self.id = job_id
        self.folder = private_folder(services().config.state_dir, "jobs")
        self._report = self.folder / f"{_owner()}-{digest(job_id)}"
        self.running = self._report.with_suffix(".running")
        self.cancellation = self._report.with_suffix(".cancel")
        self._key = derived_key(services().secret, "jobs")

    def write(self, job: Job) -> None:
        write_private(self._report, codec.encode(job, self._key, self._report.name))

    def read(self) -> Job | None:
        job = self._load()
        if job is None or job.state != "running":
            return job
        try:
            # A running job holds this lock. If it is free, the job has ended or was killed.
            with lock_file(self.running).acquire(blocking=False):
                job = self._load()
        except Timeout:
            return job
        if job and job.state == "running":
            return replace(job, state="failed", error=_INTERRUPTED)
        return job

    def _load(self) -> Job | None:
        try:
            job: Job = codec.decode(self._report.read_bytes(), self._key, self._report.name)
        except (FileNotFoundError, codec.CorruptError):
            return None
        return job


def _take_slot(locks: ExitStack, kind: str, slots: int) -> None:
    folder: Path = private_folder(services().config.state_dir, "locks")
    for slot in range(slots):
        with suppress(Timeout):
            locks.enter_context(lock_file(folder / f"{kind}-{slot}").acquire(blocking=False))
            return
    raise InputError(
        "Too much long work is running already. Wait for some of it to finish, or cancel yours."
    )


def _launch(files: _Files, work: Callable[[Progress], object], locks: ExitStack) -> None:
    context = current_app.app_context()
    for name in ("visitor", "address", "edition", "lenders_masked"):
        if name in g:
            setattr(context.g, name, g.get(name))
    wording, traffic = current_wording(), services().traffic

    def run() -> None:
        with context, use_wording(wording), locks:
            job = _outcome(files, work)
            # Report the end and free the job's slots under the lock that start() takes, so
            # that someone who sees this job end and starts another is not told to wait.
            with lock_file(private_folder(services().config.state_dir, "locks") / "jobs"):
                _conclude(files, job)
                locks.close()
        atexit.unregister(stop)

    def stop() -> None:
        traffic.closing.set()
        thread.join(_SHUTDOWN_WAIT)

    thread = threading.Thread(target=run, name="job", daemon=True)
    atexit.register(stop)
    thread.start()


def _outcome(files: _Files, work: Callable[[Progress], object]) -> Job:
    try:
        return Job(files.id, "done", 1.0, result=work(_reporter(files)))
    except Cancelled:
        if services().traffic.closing.is_set():
            return Job(files.id, "failed", error=_INTERRUPTED)
        return Job(files.id, "cancelled")
    except HypercreditError as error:
        return Job(files.id, "failed", error=error.message)
    except Exception as error:
        return _unexpected(files, error)


def _conclude(files: _Files, job: Job) -> None:
    try:
        files.write(job)
    except TypeError as error:
        files.write(job := _unexpected(files, error))
    metrics.JOBS.labels(job.state).inc()


def _unexpected(files: _Files, error: Exception) -> Job:
    failure = message(
        "This work failed unexpectedly. Give your administrator the reference {reference}.",
        reference=log_failure(error),
    )
    return Job(files.id, "failed", error=failure)


def _reporter(files: _Files) -> Progress:
    traffic = services().traffic
    reported, pause = 0.0, traffic.pauses()

    def progress(fraction: float) -> None:
        nonlocal reported
        pause()
        if time.monotonic() - reported < _REPORT_EVERY:
            return
        reported = time.monotonic()
        if traffic.closing.is_set() or files.cancellation.exists():
            raise Cancelled
        files.write(Job(files.id, "running", min(1.0, max(0.0, float(fraction)))))

    return progress
