"""A workspace's changes, in words."""

from core.data.readers.kinds import KINDS
from core.data.workspace.manifest import Change
from core.errors import Message, listing, message

ACTIONS = {
    "import": message("Imported"),
    "remove": message("Removed"),
    "undo": message("Undone"),
    "restore": message("Restored"),
    "purge": message("Purged"),
    "keep": message("States kept"),
}


def describe(change: Change) -> list[Message]:
    """What a change did, as phrases. A setting goes by the name of its option."""
    phrases = []
    if change.restored:
        phrases.append(message("back to the state after change {number}", number=change.restored))
    if change.action == "purge":
        phrases.append(message("earlier states deleted"))
    if change.added:
        phrases.append(message("added {months}", months=listing(change.added)))
    if change.replaced:
        phrases.append(message("replaced {months}", months=listing(change.replaced)))
    if change.removed:
        phrases.append(message("removed {months}", months=listing(change.removed)))
    phrases += [message("stored: {table}", table=KINDS[kind]) for kind in change.stored]
    phrases += [message("taken out: {table}", table=KINDS[kind]) for kind in change.dropped]
    for name, (old, new) in change.settings.items():
        setting = name.replace("_", "-")
        phrases.append(
            message("{setting}: {old} → {new}", setting=setting, old=_text(old), new=_text(new))
        )
    return phrases


def _text(value: object) -> str | Message:
    if value is None:
        return message("not set")
    return f"{value:.15g}" if isinstance(value, float) else str(value)
