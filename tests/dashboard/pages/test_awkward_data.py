import json
import re
from collections import Counter
from urllib.parse import urlencode

import plotly.graph_objects as go
import pytest

from tests import awkward
from tests.dashboard.visit import client_for, every_view, part, parts, words
from tests.servers import drawn


@pytest.mark.parametrize("name", awkward.TABLES)
def test_every_view_says_something_and_never_nan(tmp_path, name):
    client = client_for(tmp_path, awkward.written(tmp_path, name))
    query = urlencode({"shock": awkward.TABLES[name].lender[0], "pin": "shock=B"})
    for url, view in every_view(client, query):
        content = [one for one in parts(view) if str(one.get("id")).startswith(("tab-", "page-"))]
        assert len(words({"props": content[-1]})) > 20, url
        assert not re.search(r"\b(nan|NaN|inf)\b", json.dumps(view)), url
        ids = Counter(str(one["id"]) for one in parts(view) if "id" in one)
        assert max(ids.values()) == 1, (url, ids.most_common(1))


def test_every_figure_is_valid_plotly_without_markup(tmp_path):
    client = client_for(tmp_path, awkward.written(tmp_path, "names"))
    views = every_view(client, urlencode({"shock": awkward.MARKUP}))
    graphs = [one for _, view in views for one in parts(view) if "figure" in one]
    assert len(graphs) > 25
    for graph in graphs:
        go.Figure(graph["figure"])
        shown = [
            {k: v for k, v in one.items() if k != "customdata"} for one in graph["figure"]["data"]
        ]
        text = json.dumps([shown, graph["figure"]["layout"]])
        assert "<a " not in text
        assert "%{x}" not in text


def test_a_month_without_a_shared_borrower_keeps_the_two_size_metrics(tmp_path):
    view = drawn(client_for(tmp_path, awkward.written(tmp_path, "nothing shared")), "/rankings")
    columns = part(view, "ranks-grid")["props"]["columnDefs"]
    assert [one["field"] for one in columns] == ["name", "BIP_degree", "BIP_strength"]
    assert "No borrower has two lenders" in words(part(view, "problems"))


def test_lenders_outside_the_main_component_are_marked_with_the_reason(tmp_path):
    view = drawn(client_for(tmp_path, awkward.written(tmp_path, "islands")), "/rankings")
    cells = {
        row["name"][1]: row["HIP_vec_cent"][2]
        for row in part(view, "ranks-grid")["props"]["rowData"]
    }
    assert cells["Solo"]["why"] == "It scores 0, because it shares no borrower with another lender."
    assert cells["P"]["why"] == "It scores 0, because it is in a separate group of 2 lenders."
    assert "mark" not in cells["B"]


def test_a_headline_says_when_a_tie_decides_it(tmp_path):
    view = drawn(client_for(tmp_path, awkward.written(tmp_path, "all tied")), "/")
    assert "But 3 lenders share rank 1" in words(view)
