"""Subtotals that arithmetic shows to be there, but cannot all tell from the loans."""

import numpy as np

from core.arrays import Flags, Floats, Indices
from core.data.parsing.grid import Labels
from core.data.readers.pairs import Pairs
from core.data.readers.sums import (
    LUCK,
    MOST,
    along,
    beyond_luck,
    groups_by,
    luck_of,
    match_sums,
    rounding,
    slack_of,
)

# Layers of totals are found in published tables, which are small.
_LAYERS_PROBED = 50_000
_RUNS_PROBED = 10_000
# Larger amounts are no money, and their sums may overflow.
_LARGEST = 1e18


def layered_total(pairs: Pairs, lenders: Labels, borrowers: Labels, values: Floats) -> int | None:
    """A row of a total that stands beside subtotals, or apart from the loans that it sums."""
    if not 0 < len(pairs.rows) <= _LAYERS_PROBED or values[pairs.rows].max() > _LARGEST:
        return None
    first, sums = pairs.rows[pairs.first], pairs.sums(values)
    month = pairs.keys[pairs.first] // (len(lenders.texts) * len(borrowers.texts))
    unit = rounding(sums[:1000])
    for owners, names in ((lenders, borrowers), (borrowers, lenders)):
        owner, name = owners.codes[first], names.codes[first]
        group = groups_by(month, owner)
        found = _thirds(group, owner, name, sums, unit)
        if not len(found) and len(part := _one_subtotal(group, name, sums, unit)):
            rest = np.flatnonzero(name != name[part[0]])
            total = along("lender", month[rest], owner[rest], name[rest], sums[rest], rest, unit)
            if total and total.sure and len(np.unique(owner[part])) > 2:
                found = rest[total.rows]
        if _varied(group, sums, found) or len(found := _set_apart(month, group, name, sums, unit)):
            return int(first[found].min())
    return None


def _varied(group: Indices, sums: Floats, at: Indices) -> bool:
    """Whether these entries' groups are split in several ways. Like splits are one coincidence."""
    if not len(at):
        return False
    spread = np.bincount(group, np.abs(sums) ** 0.5)[group[at]] / sums[at] ** 0.5
    return bool(np.ptp(spread) > 1e-9)


def _thirds(group: Indices, owner: Indices, name: Indices, sums: Floats, unit: float) -> Indices:
    """The entries of a name that always has a third of its group: World, beside the regions."""
    if not (found := match_sums(group, sums, unit, layers=3)):
        return group[:0]
    telling = found.others > 2
    best = np.bincount(name[found.at[telling]], minlength=1).argmax()
    named = name[found.at] == best
    at: Indices = found.at[telling & named]
    sure = (
        len(np.unique(owner[at])) > 2
        and named.sum() >= MOST * (name == best).sum()
        and len(at) >= MOST * (found.sizes > 3).sum()
        and beyond_luck(sums[at], found.luck[telling & named], LUCK / 10)
    )
    return at if sure else at[:0]


def _one_subtotal(group: Indices, name: Indices, sums: Floats, unit: float) -> Indices:
    """The entries of the name without which a group's largest is the sum of the rest: the EU's."""
    largest, sizes = np.zeros(group.max() + 1), np.bincount(group)[group]
    np.maximum.at(largest, group, sums)
    gap = np.abs((np.bincount(group, sums) - 2 * largest)[group] - sums)
    at: Indices = np.flatnonzero((sizes > 3) & (gap < 0.011 * sums))
    at = at[gap[at] <= slack_of(sums[at], sizes[at], unit)]
    best = np.bincount(name[at], minlength=1).argmax()
    at = at[name[at] == best]
    return np.asarray(at if len(at) >= MOST * ((name == best) & (sizes > 3)).sum() else at[:0])


def _set_apart(month: Indices, group: Indices, name: Indices, sums: Floats, unit: float) -> Indices:
    """Entries under names of their own, each the sum of a party's loans: a block at the foot."""
    sizes, totals = np.bincount(group), np.bincount(group, sums)
    apart = np.flatnonzero(np.bincount(name, sizes[group] > 1)[name] == 0)
    months = np.zeros(len(sizes), month.dtype)
    months[group] = month
    found, luck, wanted = [apart[:0]], [sums[:0]], 0
    for one in np.unique(month[apart]):
        own = apart[month[apart] == one]
        own = own[np.argsort(sums[own])]
        several = (months == one) & (sizes > 1) & (totals > 0)
        total = totals[several]
        slack = slack_of(total, sizes[several], unit)
        at = own[np.searchsorted(sums[own], total - slack).clip(max=len(own) - 1)]
        equal = np.abs(sums[at] - total) <= slack
        found.append(at[equal])
        # Any of these entries might have matched, unless all did but a grand total.
        tries = len(own) if len(own) > len(np.unique(at[equal])) + 1 else 1
        luck.append(np.minimum(tries * luck_of(total[equal], slack[equal]), 1))
        wanted += len(total)
    at = np.concatenate(found)
    often = len(np.unique(sums[at])) > 1 and len(at) >= MOST * max(wanted, len(apart) / 2)
    return at if often and beyond_luck(sums[at], np.concatenate(luck)) else at[:0]


def running_subtotal(rows: Flags, months: Labels, values: Floats) -> int | None:
    """The first of many rows that each sum the run of rows beside them, such as a region's."""
    top = np.flatnonzero(rows[:_RUNS_PROBED] & (values[:_RUNS_PROBED] > 0))
    top = top[np.argsort(months.codes[top], kind="stable")]
    unit = rounding(values[top])
    for run in (top, top[::-1]) if len(top) >= 8 and values[top].max() < _LARGEST else ():
        own, place = values[run], np.arange(len(run))
        before = np.cumsum(own) - own
        start = np.searchsorted(before, before - own)
        nearer = np.abs(before - own - before[start - 1]) < before[start] - before + own
        start -= nearer & (start > 0)
        slack = slack_of(own, place - start + 1, unit)
        sums = (np.abs(before - before[start] - own) <= slack) & (start < place)
        # A loan may happen to equal the subtotal above it.
        sums[1:] &= ~(sums & (place - start > 1))[:-1] | (place - start > 1)[1:]
        # A run holds no other sum, and starts after one, or after a total of totals.
        count: Indices = np.cumsum(sums) - sums
        after = np.append([True, True], sums)
        sums &= (count == count[start]) & (after[start + 1] | after[start])
        telling = sums & (place - start > 1)
        if (
            len(np.unique(own[telling])) > 2
            and (place - start + 1)[sums].sum() >= MOST * len(run)
            and beyond_luck(own[telling], luck_of(own[telling], slack[telling]), LUCK / 10)
        ):
            return int(run[telling].min())
    return None
