"""What a user does on the Data page, without a browser."""

import json

from tests.dashboard.visit import part, words
from tests.servers import drawn


def send(client, content, name="loans.csv", query=""):
    return client.post(f"/data/upload?{query}", data=content, headers={"X-File-Name": name})


def upload(client, content, name="table.csv"):
    """The address at which the file waits."""
    return "/data?upload=" + send(client, content, name).json["upload"]


def shown(client, url):
    return json.dumps(drawn(client, url), ensure_ascii=False)


def text(client, url, id):
    return words(part(drawn(client, url), id))


def described(client, url, id, attribute):
    return json.loads(part(drawn(client, url), id)["props"][f"data-{attribute}"])


def press(client, url, id):
    """Press a button, and give the address that follows once it is drawn."""
    button = described(client, url, id, "post")
    answer = client.post(button["url"])
    assert answer.status_code == 200, answer.text
    drawn(client, button["next"])
    return button["next"]
