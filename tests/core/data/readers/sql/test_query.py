import re
import sys
import traceback

import pytest
import sqlalchemy as sa

from core.data.importing import import_sources
from core.data.model import limits
from core.data.model.options import ReadOptions
from core.data.readers.sql import query
from core.data.source import Source, open_register
from core.errors import InputError
from tests.core.data.samples import read, refusal, rows
from tests.database import PASSWORD, execute, partitioned_loans, trino_cluster
from tests.needs import free_port

TRINO = pytest.param("trino", marks=pytest.mark.trino)


@pytest.fixture
def sqlite(tmp_path):
    return f"sqlite:///{tmp_path}/register.db"


@pytest.fixture
def duckdb(tmp_path):
    return f"duckdb:///{tmp_path}/register.duckdb"


@pytest.fixture(scope="module")
def lake(tmp_path_factory):
    return tmp_path_factory.mktemp("trino")


@pytest.fixture(scope="module")
def trino(lake):
    with trino_cluster(lake) as url:
        yield url


@pytest.fixture(params=["sqlite", "postgres", "duckdb", TRINO])
def url(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def batches(monkeypatch):
    """The rows of each batch of sums that reaches the reader."""
    fetched, partitions = [], sa.CursorResult.partitions

    def noted(result, size):
        for part in partitions(result, size):
            fetched.append(part)
            yield part

    monkeypatch.setattr(sa.CursorResult, "partitions", noted)
    return fetched


def create(url, columns, values, table="loans"):
    options = ""
    if url.startswith("trino"):
        # Trino has other names for two types, and turns no text into a date or a number by itself.
        columns = columns.replace(" text", " varchar").replace("numeric", "decimal")
        declared = [one.partition(" ") for one in re.split(r", (?!\d)", columns)]
        casts = ", ".join(f"cast(c{at} as {one[2]})" for at, one in enumerate(declared))
        names = ", ".join(f"c{at}" for at in range(len(declared)))
        rows = f"select {casts} from (values {values}) t({names})"
        options = "with (format = 'PARQUET')"
    else:
        rows = f"values {values}"
    execute(
        url,
        f"drop table if exists {table}",
        f"create table {table} ({columns}) {options}",
        f"insert into {table} {rows}",
    )


def opened(url, **options):
    return open_register(url, ReadOptions(table="loans", **options))


def warned(register):
    return " ".join(map(str, register.warnings))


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


def test_only_sums_travel(url, batches):
    create(url, LONG, "('2024-01-31', 'A', 'f', 1), ('2024-01-31', 'B', 'f', 2)")
    execute(url, *["insert into loans select * from loans"] * 12)
    assert read(url, table="loans", where=("bank=A",)) == [("2024-01", "A", "f", 4096)]
    assert list(map(len, batches)) == [1]


@pytest.mark.parametrize("url", ["sqlite", "postgres", "duckdb"], indirect=True)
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
    ],
)
def test_a_table_is_refused_for_what_a_file_would_be(url, second, says):
    create(url, LONG + ", currency text", f"('2024-01-31', 'A', 'f', 1, 'EUR'), ({second})")
    assert says in refusal(url, table="loans")


@pytest.mark.parametrize("url", ["sqlite", "postgres", "duckdb"], indirect=True)
def test_an_amount_that_is_no_number_is_refused(url):
    create(url, "month text, bank text, firm text, amount float", "('2024-01', 'A', 'f', 'NaN')")
    assert "not a finite number" in refusal(url, table="loans")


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


@pytest.mark.parametrize("form", ["sqlite:///{}", "duckdb:///{}", "sqlite:///file:{}?uri=true"])
def test_a_missing_file_is_not_created(form, tmp_path):
    assert re.search("no file|unable to open", refusal(form.format(tmp_path / "x"), table="loans"))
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


def test_grades_and_sectors_travel_with_the_sums(url, batches):
    loans = ["'A', 'f', 1, 1, 'farming'", "'A', 'f', 2, 4, 'farming'", "'B', 'g', 5, null, null"]
    columns = "month text, bank text, firm text, amount int, grade int, sector text"
    create(url, columns, ",".join(f"('2024-01', {loan})" for loan in loans * 50))
    table = opened(url).loans("2024-01").fillna({"grade": 0, "sector": ""})
    assert table.to_numpy().tolist() == [["A", "f", 150, 4, "farming"], ["B", "g", 250, 0, ""]]
    assert list(map(len, batches)) == [3]


