import traceback

import pytest
import sqlalchemy as sa

from core.data.importing import import_sources
from core.data.model.options import ReadOptions
from core.data.source import Source, open_register
from core.errors import InputError
from tests.core.data.samples import read, refusal, rows
from tests.database import PASSWORD, execute


@pytest.fixture
def sqlite(tmp_path):
    return f"sqlite:///{tmp_path}/register.db"


@pytest.fixture(params=["sqlite", "postgres"])
def url(request):
    return request.getfixturevalue(request.param)


def create(url, columns, values, table="loans"):
    execute(
        url,
        f"drop table if exists {table}",
        f"create table {table} ({columns})",
        f"insert into {table} values {values}",
    )


LONG = "dt_rfrnc date, bank text, firm text, amount numeric(18, 3)"


def test_the_database_sums_and_the_account_counts_its_rows(url):
    amounts = [("'007'", 10.125), ("'007 '", 5), ("'007'", -3), ("'B'", 0), ("null", 9)]
    create(url, LONG, ",".join(f"('2024-01-31', {bank}, 'f', {owed})" for bank, owed in amounts))
    register = open_register(url, ReadOptions(table="loans"))
    assert rows(register) == [("2024-01", "007", "f", 15.125)]
    (account,) = register.accounts
    assert (account.read.count, account.kept.count, account.repeated.count) == (5, 2, 1)
    assert {why: some.amount for why, some in account.left_out.items()} == {
        "incomplete": 9,
        "negative": -3,
        "zero": 0,
    }


def test_only_sums_travel(url, monkeypatch):
    create(url, LONG, "('2024-01-31', 'A', 'f', 1), ('2024-01-31', 'B', 'f', 2)")
    execute(url, *["insert into loans select * from loans"] * 12)
    fetched, partitions = [], sa.CursorResult.partitions

    def counted(result, size):
        for part in partitions(result, size):
            fetched.extend(part)
            yield part

    monkeypatch.setattr(sa.CursorResult, "partitions", counted)
    assert read(url, table="loans", where=("bank=A",)) == [("2024-01", "A", "f", 4096)]
    assert len(fetched) == 1


def test_names_and_values_are_never_pasted(url):
    table, column, value = 'a"; drop table b; --', 'who? "x" 100%', "x' or '1'='1"
    quoted_table, quoted_column = ('"' + name.replace('"', '""') + '"' for name in (table, column))
    values = "('2024-01', 'x'' or ''1''=''1', 'f', 1), ('2024-01', 'B', 'f', 2)"
    create(url, f"month text, {quoted_column} text, firm text, amount int", values, quoted_table)
    found = read(url, table=table, lender_column=column, where=(f"{column}={value}",))
    assert found == [("2024-01", value, "f", 1)]
    assert "has no table" in refusal(url, table="loans; select 1")


@pytest.mark.parametrize(
    ("where", "total"),
    [
        (["stage=2"], 2),
        (["stage=1", "stage=2"], 3),
        (["stage!=2"], 5),
        (["stage!="], 3),
        (["date=2024-02-29"], 4),
        (["stage=1", "date!=2024-02-29"], 1),
    ],
)
def test_the_database_filters_by_any_type(url, where, total):
    values = "('2024-01-31','A','f',1,1), ('2024-01-31','A','f',2,2), ('2024-02-29','A','f',4,null)"
    create(url, "date date, bank text, firm text, amount int, stage int", values)
    assert sum(row[3] for row in read(url, table="loans", where=tuple(where))) == total


@pytest.mark.parametrize(
    ("second", "says"),
    [
        ("'2024-01-15', 'A', 'f', 1, 'EUR'", "two snapshots"),
        ("'2024-01-31', 'A', 'f', 1, 'USD'", "EUR, USD"),
        ("'2024-01-31', 'A', 'f', null, 'EUR'", "empty"),
        ("'2024-01-31', 'A', 'f', 'NaN', 'EUR'", "not a finite number"),
    ],
)
def test_a_table_is_refused_for_what_a_file_would_be(url, second, says):
    create(url, LONG + ", currency text", f"('2024-01-31', 'A', 'f', 1, 'EUR'), ({second})")
    assert says in refusal(url, table="loans")


def test_a_wide_table(url):
    columns = 'bank int, firm text, "2023" int, "2024" int'
    create(url, columns, "(7, 'f', 1, null), (7, 'f', 2, 5), (7, 'f', -9, 5)")
    assert read(url, table="loans") == [("2023-12", "7", "f", 3), ("2024-12", "7", "f", 10)]


def test_sqlite_text_is_read_as_a_file_would_be(sqlite):
    values = (
        "('ene-24', 'A', 'f', '1.000,5'), ('ene-24', 'A', 'f', '1.000,5'), ('ene-24', 'A', 'f', 2)"
    )
    create(sqlite, "month, bank, firm, amount", values)
    assert read(sqlite, table="loans") == [("2024-01", "A", "f", 2003)]


def test_a_missing_sqlite_file_is_not_created(sqlite, tmp_path):
    assert "no file" in refusal(sqlite, table="loans")
    assert not list(tmp_path.iterdir())


def test_postgres_types_and_schemas(postgres):
    execute(postgres, "create schema if not exists risk")
    values = ", ".join(
        f"('2024-01-31', 1, 30000000017, {owed}, '1')" for owed in ("16777216, 2.5", "1, 1")
    )
    columns = "month timestamp, bank int, firm numeric, single real, cash money, words text"
    create(postgres, columns, values, "risk.loans")
    assert read(postgres, table="risk.loans", amount_column="single") == [
        ("2024-01", "1", "30000000017", 16777217)
    ]
    assert read(postgres, table="risk.loans", amount_column="cash")[0][3] == 3.5
    assert "casts it" in refusal(postgres, table="risk.loans", amount_column="words")


def test_no_password_is_shown_or_stored(postgres, tmp_path):
    create(postgres, LONG, "('2024-01-31', 'A', 'f', 1)")
    source = Source(data=postgres, options=ReadOptions(table="loans"))
    done = import_sources([postgres], tmp_path, source)
    shown = [
        repr(source),
        repr(done),
        repr(source.open()),
        (tmp_path / "hypercredit.json").read_text(),
    ]
    for address, table in (
        (postgres, None),
        (postgres.replace("analyst", "nobody"), "loans"),
        (postgres + PASSWORD, "loans"),
        (postgres.replace("postgresql", "nonesuch"), "loans"),
        (postgres.replace("postgresql", "postgresql+pg8000"), "loans"),
        (postgres.replace("@127.0.0.1:", "@127.0.0.1:x"), "loans"),
        (postgres.replace("://", ":/"), "loans"),
        (postgres.replace("://", ":/"), None),
    ):
        with pytest.raises(InputError) as caught:
            open_register(address, ReadOptions(table=table))
        shown += traceback.format_exception(caught.value)
    assert PASSWORD not in "".join(shown)
