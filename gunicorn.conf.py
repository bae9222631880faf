"""gunicorn reads this file by itself, so that plain ``gunicorn app:server`` takes long links."""

import sys
from pathlib import Path

# gunicorn reads its settings before it has put this folder on the path.
sys.path.insert(0, str(Path(__file__).parent))

from dashboard.server.gunicorn_settings import limit_request_field_size, limit_request_line

__all__ = ["limit_request_field_size", "limit_request_line"]
