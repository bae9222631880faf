import pandas as pd
import pytest

from core.errors import InputError
from core.supervision.rate_file import read_rates
from core.supervision.scenario import Rate

ROWS = (Rate(0.125, sector="Energía"), Rate(1, lender="007", grade=5))


def read(folder, text, encoding="utf-8"):
    (folder / "rates.csv").write_bytes(text.encode(encoding))
    return read_rates(folder / "rates.csv").rows


@pytest.mark.parametrize(
    "text",
    [
        "lender,sector,grade,rate\n,Energía,,0.125\n007,,5,1\n",
        "Escenario\r\n\r\nEntidad;Sector;Situación;Tasa\r\n;Energía;;0,125\r\n;;;\r\n007;;5;1,000\r\n",
        "lender,sector,grade,Loss rate,note\n,Energía,,12.5%,drought\n007,,5.0,100 %,\n",
        "lender,sector,grade,rate (%)\n,Energía,,12.5\n007,,5,100\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252"])
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding) == ROWS


def test_a_workbook_and_a_frame_read_like_a_file(tmp_path):
    frame = pd.DataFrame(ROWS)
    frame.to_excel(tmp_path / "rates.xlsx", index=False)
    assert read_rates(frame).rows == read_rates(tmp_path / "rates.xlsx").rows == ROWS


def test_number_cells_under_a_header_in_per_cent_are_not_guessed():
    assert read_rates(pd.DataFrame({"rate %": [12.5, 0.5]})).rows == (Rate(0.125), Rate(0.005))
    with pytest.raises(InputError, match="could be shares"):
        read_rates(pd.DataFrame({"rate %": [0.125, 0.005]}))


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("sector,rate\nTrade,12\n", 'line 2: the rate "12" is not from 0 to 1'),
        ("sector,rate\nTrade,-0.1\n", "is not from 0 to 1"),
        ("sector,rate\nTrade,0.1\nEnergy,\n", 'line 3: the rate ""'),
        ("secter,rate\nTrade,0.1\n", "Its columns are: secter, rate"),
        ("month,sector,rate\n2024-01,Trade,0.1\n", "is not a table of rates"),
        ("sector,loss\nTrade,0.1\n", "one column named rate"),
        ("grade,rate\nn/a,0.5\n", "is no grade"),
        ("sector,rate\n", "no rows"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(tmp_path, text, fault):
    with pytest.raises(InputError, match=fault):
        read(tmp_path, text)