@pytest.mark.parametrize(
    ("kind", "grade", "says"),
    [("text", "'AA{}'", "AA"), ("numeric(9, 4)", "0.{:04}", "1,200 different values")],
)
def test_an_unusable_grade_is_passed_over_and_the_sector_kept(url, batches, kind, grade, says):
    count = 2 if kind == "text" else 1200
    loans = (f"('2024-01', 'A', 'f', 1, {grade.format(at)}, 'mining')" for at in range(count))
    create(
        url,
        f"month text, bank text, firm text, amount int, grade {kind}, sector text",
        ",".join(loans),
    )
    register = opened(url)
    assert list(register.loans("2024-01")) == ["lender", "borrower", "amount", "sector"]
    assert '"grade" was passed over' in warned(register)
    assert says in warned(register)
    assert len(batches[0]) <= 2
    assert says in refusal(url, table="loans", grade_column="grade")


@pytest.mark.parametrize("url", ["postgres", "duckdb"], indirect=True)
def test_columns_that_cannot_be_grouped_or_compared_stop_nothing(url):
    columns = LONG + ", sector json, tags int[], key uuid, open boolean"
    create(url, columns, "('2024-01-31', 'A', 'f', 1, '{}', array[1], null, true)")
    register = opened(url)
    assert rows(register) == [("2024-01", "A", "f", 1)]
    assert '"sector" was passed over' in warned(register)


def test_where_accounts_for_the_rows_it_drops_and_the_values_it_misses(url):
    stages = ("'open'", "'closed '", "'closed'", "''", "null")
    create(
        url, LONG + ", stage text", ",".join(f"('2024-01-31','A','f',1,{one})" for one in stages)
    )
    register = opened(url, where=("stage!=closed",))
    (account,) = register.accounts
    assert (account.read.count, account.kept.count, account.left_out["filtered"].count) == (5, 3, 2)
    assert "no row has" not in warned(register)
    assert rows(opened(url, where=("stage!=",)))[0][3] == 3
    for mistyped in (("stage!=Closed",), ("stage=open", "stage=overdue")):
        assert "no row has" in warned(opened(url, where=mistyped))
    assert re.search("one of: .*open", refusal(url, table="loans", where=("stage=x' or '1'='1",)))


def test_an_unused_column_of_reporting_dates_is_never_summed_over(url):
    days = ("2024-03-31", "2024-06-30")
    loans = (f"('{day}', '{bank}', '{firm}', 5)" for day in days for bank in "AB" for firm in "fgh")
    create(url, "stichtag_x date, bank text, firm text, amount int", ",".join(loans))
    assert "stichtag_x" in refusal(url, table="loans", as_of="2024-06")
    assert opened(url).months == ("2024-03", "2024-06")


def test_quarters_are_not_summed_into_their_year(url):
    loans = (
        f"(2023, {at}, '{bank}', '{firm}', 5)" for at in (1, 2) for bank in "AB" for firm in "fg"
    )
    create(url, "year int, quarter int, bank text, firm text, amount int", ",".join(loans))
    assert opened(url).months == ("2023-03", "2023-06")


def test_contracts_own_dates_neither_stop_the_read_nor_travel(url, batches):
    days = [
        f"{year}-{month:02}-1{month % 7}" for year in range(2015, 2020) for month in range(1, 13)
    ]
    create(url, LONG + ", x date", ",".join(f"('2024-01-31','A','f',1,'{day}')" for day in days))
    assert read(url, table="loans") == [("2024-01", "A", "f", 60)]
    assert list(map(len, batches)) == [1]


def test_currencies_are_not_added_whatever_their_header(url):
    values = "('2024-01-31', 'A', 'f', 1, 'EUR'), ('2024-01-31', 'A', 'f', 1, 'USD')"
    create(url, LONG + ", waers text", values)
    assert "EUR, USD" in refusal(url, table="loans")


