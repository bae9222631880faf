import pytest

from core.analysis import Analysis
from core.data.model.options import ReadOptions
from core.data.readers.prices import read_price_index
from core.data.source import Source
from core.errors import InputError
from tests.core.data.samples import HEADER, save, workbook
from tests.needs import shared


@pytest.mark.parametrize(
    "content",
    [
        "month,index\n2024-01,100.5\n2024-02,201\n2024-03,\n",
        "IPC nacional\n\nPeríodo;Índice\nene-24;100,5\nfeb-24;201\nFuente: INDEC;\n".encode(
            "cp1252"
        ),
        workbook(Data=[["Year", "Month", "CPI"], [2024, 1, 100.5], [2024, 2, 201]]),
        "Codigo;Periodo;Indice_IPC;Region\n0;202401;100,5;Nacional\n0;202401;7;GBA\n"
        "01;202401;8;Nacional\nB;202402;NA;Cuyo\n0;202402;201;Nacional\n",
    ],
    ids=["plain", "Spanish", "workbook", "INDEC"],
)
def test_an_index_as_people_save_it(tmp_path, content):
    assert read_price_index(save(tmp_path, content)) == {"2024-01": 100.5, "2024-02": 201}


def test_indecs_file_gives_the_national_series():
    published = read_price_index(shared("real/argentina-cpi-as-published.csv"))
    assert read_price_index(shared("real/argentina-cpi.csv")).items() < published.items()


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("month,rate\n2024-01,1\n", "not a price index"),
        ("month,index\n2024-01,-2\n", "line 2"),
        ("month,index\n2024-01,1\n2024-01,2\n", "line 3"),
        ("month,index\n2024-01,1.000\n", "--decimal"),
        ("month,index\n", "no rows"),
    ],
)
def test_a_doubtful_index_is_refused(tmp_path, text, says):
    with pytest.raises(InputError, match=says):
        read_price_index(save(tmp_path, text))


def test_the_registers_decimal_mark_counts_only_where_the_index_needs_one(tmp_path):
    comma = ReadOptions(decimal=",")
    for text, value in (("1.000", 1000), ("1.5", 1.5)):
        file = save(tmp_path, f"month,index\n2024-01,{text}\n")
        assert read_price_index(file, comma) == {"2024-01": value}


def test_the_threshold_is_in_the_base_months_prices(tmp_path):
    loans = "".join(f"2024-0{month},A,f,60\n2024-0{month},A,g,140\n" for month in (1, 2))
    cpi = save(tmp_path, "month,index\n2024-01,100\n2024-02,200\n", "cpi.csv")
    analysis = Analysis(
        Source(data=str(save(tmp_path, HEADER + loans)), cpi=cpi, min_debt=100).open()
    )
    assert analysis.network("2024-01").debt.tolist() == [120, 280]
    assert analysis.network("2024-02").debt.tolist() == [140]
    assert analysis.coverage("2024-02") == 0.7
