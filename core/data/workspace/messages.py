"""A warning or a note, to and from its stored form."""

from typing import Any

from core.data.workspace.sentences import SENTENCES
from core.errors import Message, listing, message


def encode_message(said: Message) -> dict[str, Any]:
    """An error quoted within a warning has no identifier, and is stored as it is worded."""
    known = next((name for name, one in SENTENCES.items() if one.template == said.template), None)
    return {"id": known, "values": said.values} if known else vars(said)


def decode_message(stored: dict[str, Any]) -> Message:
    values = {
        name: decode_message(one) if isinstance(one, dict) else one
        for name, one in stored["values"].items()
    }
    if "id" not in stored:
        found = Message(stored["template"], values)
    elif stored["id"] in SENTENCES:
        found = Message(SENTENCES[stored["id"]].template, values)
    else:
        found = message(
            "A newer version of hypercredit left the note {name} ({details}).",
            name=stored["id"],
            details=listing(values.values()),
        )
    str(found)  # A template that does not fit its values fails here, not on a page.
    return found
