"""An upload's life on the server: received, read into a staging workspace, imported or discarded.

What the user is shown is therefore exactly what will be imported, and a BCRA file can be deleted
as soon as it has been read, whether or not anyone goes on to import it.
"""

import errno
import re
import secrets
import shutil
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from urllib.parse import unquote

from flask import abort, jsonify, request
from werkzeug import Response
from werkzeug.exceptions import RequestEntityTooLarge

from core.data.files.archives import BLOCK
from core.data.importing import import_sources
from core.data.model import limits
from core.data.model.account import Account
from core.data.model.options import ROLES, ReadOptions
from core.data.readers.outline import Outline, may_hold_individuals, outline
from core.data.source import Source
from core.data.workspace.manifest import read_manifest
from core.errors import HypercreditError, InputError, Message, message
from core.progress import Progress
from dashboard.language import LANGUAGES, translate, use_language
from dashboard.server.background import jobs
from dashboard.server.context import audit, require_importer, scratch_folder, upload_target
from dashboard.server.state import digest
from dashboard.view import View

NO_COLUMN = "(none)"
TEXT_OPTIONS = (
    *(f"{role}_column" for role in ROLES),
    "as_of",
    "decimal",
    "date_format",
    "encoding",
    "sheet",
)
TABLE_OPTIONS = (*TEXT_OPTIONS, "where", "converted")
BCRA_OPTIONS = ("with_guarantees", "drop_late")

_GONE = message("This upload is no longer on the server. Choose the file again.")


@dataclass(frozen=True)
class Preview:
    """How a file was read, or why it could not be. Without an ``outline`` it cannot be reread."""

    outline: Outline | None
    accounts: tuple[Account, ...] = ()
    error: Message | None = None


@dataclass(frozen=True)
class Receipt:
    accounts: tuple[Account, ...]
    finished: float


@dataclass(frozen=True)
class Upload:
    """One visitor's file, under the reading options of a view."""

    token: str
    options: ReadOptions

    @classmethod
    def of(cls, view: View) -> "Upload | None":
        token = view.text("upload") or ""
        return cls(token, _options(view)) if re.fullmatch("[0-9a-f]{32}", token) else None

    @property
    def folder(self) -> Path:
        return scratch_folder() / self.token

    @property
    def _staging(self) -> Path:
        return self.folder / digest(asdict(self.options))

    @property
    def _reading_key(self) -> list[object]:
        return ["upload", self.token, asdict(self.options)]

    def reading(self) -> jobs.Job | None:
        """The job that reads the file under these options, begun now if need be."""
        if not self.folder.is_dir():
            return None
        return jobs.find(self._reading_key) or jobs.start(self._reading_key, self._read)

    def importing(self) -> jobs.Job | None:
        return jobs.find(["import", self.token])

    def start_import(self, target: Path, *, replacing: bool) -> None:
        def work(progress: Progress) -> Receipt:
            if not self._staging.is_dir():
                raise InputError(_GONE)
            name = read_manifest(self._staging).name
            done = import_sources([self._staging], target, replacing=replacing, name=name)
            audit(
                "import",
                file=[account.source for account in done.accounts],
                checksum=done.accounts[0].checksum,
                months=list(done.months),
                replaced=list(done.replaced),
            )
            self.discard()
            return Receipt(done.accounts, time.time())

        jobs.start(["import", self.token], work)

    def discard(self) -> None:
        if job := jobs.find(self._reading_key):
            jobs.cancel(job.id)
        shutil.rmtree(self.folder, ignore_errors=True)

    def _read(self, progress: Progress) -> Preview:
        file = next((self.folder / "file").glob("*"), None)
        if file is None:
            return Preview(None, error=_GONE)
        found = None
        try:
            progress(0)
            if not may_hold_individuals(file):
                found = outline(file, self.options)
            done = import_sources(
                [file],
                self._staging,
                Source(options=self.options),
                replacing=True,
                name=file.stem,
                progress=lambda _name, read, size: progress(read / max(size, 1)),
            )
        except HypercreditError as error:
            return Preview(found, error=error.message)
        finally:
            if found is None:
                file.unlink(missing_ok=True)
        return Preview(found, done.accounts)


def _options(view: View) -> ReadOptions:
    texts = {name: view.text(name) for name in TEXT_OPTIONS}
    if texts["month_column"] == NO_COLUMN:
        texts["month_column"] = ""
    flags = {name: view.flag(name) for name in ("converted", *BCRA_OPTIONS)}
    try:
        return ReadOptions(**texts, **flags, where=tuple(view.texts("where")))  # type: ignore[arg-type]
    except InputError as error:
        view.report(error.message)
        return ReadOptions()


def _request_view() -> View:
    require_importer()
    return View("/data?" + request.query_string.decode(errors="replace"))


def _refusal(view: View, status: int, why: Message) -> Response:
    with use_language(view.choice("lang", LANGUAGES)):
        response = jsonify(error=translate(why))
    response.status_code = status
    return response


def too_large() -> Message:
    return message(
        "The file is over the upload limit of {limit:g} GB. Upload it compressed, or use "
        "hypercredit import on the server.",
        limit=limits.UPLOAD_BYTES / limits.GB,
    )


def receive() -> Response:
    """Stream the request's body to a private folder, and start to read it."""
    view = _request_view()
    if upload_target() is None:
        abort(403)
    request.max_content_length = limits.UPLOAD_BYTES
    upload = Upload(secrets.token_hex(16), _options(view))
    file = upload.folder / "file" / _file_name(request.headers.get("X-File-Name", ""))
    received = False
    try:
        file.parent.mkdir(mode=0o700, parents=True)
        with file.open("wb") as sink:
            shutil.copyfileobj(request.stream, sink, BLOCK // 4)
        # A table cut short at a line's end would read without complaint.
        if file.stat().st_size != request.content_length:
            return _refusal(view, 400, message("The upload broke off. Choose the file again."))
        audit("upload", file=file.name, bytes=request.content_length)
        received = upload.reading() is not None
    except RequestEntityTooLarge:
        return _refusal(view, 413, too_large())
    except HypercreditError as error:
        return _refusal(view, 429, error.message)
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        return _refusal(view, 507, message("The server's disk is full. Free some space on it."))
    finally:
        if not received:
            upload.discard()
    return jsonify(upload=upload.token)


def _file_name(header: str) -> str:
    name = re.split(r"[/\\]", unquote(header))[-1]
    name = re.sub(r'[\x00-\x1f\x7f<>:"|?*]', "_", name).strip(". ")
    return name.encode()[-200:].decode(errors="ignore") or "upload"


def confirm() -> Response:
    view = _request_view()
    upload, target = Upload.of(view), upload_target()
    if upload is None or target is None:
        return _refusal(view, 400, _GONE)
    try:
        upload.start_import(target, replacing=view.flag("replace"))
    except HypercreditError as error:
        return _refusal(view, 429, error.message)
    return jsonify()


def discard() -> Response:
    if upload := Upload.of(_request_view()):
        upload.discard()
    return jsonify()
