"""Put the server together around the Dash application."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from dash import Dash
from flask import Flask
from werkzeug.wrappers import Response

from core.analysis import Analysis, network_memo
from core.data.source import Source
from core.errors import InputError
from dashboard.application import create_dash
from dashboard.prerender import view_steps
from dashboard.server.auth import gate, sign_in, sign_on
from dashboard.server.auth.accounts import Accounts
from dashboard.server.auth.logins import Logins
from dashboard.server.auth.throttle import Throttle
from dashboard.server.background.precompute import Precompute
from dashboard.server.cache.results import Results
from dashboard.server.cache.stores import open_store
from dashboard.server.callback_check import check_callback
from dashboard.server.config import ServerConfig, SignIn
from dashboard.server.headers import content_policy, protect
from dashboard.server.heap import Trimmer, share_one_heap
from dashboard.server.monitoring import health, recording
from dashboard.server.monitoring.audit_log import AuditLog
from dashboard.server.monitoring.logs import set_up_logs
from dashboard.server.prefix import mount
from dashboard.server.refusals import explain
from dashboard.server.secret_key import secret_key
from dashboard.server.served import ServedData
from dashboard.server.services import EXTENSION, Services
from dashboard.server.state import derived_key, private_folder, sweep

PRECOMPUTE = "hypercredit.precompute"
LARGEST_REQUEST = 1 << 20


def sign_in_method(config: ServerConfig) -> SignIn:
    """Adding the first account turns sign-in on, and removing the last does not turn it off."""
    return config.sign_in or ("accounts" if Accounts(config.state_dir).path.exists() else "none")


def create_server(
    config: ServerConfig,
    source: Source,
    *,
    uploads: Path | None = None,
    application: Callable[[Flask], Dash] = create_dash,
) -> Flask:
    """The WSGI application. Unless ``source`` is a workspace, imports go to ``uploads``."""
    set_up_logs()
    share_one_heap()
    home = Path(__file__).with_name("server")
    server = Flask("hypercredit.web", static_folder=None, root_path=str(home))
    try:
        services = server.extensions[EXTENSION] = _assemble(server, config, source, uploads)
    except OSError as error:
        raise InputError(
            "The server cannot use {path}: {reason}. Pass --state-dir with a folder that this "
            "account can write.",
            path=str(error.filename or config.state_dir),
            reason=error.strerror,
        ) from error
    server.secret_key = derived_key(services.secret, "flask")
    server.config["MAX_CONTENT_LENGTH"] = LARGEST_REQUEST
    mount(server, config.url_prefix)
    server.register_blueprint(health.blueprint)
    server.register_blueprint(sign_in.blueprint)
    server.register_blueprint(sign_on.blueprint)

    dash = application(server)
    with server.test_request_context():
        # Dash finishes its set-up on the first request. Done now, all workers inherit it.
        server.preprocess_request()
        policy = content_policy(dash.index())  # type: ignore[no-untyped-call]

    precompute = server.extensions[PRECOMPUTE] = Precompute(services, partial(view_steps, server))
    # Our hooks run before Dash's on the way in and after them on the way out, so that every
    # request is checked first and every answer is recorded.
    hooks = server.before_request_funcs.setdefault(None, [])
    hooks[:0] = [recording.begin, precompute.start, gate.admit, partial(check_callback, dash)]

    def finish(response: Response) -> Response:
        return protect(recording.record(response), policy)

    server.after_request_funcs.setdefault(None, []).insert(0, finish)
    server.teardown_request(recording.end)
    server.teardown_request(Trimmer())
    server.register_error_handler(Exception, explain)
    return server


def _assemble(
    server: Flask, config: ServerConfig, source: Source, uploads: Path | None
) -> Services:
    state = private_folder(config.state_dir, "locks").parent
    sweep(private_folder(state, "scratch"))
    audit_log = AuditLog(config.audit_path)
    if not audit_log.writable():
        raise InputError(
            "The audit log {path} cannot be written. Pass --audit-log with a file in a folder "
            "that this account can write.",
            path=str(audit_log.path),
        )
    secret = secret_key(config, audit_log)
    store = open_store(server, config)
    results = Results(store, derived_key(secret, "results"), config.memory_mb << 20)
    analyse = partial(Analysis, memo=results, networks=network_memo(config.networks_mb))
    accounts = Accounts(state)
    return Services(
        config=config,
        sign_in=sign_in_method(config),
        secret=secret,
        data=ServedData(source, uploads, analyse, derived_key(secret, "pseudonyms")),
        results=results,
        audit_log=audit_log,
        accounts=accounts,
        logins=Logins(state, accounts, 60 * config.idle_minutes, 3600 * config.login_hours),
        throttle=Throttle(state),
    )
