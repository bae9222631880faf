"""Tell which kind of table a file holds, so that a lender table is never taken for a month."""

import re
from collections.abc import Collection, Sequence
from contextlib import closing
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from core.data.files.formats import grids
from core.data.files.streams import members
from core.data.model.options import ReadOptions
from core.data.parsing.grid import Grid
from core.data.parsing.identifiers import loose
from core.data.readers.bcra import companion
from core.data.readers.bcra_lines import is_bcra
from core.data.readers.borrowers import borrower_fit
from core.data.readers.layout import candidates, register_fit
from core.data.readers.lenders import lender_fit
from core.data.readers.prices import price_fit
from core.errors import InputError, message

KINDS = {
    "loans": message("Loans"),
    "lenders": message("Lender table"),
    "borrowers": message("Borrower table"),
    "interbank": message("Interbank claims"),
    "prices": message("Price index"),
}
# Invented rows, which fit together.
TEMPLATES = {
    "loans": "month,lender,borrower,amount,grade\n"
    "2024-12,BANK1,FIRM1,1500,1\n2024-12,BANK1,FIRM2,400,3\n2024-12,BANK2,FIRM1,800,1\n",
    "lenders": "lender,name,type,group,month,capital,rwa,required,score\n"
    "BANK1,Example Bank,Banks,,2024-12,900,7000,,\nBANK2,Sample Bank,Banks,,2024-12,400,,250,\n",
    "borrowers": "borrower,name,sector,group\n"
    "FIRM1,Example Farms,Farming,\nFIRM2,Sample Works,Construction,\n",
    "interbank": "month,lender,borrower,amount\n2024-12,BANK1,BANK2,120\n",
    "prices": "month,index\n2024-11,100\n2024-12,102.7\n",
}
_SIDE_FITS = {"lenders": lender_fit, "borrowers": borrower_fit, "prices": price_fit}


def recognise(
    path: Path, options: ReadOptions | None = None, lenders: Collection[str] = ()
) -> str | None:
    """One of :data:`KINDS`, or ``None`` if the headers do not tell.

    A table of loans is one of interbank claims where most of its borrowers are lenders: its own,
    or these ``lenders``.
    """
    options = options or ReadOptions()

    def fit(headers: Sequence[str]) -> float:
        return max(one(headers) for one in (register_fit(options), *_SIDE_FITS.values()))

    try:
        with closing(members(path, path.name)) as found:
            for member in found:
                if is_bcra(member.head) or companion(member):
                    return "loans"
                if kind := _kind(grids(member, fit, options)[0], options, lenders):
                    # An archive of many files may hold a lender table beside its months.
                    return "loans" if member.among_others and next(found, None) else kind
    except InputError:
        pass
    return None


def side_kind(headers: Sequence[str], options: ReadOptions) -> str | None:
    """The kind of a table that pairs no lenders with borrowers, if its headers tell."""
    lender, borrower, amount = (
        candidates(role, headers, options) for role in ("lender", "borrower", "amount")
    )
    # With an amount, it may be loans whose other party has a header that is not known.
    if (lender and borrower) or (amount and not any(one.lower() == "capital" for one in headers)):
        return None
    return next((kind for kind, fit in _SIDE_FITS.items() if fit(headers) >= 1), None)


def _kind(grid: Grid, options: ReadOptions, lenders: Collection[str]) -> str | None:
    lender, borrower = (candidates(role, grid.headers, options) for role in ("lender", "borrower"))
    if not (lender and borrower):
        return side_kind(grid.headers, options)
    return "interbank" if _between_lenders(grid, lender[0], borrower[0], lenders) else "loans"


def _between_lenders(grid: Grid, lender: int, borrower: int, known: Collection[str]) -> bool:
    if re.search("inter[-_ ]?ban[ck]", grid.name, re.IGNORECASE):
        return True
    columns = grid.read(sorted({lender, borrower})).columns
    debtors = columns[borrower].labels.texts
    creditors = {*known, *columns[lender].labels.texts.to_pylist()}
    if len(debtors) >= 2 * len(creditors):
        return False
    shared = pc.is_in(loose(debtors), loose(pa.array(creditors, debtors.type)))
    return bool(2 * (pc.sum(shared).as_py() or 0) > len(debtors))
