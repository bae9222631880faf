"""Collect all that a visitor can receive, by following every kind of link and control."""

import io
import json
import re
import zipfile
from collections import deque
from urllib.parse import parse_qsl, urlsplit

from pypdf import PdfReader

from dashboard.view import CARRIED, View
from tests.servers import drawn


def crawl(client, query, *, avoid=()):
    """The text of each answer, by its URL. Of many links of one kind, the first is followed."""
    received, kinds, waiting = {}, set(), deque([f"/?{query}"])
    while waiting:
        url = waiting.popleft()
        if url.startswith(avoid) or _kinds(url) <= kinds:
            continue
        kinds |= _kinds(url)
        answer = client.get(url)
        assert answer.status_code in (200, 302), url
        received[url] = f"{answer.headers}{text_of(answer.data)}"
        if answer.location:
            waiting.append(answer.location)
        elif "_dash-config" in received[url]:
            components = drawn(client, url)
            received[url] += json.dumps(components, ensure_ascii=False)
            waiting.extend(_links(components, View(url)))
    return received


def text_of(content):
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as workbook:
            return "".join(text_of(workbook.read(part)) for part in workbook.namelist())
    if content.startswith(b"%PDF"):
        document = PdfReader(io.BytesIO(content))
        return "".join([str(document.metadata), *(page.extract_text() for page in document.pages)])
    # An embedded font holds, by chance, every short word.
    return re.sub("base64,[A-Za-z0-9+/=]+", "", content.decode(errors="replace"))


def _kinds(url):
    """What is new in a link: its place, and each parameter there. Keywords count one by one."""
    address = urlsplit(url)
    parameters = parse_qsl(address.query)
    place = address.path, dict(parameters).get("tab")
    return {place} | {
        (place, name, value if name == "slide" or (value.isalpha() and value.islower()) else "")
        for name, value in parameters
        if name not in CARRIED or (place[0], name) in {("/stress", "shock"), ("/stress", "pin")}
    }


def _parts(node):
    if isinstance(node, dict):
        yield node
        node = list(node.values())
    if isinstance(node, list):
        for part in node:
            yield from _parts(part)


def _links(components, view):
    for part in _parts(components):
        if str(part.get("href")).startswith("/"):
            yield part["href"]
        if "data-field" in part:
            field = json.loads(part["data-field"])
            for value, _label in field.get("options", []):
                yield view.href(**{field["name"]: value})
        if "data-slides" in part:
            yield from (view.href(slide=key) for key in json.loads(part["data-slides"])["keys"])
        if "data-click" in part:
            click = json.loads(part["data-click"])
            for value in _clickable(part):
                own = isinstance(value, dict) and value["href"]
                yield own or View(click["href"]).href(**{click["parameter"]: value})


def _clickable(control):
    """The first thing to click or pick in each trace of a chart, or in a search box."""
    for part in _parts(control):
        value = part.get("customdata") or part.get("options")
        if isinstance(value, list):
            yield from [one for one in value if isinstance(one, dict) and "href" in one][:1]
        while isinstance(value, list) and value:
            value = value[0]
        if value := value.get("value") if isinstance(value, dict) else value:
            yield value
