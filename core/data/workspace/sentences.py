"""The sentences that a workspace can hold, under identifiers that never change.

A workspace stores an identifier and its values, and shows them in the wording that stands here. To
reword a sentence, change it here and where it is said, and keep its fields. An entry stays when
nothing says it any more, since workspaces still hold it.
"""

from core.errors import message

SENTENCES = {
    "amounts.joint-in-full": message(
        '{file}: instruments in "{column}" stand under several debtors with the same amount, and '
        "were counted in full for each. Add JNT_LBLTY_AMNT, so that each owes its own part."
    ),
    "amounts.joint-parts": message(
        '{file}: joint debtors owe their own part, which was read from "{column}" in {count:,} of '
        "the rows."
    ),
    "bcra.firms-in-pesos": message("The BCRA's Central de Deudores: firms only, in pesos."),
    "bcra.history": message(
        "The 24-month file: a row is a line, with all its months. Late lenders are missing from "
        "the newest month, and a lender that has closed keeps only its performing debtors."
    ),
    "bcra.history-gaps": message(
        "{file}: lenders that report late, or have closed, are missing from {month}: {lenders}. "
        "The monthly file has the late ones."
    ),
    "bcra.late-dropped": message("{file}: late lenders were left out: {lenders}."),
    "bcra.late-kept": message(
        "{file}: late lenders count in {month} with their last report: {lenders}. Pass "
        "--drop-late to leave them out."
    ),
    "bcra.mixed-measures": message(
        "The BCRA's amounts are loans alone in {narrow}, and include guarantees and other items "
        "in {wide}, so a change between them is partly one of definition. Import the monthly "
        "files again with --with-guarantees and --replace."
    ),
    "bcra.ungraded": message(
        "{file}: loans whose situation is none of the BCRA's codes have no grade ({count:,})."
    ),
    "bcra.with-guarantees": message("Guarantees granted and other items are added to loans."),
    "borrowers.alike-groups": message(
        "{file}: groups' codes that differ only by leading zeros, letter case, accents or "
        "punctuation stay apart ({count:,}). If they are one group, spell them alike."
    ),
    "borrowers.crowded": message(
        "Most borrowers became one under a single group. If its code means no group, leave those "
        "cells empty. If it is a group, give it a row."
    ),
    "borrowers.none-known": message(
        "The borrower table names none of the register's borrowers. Check that both use the same "
        "codes."
    ),
    "borrowers.respelt": message(
        "Codes in the borrower table were matched to the register's spelling, from which they "
        "differ only by leading zeros, letter case, accents or punctuation: {count:,}."
    ),
    "codes.alike-borrowers": message(
        "Borrowers' codes that differ only by leading zeros, letter case, accents or punctuation "
        "stay apart: {codes}. If they are one borrower, spell them alike."
    ),
    "codes.alike-lenders": message(
        "Lenders' codes that differ only by leading zeros, letter case, accents or punctuation "
        "stay apart: {codes}. If they are one lender, give them a group with --lenders."
    ),
    "codes.count": message("{count:,} codes"),
    "codes.hidden": message("(the account names no borrower)"),
    "codes.marks-as-names": message(
        '{place}: an identifier under "{column}" reads {marks} in {count:,} of the rows, and was '
        "taken as a name. If it marks a missing value, leave it out with --where "
        '"{column}!={example}".'
    ),
    "codes.marks-left-out": message(
        '{place}: {marks} among the codes of "{column}" marks a missing value, so these rows were '
        "left out ({count:,}). Fill in their codes to count them."
    ),
    "codes.namesakes": message(
        "{file}: one name may be several borrowers, since its rows differ under {columns}: "
        "{names}. To tell them apart, pass {options}."
    ),
    "codes.partly-empty": message(
        '{place}: "{column}" is empty in {count:,} of the rows, so the other columns alone '
        'identify them. To leave them out, pass --where "{column}!=".'
    ),
    "codes.spreadsheet-error": message(
        "{place}: an identifier reads like a spreadsheet's error. All rows that have it count as "
        "one lender or borrower."
    ),
    "codes.words-among-codes": message(
        '{place}: {words} stands among the codes of "{column}" in {count:,} of the rows, and was '
        "taken as a name. If it means that the code is missing, leave it out with --where."
    ),
    "dates.different-days": message(
        "{file}: lenders report on different days of one month, such as {dates}."
    ),
    "dates.folder-differs": message(
        "{file} has months of its own ({months}), which were used, but its folder says {month}. "
        "To use the folder's, pass --month-column {key}."
    ),
    "dates.from-folder": message('The month is that of the folder "{folder}".'),
    "dates.from-name": message(
        "{file} has no month column, and was taken for {month} from its name."
    ),
    "dates.from-periods": message(
        '{file}: the months were taken from "{column}", which holds reporting periods. If it does '
        "not, pass --month-column or --as-of."
    ),
    "dates.future": message(
        "{file}: {month} lies in the future. Check --month-column and --date-format."
    ),
    "dates.numbers-as-months": message(
        '{file}: the numbers under "{column}" were read as months. If they are quarters, name '
        'that column "quarter".'
    ),
    "dates.serial": message(
        '{file}: numbers such as "{value}" were read as a spreadsheet\'s dates, that one in '
        "{month}."
    ),
    "dates.several-in-a-month": message(
        '{file}: rows with different values under "{column}" ({values}) were taken as one month. '
        'If those are reporting dates, keep one with --where "{column}={example}". If not, '
        '--sum-over "{column}" ends this warning.'
    ),
    "dates.time-zone": message(
        '{place}: "{value}" looks like midnight of {day} in a time zone such as {zone}, written '
        "in UTC, which puts it in the month before. Pass --time-zone {zone} if so, or --time-zone "
        "UTC to take it as written."
    ),
    "file.between-lenders": message(
        "Most borrowers in {files} are lenders, and its rows were counted as loans to firms. If "
        "they are interbank claims, pass them with --interbank."
    ),
    "file.excluded-by-folder": message("--where left out every row of these files: {files}."),
    "file.guessed-encoding": message(
        "{file} does not state its encoding and was read as {encoding}. If accents look wrong, "
        "pass --encoding."
    ),
    "file.hidden": message("{file} is hidden, and was passed over."),
    "file.hidden-errors": message(
        "{file}: empty cells were read as no loan, but in this format an error such as #REF! "
        "looks empty too. Save the workbook as .xlsx to have them checked."
    ),
    "file.passed-over": message("These files hold no register and were passed over: {files}."),
    "file.passed-over-with-reason": message("{file} was passed over. {reason}"),
    "file.sheet-without-header": message(
        '{file} has no header, and was read under that of "{sheet}".'
    ),
    "file.sheets-not-read": message(
        "{file}: sheets that look like the table but are hidden or lack a column were not read: "
        "{sheets}. Pass --sheet to read one."
    ),
    "file.sheets-without-table": message("Sheets with no table: {sheets}."),
    "file.short-rows": message(
        "{file}: rows with fewer fields than the header were read as if their last were empty: "
        "{rows:,}, the first on line {line}. Check that none lacks an earlier field."
    ),
    "format.arrow": message("A Feather or Arrow file."),
    "format.json": message("JSON records."),
    "format.parquet": message("A Parquet file."),
    "format.sas": message("A SAS data set."),
    "format.sas-transport": message("A SAS transport file."),
    "format.sheet": message('Sheet "{sheet}", with the header on line {line}.'),
    "format.sql": message("Filtered and summed by the database, so rows have no line numbers."),
    "format.stata": message("A Stata file."),
    "format.text": message(
        "Text in {encoding}, separated by {separator}, with the header on line {line}."
    ),
    "grades.not-whole": message(
        '{place}: the grade "{value}" is not a whole number. Give each grade one, higher for '
        "worse, such as --grade-map A=1,B=2."
    ),
    "groups.none": message(
        '{place}: the group "{value}" was taken to mean no group. If it is one, give it another '
        "code."
    ),
    "header.labels": message("{place} labels the columns, and was read as part of the header."),
    "header.numbers": message(
        "{place} was read as data, though it may only number the columns. If it does, delete it."
    ),
    "interbank.other-months": message(
        "The interbank claims are for none of the register's months, but for {months}."
    ),
    "interbank.respelt": message(
        "Codes in the interbank table were matched to the register's spelling: {codes}."
    ),
    "interbank.strangers": message(
        "These parties to interbank claims are in neither the register nor the lender table, and "
        "count as lenders with no loans and no capital figure: {codes}."
    ),
    "lenders.capital-not-positive": message(
        '{place}: the capital "{value}" is not positive, so that lender counts as failed from the '
        "start. If the figure is unknown, leave it empty."
    ),
    "lenders.crowded": message(
        'Most lenders ({count:,}) became one under the group "{group}". If that means no group, '
        "leave those cells empty. If it is a group, give it a row."
    ),
    "lenders.currencies": message(
        '{file}: "{column}" holds several currencies ({currencies}). Nothing is converted, so '
        "check that every figure is in the currency of the loans."
    ),
    "lenders.group-changes": message(
        "{file}: these lenders are not in the same group at every date, and count in their latest "
        "group throughout: {lenders}."
    ),
    "lenders.member-without-capital": message(
        "These lenders have loans but no capital figure, so their group's loans are set against "
        "the other members' capital alone: {lenders}. Add their capital, or give them 0 if the "
        "group's figure is consolidated."
    ),
    "lenders.no-requirement": message(
        "These lenders have capital but neither rwa nor required, so their requirement counts "
        "as zero: {lenders}. Add either figure to their rows in the lender table."
    ),
    "lenders.none-known": message(
        "The lender table names none of the register's lenders, which are: {lenders}."
    ),
    "lenders.respelt": message(
        "Codes in the lender table were matched to the register's spelling: {codes}."
    ),
    "lenders.rival-columns": message(
        '{file}: these columns were passed over, as each could be "{column}": {choices}. Keep one '
        "of them."
    ),
    "lenders.scores-passed-over": message("The scores were passed over. {why}"),
    "lenders.undated": message("The lenders' figures were taken as undated. {why}"),
    "months.credit-jump": message(
        "Credit jumps from {old:,.0f} in {earlier} to {new:,.0f} in {month}, about a thousandfold "
        "or more. Check that both months are in the same unit."
    ),
    "months.lender-jump": message(
        "These lenders' credit changes about a thousandfold or more in a month: {lenders}. Check "
        "the unit that they report in."
    ),
    "months.removed": message("Counted here, but since removed: {months}."),
    "months.replaced": message("Counted here, but since replaced: {months}."),
    "months.vanished-lenders": message(
        "Lenders vanish from one month to the next, latest and largest first: {lenders}. If one "
        "merged, give it a group with --lenders."
    ),
    "newer-version": message("A newer version of hypercredit left the note {name} ({details})."),
    "place.line": message("{file}, line {line}"),
    "place.row": message("{file}, row {row}"),
    "rows.counted": message("{file}: {what} ({count:,})."),
    "rows.counted-with-lines": message("{file}: {what} ({count:,}; line {lines})."),
    "rows.header": message("rows that repeat the header were dropped"),
    "rows.incomplete": message(
        "rows with no lender or no borrower were dropped as totals or notes"
    ),
    "rows.more-warnings": message(
        "{warning} There are {count:,} more warnings of this kind, in: {files}."
    ),
    "rows.negative": message("negative amounts were set aside, not netted"),
    "rows.repeated": message("repeated pairs of lender and borrower were summed"),
    "rows.total": message("total rows were dropped"),
    "rows.zero": message("zero amounts were dropped"),
    "sql.column-type": message("It holds neither text nor numbers. Read a view that casts it."),
    "sql.time-zone": message(
        '{place}: "{value}" is still in the month before in time zones further west. Pass '
        "--time-zone with the register's own, such as America/Sao_Paulo or UTC."
    ),
    "sql.too-many-values": message(
        "It has {count:,} different values, too many for a scale or a list of sectors. Read a "
        "view that puts them in classes."
    ),
    "sql.unused-columns-unseen": message(
        "{file}: the database would not look into the unused columns. Check that none of them "
        "holds a reporting date or a currency, as its rows would be added."
    ),
    "table.amounts": message('Amounts are in "{column}".'),
    "table.codes-only": message("{file} lists codes, but every other cell is empty or missing."),
    "table.column-passed-over": message('{file}: the column "{column}" was passed over. {reason}'),
    "table.decimal-mark": message('The decimal mark is "{mark}".'),
    "table.months": message('Months are in "{column}".'),
    "table.not-periods": message(
        "{file}: these columns were not read as periods: {columns}. To read one, name it YYYY-MM."
    ),
    "table.optional-passed-over": message("Optional columns were passed over. {reason}"),
    "table.parties": message('Lenders are in "{lender}" and borrowers in "{borrower}".'),
    "table.point-assumed": message(
        '{place}: "{value}" was read with the point as the decimal mark, since commas separate '
        "the fields. If the comma is your decimal mark, pass --decimal ,"
    ),
    "table.rival-columns": message(
        "{file}: these columns were passed over, as only one can be used: {choices}. Choose with "
        "{option}."
    ),
    "table.total-differs": message(
        "{place} gives a total of {stated:,.2f}, but the rows add up to {summed:,.2f}. Check that "
        "none is missing."
    ),
    "table.where-unmatched": message(
        '{file}: a value that --where asks of "{column}" is in no row.'
    ),
    "table.wide": message("One column a period ({periods}). Each of their cells counts as a row."),
    "totals.dropped": message(
        "{place}: rows of {names} equal the sum of {what}, and were dropped as totals "
        "({count:,}). If they are loans, pass --keep-totals."
    ),
    "totals.kept": message(
        "{place}: rows of {names} equal the sum of {what} ({count:,}). That may be chance, so "
        "they were kept. If they are totals, leave them out with --where."
    ),
    "totals.lacking": message(
        "{place}: no row here equals the sum of the others, though elsewhere one does. Check that "
        "no total is left among the loans, here or in any such place ({count:,} in all)."
    ),
    "totals.of-borrower": message("the other lenders' loans to their borrower"),
    "totals.of-lender": message("their lender's other loans"),
    "totals.of-month": message("all other rows of their month"),
    "totals.of-pair": message("the other rows of their lender and borrower"),
    "units.capital-against-credit": message(
        "Capital and credit look to be in different units: in {month} the same lenders have "
        "{capital:,.2f} of capital and {credit:,.2f} of credit. Give capital in the unit of the "
        "loans, or every result against capital will be wrong."
    ),
    "units.figure-against-capital": message(
        'In the lender table, "{column}" is typically {ratio:.3g} times capital. Check that both '
        "are amounts in the same unit, and not percentages."
    ),
    "units.interbank": message(
        "The interbank table states claims in {own}, and the loans are in {theirs}. Nothing is "
        "converted, so give both in one unit."
    ),
    "units.lender-table": message(
        "The lender table states capital in {own}, and the loans are in {theirs}. Nothing is "
        "converted, so give both in one unit."
    ),
    "units.thin-capital": message(
        "These lenders' capital is under 0.4% of their credit in {month}, as if it were in a "
        "larger unit: {lenders}. Check their rows in the lender table."
    ),
    "where.left-out": message("{file}: --where left out {count:,} of {rows:,} rows."),
    "where.unmatched": message(
        '{file}: --where names a value that no row has under "{column}": {values}. Check its '
        "spelling."
    ),
}
