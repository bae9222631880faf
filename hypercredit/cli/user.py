"""``hypercredit user``: the local accounts that may sign in to the dashboard."""

import errno
import getpass
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from core.errors import InputError
from hypercredit.cli.terminal import warn

if TYPE_CHECKING:
    from dashboard.server.auth.accounts import Account, Accounts

command = typer.Typer(
    help="Manage the accounts that may sign in. Changes reach a running server at once.",
    no_args_is_help=True,
)


class RoleName(StrEnum):
    viewer = "viewer"
    analyst = "analyst"
    administrator = "administrator"


Name = Annotated[str, typer.Argument(metavar="NAME", help="The user name.", show_default=False)]
StateDir = Annotated[
    Path | None,
    typer.Option(
        metavar="FOLDER",
        envvar="HYPERCREDIT_STATE_DIR",
        help="The server's state folder, if it is not the default.",
        show_default=False,
    ),
]


@command.command()
def add(
    name: Name,
    role: Annotated[
        RoleName,
        typer.Option(
            help="A viewer sees borrowers under pseudonyms, an analyst sees their names, and an "
            "administrator can also import."
        ),
    ] = RoleName.viewer,
    state_dir: StateDir = None,
) -> None:
    """Add an account. The password is asked for, or read from standard input."""
    with _accounts(state_dir) as accounts:
        first = not accounts.path.exists()
        account = accounts.add(accounts.check_new(name), role.value, _new_password())
        _record("account added", account, state_dir)
    if first:
        warn("From its next start, `hypercredit serve` asks everyone to sign in.", label="Note")


@command.command()
def remove(name: Name, state_dir: StateDir = None) -> None:
    """Remove an account, which ends its logins."""
    with _accounts(state_dir) as accounts:
        _record("account removed", accounts.remove(name), state_dir)


@command.command()
def password(name: Name, state_dir: StateDir = None) -> None:
    """Set a new password, which ends the account's logins and clears its failed attempts."""
    from dashboard.server.auth.throttle import Throttle

    with _accounts(state_dir) as accounts:
        account = accounts.set_password(accounts.find(name).name, _new_password())
        Throttle(accounts.path.parent).release(account.name)
        _record("password changed", account, state_dir)


@command.command("list")
def list_(state_dir: StateDir = None) -> None:
    """List the accounts: name, role and the day each was added."""
    with _accounts(state_dir) as accounts:
        listed = accounts.all().values()
    if not listed:
        warn("There is no account yet. Add one with: hypercredit user add NAME", label="Note")
    width = max((len(account.name) for account in listed), default=0)
    for account in listed:
        print(f"{account.name:{width}}  {account.role:13}  {account.created}")


@contextmanager
def _accounts(state_dir: Path | None) -> Iterator["Accounts"]:
    from dashboard.server.auth.accounts import Accounts
    from dashboard.server.config import read_config

    folder = read_config(state_dir=state_dir).state_dir
    try:
        # Root could write there, but the server could not then read what root wrote.
        if (
            sys.platform != "win32"
            and folder.exists()
            and folder.stat().st_uid not in (os.geteuid(), 0)
        ):
            raise PermissionError(errno.EPERM, "they belong to another account")
        yield Accounts(folder)
    except OSError as error:
        raise InputError(
            "The accounts in {folder} cannot be used: {reason}. Run this as the account that "
            "runs the server, or pass --state-dir.",
            folder=str(folder),
            reason=error.strerror,
        ) from error


def _new_password() -> str:
    # Never an option or a variable, which other accounts on the machine could read.
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    typed = getpass.getpass("New password: ")
    if typed != getpass.getpass("Once more: "):
        raise InputError("The two passwords differ, so nothing was changed. Try again.")
    return typed


def _record(action: str, account: "Account", state_dir: Path | None) -> None:
    from dashboard.server.config import read_config
    from dashboard.server.monitoring.audit_log import AuditError, AuditLog

    details = {"name": account.name, "role": account.role}
    with suppress(KeyError, OSError):  # A container's account may have no name.
        details["by"] = getpass.getuser()
    log = AuditLog(read_config(state_dir=state_dir).audit_path)
    try:
        log.write(action, None, None, details)
    except AuditError as error:
        warn(f"This change is not in the audit log, {log.path}: {error}.")
    print(f"{action.capitalize()}: {account.name} ({account.role}).")
