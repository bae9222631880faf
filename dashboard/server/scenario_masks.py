"""A saved scenario on its way to a masked screen, and back.

Identifiers become pseudonyms. A name or a note is free text, in which no search could be sure to
find every nickname, so it is withheld unless its owner has said that it names nobody.
"""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from core.data.parsing.identifiers import loose
from core.errors import InputError
from core.scenarios.named import Party, Shock, renamed
from core.supervision.scenario import LossScenario
from dashboard.language import _
from dashboard.server.context import (
    borrower_identifiers,
    borrower_pseudonyms,
    current_visitor,
    known_names,
    lender_identifier,
    lender_pseudonym,
)
from dashboard.server.saved_scenarios import Saved
from dashboard.server.served import Mask

HIDDEN: dict[str, tuple[Party, ...]] = {
    "nobody": (),
    "borrowers": ("borrower",),
    "everyone": ("borrower", "lender"),
}
_LONGEST_NAME_IN_WORDS = 10


def mask_of(*, mask_lenders: bool) -> Mask:
    if mask_lenders:
        return "everyone"
    return "nobody" if current_visitor().sees_borrowers else "borrowers"


def shows_text(saved: Saved, mask: Mask) -> bool:
    """Whether a screen under this mask may show the scenario's name and note."""
    if mask == "nobody" or saved.record.discreet:
        return True
    typed_blind = set(HIDDEN[mask]) <= set(HIDDEN.get(saved.record.typed_under, ()))
    # Guests share one name, so none of them is known to be the author.
    return typed_blind and saved.is_own and current_visitor().name != "guest"


def disguised(scenario: Shock | LossScenario, mask: Mask) -> Shock | LossScenario:
    """Under the pseudonyms of a mask. Nobody is dropped, so what is absent stays absent."""

    def rename(party: Party, codes: list[str]) -> list[str]:
        if party not in HIDDEN[mask]:
            return codes
        if party == "borrower":
            return borrower_pseudonyms(codes)
        return [lender_pseudonym(one) or f"L-?{at}" for at, one in enumerate(codes, 1)]

    if mask == "nobody":
        return scenario
    hidden = renamed(scenario, rename)
    if isinstance(hidden, LossScenario) and hidden.rates:
        # A file's name may be that of a firm or a lender.
        return replace(hidden, rates=replace(hidden.rates, name=_("Uploaded table")))
    return hidden


def undisguised(scenario: Shock | LossScenario, hidden: Collection[str]) -> Shock | LossScenario:
    """In the register's own identifiers, for storing. It must never be sent to the visitor."""

    def rename(party: Party, names: list[str]) -> list[str]:
        if party not in hidden:
            return names
        known = borrower_identifiers(names) if party == "borrower" else {}
        codes = [known.get(one) if party == "borrower" else lender_identifier(one) for one in names]
        if None in codes:
            # The same words for a real name and an invented one, or the refusal would tell.
            raise InputError(
                "The scenario names someone who has no pseudonym on this server. Remove them, or "
                "have an analyst save it with the names on show."
            )
        return [code for code in codes if code]

    return renamed(scenario, rename)


def check_discreet(text: str, month: str) -> None:
    """Refuse a text that is said to name nobody, if it holds a name or a code of the register.

    Only among those that the visitor may see: or they could ask whether a firm is in it.
    """
    words = re.findall(r"\w+", text)
    phrases = {
        " ".join(words[start : start + length])
        for start in range(len(words))
        for length in range(1, _LONGEST_NAME_IN_WORDS + 1)
    }
    # A short number is more likely a year or a share than a code.
    asked = sorted(
        one for one in phrases if len(one) > (4 if one.replace(" ", "").isdigit() else 2)
    )
    named = pc.is_in(_folded(asked), _folded(known_names(month))).to_pylist() if asked else []
    if any(named):
        raise InputError(
            '"{name}" names a lender or a borrower, so this text cannot be shown where names are '
            "hidden. Reword it, or clear that box.",
            name=asked[named.index(True)],
        )


def _folded(texts: Iterable[str]) -> pa.Array:
    return loose(pa.array(list(texts), pa.string()))
