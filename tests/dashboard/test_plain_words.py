"""No page but Methods may need the paper, or decoding, to be read."""

import json
import re

import pytest

from core.centrality.metrics import METRICS
from dashboard.language import LANGUAGES
from tests.dashboard.test_language import entries
from tests.dashboard.visit import client_for, every_view

JARGON = re.compile(
    "|".join(
        [
            *METRICS,
            r"\btop[ -]k\b",
            r"\b(?:figures?|fig\.|table|figuras?|tabla|cuadro) \d+\b",
            r"\b(?:appendix|apéndice) [A-D]\b",
            r"\bour extension|\bextensión propia",
            r"\([^\W\d][^():]*: (?:[\d.,]+|\{\w+(?::,)?\})\)",
        ]
    ),
    re.IGNORECASE,
)
# What the browser acts on, and nobody reads.
UNREAD = {"href", "id", "field", "value", "customdata", "meta", "data-click", "src"}


def texts(node):
    """All that a view can show: its words, labels, hovers, and the text in charts and grids."""
    if isinstance(node, str):
        yield node
    elif isinstance(node, list | tuple):
        for one in node:
            yield from texts(one)
    elif isinstance(node, dict):
        for key, one in node.items():
            if key == "options" and one and isinstance(one[0], list):
                yield from (label for _value, label in one)
            elif key == "rowData":
                for cell in (cell for row in one for cell in row.values()):
                    if isinstance(cell, list):
                        yield from texts([cell[1], *(c for c in cell if isinstance(c, dict))])
            elif key not in UNREAD:
                yield from texts(json.loads(one) if key.startswith("data-") else one)


def jargon(view):
    return {text[:120] for text in texts(view) if JARGON.search(text)}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    return client_for(tmp_path_factory.mktemp("demo"))


@pytest.mark.parametrize("language", LANGUAGES)
def test_only_the_methods_page_speaks_the_papers_language(client, language):
    views = every_view(client, f"lang={language}&shock=B01")
    found = {url: said for url, view in views if (said := jargon(view))}
    methods = [url for url in found if url.startswith("/methods")]
    assert "HIP_vec_cent" in found[methods[0]]
    assert {url: said for url, said in found.items() if url not in methods} == {}


def test_nor_does_a_sentence_that_only_some_data_calls_for():
    elsewhere = [
        (entry.id, entry.string)
        for entry in entries()
        if not all("pages/methods/" in file for file, _line in entry.locations)
    ]
    assert jargon(elsewhere) == set()


@pytest.mark.parametrize(
    "text", ["By HIP_TH_max", "Top k", "See Figure 9", "Tabla 1", "that of A (lenders: 24)."]
)
def test_jargon_is_found_in_a_hover_and_in_a_fields_options(text):
    assert jargon({"figure": {"data": [{"hovertext": [text]}]}}) == {text}
    assert jargon({"data-field": json.dumps({"options": [["HIP_TH_lin", text]]})}) == {text}
