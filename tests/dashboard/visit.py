"""Pages as the server sends them, read without a browser."""

from core.data.source import Source
from dashboard.factory import create_server
from dashboard.menu import PAGES
from dashboard.server.config import read_config
from tests.servers import drawn


def client_for(folder, table=None):
    config = read_config(state_dir=folder / "state", cache_dir=folder / "cache", precompute=False)
    return create_server(config, Source(data=table and str(table))).test_client()


def parts(tree):
    """The properties of every component, outermost first."""
    if isinstance(tree, list):
        return [part for child in tree for part in parts(child)]
    if isinstance(tree, dict):
        return [tree["props"], *parts(tree["props"].get("children"))]
    return []


def part(tree, id):
    return {"props": next(one for one in parts(tree) if one.get("id") == id)}


def words(tree):
    if isinstance(tree, list):
        one_sentence = any(
            isinstance(one, dict) and one["props"].get("className") == "term" for one in tree
        )
        return ("" if one_sentence else " ").join(filter(None, map(words, tree)))
    return words(tree["props"].get("children")) if isinstance(tree, dict) else str(tree or "")


def every_view(client, query=""):
    """Each tab of each page, by its address."""
    for path in PAGES:
        yield f"{path}?{query}", (first := drawn(client, f"{path}?{query}"))
        tabs = next((one for one in parts(first) if one.get("className") == "tabs"), {})
        for link in parts(tabs.get("children"))[1:]:
            yield link["href"], drawn(client, link["href"])
