import pytest

from core.data.source import open_register
from tests.core.data.samples import HEADER, read, refusal, save


def folder(tmp_path, *texts):
    for number, text in enumerate(texts):
        save(tmp_path, text, f"part-{number}.csv")
    return tmp_path


def test_parts_may_share_a_lender_but_no_loan(tmp_path):
    first = HEADER + "2024-03,A,g,1\n2024-03,B,f,2\n"
    found = read(folder(tmp_path, first, HEADER + "2024-03,A,f,4\n"))
    assert [row[1:] for row in found] == [("A", "f", 4), ("A", "g", 1), ("B", "f", 2)]
    said = refusal(folder(tmp_path, first, HEADER + "2024-03,A,f,4\n2024-03,B,f,3\n"))
    assert all(word in said for word in ("part-0.csv", "part-1.csv", '"B"', "counted twice"))


def test_a_copy_whose_codes_lost_their_zeros_is_still_a_copy(tmp_path):
    text = HEADER + "2024-03,A,001,15\n2024-03,A,002,27\n2024-03,A,003,31\n"
    assert "counted twice" in refusal(folder(tmp_path, text, text.replace(",00", ",")))


@pytest.mark.parametrize(
    ("one", "other", "agree"),
    [
        ("Amount", "Saldo (EUR)", True),
        ("Amount (EUR '000)", "Saldo en miles de euros", True),
        ("Amount (€m)", "Amount in millions", True),
        ("Saldo", "Saldo (miles de $)", False),
        ("Amount (TEUR)", "Amount (Mio. EUR)", False),
        ("Saldo (R$ mil)", "Saldo (R$ milhões) 2/", False),
    ],
)
def test_scales_must_agree(tmp_path, one, other, agree):
    texts = (f"month,bank,firm,{name}\n2024-0{n},A,f,1\n" for n, name in ((3, one), (6, other)))
    folder(tmp_path, *texts)
    if agree:
        assert len(read(tmp_path)) == 2
    else:
        assert f'"{one}"' in refusal(tmp_path)
        assert f'"{other}"' in refusal(tmp_path)


def test_many_warnings_of_one_kind_are_one_line(tmp_path):
    texts = (HEADER + f"2024-0{n},A,f,1\n2024-0{n},A,g,0\n" for n in range(1, 8))
    register = open_register(folder(tmp_path, *texts))
    (warning,) = register.warnings
    assert "6 more" in str(warning)
    assert all(account.warnings for account in register.accounts)


def test_interbank_claims_among_the_loans_are_named(tmp_path):
    loans = HEADER + "2024-03,A,f,1\n2024-03,B,f,2\n2024-03,B,g,7\n"
    (warning,) = open_register(folder(tmp_path, loans, HEADER + "2024-03,A,B,4\n")).warnings
    assert "part-1.csv" in str(warning)
    assert "--interbank" in str(warning)


def test_a_network_of_lenders_alone_may_come_in_parts(tmp_path):
    parts = HEADER + "2024-03,A,B,1\n", HEADER + "2024-03,B,A,4\n"
    assert "--interbank" not in str(open_register(folder(tmp_path, *parts)).warnings)


@pytest.mark.parametrize(
    ("table", "option"),
    [
        ("borrower,name,sector,group\nf,Firm,Farming,\n", "--borrowers"),
        ("lender,capital,rwa\nA,5,40\n", "--lenders"),
        ("month,index\n2024-03,100\n", "--cpi"),
    ],
)
def test_a_table_beside_the_loans_is_not_offered_as_loans(tmp_path, table, option):
    said = refusal(folder(tmp_path, HEADER + "2024-03,A,f,1\n", table))
    assert "part-1.csv holds no loans" in said
    assert f"with {option}," in said
