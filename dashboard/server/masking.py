"""A register under pseudonyms.

Masking happens before any analysis, so a page cannot leak a name that it never had.
"""

import hashlib
import hmac
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from core.arrays import Indices
from core.data.model.loans import Loans
from core.data.model.register import LenderTable, Register
from core.errors import HypercreditError, InputError, message

T = TypeVar("T")
Rename = Callable[[Sequence[str]], Sequence[str]]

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
    """The pseudonym of every lender that has a loan or an interbank position in any month."""
    lenders: set[str] = set()
    for month in register.months:
        lenders.update(_read(register.exposures, month)["lender"].unique())
        if register.interbank:
            claims = _read(register.interbank, month)
            lenders.update(claims["lender"].unique(), claims["borrower"].unique())
    known = sorted(lenders)
    return dict(zip(known, pseudonyms(known, key, "L-", _LENDER_LENGTH), strict=True))


def borrower_pseudonyms(codes: Sequence[str], key: bytes) -> list[str]:
    return pseudonyms(codes, key, "B-", _BORROWER_LENGTH)


def masked(register: Register, key: bytes, lenders: Mapping[str, str] | None = None) -> Register:
    """The same register with borrowers and their groups masked.

    Given their pseudonyms, ``lenders`` are masked too. Grades, sectors and figures stay.
    """

    def firms(codes: Sequence[str]) -> list[str]:
        return borrower_pseudonyms(codes, key)

    def banks(codes: Sequence[str]) -> Sequence[str]:
        return codes if lenders is None else [lenders[code] for code in codes]

    def loans(month: str, detailed: bool) -> pd.DataFrame:
        table = _read(register.loans if detailed else register.exposures, month)
        return _renamed(table, banks, firms)

    claims, ungrouped, groups = register.interbank, register.ungrouped, register.borrower_groups
    connected = list({*groups, *groups.values()})
    alias = dict(zip(connected, firms(connected), strict=True))
    known = register.lenders
    # An account's notes quote the reading options, and --where may pick out a borrower.
    accounts = tuple(replace(account, notes=()) for account in register.accounts)
    if lenders is not None:
        accounts = ()
        known = LenderTable(
            types=_rekeyed(known.types, lenders),
            capital=_rekeyed(known.capital, lenders),
            figures=_rekeyed(known.figures, lenders),
        )
    hidden = message(
        "This view hides the warnings about the data ({count} in all), because they may hold "
        "names.",
        count=len(register.warnings),
    )
    label = f"{'borrowers' if lenders is None else 'everyone'} {register.checksum}"
    # Field by field, not `replace`: a field added to Register stays out until it is known safe.
    return Register(
        name=register.name,
        months=register.months,
        exposures=Loans(loans),
        checksum=hmac.new(key, label.encode(), "sha256").hexdigest(),
        synthetic=register.synthetic,
        lenders=known,
        settings=register.settings,
        warnings=(hidden,) if register.warnings else (),
        accounts=accounts,
        borrower_groups=dict(sorted((alias[one], alias[group]) for one, group in groups.items())),
        ungrouped=ungrouped and (lambda month: _renamed(_read(ungrouped, month), banks, firms)),
        interbank=claims and (lambda month: _renamed(_read(claims, month), banks, banks)),
        currency=register.currency,
        scale=register.scale,
    )


def unreadable() -> InputError:
    """Stands in for a reader's error, which may quote a line of the register."""
    return InputError("The data cannot be read. An analyst or administrator can see why.")


def _read(table: Callable[[str], pd.DataFrame], month: str) -> pd.DataFrame:
    try:
        return table(month)
    except HypercreditError:
        raise unreadable() from None


def _renamed(table: pd.DataFrame, lenders: Rename, borrowers: Rename) -> pd.DataFrame:
    rows, creditors = _factorized(table["lender"], lenders)
    columns, debtors = _factorized(table["borrower"], borrowers)
    # In their first order, the rows would give away the order of the identifiers.
    order = np.argsort(_places(creditors)[rows] * len(debtors) + _places(debtors)[columns])
    safe = {one: table[one].array[order] for one in ("amount", "grade", "sector") if one in table}
    return pd.DataFrame(
        {"lender": creditors.take(rows[order]), "borrower": debtors.take(columns[order]), **safe}
    )


def _factorized(column: "pd.Series[str]", rename: Rename) -> tuple[Indices, "pd.Index[str]"]:
    codes, distinct = pd.factorize(column)
    return codes, pd.Index(list(rename(distinct.tolist())), dtype="str")


def _places(names: "pd.Index[str]") -> Indices:
    return np.argsort(names.argsort())


def _rekeyed(values: Mapping[str, T], lenders: Mapping[str, str]) -> dict[str, T]:
    pairs = {lenders[lender]: value for lender, value in values.items() if lender in lenders}
    return dict(sorted(pairs.items()))
