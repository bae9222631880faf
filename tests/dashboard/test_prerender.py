import json

import pandas as pd

from core.progress import ignore
from dashboard.prerender import view_steps
from dashboard.server.services import EXTENSION
from tests.dashboard.visit import client_for, every_view
from tests.registers import monthly, random_loans


def test_after_rendering_ahead_no_view_computes_anything_and_nothing_is_audited(tmp_path):
    loans = monthly(*(random_loans(seed, lenders=6, borrowers=20) for seed in (1, 2)))
    loans["grade"] = 1 + pd.factorize(loans.borrower)[0] % 4
    loans.assign(sector="Farming").to_csv(tmp_path / "loans.csv", index=False)
    client = client_for(tmp_path, tmp_path / "loans.csv")
    services, results = client.application.extensions[EXTENSION], tmp_path / "cache" / "results"

    for step in view_steps(client.application, services.data.edition(), "everyone", ignore):
        step()
    ready = set(results.iterdir())
    assert services.config.audit_path.read_text() == ""

    assert len(list(every_view(client, "mask=1"))) > 20
    assert set(results.iterdir()) == ready
    entries = map(json.loads, services.config.audit_path.read_text().splitlines())
    assert any(entry["details"].get("search") == "worst" for entry in entries)
