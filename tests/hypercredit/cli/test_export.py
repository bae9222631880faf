import io
import json

import networkx as nx
import pytest
import xgi

from hypercredit.cli.main import main
from tests.core.data.samples import HEADER, save

ODD = "<A> & ñ"
LOANS = "2024-01,B,x,1\n" + "".join(
    f"2024-02,{loan}\n" for loan in (f"{ODD},f,1", "B,f,2", f"{ODD},g,4", "B,g,8", "=C,h,16")
)


def export(capsys, *words):
    with pytest.raises(SystemExit, match="0"):
        main(["export", *map(str, words)])
    return capsys.readouterr()


@pytest.fixture
def loans(tmp_path):
    return save(tmp_path, HEADER + LOANS)


def test_an_export_of_an_export_is_the_same(loans, tmp_path, capsys):
    first = export(capsys, "--data", loans, "--format", "csv").out
    assert "2024-02,'=C,h,16.0" in first
    assert (
        export(capsys, "--data", save(tmp_path, first, "again.csv"), "--format", "csv").out == first
    )


def test_xgi_reads_the_latest_months_hypergraph_with_its_weights(loans, capsys):
    hif = json.loads(export(capsys, "--data", loans, "--format", "hif").out)
    hypergraph = xgi.from_hif_dict(hif)
    weights = hypergraph.edges.attrs("weight").asdict()
    found = {frozenset(hypergraph.edges.members(edge)): weight for edge, weight in weights.items()}
    assert found == {frozenset([ODD, "B"]): 15, frozenset(["=C"]): 16}
    assert {one["node"]: one["weight"] for one in hif["incidences"]} == {ODD: 5, "B": 10, "=C": 16}
    assert hif["metadata"]["month"] == "2024-02"


def test_networkx_reads_the_projection(loans, capsys):
    text = export(capsys, "--data", loans, "--format", "graphml").out
    graph = nx.read_graphml(io.BytesIO(text.encode()))
    assert dict(graph.nodes(data="credit")) == {ODD: 5, "B": 10, "=C": 16}
    assert list(graph.edges(data=True)) == [(ODD, "B", {"weight": 15, "shared_borrowers": 2})]


def test_the_demo_is_labelled_in_what_is_exported(capsys):
    out, err = export(capsys, "--format", "hif", "--month", "2024-01")
    assert json.loads(out)["metadata"]["synthetic"] is True
    assert "synthetic" in err
