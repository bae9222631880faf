"""Find totals by arithmetic: rows that equal the sum of the others, whatever they are called."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from core.arrays import Flags, Floats, Indices
from core.data.parsing.grid import Labels
from core.data.readers.pairs import Pairs

Kind = Literal["row", "borrower", "lender", "grand"]

# The share of a name's rows that must be sums, and of the groups that must have one.
_PURE = 0.9
MOST = 0.8
# How likely the matches may be by luck. Small round amounts match easily.
LUCK = 0.05
# A sum of fewer rows may be a lead bank's half of a syndicated loan.
_LONG = 4
_AT_ONCE = 1 << 16


@dataclass(frozen=True)
class Finding:
    """Rows that are totals, or that may be. ``lacking`` are rows of groups that showed none."""

    kind: Kind
    rows: Indices
    sure: bool
    lacking: Indices | None = None


@dataclass(frozen=True)
class Matches:
    """The entries that equal the sum of their group's others, and how many those others are."""

    at: Indices
    others: Indices
    luck: Floats
    sizes: Indices


def find_totals(
    pairs: Pairs, lenders: Labels, borrowers: Labels, values: Floats
) -> Iterator[Finding]:
    """Look within each pair, then along lenders and along borrowers, then at whole months."""
    unit = rounding(values[pairs.rows[:: len(pairs.rows) // 1000 + 1]])
    if pairs.repeats and (found := _within_pairs(pairs, values, unit)):
        yield found
        pairs = pairs.among(~np.isin(np.arange(len(values)), found.rows)) if found.sure else pairs
    first, sums = pairs.of_first(pairs.rows), pairs.sums(values)
    month = (pairs.of_first(pairs.keys) // (len(lenders.texts) * len(borrowers.texts))).astype("i4")
    lender, borrower = lenders.codes[first], borrowers.codes[first]
    kinds: tuple[Kind, ...] = ("borrower", "lender", "grand")
    for kind in kinds:
        if kind == "grand":
            found = _grand(month, lender, borrower, sums, unit)
        else:
            owner, name = (lender, borrower) if kind == "borrower" else (borrower, lender)
            found = along(kind, month, owner, name, sums, first, unit)
        if found is None:
            continue
        lacking = None if found.lacking is None else first[found.lacking]
        yield Finding(kind, pairs.rows_of(first[found.rows]), found.sure, lacking)
        if found.sure:
            kept = np.ones(len(sums), bool)
            kept[found.rows] = False
            month, lender, borrower = month[kept], lender[kept], borrower[kept]
            sums, first = sums[kept], first[kept]


def rounding(values: Floats) -> float:
    """The last digit that amounts were rounded to."""
    with np.errstate(over="ignore", invalid="ignore"):
        for unit in (1, 0.1, 0.01, 0.001, 0.0001):
            if (np.abs(values / unit - np.round(values / unit)) < 1e-3).all():
                return unit
    return 0


def slack_of(values: Floats, count: Indices, unit: float) -> Floats:
    """How far a total may be from the sum of its rounded parts."""
    # A total may be written without the cents that its parts have.
    rounded = np.maximum(unit * np.sqrt(count), 0.5 * (values == np.round(values)))
    return np.asarray(np.minimum(rounded, 0.01 * values) + 2e-7 * values)


def luck_of(values: Floats, slack: Floats) -> Floats:
    """Roughly how often a loan would match by chance: the rounder it is, the more often."""
    step = 2 * slack
    for power in 10.0 ** np.arange(-2, 13):
        whole = np.abs(values / power - np.round(values / power)) < 1e-9 * values / power
        step = np.where(whole, np.maximum(step, power), step)
    return np.asarray(np.minimum(step / values, 1))


def _counts(codes: Indices, values: Floats) -> Indices:
    return np.bincount(codes if values.all() else codes[values != 0], minlength=codes.max() + 1)


def match_sums(group: Indices, values: Floats, unit: float, layers: int = 2) -> Matches | None:
    """Nothing, unless some entry is the sum of two or more. ``layers`` count it with them."""
    shares = np.bincount(group, values).astype(float, copy=False)
    shares /= layers
    near = np.empty(len(values), bool)
    for start in range(0, len(values), _AT_ONCE):
        part = slice(start, start + _AT_ONCE)
        near[part] = np.abs(shares[group[part]] - values[part]) < 0.0051 * values[part]
    at = np.flatnonzero(near)
    if not len(at):
        return None
    sizes = _counts(group, values)
    count = sizes[group[at]]
    slack = slack_of(values[at], count, unit)
    close = 2 * np.abs(shares[group[at]] - values[at]) <= slack
    if not (close & (count > 2)).any():
        return None
    return Matches(at[close], count[close] - 1, luck_of(values[at[close]], slack[close]), sizes)


def beyond_luck(values: Floats, luck: Floats, most: float = LUCK) -> bool:
    """One amount that stays the same from month to month is one coincidence."""
    distinct = np.unique(values, return_index=True)[1]
    return bool(np.log(luck[distinct]).sum() <= np.log(most))


def _one_each(at: Indices, group: Indices, *merits: Indices | Flags) -> Indices:
    """Of a loan and its total, which are equal, choose the total. The last merit counts most."""
    at = at[np.lexsort((*merits, group[at]))]
    return np.asarray(at[np.diff(group[at], append=-1) != 0])


def _within_pairs(pairs: Pairs, values: Floats, unit: float) -> Finding | None:
    """A row for all products beside a row for each."""
    several = ~pairs.first | np.append(~pairs.first[1:], False)
    rows = pairs.rows[several]
    group, own = np.cumsum(pairs.first[several]) - 1, values[rows]
    if not (found := match_sums(group, own, unit)):
        return None
    telling = found.others > 1
    sums = found.at[telling]
    if len(sums) < MOST * (found.sizes > 2).sum() or len(np.unique(own[sums])) < 2:
        return None
    at = _one_each(found.at, group, found.at)
    if len(at) < MOST * (found.sizes > 1).sum():
        return None
    return Finding("row", rows[at], beyond_luck(own[sums], found.luck[telling]))


def groups_by(month: Indices, owner: Indices) -> Indices:
    """A number for each owner in each month, small enough to count by."""
    group = np.multiply(month, int(owner.max()) + 1, dtype=np.int64)
    group += owner
    return group if group.max() <= 8 * len(group) else np.unique(group, return_inverse=True)[1]


def along(
    kind: Kind,
    month: Indices,
    owner: Indices,
    name: Indices,
    values: Floats,
    order: Indices,
    unit: float,
) -> Finding | None:
    """Names whose amount is the sum of their owner's others: a lender's, or a borrower's."""
    if not len(values):
        return None
    group = groups_by(month, owner)
    if not (found := match_sums(group, values, unit)):
        return None
    names, matched = name[found.at], np.bincount(name[found.at], minlength=name.max() + 1)
    held = _counts(name, values)
    if not (matched >= held / 4)[names[found.others > 1]].any():
        return None
    # A name may also stand alone once a month, on the grand total.
    alone = np.bincount(name, (found.sizes[group] == 1) & (values != 0))
    purity = matched / np.maximum(held - alone * (alone <= len(np.unique(month[found.at]))), 1)
    telling = (found.others > 1) & (purity[names] >= _PURE)
    long = (found.others >= _LONG) & (found.luck * (found.sizes > 2).sum() <= 0.01)
    doubt = found.at[long & (purity[names] >= 0.5)]
    doubtful = Finding(kind, doubt, sure=False) if len(doubt) else None
    sums = found.at[telling]
    if not len(sums):
        return doubtful

    proven = np.isin(name, name[sums])
    last = np.full(len(found.sizes), -1)
    np.maximum.at(last, group, order)
    below = (order[sums] == last[group[sums]]).mean() >= 0.5
    at = found.at[purity[names] >= _PURE]
    at = _one_each(at, group, order[at] * (1 if below else -1), proven[at])
    shown = np.isin(month, month[sums])
    eligible = shown & (order == last[group]) & (found.sizes[group] > 1)
    large = (eligible & (found.sizes[group] > 2)).sum()
    owners, amounts = len(np.unique(owner[sums])), len(np.unique(values[sums]))
    one_name = len(np.unique(name[sums])) == 1
    if one_name:
        again = amounts >= (2 if owners > 1 else 3)
        usual = min(proven[at].sum() / eligible.sum(), len(sums) / large) >= 0.5
    else:
        again = owners > 1 and amounts > 1
        usual = min(len(at) / eligible.sum(), len(sums) / large) >= MOST
    if again and usual:
        sure = beyond_luck(values[sums], found.luck[telling])
        rows = np.flatnonzero(proven) if one_name else at
        lacking = np.flatnonzero(eligible & ~np.isin(group, group[rows]))
        return Finding(kind, rows, sure, lacking if sure and not one_name else None)
    beyond = found.at[long & telling]
    whole_table = (
        len(np.unique(owner)) == 1
        and (order[beyond] == last[group[beyond]]).all()
        and _of_many(beyond, group, values, unit).any()
    )
    # A lead bank may take half of two loans, but no firm has half of two banks' books.
    enough = 2 if kind == "borrower" and one_name else 3
    if len(np.unique(owner[beyond])) >= enough or whole_table:
        return Finding(kind, np.flatnonzero(np.isin(name, name[beyond])), sure=True)
    return doubtful


def _of_many(at: Indices, group: Indices, values: Floats, unit: float) -> Flags:
    """Which sums are evidence even once: those of several different amounts that all matter.

    The larger of two twins among tiny loans is none, nor is the last of loans that keep doubling.
    """
    found = np.zeros(len(at), bool)
    for index, entry in enumerate(at):
        parts = values[group == group[entry]]
        slack = slack_of(values[entry], np.array(len(parts)), unit)
        parts = np.sort(parts)[:-1]
        needed = parts[np.cumsum(parts) > slack]
        several = len(np.unique(needed)) >= _LONG
        found[index] = several and abs(values[entry] - 2 * parts[-1]) > slack
    return found


def _grand(
    month: Indices, lender: Indices, borrower: Indices, values: Floats, unit: float
) -> Finding | None:
    """A month's sum, under a lender and a borrower that have no other row."""
    if not len(values) or not (found := match_sums(month, values, unit)):
        return None
    long = _of_many(found.at, month, values, unit)
    own = long.copy()
    for party in (lender, borrower):
        own &= np.bincount(party[found.at])[party[found.at]] == np.bincount(party)[party[found.at]]
    if not own.any():
        lone = long & (found.luck <= LUCK)
        return Finding("grand", found.at[lone], sure=False) if lone.any() else None
    return Finding("grand", found.at[own], beyond_luck(values[found.at[own]], found.luck[own]))
