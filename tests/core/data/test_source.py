from pathlib import Path

import pytest

from core.data.options import ReadOptions
from core.data.source import Source
from core.errors import InputError
from tests.core.data.samples import HEADER, save


def test_a_source_survives_the_environment():
    options = ReadOptions(where=("a b=c d", "e!="), drop_late=True, decimal=",", padron=Path("p"))
    source = Source(data="x.csv", options=options, min_debt=0.5, cpi=Path("c"), uplift_order=4)
    assert Source.from_environment(source.to_environment()) == source
    assert Source.from_environment({}) == Source()
    with pytest.raises(InputError, match="HYPERCREDIT_MIN_DEBT"):
        Source.from_environment({"HYPERCREDIT_MIN_DEBT": "lots"})


def test_the_stamp_follows_every_file_behind_a_source(tmp_path):
    source = Source(data=str(tmp_path / "months"), lenders=tmp_path / "lenders.csv")
    stamps = []
    for name in ("months/a.csv", "months/b.csv", "lenders.csv", "months/a.csv"):
        save(tmp_path, HEADER * (len(stamps) + 1), name)
        stamps.append(source.stamp())
    assert len(set(stamps)) == 4
