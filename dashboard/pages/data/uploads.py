"""The requests of an upload: a template to fill in, the file, then an import or a discard."""

import errno
import io
import secrets
import shutil
from collections.abc import Callable
from functools import wraps
from pathlib import Path

from flask import abort, jsonify, request, send_file
from werkzeug import Response
from werkzeug.exceptions import RequestEntityTooLarge

from core.data.files.archives import BLOCK
from core.data.model import limits
from core.data.readers.kinds import TEMPLATES
from core.errors import HypercreditError, Message, message
from dashboard.language import LANGUAGES, translate, use_language
from dashboard.pages.data.choices import Choices
from dashboard.pages.data.staging import GONE, Upload
from dashboard.server.context import audit, upload_target
from dashboard.server.file_names import sent_file_name
from dashboard.view import View


def for_importers(answer: Callable[[View, Path], Response]) -> Callable[[], Response]:
    """A route for those who may import. It is given the request's view and their workspace."""

    @wraps(answer)
    def guarded() -> Response:
        view = View("/data?" + request.query_string.decode(errors="replace"))
        return answer(view, upload_target() or abort(403))

    return guarded


def refusal(view: View, status: int, why: Message) -> Response:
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


@for_importers
def receive(view: View, target: Path) -> Response:
    """Stream the request's body to a private folder, and start to read it."""
    request.max_content_length = limits.UPLOAD_BYTES
    upload = Upload(secrets.token_hex(16), Choices.of(view), target)
    file = upload.folder / "file" / sent_file_name()
    received = False
    try:
        file.parent.mkdir(mode=0o700, parents=True)
        with file.open("wb") as sink:
            shutil.copyfileobj(request.stream, sink, BLOCK // 4)
        # A table cut short at a line's end would read without complaint.
        if file.stat().st_size != request.content_length:
            return refusal(view, 400, message("The upload broke off. Choose the file again."))
        audit("upload", file=file.name, bytes=request.content_length)
        received = upload.reading() is not None
    except RequestEntityTooLarge:
        return refusal(view, 413, too_large())
    except HypercreditError as error:
        return refusal(view, 429, error.message)
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        return refusal(view, 507, message("The server's disk is full. Free some space on it."))
    finally:
        if not received:
            upload.discard()
    return jsonify(upload=upload.token)


@for_importers
def confirm(view: View, target: Path) -> Response:
    if (upload := Upload.of(view, target)) is None:
        return refusal(view, 400, GONE)
    if view.problems:
        return refusal(view, 400, view.problems[0])
    try:
        upload.start_import(replacing=view.flag("replace"))
    except HypercreditError as error:
        return refusal(view, 429, error.message)
    return jsonify()


@for_importers
def discard(view: View, target: Path) -> Response:
    if upload := Upload.of(view, target):
        upload.discard()
    return jsonify()


def template() -> Response:
    kind = request.args.get("kind", "")
    # The byte-order mark is what makes Excel read a CSV as UTF-8.
    content = (TEMPLATES.get(kind) or abort(404)).encode("utf-8-sig")
    return send_file(io.BytesIO(content), as_attachment=True, download_name=f"{kind}.csv")
