import pytest

import core
from dashboard.language import money, percent, use_units


def assert_shows(window, server, **scenario):
    found = core.losses(server.analysis, core.LossScenario(**scenario))
    assert window.text("#lost strong") == money(found.loss)
    assert window.text("#needed strong") == money(found.shortfall)
    return found


@pytest.fixture(autouse=True)
def _in_the_demos_currency(demo):
    with use_units(demo.analysis.register):
        yield


def test_a_scenario_is_built_from_every_kind_of_rule_and_kept_across_tabs(window, demo, tmp_path):
    register = demo.analysis.register
    found = assert_shows(window.open(demo, "/losses"), demo, largest=3)
    assert money(found.shortfall) in window.text(".lead")
    second = window.traces("capital")[0]["customdata"][1]
    window.click_point("capital", 1, "Requirement")
    assert register.lender_name(second) in window.text("#behind h2")

    window.search("add-sector", "Farming").enter(f"share-sector-{b'Farming'.hex()}", 0.4)
    window.search("add-grade", "Grade 5").search("add-fail", register.lender_name("B02"))
    window.enter("field-find", "F3128").click(f"+ {register.borrower_name('F3128')}")
    (tmp_path / "mine.csv").write_text("sector;rate\nEnergy;2,5%\n")
    window.after(lambda: window.page.set_input_files("#drop input", tmp_path / "mine.csv"))
    rules = {"sectors": {"Farming": 0.4}, "grades": [5], "lenders": ["B02"], "borrowers": ["F3128"]}
    rules["rates"] = core.read_rates(tmp_path / "mine.csv")
    assert_shows(window, demo, **rules)

    window.click("Over all months")
    months = core.losses_by_month(demo.analysis, core.LossScenario(**rules))
    drawn = window.trace("lost-by-month", "Share of capital")["y"]
    assert [one for one in drawn if one] == pytest.approx(
        list(months.share_of_capital[months.complete])
    )
    assert_shows(
        window.click("Who needs capital").click("Remove mine.csv"), demo, **rules | {"rates": None}
    )


def test_the_interbank_rounds_play_without_a_request(window, demo):
    window.open(demo, "/losses?tab=rounds&fail=B01").click("As capital weakens")
    found = core.losses(demo.analysis, core.LossScenario(lenders=["B01"], second_round="debtrank"))
    asked, lenders = len(window.requests), found.table.lender.tolist()
    for number in (0, 2):
        window.page.fill("#player input", str(number))
        bars = window.trace("rounds", "Lost on claims on other lenders")
        shares = (found.rounds.losses[number] / found.table.capital).clip(upper=1.25)
        expected = [shares[lenders.index(one)] for one in bars["customdata"]]
        assert bars["x"] == pytest.approx(expected, abs=1e-5)
        assert window.text("#round").startswith(f"Round {number} of")
    assert len(window.requests) == asked


def test_a_shock_draws_the_links_of_each_round_and_names_its_firms(window, demo):
    found = core.paths(demo.analysis, ["B20"])
    window.open(demo, "/stress?shock=B20")
    half = core.shock(found.network, ["B20"], transmission=0.5).total
    assert window.text(".lead").endswith(f"If only half were, the total would be {percent(half)}.")
    first = found.by_borrower().iloc[0]
    name = demo.analysis.register.borrower_name(first.borrower)
    share = first.amplified / found.cascade.amplified
    assert f"{name} carries the most, with {percent(share)}" in window.text("#carriers")

    def linked():
        nodes, lines = window.trace("spread", "nodes"), window.trace("spread", "carrying")
        at = dict(zip(zip(nodes["x"], nodes["y"], strict=True), nodes["customdata"], strict=True))
        ends = [at.get(place) for place in zip(lines["x"], lines["y"], strict=True)]
        return [{*pair} for pair in zip(ends[::3], ends[1::3], strict=True)]

    worst = found.by_lender().query("lender != 'B20'").nlargest(1, "distress").lender.item()
    window.page.fill("#player input", "1")
    assert {"B20", worst} in linked()
    assert all("B20" in pair for pair in linked())
    window.page.click("#next")
    assert not all("B20" in pair for pair in linked())

    window.click("See every firm and loan")
    assert f"{name} {percent(share, 2)}" in " ".join(window.text("#by-firm").split())
    curve = window.traces("transmission")[0]
    assert dict(zip(curve["x"], curve["y"], strict=True))[0.5] == pytest.approx(half, abs=1e-5)

    assert "as if it had defaulted" in window.text("#part-capital")
    window.click("See the losses against capital")
    assert_shows(window, demo, lenders=["B20"], second_round="cascade")