def test_subtotals_inside_a_pair_are_refused_but_one_coincidence_is_not(url):
    loans = [
        f"('2024-01-31', 'A', '{firm}', {amount}, '{product}')"
        for at, firm in enumerate("fghi", start=1)
        for product, amount in (("loan", at), ("card", 10 * at), ("every", 11 * at))
    ]
    create(url, LONG + ", product text", ",".join(loans))
    assert "double the credit" in refusal(url, table="loans")
    assert read(url, table="loans", where=("product!=every",))[0][3] == 11
    assert read(url, table="loans", where=("firm=f",))[0][3] == 22


@pytest.mark.parametrize("name", ["LOANS", "RISK.Loans", 'risk."loans"'])
@pytest.mark.parametrize("url", ["postgres", "duckdb", TRINO], indirect=True)
def test_a_name_is_folded_as_the_database_would_fold_it(url, name):
    execute(url, "create schema if not exists risk")
    create(url, LONG, "('2024-01-31', 'A', 'f', 1)", name.lower())
    assert read(url, table=name) == [("2024-01", "A", "f", 1)]
    assert "risk.loans" in refusal(url, table="risk.lons") or "." not in name


def test_in_postgres_a_name_as_written_wins_over_its_folded_twin(postgres):
    create(postgres, LONG, "('2024-01-31', 'A', 'f', 1)", "twin")
    create(postgres, LONG, "('2024-01-31', 'A', 'f', 2)", '"Twin"')
    assert [read(postgres, table=name)[0][3] for name in ("TWIN", "Twin", '"Twin"')] == [1, 2, 2]


def test_a_column_that_the_user_may_not_read_brings_only_a_warning(postgres):
    create(postgres, LONG + ", note text", "('2024-01-31', 'A', 'f', 1, 'secret')")
    execute(
        postgres,
        f"create role clerk login password '{PASSWORD}'",
        "grant select (dt_rfrnc, bank, firm, amount) on loans to clerk",
    )
    register = opened(postgres.replace("analyst", "clerk"))
    assert rows(register) == [("2024-01", "A", "f", 1)]
    assert "would not look into the unused columns" in warned(register)


def test_a_postgres_domain_is_its_underlying_type(postgres):
    execute(
        postgres,
        "create domain cents as numeric(18, 2)",
        "create domain owed as cents check (value >= 0)",
        "create domain stage as int",
    )
    columns = "month date, bank text, firm text, amount owed, stage stage"
    create(postgres, columns, "('2024-01-31', 'A', 'f', 1.25, 1), ('2024-01-31', 'A', 'f', 2, 2)")
    assert read(postgres, table="loans", where=("stage=01",)) == [("2024-01", "A", "f", 1.25)]


@pytest.mark.parametrize("session", ["UTC", "Asia/Tokyo", "America/Los_Angeles"])
@pytest.mark.parametrize(
    ("moment", "zone", "month"),
    [
        ("2024-03-01 00:00+00", None, "2024-03"),
        ("2024-02-29 00:00+00", None, "2024-02"),
        ("2024-03-01 00:00-03", None, "2024-03"),
        ("2024-03-01 00:00+01", "Europe/Madrid", "2024-03"),
        ("2024-02-29 23:59:59-03", "America/Sao_Paulo", "2024-02"),
    ],
)
def test_a_moments_month_is_not_the_sessions_to_choose(
    postgres, monkeypatch, session, moment, zone, month
):
    monkeypatch.setenv("PGTZ", session)
    create(postgres, LONG.replace(" date", " timestamptz"), f"('{moment}', 'A', 'f', 1)")
    if zone:
        assert "--time-zone" in refusal(postgres, table="loans")
        assert opened(postgres, time_zone=zone, where=(f"dt_rfrnc={moment[:-3]}",)).months
    assert opened(postgres, time_zone=zone).months == (month,)


def test_an_evening_that_is_midnight_in_utc_stays_in_its_zones_month(postgres):
    create(postgres, LONG.replace(" date", " timestamptz"), "('2024-02-29 21:00-03', 'A', 'f', 1)")
    assert opened(postgres, time_zone="America/Sao_Paulo").months == ("2024-02",)


