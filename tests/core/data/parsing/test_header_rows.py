import pytest

from tests.core.data.samples import read, refusal, save, warnings, workbook

LOANS = "Alder;Kiln;100\nBirch;Mill;250\n"
ROWS = [("2024-03", "Alder", "Kiln", 100), ("2024-03", "Birch", "Mill", 250)]


@pytest.fixture(params=["csv", "xlsx"])
def form(request, tmp_path):
    def saved(text):
        table = [[cell or None for cell in line.split(";")] for line in text.splitlines()]
        return save(tmp_path, text if request.param == "csv" else workbook(Data=table))

    return saved


@pytest.mark.parametrize(
    "codes",
    [
        *("1;2;3", "(1);(2);(3)", "-1;-2;-3", "[1];[2];[3]", "1.;2.;3.", "0;1;2", "1;2;3=4+5"),
        *(
            "10;20;40",
            "2;3;4",
            "1.1;1.2;2.1",
            "1;2;2a",
            "3;1;2",
            "1;2;$3.00",
            "1;2;3,00 €",
            ";;EUR\n1;2;3",
        ),
        *("A;B;C", "(a);(b);(c)", "I;II;III", "А;Б;1", "010;020;040", "10;20;30"),
        *("c0010;c0030;c0040", "Col. 1;Col. 2;Col. 3", "Banco;Empresa;Saldo", ";;\n1;2;3"),
    ],
)
def test_a_row_that_labels_the_columns_is_no_loan(form, codes):
    file = form(f"Form 7\nlender;borrower;amount\n{codes}\n{LOANS}")
    assert read(file, as_of="2024-03") == ROWS
    assert "labels the columns" in warnings(file, as_of="2024-03")


def test_column_numbers_are_told_from_numeric_codes_by_the_rows_below(form):
    file = form("lender;borrower;amount\n1;2;3\n1;30700001;100\n7;30700002;250\n")
    assert len(read(file, as_of="2024-03")) == 2
    file = form("lender;borrower;amount\n1;2;3\n1;4;100\n2;2;250\n")
    assert len(read(file, as_of="2024-03")) == 3
    assert "line 2 was read as data" in warnings(file, as_of="2024-03")
    assert len(read(form("lender;borrower;amount\nA;B;1\nA;C;20\n"), as_of="2024-03")) == 2


def test_lines_keep_their_numbers_under_such_a_row(form):
    assert "line 5" in refusal(form(f"bank;firm;amount\n1;2;3\n{LOANS}A;f;x\n"), as_of="2024-03")


@pytest.mark.parametrize(
    "header",
    [
        "lender;borrower;2023;2024;\n;;Dec;Mar;Jun",
        "lender;borrower;2023;2024;2024\nlender;borrower;dic.;marzo;junio",
        ";;2023;2024;\nlender;borrower;12;3;6",
        "lender;borrower;Año 2023;Año 2024;\n;;IV trim.;1er trimestre;T2",
        "lender;borrower;2023;2024;\n;;XII;III;VI\n1;2;3;4;5",
        "lender;borrower;2023;2024;\n;;31/12/2023;31/03/2024;30/06/2024",
        "lender;borrower;2023;2024;\n;;grudzień;mrt.;kesäkuu",
        "lender;borrower;2023;2024 1/;\n;;Dec 31;31.03.;Jun (p)",
        "lender;borrower;2023.0;2024;Unnamed: 4\n;;Dec;Mar;Jun",
        "lender;borrower;2023;2024;\n;;H2;H1;\n;;Dec;Mar;Jun",
        ";;Saldo;;\nlender;borrower;2023;2024;\n;;Q4;Q1;Q2",
        "lender;borrower;2023;2024;;;Total\n;;Dez;Mrz;Juni;Total;",
    ],
)
def test_a_year_holds_for_the_months_under_it(form, header):
    found = read(form(f"{header}\nAlder;Kiln;100;200;400\n"))
    assert [row[::3] for row in found] == [("2023-12", 100), ("2024-03", 200), ("2024-06", 400)]


@pytest.mark.parametrize(
    ("lower", "says"),
    [
        ("1;2;3", "a month or a quarter"),
        ("Nov;Dec;Jan", "not in order"),
        ("early;mid;late", "mid 2024"),
    ],
)
def test_what_stands_under_a_year_is_never_taken_for_its_december(form, lower, says):
    assert says in refusal(form(f"lender;borrower;2024;;\n;;{lower}\nAlder;Kiln;100;200;400\n"))


def test_a_year_in_a_title_or_over_a_total_is_no_header_of_two_rows(form):
    assert read(form(f";;2024\nlender;borrower;amount\n{LOANS}"), as_of="2024-03") == ROWS
    found = read(form("lender;borrower;2023;2024\n;;5;7\nAlder;Kiln;5;7\n"))
    assert [row[0] for row in found] == ["2023-12", "2024-12"]


def test_the_years_may_come_before_the_names(form):
    found = read(form("2024;;lender;borrower\nMar;Jun;;\n100;0;Alder;Kiln\n"))
    assert found == ROWS[:1]


def test_a_month_over_its_subtitles_is_not_taken_for_a_year(form):
    assert read(form("lender;borrower;Mar 2024\n;;Saldo\nAlder;Kiln;100\n")) == ROWS[:1]


def test_a_header_below_the_limit_is_said_to_be_there(form):
    table = f"lender;borrower;amount\n1;2;3\n{LOANS}"
    assert read(form("note\n" * 199 + table), as_of="2024-03") == ROWS
    assert "line 201, past the limit of 199" in refusal(form("note\n" * 200 + table))
