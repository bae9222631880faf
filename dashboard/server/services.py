"""The parts of one running server, reachable from any request or job."""

from dataclasses import dataclass, field
from typing import cast

from flask import current_app

from dashboard.server.auth.accounts import Accounts
from dashboard.server.auth.logins import Logins
from dashboard.server.auth.throttle import Throttle
from dashboard.server.background.traffic import Traffic
from dashboard.server.cache.results import Results
from dashboard.server.config import ServerConfig, SignIn
from dashboard.server.monitoring.audit_log import AuditLog
from dashboard.server.served import ServedData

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
