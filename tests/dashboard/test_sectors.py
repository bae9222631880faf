from core.data.demo.names import SECTORS as DEMO
from core.data.readers.bcra import _SECTORS as BCRA
from dashboard.figures.sectors import SECTORS


def test_every_sector_that_the_product_names_can_be_translated():
    assert SECTORS.keys() == {*DEMO.values(), *BCRA}
