from pathlib import Path

import pytest

from core.data.environment import source_from_environment
from core.data.model.options import ReadOptions
from core.data.source import Source
from core.errors import InputError
from tests.core.data.samples import HEADER, save


def test_a_source_is_read_from_the_environment():
    texts = {"WHERE": "a b=c d\n\ne!=", "DROP_LATE": "yes", "CONVERTED": "off", "DECIMAL": ","}
    texts |= {"PADRON": "p", "DATA": "x.csv", "MIN_DEBT": "0.5", "CPI": "c", "UPLIFT_ORDER": "4"}
    options = ReadOptions(where=("a b=c d", "e!="), drop_late=True, decimal=",", padron=Path("p"))
    source = Source(data="x.csv", options=options, min_debt=0.5, cpi=Path("c"), uplift_order=4)
    assert source_from_environment({f"HYPERCREDIT_{k}": v for k, v in texts.items()}) == source
    assert source_from_environment({}) == Source()
    with pytest.raises(InputError, match="HYPERCREDIT_MIN_DEBT"):
        source_from_environment({"HYPERCREDIT_MIN_DEBT": "lots"})


def test_the_stamp_follows_every_file_behind_a_source(tmp_path):
    source = Source(data=str(tmp_path / "months"), lenders=tmp_path / "lenders.csv")
    stamps = []
    for name in ("months/a.csv", "months/b.csv", "lenders.csv", "months/a.csv"):
        save(tmp_path, HEADER * (len(stamps) + 1), name)
        stamps.append(source.stamp())
    assert len(set(stamps)) == 4
