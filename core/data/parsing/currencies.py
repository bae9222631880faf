"""Currencies, in a column or beside the amounts. Two are never added."""

import re
from collections.abc import Mapping, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Flags
from core.data.parsing.grid import Labels
from core.errors import InputError, listing

_SYMBOLS = {
    **dict.fromkeys(["US$", "U$S", "U$D", "U$"], "USD"),
    "€": "EUR",
    "EURO": "EUR",
    "EUROS": "EUR",
    "£": "GBP",
    "R$": "BRL",
    "AR$": "ARS",
    "MX$": "MXN",
    "S/": "PEN",
    "S/.": "PEN",
    "₹": "INR",
    "₩": "KRW",
    "$": "$",
    "¥": "¥",
}
# A list, not any three letters: "10 mil" and "5 MIO" are not 10 and 5.
_CODES = (
    "AED ARS AUD BGN BOB BRL CAD CHF CLF CLP CNY COP CRC CZK DKK DOP EGP EUR GBP GTQ HKD HNL HUF "
    "IDR ILS INR ISK JPY KES KRW MAD MXN MYR NGN NIO NOK NZD PAB PEN PHP PKR PLN PYG RON RSD RUB "
    "SAR SEK SGD THB TRY TWD UAH USD UYU VES VND XAF XDR XOF ZAR"
)
# Many of these are words too, so they count only beside another code in a column.
_RARER_CODES = (
    "AFN ALL AMD ANG AOA AWG AZN BAM BBD BDT BHD BIF BMD BND BSD BTN BWP BYN BZD CDF CNH COU CUP "
    "CVE DJF DZD ERN ETB FJD FKP GEL GHS GIP GMD GNF GYD HRK HTG IQD IRR JMD JOD KGS KHR KMF KPW "
    "KWD KYD KZT LAK LBP LKR LRD LSL LYD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXV MZN NAD NPR "
    "OMR PGK QAR RMB RWF SBD SCR SDG SDR SHP SLE SOS SRD SSP STN SVC SYP SZL TJS TMT TND TOP TTD "
    "TZS UGX UYI UZS VUV WST XAU XCD XPF YER ZMW ZWG "
    "DEM ESP FRF ITL NLG FT KČ LEI RM RP TL ZŁ ГРН ЛВ РУБ"
)
_COMMON = frozenset([*_SYMBOLS, *_CODES.split()])
_KNOWN = _COMMON | frozenset(_RARER_CODES.split())
CURRENCY = "|".join([*map(re.escape, sorted(_SYMBOLS, key=len, reverse=True)), *_CODES.split()])


def currency_code(text: str) -> str:
    """One spelling for each currency.

    >>> currency_code("us$"), currency_code("eur")
    ('USD', 'EUR')
    """
    return _SYMBOLS.get(text.upper(), text.upper())


def is_currency(text: str) -> bool:
    return text.upper() in _KNOWN


def holds_currencies(texts: Sequence[str]) -> bool:
    """Whether a column's distinct texts are currencies, whatever its header.

    >>> holds_currencies(["EUR", "chf"]), holds_currencies(["ALL"]), holds_currencies(["PEN", "x"])
    (True, False, False)
    """
    known = sum(map(is_currency, texts))
    if known == 1:
        return len(texts) == 1 and texts[0].upper() in _COMMON
    return known > len(texts) / 2


def sole_currency(
    name: str, rows: Flags, columns: Mapping[str, Labels], signs: pa.Array | None
) -> str | None:
    """The one currency of these rows, if they state it."""
    found = set()
    for header, labels in columns.items():
        spellings = [one[:20] for one in labels.texts.take(labels.used(rows)).to_pylist()]
        if len(set(map(currency_code, spellings))) > 1:
            raise InputError(
                "{file} mixes currencies, which cannot be added: {currencies}. Keep one with "
                '--where "{column}={example}", or pass --converted if the amounts are already '
                "in one.",
                file=name,
                currencies=listing(one or '""' for one in spellings),
                column=header,
                example=spellings[-1],
            )
        found |= set(map(currency_code, spellings))
    if signs is not None:
        codes = set(map(currency_code, pc.unique(signs.filter(rows)).to_pylist())) - {""}
        if len(codes) > 1:
            raise InputError(
                "{file} mixes currencies, which cannot be added: {currencies}. "
                "Convert the amounts to one.",
                file=name,
                currencies=listing(sorted(codes)),
            )
        found |= codes
    # Many currencies are written $, so that sign is not held against another file's code.
    return min(found - {"", "$"}, default=None)
