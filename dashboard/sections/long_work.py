"""Work too long for one request: it runs as a job, while the page shows progress and a way out."""

import math
import time
from collections.abc import Callable, Sequence
from typing import TypeVar

from dash import html

from core.errors import InputError
from core.progress import Progress, ignore
from dashboard.components.cards import empty, progress
from dashboard.components.controls import button
from dashboard.language import _, translate
from dashboard.page import Node, Page
from dashboard.server.background import jobs
from dashboard.server.context import progress_ahead

T = TypeVar("T")

_FIRST_WAIT = 0.25
_MOST_TRIES = 10_000
_OTHERS = "others"


def when_done(
    page: Page,
    key: Sequence[object],
    task: str,
    work: Callable[[Progress], T],
    show: Callable[[T], list[Node]],
    meanwhile: Node = None,
) -> list[Node]:
    """``show`` the result of ``work``, or until then its progress, under a first answer.

    ``stop=ID`` in the URL cancels the job. ``try=N`` is part of its key, so that one which failed
    or was cancelled starts again only when the user asks.
    """
    if math.isinf(page.timeout):
        return show(work(ignore))
    if ahead := progress_ahead():
        return show(work(ahead))
    tries = page.view.whole("try", 0, _MOST_TRIES) or 0
    job = jobs.find([*key, tries], about=page.analysis)
    if job is None:
        if page.view.text("stop") == _OTHERS:
            jobs.cancel_all()
        try:
            job = _settled(jobs.start([*key, tries], work, about=page.analysis))
        except InputError:
            page.unfinished = True
            stop = button(_("Cancel my other work"), page.view.href(stop=_OTHERS))
            waiting = progress(_("Waiting for other long work to finish…"), 0)
            return [html.Div([meanwhile, waiting, stop], className="long-work")]
    if job.state == "done":
        return show(job.result)
    again = button(_("Start again"), page.view.href(**{"try": tries + 1, "stop": None}))
    if job.error:
        return [empty(_("This cannot be shown"), [translate(job.error), html.Br(), again])]
    if job.state == "cancelled" or page.view.text("stop") == job.id:
        jobs.cancel(job.id)
        return [empty(_("Cancelled"), again)]
    page.unfinished = True
    cancel = button(_("Cancel"), page.view.href(stop=job.id))
    return [html.Div([meanwhile, progress(task, job.fraction), cancel], className="long-work")]


def _settled(job: jobs.Job) -> jobs.Job:
    """Wait a moment, so that a quick or cached result shows without a flash of progress."""
    deadline = time.monotonic() + _FIRST_WAIT
    while job.state == "running" and time.monotonic() < deadline:
        time.sleep(0.01)
        job = jobs.poll(job.id) or job
    return job
