"""Run a WSGI application in production: under gunicorn, or waitress where there is no fork."""

import os
import socket
import sys
from collections.abc import Callable
from typing import Any

from flask import Flask

from core.errors import InputError
from dashboard.server.config import ServerConfig

_GRACE = 20


def listen(config: ServerConfig) -> socket.socket:
    """Take the port before anything slow, so that a clash is reported at once and in our words."""
    try:
        family = socket.AF_INET6 if ":" in config.host else socket.AF_INET
        return socket.create_server((config.host, config.port), family=family, backlog=1024)
    except (OSError, TypeError) as error:
        number = getattr(error, "errno", None) or 0
        raise InputError(
            "Cannot listen on {host}, port {port}: {reason}. Choose another with --port or --host.",
            host=config.host,
            port=str(config.port),
            reason=os.strerror(number) if number > 0 else "unknown address",
        ) from error


def run(
    server: Flask, config: ServerConfig, listener: socket.socket, begin: Callable[[], None]
) -> None:
    """Serve until told to stop. ``begin`` is called in each worker as it starts."""
    serve = run_waitress if sys.platform == "win32" else run_gunicorn
    serve(server, config, listener, begin)


def run_gunicorn(
    server: Flask, config: ServerConfig, listener: socket.socket, begin: Callable[[], None]
) -> None:
    from gunicorn.app.base import BaseApplication

    from dashboard.server import gunicorn_settings

    settings = {
        "bind": f"fd://{listener.detach()}",
        "workers": config.workers,
        "worker_class": "gthread",
        "threads": config.threads,
        "preload_app": True,
        "post_worker_init": lambda _worker: begin(),
        "timeout": 120,
        "graceful_timeout": _GRACE,
        "keepalive": 5,
        "limit_request_line": gunicorn_settings.limit_request_line,
        "limit_request_field_size": gunicorn_settings.limit_request_field_size,
        # Only our own gate decides which proxy to believe.
        "forwarded_allow_ips": "",
        "control_socket_disable": True,
        "loglevel": "warning",
        "umask": 0o077,
    }

    class Application(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name in settings.keys() & self.cfg.settings.keys():
                self.cfg.set(name, settings[name])

        def load(self) -> Any:
            return server

    Application().run()


def run_waitress(
    server: Flask, config: ServerConfig, listener: socket.socket, begin: Callable[[], None]
) -> None:
    import waitress

    begin()
    waitress.serve(
        server,
        sockets=[listener],
        threads=config.workers * config.threads,
        # Left in, because the gate must see that a request came through a proxy.
        clear_untrusted_proxy_headers=False,
        max_request_body_size=2 << 30,
        ident=None,
    )
