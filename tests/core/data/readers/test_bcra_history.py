import tempfile
import traceback

import pytest

from benchmarks.bcra_file import write_history
from core.data.importing import import_sources
from core.data.model.account import Rows
from core.data.model.options import ReadOptions
from core.data.readers.outline import may_hold_individuals
from core.data.source import Source, open_register
from core.errors import InputError
from tests.core.data.files.test_streams import seven_zipped
from tests.core.data.samples import bcra_line, read, refusal, save, warnings
from tests.core.data.workspace.test_history import everything_on_disk

NAME, PERSON, ACME = "24DSF202402.txt", "20123456786", "30000000017"


def line(*months, lender="7", who=ACME):
    cells = [*months, *[("0", "0,0")] * (24 - len(months))]
    return f"{lender:5}11{who}" + "".join(f"{s:2}{amount:12}0" for s, amount in cells) + "\r\n"


FIRM, INDIVIDUAL = line(("1", "1,5")), line(("1", "987654,3"), who=PERSON)


def loans(register):
    return [
        (month, *row)
        for month in register.months
        for row in register.loans(month).itertuples(index=False)
    ]


def test_months_count_back_from_the_name_and_repeated_pairs_keep_the_worse_situation(tmp_path):
    text = (
        line(("1", "1,5"), ("", ""), ("21", ",8"))
        + INDIVIDUAL
        + line(("4", "2,0"), ("5", "0,0"), ("1", "-3,0"))
        + line(("0", "0,0"), ("3", "7,0"), lender="72001")
        + line(lender="11")
    )
    register = open_register(save(tmp_path, text, NAME))
    assert loans(register) == [
        ("2023-12", "00007", ACME, 800, 2),
        ("2024-01", "72001", ACME, 7000, 3),
        ("2024-02", "00007", ACME, 3500, 4),
    ]
    (account,) = register.accounts
    assert (account.read.count, account.kept, account.repeated.lines) == (5, Rows(3, 11300), (3,))
    assert account.left_out == {"individual": Rows(1, None, (2,)), "zero": Rows(1, 0, (5,))}
    assert (register.currency, register.lenders.types["72001"]) == ("ARS", "ONFCP")
    told = "\n".join(map(str, register.warnings))
    assert "missing from 2024-02: 72001" in told
    assert "negative amounts were set aside, not netted (1; line 3)" in told


def test_the_newest_month_is_asked_for_where_the_name_does_not_say(tmp_path):
    file = save(tmp_path, FIRM, "24DSF.txt")
    assert "Pass --as-of" in refusal(file)
    assert read(file, as_of="2025-01") == [("2025-01", "00007", ACME, 1500)]
    assert "contradicts" in refusal(save(tmp_path, FIRM, NAME), as_of="2025-01")


def test_a_large_file_agrees_with_a_plain_loop(tmp_path):
    write_history(file := tmp_path / NAME, 9e6, firm_share=0.9)
    register = open_register(file)
    for month, at in (("2024-02", 18), ("2022-03", 363)):
        pairs = {}
        for text in file.read_text().splitlines():
            pesos = round(1000 * float(text[at + 2 : at + 14].replace(",", ".")))
            if text[5:9] == "1130" and pesos:
                pair = text[:5].strip().zfill(5), text[7:18]
                owed, grade = pairs.get(pair, (0, 0))
                pairs[pair] = owed + pesos, max(grade, int(text[at]))
        found = list(register.loans(month).itertuples(index=False, name=None))
        assert found == [(*pair, *values) for pair, values in sorted(pairs.items())]


@pytest.mark.parametrize(
    "misfit",
    [
        INDIVIDUAL[:200] + "\r\n",
        "X" + INDIVIDUAL[1:],
        line(("1", "1,0"), ("1", "15")),
        line(("1", "1.000,0")),
        line(who="3000000001X"),
    ],
)
@pytest.mark.parametrize("before", [0, 2])
def test_a_line_that_does_not_fit_is_refused_by_number_and_never_quoted(tmp_path, misfit, before):
    file = save(tmp_path, INDIVIDUAL * before + misfit + FIRM, NAME)
    with pytest.raises(InputError, match=f"line {before + 1} does not fit") as caught:
        open_register(file)
    assert PERSON not in "".join(traceback.format_exception(caught.value))


@pytest.mark.parametrize("content", [INDIVIDUAL, INDIVIDUAL[:90], INDIVIDUAL.encode("utf-16")])
def test_no_other_refusal_quotes_an_individual(tmp_path, content):
    file = save(tmp_path, content, NAME)
    assert may_hold_individuals(file)
    assert not any(word in refusal(file) for word in (PERSON, "987654"))


def test_nothing_of_an_individual_is_stored_or_spooled(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    archive = seven_zipped({"24DSF.txt": (INDIVIDUAL + FIRM).encode()})
    import_sources([save(tmp_path, archive, "24DSF202402.7Z")], tmp_path / "space")
    held = everything_on_disk(tmp_path / "space")
    assert ACME in held
    assert not any(word in held for word in (PERSON, "987654"))


@pytest.mark.parametrize("with_guarantees", [False, True])
def test_a_workspace_warns_when_only_some_months_count_guarantees(tmp_path, with_guarantees):
    import_sources([save(tmp_path, FIRM, NAME)], space := tmp_path / "space")
    given = Source(options=ReadOptions(with_guarantees=with_guarantees))
    import_sources([save(tmp_path, bcra_line(month="202403"), "deudores.txt")], space, given)
    assert ("loans alone in 2024-03" in warnings(space)) != with_guarantees
