"""A register under pseudonyms.

Masking happens before any analysis, so a page cannot leak a name that it never had.
"""

import hashlib
import hmac
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from core.arrays import Indices
from core.data.model.register import LenderTable, Register
from core.errors import HypercreditError, InputError, message

T = TypeVar("T")

# Crockford's alphabet, which has no letters that read as digits.
_SYMBOLS = np.frombuffer(b"0123456789ABCDEFGHJKMNPQRSTVWXYZ", np.uint8)
_LONG = 32
_LENDER_LENGTH = 5
_BORROWER_LENGTH = 10


def pseudonyms(identifiers: Sequence[str], key: bytes, prefix: str, length: int) -> list[str]:
    """Keyed hashes of distinct identifiers. Any that would coincide are written out in full.

    >>> pseudonyms(["007", "011"], b"key", "L-", 5)
    ['L-K6ZY1', 'L-GDT2Z']
    """
    keyed = hashlib.blake2b(key=key, person=prefix.encode(), digest_size=_LONG)
    hashes = bytearray()
    for identifier in identifiers:
        one = keyed.copy()
        one.update(identifier.encode(errors="surrogatepass"))
        hashes += one.digest()
    text = _SYMBOLS[np.frombuffer(hashes, np.uint8) % len(_SYMBOLS)].tobytes().decode()
    names = [prefix + text[start : start + length] for start in range(0, len(text), _LONG)]
    if len(set(names)) < len(names):
        # Two firms under one pseudonym would be summed into one, and every figure would be wrong.
        uses = Counter(names)
        for at, name in enumerate(names):
            if uses[name] > 1:
                names[at] = prefix + text[at * _LONG : (at + 1) * _LONG]
    return names


def lender_pseudonyms(register: Register, key: bytes) -> dict[str, str]:
    """The pseudonym of every lender that appears in any month."""
    lenders: set[str] = set()
    for month in register.months:
        lenders.update(_exposures(register, month)["lender"].unique())
    known = sorted(lenders)
    return dict(zip(known, pseudonyms(known, key, "L-", _LENDER_LENGTH), strict=True))


def masked(register: Register, key: bytes, lenders: Mapping[str, str] | None = None) -> Register:
    """The same exposures with borrowers masked and, given their pseudonyms, ``lenders`` too."""

    def exposures(month: str) -> pd.DataFrame:
        table = _exposures(register, month)
        columns, distinct = pd.factorize(table["borrower"])
        borrowers = pd.Index(pseudonyms(distinct.tolist(), key, "B-", _BORROWER_LENGTH))
        rows, names = pd.factorize(table["lender"])
        if lenders is not None:
            names = pd.Index([lenders[lender] for lender in names])
        # In their first order, the rows would give away the order of the identifiers.
        order = np.argsort(_places(names)[rows] * len(borrowers) + _places(borrowers)[columns])
        return pd.DataFrame(
            {
                "lender": names.take(rows[order]),
                "borrower": borrowers.take(columns[order]),
                "amount": table["amount"].to_numpy()[order],
            }
        )

    known = register.lenders
    # An account's notes quote the reading options, and --where may pick out a borrower.
    accounts = tuple(replace(account, notes=()) for account in register.accounts)
    if lenders is not None:
        accounts = ()
        known = LenderTable(
            types=_rekeyed(known.types, lenders), capital=_rekeyed(known.capital, lenders)
        )
    hidden = message(
        "Warnings about the data that this view hides, as they may hold names: {count}.",
        count=len(register.warnings),
    )
    label = f"{'borrowers' if lenders is None else 'everyone'} {register.checksum}"
    # Field by field, not `replace`: a field added to Register stays out until it is known safe.
    return Register(
        name=register.name,
        months=register.months,
        exposures=exposures,
        checksum=hmac.new(key, label.encode(), "sha256").hexdigest(),
        synthetic=register.synthetic,
        lenders=known,
        settings=register.settings,
        warnings=(hidden,) if register.warnings else (),
        accounts=accounts,
    )


def unreadable() -> InputError:
    """Stands in for a reader's error, which may quote a line of the register."""
    return InputError("The data cannot be read. An analyst or administrator can see why.")


def _exposures(register: Register, month: str) -> pd.DataFrame:
    try:
        return register.exposures(month)
    except HypercreditError:
        raise unreadable() from None


def _places(names: "pd.Index[str]") -> Indices:
    return np.argsort(names.argsort())


def _rekeyed(values: Mapping[str, T], lenders: Mapping[str, str]) -> dict[str, T]:
    pairs = {lenders[lender]: value for lender, value in values.items() if lender in lenders}
    return dict(sorted(pairs.items()))
