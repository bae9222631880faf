import json
import os

import pytest
from argon2 import PasswordHasher

from core.data.source import Source
from dashboard.factory import create_server
from dashboard.server.auth import accounts
from dashboard.server.config import read_config
from dashboard.server.services import EXTENSION
from tests.dashboard.server import probe
from tests.servers import PASSWORD

LOANS = """month,lender,borrower,amount
2025-01,north,acme,10
2025-01,south,acme,5
2025-01,south,zenith,7
2025-01,west,zenith,3
2025-02,north,acme,12
2025-02,south,acme,6
2025-02,south,zenith,8
2025-02,east,zenith,2
"""


class Site:
    """A server in this process, on a private table and with the probe for its pages."""

    def __init__(self, folder, source=None, application=probe.application, **settings):
        loans = folder / "loans.csv"
        if not loans.exists():
            loans.write_text(LOANS)
        defaults = {"state_dir": folder / "state", "cache_dir": folder / "cache"}
        self.config = read_config(**defaults | {"precompute": False} | settings)
        self.uploads = folder / "uploads"
        self.server = create_server(
            self.config,
            source or Source(data=str(loans)),
            uploads=self.uploads,
            application=application,
        )
        self.services = self.server.extensions[EXTENSION]

    def client(self, address="127.0.0.1", **headers):
        client = self.server.test_client()
        client.environ_base["REMOTE_ADDR"] = address
        for name, value in headers.items():
            client.environ_base[f"HTTP_{name.upper()}"] = value
        return client

    def signed_in(self, role, name=None):
        name = name or role
        if name not in self.services.accounts.all():
            self.services.accounts.add(name, role, PASSWORD)
        client = self.client()
        assert client.post("/sign-in", data={"name": name, "password": PASSWORD}).status_code == 303
        return client

    def audited(self, action=None):
        entries = map(json.loads, self.config.audit_path.read_text().splitlines())
        return [entry for entry in entries if action in (None, entry["action"])]


@pytest.fixture(autouse=True)
def _isolated(monkeypatch):
    for name in [name for name in os.environ if name.startswith("HYPERCREDIT_")]:
        monkeypatch.delenv(name)
    # The real cost is checked once, in the tests of the command.
    monkeypatch.setattr(accounts, "_HASHER", PasswordHasher(1, 8, 1))


@pytest.fixture
def make_site(tmp_path):
    return lambda *source, **settings: Site(tmp_path, *source, **settings)


@pytest.fixture
def site(make_site):
    return make_site()


@pytest.fixture
def guarded(make_site):
    return make_site(sign_in="accounts")
