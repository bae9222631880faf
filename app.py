"""The WSGI entry point: ``gunicorn app:server``. ``python app.py`` is ``hypercredit serve``."""

import os
import sys

if __name__ == "__main__":
    from cli.main import main

    main(["serve", *sys.argv[1:]])
else:
    # Workers already use every core. This must be set before numpy is imported.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    from core.data.source import Source
    from dashboard.server.config import read_config
    from dashboard.server.factory import create_server

    server = create_server(read_config(), Source.from_environment())
