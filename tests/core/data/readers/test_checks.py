from core.data.source import open_register
from tests.core.data.samples import HEADER, save, warnings


def test_a_lender_that_vanishes_is_named_unless_it_merged(tmp_path):
    file = save(tmp_path, HEADER + "2024-10,259,f,1\n2024-10,285,f,1\n2024-11,285,f,2\n")
    assert "259 (2024-11)" in warnings(file)
    assert not open_register(file, lenders=save(tmp_path, "lender,group\n259,285\n", "l")).warnings


def test_a_change_of_unit_is_reported_either_way(tmp_path):
    for before, after, expected in ((5, 4800, True), (5000, 5, True), (5, 50, False)):
        file = save(tmp_path, HEADER + f"2024-01,A,f,{before}\n2024-02,A,f,{after}\n")
        assert ("thousandfold" in warnings(file)) == expected


def test_one_lenders_change_of_unit_is_reported(tmp_path):
    small = "".join(f"2024-01,B,f{n},1\n2024-02,B,f{n},1000\n" for n in range(5))
    file = save(tmp_path, HEADER + "2024-01,A,f,9e6\n2024-02,A,f,9e6\n" + small)
    assert "B (2024-02)" in warnings(file)


def test_codes_that_look_alike_stay_apart_and_the_account_quotes_no_borrower(tmp_path):
    firms = ["Acme", "ACME", "30-00000001-7", "30000000017", "0042", "42", "D’Añil", "D'Anil"]
    file = save(tmp_path, HEADER + "".join(f"2024-01,A,{firm},1\n" for firm in firms))
    register = open_register(file)
    assert len(register.exposures("2024-01")) == 8
    assert all(f'"{firm}"' in warnings(file) for firm in firms)
    assert "8 codes" in str(register.accounts[0].warnings[0])
    assert not any(firm in repr(register.accounts) for firm in firms)
