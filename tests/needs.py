"""What a test needs from the machine. Without it the test skips, and in CI a skip fails."""

import shutil
import socket
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def shared(relative):
    """A file of the reference material that lies beside the checkout."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"../shared/{relative} is absent: reference data is not part of the project")
    return path


def program(*names):
    """The path of the first of these programs that is installed."""
    for name in names:
        if found := shutil.which(name):
            return found
    pytest.skip(f"{names[0]} is not installed, or not on the PATH")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]