def test_duckdb_reads_a_view_over_partitioned_parquet_and_changes_no_file(duckdb, tmp_path):
    create(
        duckdb, LONG.replace(" date", " timestamptz"), "('2024-03-01 00:00:00+01', 'A', 'f', 1.5)"
    )
    execute(
        duckdb,
        f"copy loans to '{tmp_path}/lake' (format parquet, partition_by bank)",
        f"create view lake as select * from '{tmp_path}/lake/*/*.parquet'",
    )
    before = {path: path.read_bytes() for path in tmp_path.glob("*.*")}
    assert read(duckdb, table="lake", time_zone="Europe/Rome") == [("2024-03", "A", "f", 1.5)]
    assert {path: path.read_bytes() for path in tmp_path.glob("*.*")} == before


def test_postgres_keeps_the_sums_that_have_not_been_fetched_yet(postgres, monkeypatch):
    create(postgres, LONG, ",".join(f"('2024-01-31', 'A', 'f{at}', {at})" for at in range(1, 10)))
    monkeypatch.setattr(query, "ROWS_AT_ONCE", 4)
    asked = []
    monkeypatch.setattr(
        query,
        "check_groups",
        lambda *_: asked.extend(
            execute(postgres, "select query from pg_stat_activity where query like 'FETCH%'")
        ),
    )
    assert len(read(postgres, table="loans")) == 9
    assert len(asked) == 3


@pytest.mark.trino
def test_trino_reduces_partitioned_parquet_on_both_nodes_and_streams_the_sums(
    trino, lake, batches, monkeypatch
):
    totals = partitioned_loans(trino, lake, "contracts", 3_000_000, pairs=50_000, months=6)
    summing = (
        "from system.runtime.queries "
        "where query like '%instruments.label%contracts%' and query not like '%runtime%'"
    )
    states = []
    monkeypatch.setattr(
        query, "check_groups", lambda *_: states.extend(execute(trino, f"select state {summing}"))
    )
    register = open_register(trino, ReadOptions(table="contracts"))
    for month, total in totals.items():
        loans = register.loans(month)
        assert len(loans) == 50_000
        assert loans["amount"].sum() == pytest.approx(total, rel=1e-12)
        assert set(loans["sector"]) == {"farming", "mining", "retail"}
        assert set(loans["grade"]) == {2, 3, 4, 5}
    assert register.accounts[0].read.count == 3_000_000
    # Each pair has contracts of two grades.
    assert sum(map(len, batches)) == 6 * 50_000 * 2
    assert max(map(len, batches)) == query.ROWS_AT_ONCE
    assert states[0] != ("FINISHED",)
    tasks = f"from system.runtime.tasks where query_id in (select query_id {summing})"
    assert execute(trino, f"select count(distinct node_id) {tasks}") == [(2,)]

    one = open_register(
        trino.removesuffix("/risk"), ReadOptions(table="risk.contracts", where=("month=2023-02",))
    )
    assert one.months == ("2023-02",)


def test_a_server_that_does_not_answer_is_reported():
    address = f"trino://analyst@127.0.0.1:{free_port()}/hive/risk"
    assert "could not be read" in refusal(address, table="loans")


def test_too_many_sums_are_refused_with_a_remedy(sqlite, monkeypatch):
    create(sqlite, LONG, "('2024-01-31', 'A', 'f', 1), ('2024-02-29', 'A', 'f', 1)")
    monkeypatch.setattr(limits, "TABLE_ROWS", 1)
    assert "a few months at a time" in refusal(sqlite, table="loans")
    assert read(sqlite, table="loans", where=("dt_rfrnc=2024-02-29",))


def test_a_missing_driver_is_named_by_its_own_package(duckdb, monkeypatch):
    create(duckdb, LONG, "('2024-01-31', 'A', 'f', 1)")
    monkeypatch.setitem(sys.modules, "duckdb", None)
    monkeypatch.setitem(sys.modules, "duckdb_engine", None)
    monkeypatch.setattr(sa.dialects.registry, "impls", {})
    assert "pip install duckdb-engine" in refusal(duckdb, table="loans")
