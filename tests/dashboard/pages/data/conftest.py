import pytest

from core.data.source import Source
from dashboard.factory import create_server
from dashboard.server.config import ServerConfig


@pytest.fixture
def serve(tmp_path):
    def start(source=None, **settings):
        folders = {"state_dir": tmp_path / "state", "cache_dir": tmp_path / "cache"}
        config = ServerConfig(**folders, precompute=False, **settings)
        return create_server(config, source or Source(), uploads=tmp_path / "up").test_client()

    return start
