import re
from urllib.parse import urlencode

import pytest

from core.data.source import Source
from dashboard.factory import create_server
from dashboard.server.config import read_config
from tests import right_to_left as rtl
from tests.dashboard.visit import every_view, parts
from tests.servers import drawn

WORD = "[\u0590-\u06ff]+"
# What a browser draws. Other properties hold identifiers and addresses, which must stay whole.
DRAWN = {"children", "text", "hovertext", "ticktext", "name", "title", "label", "headerName"}
QUERY = urlencode(
    {"shock": [rtl.HEBREW, rtl.OVERRIDDEN], "lender": rtl.HEBREW, "merge": rtl.LENDERS[:2]}
    | {"borrower": rtl.FIRMS[0], "sector": rtl.SECTOR, "pin": urlencode({"shock": rtl.ARABIC})},
    doseq=True,
)


@pytest.fixture(scope="module")
def visited(tmp_path_factory):
    folder = tmp_path_factory.mktemp("right-to-left")
    loans, lenders = rtl.written(folder)
    config = read_config(state_dir=folder / "state", cache_dir=folder / "cache", precompute=False)
    client = create_server(config, Source(data=str(loans), lenders=lenders)).test_client()
    views = dict(every_view(client, QUERY))
    for slide in ("overview", "central", "links", "official", "scenario-1", "capital-2"):
        views[slide] = drawn(client, f"/?{QUERY}&present=1&slide={slide}")
    return client, views


def texts(value, key=None):
    if isinstance(value, dict):
        for name, inner in value.items():
            if name == "rowData":
                yield from (c[1] for row in inner for c in row.values() if isinstance(c, list))
            else:
                yield from texts(inner, name)
    elif isinstance(value, list):
        for inner in value:
            yield from texts(inner, key)
    elif isinstance(value, str) and key in DRAWN:
        yield value


def can_reorder(text):
    """Whether anything but one name is inside an isolate, or anything directed is outside one."""
    rest = re.sub(f"\u2068{WORD}(.csv)?\u2069|\u2067Norte\u2069", "", text)
    return bool(re.search(f"{WORD}|[\u202a-\u202e\u2066-\u2069]", rest))


def test_no_view_lets_a_name_reorder_its_text(visited):
    shown = {text: url[:28] for url, view in visited[1].items() for text in texts(view)}
    assert sum(rtl.HEBREW in text for text in shown) > 40
    assert {ascii(text): url for text, url in shown.items() if can_reorder(text)} == {}


def test_saved_tables_have_the_names_as_they_were_loaded(visited):
    client, views = visited
    links = {one.get("href", "") for view in views.values() for one in parts(view)}
    tables = {link.split("/")[2]: link for link in sorted(links) if ".csv/" in link}
    saved = {name: client.get(link).text for name, link in tables.items()}
    assert rtl.OVERRIDDEN in saved["ranks.csv"]
    assert [name for name, text in saved.items() if "\u2068" in text] == []
