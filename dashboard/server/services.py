"""The parts of one running server, reachable from any request or job."""

from dataclasses import dataclass, field
from typing import cast

from flask import current_app

from dashboard.server.accounts import Accounts
from dashboard.server.audit_log import AuditLog
from dashboard.server.config import ServerConfig, SignIn
from dashboard.server.logins import Logins
from dashboard.server.results import Results
from dashboard.server.served import ServedData
from dashboard.server.throttle import Throttle
from dashboard.server.traffic import Traffic

EXTENSION = "hypercredit"


@dataclass(frozen=True, kw_only=True)
class Services:
    config: ServerConfig
    sign_in: SignIn
    secret: bytes = field(repr=False)
    data: ServedData
    results: Results
    audit_log: AuditLog
    accounts: Accounts
    logins: Logins
    throttle: Throttle
    traffic: Traffic = field(default_factory=Traffic)


def services() -> Services:
    return cast(Services, current_app.extensions[EXTENSION])
