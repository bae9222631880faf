"""Writing a file that the user named."""

import os
from pathlib import Path

from core.errors import InputError


def write_whole(target: Path, content: bytes) -> None:
    """Replace an earlier file only with a whole one."""
    draft = target.parent / f".{target.name}.{os.getpid()}"
    try:
        draft.write_bytes(content)
        draft.replace(target)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise InputError(
            'Could not write "{file}": {why}. Close it if it is open, or choose another place.',
            file=str(target),
            why=error.strerror,
        ) from error
