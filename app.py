"""The WSGI entry point: ``gunicorn app:server``. ``python app.py`` is ``hypercredit serve``."""

import os
import sys

if __name__ == "__main__":
    from hypercredit.cli.main import main

    main(["serve", *sys.argv[1:]])
else:
    # Workers already use every core. This must be set before numpy is imported.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    from core.data.environment import source_from_environment
    from dashboard.factory import create_server
    from dashboard.server.config import read_config
    from dashboard.server.served import upload_folder

    config, source = read_config(), source_from_environment()
    # Workers may start at different times, and only the demo's folder is the same at all times.
    uploads = upload_folder(config.state_dir, source) if source.data is None else None
    server = create_server(config, source, uploads=uploads)
