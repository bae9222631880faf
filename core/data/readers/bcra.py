"""The BCRA's Central de Deudores, one month or 24: firms' loans, and who the lenders are."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from core.arrays import Indices
from core.data.files.streams import Member
from core.data.model.account import Account, Rows, row_warnings
from core.data.model.options import ReadOptions
from core.data.parsing.grid import Labels
from core.data.readers.bcra_fields import labels
from core.data.readers.bcra_history import months_of, scan_history
from core.data.readers.bcra_lines import Firms, Scanner, is_history
from core.data.readers.ledger import Ledger, Reading
from core.errors import InputError, Message, listing, message

FIRMS_IN_PESOS = message("The BCRA's Central de Deudores: firms only, in pesos.")
WITH_GUARANTEES = message("Guarantees granted and other items are added to loans.")

_TYPES = {"70": "NFCCI", "71": "NFCCI", "55": "ONFCP", "72": "ONFCP"}
_FINANCE_COMPANIES = ("44", "45", "65")
# The sections of ISIC revision 4, by their first and last divisions.
_SECTORS = {
    "Agriculture, forestry and fishing": (1, 3),
    "Mining and quarrying": (5, 9),
    "Manufacturing": (10, 33),
    "Electricity and gas": (35, 35),
    "Water and waste": (36, 39),
    "Construction": (41, 43),
    "Trade": (45, 47),
    "Transport and storage": (49, 53),
    "Accommodation and food": (55, 56),
    "Information and communication": (58, 63),
    "Finance and insurance": (64, 66),
    "Real estate": (68, 68),
    "Professional services": (69, 75),
    "Administrative services": (77, 82),
    "Public administration": (84, 84),
    "Education": (85, 85),
    "Health and social work": (86, 88),
    "Arts and recreation": (90, 93),
    "Other services": (94, 96),
    "Households as employers": (97, 98),
    "Extraterritorial bodies": (99, 99),
}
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
    return (_read_history if is_history(member.head) else _read_month)(member, options)


def _read_month(member: Member, options: ReadOptions) -> Reading:
    firms = Scanner(member.name, with_guarantees=options.with_guarantees).scan(member.blocks())
    month = max(reported for _, reported in firms.reports)
    if options.as_of not in (None, month):
        raise InputError(
            "{file} is the register of {month}, which --as-of contradicts. Drop --as-of.",
            file=member.name,
            month=month,
        )
    lenders, borrowers = labels(firms.lenders, 5), labels(firms.borrowers, 11)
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
        grades=np.where(firms.grades > 0, firms.grades, np.nan),
        sectors=_sectors(firms.activities),
        unseen=firms.unseen,
        currency="ARS",
        scale=1.0,
        notes=notes,
        warnings=[
            *_late_lenders(member.name, firms, month, dropped=options.drop_late),
            *_ungraded(member.name, int((ledger.live & (firms.grades == 0)).sum())),
        ],
    )
    return replace(reading, lender_types=_types(lenders))


def _read_history(member: Member, options: ReadOptions) -> Reading:
    name, months = member.name, months_of(member.name, options.as_of)
    found = scan_history(name, member.blocks(), months)
    history = found.history
    if not history:
        raise InputError("{file} holds no loan to a firm. Check that it is whole.", file=name)
    summaries = tuple(map(history.summary, history))
    credit = sum(one.credit for one in summaries)
    negative = {"negative": found.negative} if found.negative.count else {}
    warnings = [*row_warnings(name, negative, found.repeated), *_ungraded(name, found.ungraded)]
    newest, before = (history.lenders_in(one) if one in history else set() for one in months[:2])
    if late := sorted(before - newest):
        warnings.append(
            message(
                "{file}: lenders that report late, or have closed, are missing from {month}: "
                "{lenders}. The monthly file has the late ones.",
                file=name,
                month=months[0],
                lenders=listing(late, most=1000),
            )
        )
    gaps = message(
        "The 24-month file: a row is a line, with all its months. Late lenders are missing from "
        "the newest month, and a lender that has closed keeps only its performing debtors."
    )
    read = found.kept + sum(rows.count for rows in found.left_out.values())
    account = Account(
        source=name,
        read=Rows(read, credit + (found.negative.amount or 0)),
        kept=Rows(found.kept, credit),
        left_out=found.left_out,
        repeated=found.repeated,
        months=summaries,
        currency="ARS",
        notes=(FIRMS_IN_PESOS, WITH_GUARANTEES, gaps),
        warnings=tuple(warnings),
    )
    return Reading(history, (account,), lender_types=_types(history.lenders), scale=1.0)


def _types(lenders: Labels) -> dict[str, str]:
    return {code: lender_type(code) for code in lenders.texts.to_pylist()}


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


def _sectors(activities: Indices) -> Labels:
    names = [""] * 100
    for name, (first, last) in _SECTORS.items():
        names[first : last + 1] = [name] * (last + 1 - first)
    return Labels.of(pa.array(names, pa.large_string()), activities // 10)


def _ungraded(name: str, count: int) -> list[Message]:
    warning = message(
        "{file}: loans whose situation is none of the BCRA's codes have no grade ({count:,}).",
        file=name,
        count=count,
    )
    return [warning] if count else []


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
