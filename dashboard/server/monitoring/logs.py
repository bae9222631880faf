"""The ordinary log, which holds no borrower, no query string and no secret."""

import logging
import secrets
import traceback

_log = logging.getLogger("hypercredit")

# gunicorn's messages about a bad request go on to quote it.
_QUOTING = ("Invalid request", "Error handling request")


def set_up_logs() -> None:
    if not _log.handlers:
        handler = logging.StreamHandler()
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        _log.addHandler(handler)
        _log.setLevel(logging.INFO)
    for name in ("gunicorn.error", "waitress"):
        logging.getLogger(name).addFilter(_discreet)


def log_failure(error: BaseException) -> str:
    """Log where an error arose, and give a reference to it that a user can pass on."""
    reference = secrets.token_hex(4)
    _log.error("Unexpected failure, reference %s\n%s", reference, _whereabouts(error))
    return reference


def _whereabouts(error: BaseException) -> str:
    """A traceback without the error's text, which may quote a borrower, as a KeyError's does."""
    lines = []
    seen: list[BaseException] = []
    link: BaseException | None = error
    while link is not None and link not in seen:
        seen.append(link)
        lines += [f"{type(link).__qualname__}\n", *traceback.format_tb(link.__traceback__)]
        link = link.__cause__ or link.__context__
    return "".join(lines).rstrip()


def _discreet(record: logging.LogRecord) -> bool:
    for opening in _QUOTING:
        if str(record.msg).startswith(opening):
            record.msg, record.args = opening, ()
    if record.exc_info and record.exc_info[1]:
        record.msg = f"{record.getMessage()}\n{_whereabouts(record.exc_info[1])}"
        record.args, record.exc_info = (), None
    return True
