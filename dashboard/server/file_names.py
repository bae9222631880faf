"""The name of a file that a browser sends."""

import re
from urllib.parse import unquote

from flask import request


def sent_file_name() -> str:
    """The request's ``X-File-Name``, made safe to save under."""
    name = re.split(r"[/\\]", unquote(request.headers.get("X-File-Name", "")))[-1]
    name = re.sub(r'[\x00-\x1f\x7f<>:"|?*]', "_", name).strip(". ")
    return name.encode()[-200:].decode(errors="ignore") or "upload"
