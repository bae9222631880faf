"""The SQL compiled for engines that the tests cannot run, held against their documentation."""

import re

import pytest
import sqlalchemy as sa
from sqlalchemy.dialects import mssql, oracle

from core.data.readers.layout import Condition
from core.data.readers.sql.statements import Statements


def compiled(dialect, amount, stage=None, wanted=(), unwanted=()):
    columns = (sa.column("bank", sa.String()), sa.column("amount", amount))
    table = sa.table("loans", *columns, sa.column("stage", stage or sa.String()))
    conditions = [Condition(2, wanted, unwanted)] if stage else []
    statement = Statements(table, dialect.dialect.name, conditions).sums([0], [1])
    return str(statement.compile(dialect=dialect.dialect(), compile_kwargs={"literal_binds": True}))


@pytest.mark.parametrize("money", [mssql.MONEY(), mssql.SMALLMONEY()])
def test_sql_servers_money_keeps_its_four_decimals(money):
    assert set(re.findall(r"CAST\(loans.amount AS (\w+(?:\(.*?\))?)", compiled(mssql, money))) == {
        "NUMERIC(38, 4)"
    }


@pytest.mark.parametrize("stage", [oracle.VARCHAR2(8), oracle.NUMBER(2, 0), oracle.DATE()], ids=str)
@pytest.mark.parametrize(
    ("wanted", "unwanted"), [((), ("",)), (("",), ()), ((), ("closed",)), ((), ("", "closed"))]
)
def test_oracle_is_asked_to_compare_nothing_with_an_empty_string(stage, wanted, unwanted):
    sql = compiled(oracle, oracle.NUMBER(18, 2), stage, wanted, unwanted)
    assert "''" not in sql
    assert ("IS NOT NULL" if "" in unwanted else "IS NULL") in sql
    assert not re.search(r"AS VARCHAR2?\)", sql)
