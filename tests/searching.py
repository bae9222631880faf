"""The header's search box, as the server sees it."""


def search_request(text, url="/"):
    """What the browser sends when ``text`` is typed on the page at ``url``."""
    return {
        "output": "finder-matches.children",
        "outputs": {"id": "finder-matches", "property": "children"},
        "inputs": [{"id": "finder-words", "property": "value", "value": text}],
        "state": [{"id": "url", "property": "href", "value": f"http://localhost{url}"}],
        "changedPropIds": ["finder-words.value"],
    }
