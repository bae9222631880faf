"""``hypercredit serve``: the dashboard, on a production server."""

import gc
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from core.errors import InputError
from hypercredit.cli.source import with_source
from hypercredit.cli.terminal import warn

if TYPE_CHECKING:
    from core.data.source import Source
    from dashboard.server.config import ServerConfig
    from dashboard.server.services import Services


def _option(panel: str, placeholder: str | None, text: str) -> Any:
    return typer.Option(metavar=placeholder, help=text, rich_help_panel=panel, show_default=False)


def _server(placeholder: str | None, text: str) -> Any:
    return _option("Server", placeholder, text)


def _sign_in(placeholder: str, text: str) -> Any:
    return _option("Sign-in", placeholder, text)


@with_source(environment=True)
def command(
    source: "Source",
    host: Annotated[str | None, _server("ADDRESS", "By default 127.0.0.1.")] = None,
    port: Annotated[int | None, _server("PORT", "By default 8050; 0 picks a free one.")] = None,
    allowed_hosts: Annotated[
        str | None, _server("NAMES", "The names in users' addresses, with commas between.")
    ] = None,
    url_prefix: Annotated[
        str | None, _server("PATH", "Serve everything under this path, such as /risk.")
    ] = None,
    workers: Annotated[int | None, _server("N", "Processes. By default 2.")] = None,
    state_dir: Annotated[
        Path | None, _server("FOLDER", "Holds accounts, logins, the secret key and the audit log.")
    ] = None,
    cache_dir: Annotated[Path | None, _server("FOLDER", "Holds computed results.")] = None,
    audit_log: Annotated[Path | None, _server("FILE", "By default in the state folder.")] = None,
    precompute: Annotated[
        bool | None, _server(None, "Compute every month in the background. On by default.")
    ] = None,
    sign_in: Annotated[
        str | None, _sign_in("none|accounts|proxy", "By default accounts, once one has been added.")
    ] = None,
    trusted_proxies: Annotated[
        str | None, _sign_in("ADDRESSES", "The reverse proxies whose headers count.")
    ] = None,
    viewer_groups: Annotated[
        str | None, _sign_in("GROUPS", "The proxy's groups that see borrowers under pseudonyms.")
    ] = None,
    analyst_groups: Annotated[str | None, _sign_in("GROUPS", "Those that see names.")] = None,
    administrator_groups: Annotated[
        str | None, _sign_in("GROUPS", "Those that may also import.")
    ] = None,
) -> None:
    """Open the dashboard in a browser.

    Every option is also an environment variable: --state-dir is HYPERCREDIT_STATE_DIR.
    Secrets, Redis and the finer settings are variables only; see docs/deployment.md.
    """
    given = {name: value for name, value in locals().items() if name != "source"}
    from dashboard.server.config import read_config

    config = read_config(**given)
    with _shared_metrics():
        _serve(config, source)


@contextmanager
def _shared_metrics() -> Iterator[None]:
    """A folder where the workers add up their metrics."""
    if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
        yield
        return
    folder = os.environ["PROMETHEUS_MULTIPROC_DIR"] = tempfile.mkdtemp(prefix="hypercredit-")
    master = os.getpid()
    try:
        yield
    finally:
        # Forked workers run this block too as they exit, and must leave the folder to the rest.
        if os.getpid() == master:
            del os.environ["PROMETHEUS_MULTIPROC_DIR"]
            shutil.rmtree(folder, ignore_errors=True)


def _serve(config: "ServerConfig", source: "Source") -> None:
    # Start-up makes a million objects and frees few, so looking for garbage only delays it.
    gc.disable()
    try:
        from dashboard import factory
        from dashboard.server import listening
        from dashboard.server.served import upload_folder
        from dashboard.server.services import EXTENSION

        uploads = upload_folder(config.state_dir, source)
        _check_exposure(config, source, uploads)
        listener = listening.listen(config)
        server = factory.create_server(config, source, uploads=uploads)
        _announce(server.extensions[EXTENSION], listener.getsockname()[1])
        # The collector would write to these objects, and so give each worker a copy of them.
        gc.freeze()
    finally:
        gc.enable()
    listening.run(server, config, listener, server.extensions[factory.PRECOMPUTE].start)


def _check_exposure(config: "ServerConfig", source: "Source", uploads: Path) -> None:
    from core.data.source import Source
    from dashboard.factory import sign_in_method
    from dashboard.server.config import is_loopback

    private = source.data is not None or Source(data=str(uploads)).workspace
    if private and not is_loopback(config.host) and sign_in_method(config) == "none":
        raise InputError(
            "Serving on {host} would show this data to the network without sign-in. Add an "
            "account first (hypercredit user add NAME), or pass --sign-in proxy, or leave out "
            "--host to serve this machine only.",
            host=config.host,
        )


def _open_data(services: "Services") -> str:
    """Print the data's warnings, and give its name."""
    from core.data.workspace.manifest import read_manifest

    source = services.data.source()
    if source.workspace and not read_manifest(source.workspace).months:
        # Its last month was removed, which can be undone on the Data page.
        return "a workspace with no month"
    register = services.data.edition().register
    if services.sign_in == "none":
        for warning in register.warnings:
            warn(warning)
    elif register.warnings:
        # A service's standard error is a log, and a warning may quote a borrower.
        warn(f"The data has warnings: {len(register.warnings)}. `hypercredit topology` lists them.")
    return "the synthetic demo" if source.data is None else register.name


def _announce(services: "Services", port: int) -> None:
    """Open the data, so that bad input stops the command, and say what is served where."""
    from dashboard.server.config import is_loopback

    what = _open_data(services)
    if services.sign_in == "accounts" and not services.accounts.all():
        warn("Nobody can sign in yet. Add an account with: hypercredit user add NAME")
    if uploaded := services.data.uploaded():
        warn(
            f"Showing the data uploaded earlier, which is kept in {uploaded}. To start without "
            "it, move that folder away."
        )
    host = services.config.host
    if services.sign_in == "accounts" and not (
        is_loopback(host) or services.config.trusted_proxies
    ):
        warn("Passwords and data will cross the network unencrypted. Put a TLS proxy in front.")
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    guard = "" if services.sign_in == "none" else " behind sign-in"
    address = f"http://{shown}:{port}{services.config.url_prefix}/"
    warn(f"{what}{guard} at {address} (Ctrl+C stops it)", label="Serving")
