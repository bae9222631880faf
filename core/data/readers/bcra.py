"""A month of the BCRA's Central de Deudores: firms' loans, and who the lenders are."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Indices
from core.data.files.streams import Member
from core.data.model.account import Account
from core.data.model.options import ReadOptions
from core.data.parsing.grid import Labels
from core.data.readers.bcra_lines import Firms, Scanner
from core.data.readers.ledger import Ledger, Reading
from core.errors import InputError, Message, listing, message

FIRMS_IN_PESOS = message("The BCRA's Central de Deudores: firms only, in pesos.")
WITH_GUARANTEES = message("Guarantees granted and other items are added to loans.")

_TYPES = {"70": "NFCCI", "71": "NFCCI", "55": "ONFCP", "72": "ONFCP"}
_FINANCE_COMPANIES = ("44", "45", "65")
_LENDER_NAME = re.compile(rb"\n(\d{5})([^\r\n]{1,70})")
_FIRM_NAME = {
    "nomdeu": re.compile(rb"\n(3[034]\d{9})([^\r\n]{1,55})"),
    "padron": re.compile(rb"\n(3[034]\d{9})([^\r\n]{1,160})"),
}


def lender_type(code: str) -> str:
    """The kind of lender that a code stands for.

    >>> [lender_type(code) for code in ("00007", "45030", "70001", "55010", "10100")]
    ['Banks', 'Banks', 'NFCCI', 'ONFCP', 'Others']
    """
    if int(code) < 1000 or code[:2] in _FINANCE_COMPANIES:
        return "Banks"
    return _TYPES.get(code[:2], "Others")


def read_bcra(member: Member, options: ReadOptions) -> Reading:
    if options.where:
        raise InputError(
            "{file} is the BCRA register, which has no columns for --where.", file=member.name
        )
    firms = Scanner(member.name, with_guarantees=options.with_guarantees).scan(member.blocks())
    month = max(reported for _, reported in firms.reports)
    if options.as_of not in (None, month):
        raise InputError(
            "{file} is the register of {month}, which --as-of contradicts. Drop --as-of.",
            file=member.name,
            month=month,
        )
    lenders, borrowers = _labels(firms.lenders, 5), _labels(firms.borrowers, 11)
    late = firms.months != int(month.replace("-", ""))
    if late.any():
        _check_one_report(member.name, firms)

    ledger = Ledger(member.name, len(firms.lines), firms.lines)
    ledger.drop("late", late & options.drop_late)
    ledger.drop_unless_positive(firms.amounts)
    notes = [FIRMS_IN_PESOS, WITH_GUARANTEES] if options.with_guarantees else [FIRMS_IN_PESOS]
    reading = ledger.close(
        Labels(pa.array([month]), np.zeros(len(late), np.intp)),
        lenders,
        borrowers,
        firms.amounts,
        unseen=firms.unseen,
        currency="ARS",
        notes=notes,
        warnings=_late_lenders(member.name, firms, month, dropped=options.drop_late),
    )
    types = {code: lender_type(code) for code in lenders.texts.to_pylist()}
    return replace(reading, lender_types=types)


def mixed_measures(accounts: Sequence[Account]) -> list[Message]:
    """Warn where some of the BCRA's months count guarantees and others do not."""
    months: dict[bool, set[str]] = {True: set(), False: set()}
    for account in accounts:
        if FIRMS_IN_PESOS in account.notes:
            months[WITH_GUARANTEES in account.notes].update(one.month for one in account.months)
    if not all(months.values()):
        return []
    return [
        message(
            "The BCRA's amounts are loans alone in {narrow}, and include guarantees and other "
            "items in {wide}, so a change between them is partly one of definition. Import the "
            "monthly files again with --with-guarantees and --replace.",
            narrow=listing(sorted(months[False]), most=3),
            wide=listing(sorted(months[True]), most=3),
        )
    ]


def _labels(numbers: Indices, width: int) -> Labels:
    distinct, codes = np.unique(numbers, return_inverse=True)
    return Labels(pc.utf8_lpad(pa.array(distinct).cast(pa.large_string()), width, "0"), codes)


def _check_one_report(name: str, firms: Firms) -> None:
    """Files joined end to end would pass for late reports, and every loan would double."""
    if len({lender for lender, _ in firms.reports}) == len(firms.reports):
        return
    pairs = firms.lenders * 10**11 + firms.borrowers
    _, first, which = np.unique(pairs, return_index=True, return_inverse=True)
    differ = np.flatnonzero(firms.months != firms.months[first[which]])
    if len(differ):
        raise InputError(
            "{file}, line {line} holds the loan of line {first} again, for another month. "
            "Give each month's file on its own.",
            file=name,
            line=int(firms.lines[differ[0]]),
            first=int(firms.lines[first[which[differ[0]]]]),
        )


def _late_lenders(name: str, firms: Firms, month: str, *, dropped: bool) -> list[Message]:
    late = [f"{lender} ({last})" for lender, last in sorted(firms.reports) if last != month]
    if not late:
        return []
    lenders = listing(late, most=1000)
    if dropped:
        return [
            message("{file}: late lenders were left out: {lenders}.", file=name, lenders=lenders)
        ]
    return [
        message(
            "{file}: late lenders count in {month} with their last report: {lenders}. "
            "Pass --drop-late to leave them out.",
            file=name,
            month=month,
            lenders=lenders,
        )
    ]


def companion(member: Member) -> str | None:
    """Which of the BCRA's files of names this is, if any: maeent, nomdeu or padron."""
    found = re.search("maeent|nomdeu|padron", member.base_name.lower())
    return found[0] if found and re.match(rb"(\xef\xbb\xbf)?\d{5}", member.head) else None


def read_names(member: Member, kind: str) -> dict[str, str]:
    """Names by code. Those of individuals never match, so they are never held."""
    pattern = _FIRM_NAME.get(kind, _LENDER_NAME)
    found: list[tuple[bytes, bytes]] = []
    tail = b"\n"
    for block in member.blocks():
        text, _, rest = (tail + block.removeprefix(b"\xef\xbb\xbf")).rpartition(b"\n")
        found += [(code, name.strip()) for code, name in pattern.findall(text)]
        tail = b"\n" + rest[:1000]
    found += pattern.findall(tail)
    return {code.decode(): _decoded(name).strip() for code, name in found if name.strip()}


def _decoded(name: bytes) -> str:
    try:
        return name.decode()
    except UnicodeDecodeError:
        return name.decode("cp1252", "replace")
