from itertools import combinations

import numpy as np
import pytest

import core
from dashboard.language import _, percent


def places(window, card):
    nodes = window.trace(card, "nodes")
    points = zip(nodes["customdata"], nodes["x"], nodes["y"], strict=True)
    return {lender: (x, y) for lender, x, y in points if isinstance(lender, str)}


@pytest.mark.parametrize("tab", ["bipartite", "projection"])
def test_labels_never_overlap_and_nodes_hold_still(window, server, tab):
    window.open(server, f"/network?tab={tab}")
    boxes = window.page.locator(f"#{tab} .textpoint text").evaluate_all(
        "texts => texts.map((text) => text.getBoundingClientRect().toJSON())"
    )
    assert len(boxes) >= 10
    for a, b in combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        assert min(across, min(a["bottom"], b["bottom"]) - max(a["top"], b["top"]) - 2) <= 0
    if len(server.analysis.months) > 1:
        now, before = places(window, tab), places(window.click(_("Previous month")), tab)
        both = now.keys() & before.keys()
        assert len(both) > 30
        assert {one: now[one] for one in both} == {one: before[one] for one in both}


def test_the_bipartite_filters_say_how_much_credit_is_on_show(window, server):
    network = server.analysis.network(server.analysis.month())
    window.open(server, "/network").enter("field-lenders", 8).enter("field-borrowers", 12).enter(
        "field-links", 5
    )
    loans = network.to_frame()
    loans = loans[loans.lender.isin(loans.groupby("lender").amount.sum().nlargest(8).index)]
    loans = loans[loans.borrower.isin(loans.groupby("borrower").amount.sum().nlargest(12).index)]
    shares = loans.amount / network.credit.sum()
    assert len(window.trace("bipartite", "nodes")["x"]) == 20
    assert f"{percent(shares.sum())} of all credit" in window.text("#bipartite .note")
    assert f"make up {percent(shares.nlargest(5).sum())}" in window.text("#bipartite .note")


def test_each_weight_of_the_projection_draws_every_lenders_strongest_link(window, server):
    network = server.analysis.network(server.analysis.month())
    window.open(server, "/network?tab=projection&lenders=500").enter("field-links", 1)
    for label, weight in [
        ("Shared borrowers", "borrowers"),
        ("Any link", "binary"),
        ("Shared credit", "exposure"),
    ]:
        matrix = core.projection(network, weight)
        at = {place: one for one, place in places(window.click(label), "projection").items()}
        paths = window.page.evaluate(
            "document.querySelector('.js-plotly-plot').layout.shapes.map((one) => one.path)"
        )
        drawn = np.zeros_like(matrix)
        for link in "".join(paths).split("M")[1:]:
            ends = (at[tuple(map(float, end.split(",")))] for end in link.split("L"))
            i, j = map(network.lender_position, ends)
            drawn[i, j] = drawn[j, i] = matrix[i, j]
        assert (drawn.max(axis=1) == matrix.max(axis=1)).all()
        assert np.count_nonzero(drawn) / 2 <= len(matrix)
        assert percent(drawn.sum() / matrix.sum()) in window.text("#projection .note")


def test_a_lender_can_be_found_coloured_lit_up_and_opened(window, demo):
    analysis, month = demo.analysis, demo.analysis.month()
    network = analysis.network(month)
    window.open(demo, "/network?tab=projection").search(
        "find-lender", analysis.register.lender_name("B20")
    )
    nodes = window.choose("field-colour", "HIP_vec_cent").trace("projection", "nodes")
    lenders, marker = np.array(nodes["customdata"]), nodes["marker"]
    assert lenders[np.array(marker["line"]["width"]) > 1].tolist() == ["B20"]
    strong = lenders[np.array(marker["color"]) == "#e69f00"]
    assert set(strong) == set(analysis.ranking(month, "HIP_vec_cent").top(5))

    index = lenders.tolist().index("B20")
    window.hover_point("projection", index, "nodes")
    window.page.wait_for_function(
        "() => document.querySelector('#projection .js-plotly-plot').litNode != null"
    )
    linked = core.projection(network)[network.lender_position("B20")].nonzero()[0]
    lit = lenders[window.trace("projection", "nodes")["selectedpoints"]]
    assert set(lit) == {"B20", *(network.lenders[i] for i in linked)}
    window.click_point("projection", 0, "nodes")
    assert (window.path, window.query["lender"]) == ("/lender", [lenders[0]])


def test_a_bar_of_the_size_distribution_lists_its_hyperedges(window, server):
    register, network = server.analysis.register, server.analysis.network(server.analysis.month())
    edges = network.hypergraph
    window.open(server, "/network?tab=hyperedges").click("Credit")
    bars = window.traces("sizes")[0]
    assert sum(bars["y"]) == pytest.approx(edges.credit[edges.sizes > 1].sum())
    tallest = int(np.argmax(bars["y"]))
    size = bars["x"][tallest]
    window.click_point("sizes", tallest)
    largest = np.where(edges.sizes == size, edges.credit, 0).argmax()
    borrower = max(edges.borrowers(largest), key=lambda f: network.debt[f])
    rows = window.rows("of-size")
    assert rows[0][0].startswith(register.borrower_name(network.borrowers[borrower]))
    assert {row[2] for row in rows} == {str(size)}


def test_hyperedges_rank_by_their_own_centrality_and_average_over_the_period(window, fossil):
    analysis = fossil.analysis
    window.open(fossil, "/network?tab=leading").choose("field-edges", "HIP_TH_max")
    scores = analysis.ranking(analysis.month(), "HIP_TH_max").edge_scores
    shared = scores[analysis.network(analysis.month()).hypergraph.sizes > 1]
    assert window.traces("upset")[1]["y"] == pytest.approx(np.sort(shared)[::-1][:15])
    mean = np.mean([analysis.topology(month).hyperedges for month in analysis.months])
    assert sum(window.click(_("Mean of all months")).traces("sizes")[0]["y"]) == pytest.approx(mean)
    assert {row[2] for row in window.choose("field-size", "4").rows("of-size")} == {"4"}
