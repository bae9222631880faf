"""The firms that several lenders depend on, and the credit that has gone bad."""

from core.questions.exposures import concentration, known_quality
from dashboard.components.cards import sentences
from dashboard.components.tables import Column
from dashboard.figures.bars import named_bars
from dashboard.figures.sectors import sector_name
from dashboard.figures.theme import look
from dashboard.language import _, money, month_name, number, percent
from dashboard.report.blocks import Block, Chart, Text, table
from dashboard.report.findings import Findings
from dashboard.sections.exposures import (
    common_sentence,
    disagreement_sentence,
    limit_sentence,
    most_widespread,
    quality_sentence,
)
from dashboard.sections.listing import named, screen_note

_ROWS = 8


def common_exposures(found: Findings) -> list[Block]:
    analysis, month = found.analysis, found.month
    measured = concentration(analysis, month, loss_rate=found.loss_rate)
    common = most_widespread(analysis, month, measured)
    if common.empty and not found.has_capital:
        return []
    finding = common_sentence(analysis, month, measured)
    blocks: list[Block] = [
        Text(sentences(finding, limit_sentence(measured) if found.has_capital else ""))
    ]
    firm = Column("borrower_name", _("Borrower"), longest=60)
    columns = [firm, Column("debt", _("Debt"), money), Column("lenders", _("Lenders"), number)]
    note = ""
    if "largest_at" in common:
        columns.append(Column("largest_at", _("Lenders whose largest borrower it is"), number))
    else:
        columns.append(Column("large", _("Lenders for which it is large"), number))
        rate = percent(found.loss_rate, 0)
        note = _(
            "If any one of these firms defaulted and {rate} of its loans were lost, no lender "
            "would need more capital.",
            rate=rate,
        )
        if common.head(_ROWS).shortfall.any():
            columns += [
                Column("breaches", _("Lenders that would fall short"), number),
                Column("shortfall", _("Capital needed"), money),
            ]
            note = _(
                "The last two columns show what the firm's default alone would add, if {rate} of "
                "its loans were lost.",
                rate=rate,
            )
    if len(common):
        title = _("The firms that several lenders depend on")
        note = sentences(_("Unlike the first page, this counts every lender."), note)
        blocks.append(table(title, note, named(analysis, common.head(_ROWS)), columns))
    if len(over := measured.exposures[measured.exposures.over_limit]):
        columns = [
            Column("name", _("Lender"), longest=60),
            firm,
            Column("amount", _("Amount"), money),
            Column("share_of_capital", _("Share of capital"), lambda share: percent(share, 0)),
        ]
        largest = named(analysis, over.nlargest(_ROWS, "amount"))
        blocks.append(table(_("The largest loans over the limit"), screen_note(), largest, columns))
    return blocks


def non_performing(found: Findings) -> list[Block]:
    analysis, quality = found.analysis, found.quality
    if quality is None:
        return []
    earlier = {date: one for date in found.earlier if (one := known_quality(analysis, date))}
    since = found.page.previous_month
    finding = quality_sentence(quality, since, earlier.get(since or ""))
    blocks: list[Block] = [Text(sentences(finding, disagreement_sentence(analysis, quality)))]
    rows = quality.lenders[quality.lenders.non_performing > 0].head(_ROWS)
    if len(rows):
        before = {
            d: rows.lender.map(one.lenders.set_index("lender").ratio) for d, one in earlier.items()
        }
        columns = [
            Column("name", _("Lender"), longest=60),
            Column("non_performing", _("Non-performing"), money),
            Column("ratio", _("Share of its graded credit"), percent),
            *(
                Column(d, _("Share in {month}", month=month_name(d, short=True)), percent)
                for d in earlier
            ),
        ]
        title = _("The lenders with the most non-performing credit")
        blocks.append(table(title, "", named(analysis, rows.assign(**before)), columns))
    sectors = quality.sectors[quality.sectors.sector.notna() & (quality.sectors.non_performing > 0)]
    if len(sectors := sectors.head(6)) > 1:
        names = [sector_name(sector) for sector in sectors.sector]
        bars = named_bars(names, sectors.non_performing.tolist(), money, look().danger, names)
        bars["data"][0]["text"] = [
            f"{money(amount)} ({percent(ratio)})"
            for amount, ratio in zip(sectors.non_performing, sectors.ratio, strict=True)
        ]
        bars["layout"] |= {"height": 14 + 21 * len(names), "margin": {"r": 110}}
        note = _("In brackets is the share of the sector's graded credit.")
        blocks.append(Chart(_("The sectors with the most non-performing credit"), note, [bars]))
    return blocks
