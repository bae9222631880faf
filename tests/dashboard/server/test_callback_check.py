import copy
import gzip
import json

import pytest

from tests.dashboard.server.probe import page_request

CALLBACK = "/_dash-update-component"
GOOD = json.dumps(page_request())
SUM = {
    "output": "sum.children",
    "outputs": {"id": "sum", "property": "children"},
    "inputs": [[{"id": {"term": at}, "property": "n_clicks", "value": at} for at in (1, 2)]],
    "state": [{"id": "url", "property": "pathname", "value": "/"}],
    "changedPropIds": ['{"term":1}.n_clicks'],
}


def test_well_formed_requests_pass(site):
    assert site.client().post(CALLBACK, json=page_request("?name=😀")).status_code == 200
    assert site.client().post(CALLBACK, json=SUM).json["response"]["sum"]["children"] == 3


@pytest.mark.parametrize(
    "body",
    [
        "",
        "{",
        "null",
        "[]",
        "{}",
        b"\xff\xfe\xfd",
        "[" * 100_000,
        "1" * 100_000,
        GOOD.replace("page.children", "other.children"),
        GOOD.replace('""', "NaN"),
        GOOD.replace('""', '"\\ud800"'),
        GOOD.replace('""', '"' + "a" * 70_000 + '"'),
        GOOD.replace('{"output"', '{"streamCancel": 1, "output"'),
    ],
    ids=lambda body: repr(body[-30:]),
)
def test_a_malformed_body_gets_400(site, body):
    answer = site.client().post(CALLBACK, data=body, content_type="application/json")
    assert answer.status_code == 400
    assert "Reload the page" in answer.json["error"]


def damaged(value):
    """Every way to drop one part of ``value``, or to put something else in its place."""
    yield from (None, 7, "x", [], {}, [[]], [{}])
    if isinstance(value, list | dict):
        for at in range(len(value)) if isinstance(value, list) else value:
            without = copy.copy(value)
            del without[at]
            yield without
            for part in damaged(value[at]):
                changed = copy.copy(value)
                changed[at] = part
                yield changed


def test_no_damage_to_a_request_brings_a_server_error(site):
    client = site.client()
    statuses = {json.dumps(body): client.post(CALLBACK, json=body) for body in damaged(SUM)}
    assert {body for body, answer in statuses.items() if answer.status_code >= 500} == set()
    assert sum(answer.status_code == 400 for answer in statuses.values()) > 120


def test_oversized_compressed_and_untyped_bodies_are_refused(site):
    client = site.client()
    assert client.post(CALLBACK, json=page_request("a" * 2**20)).status_code == 413
    assert client.post(CALLBACK, data=GOOD, content_type="text/plain").status_code == 415
    packed = {"Content-Encoding": "gzip", "Content-Type": "application/json"}
    answer = client.post(CALLBACK, data=gzip.compress(GOOD.encode()), headers=packed)
    assert answer.status_code == 415
