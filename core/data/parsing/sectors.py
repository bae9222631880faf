"""Sectors, as people type them."""

import re

import numpy as np
import pyarrow as pa

from core.data.parsing.grid import Labels
from core.data.parsing.headers import key
from core.data.parsing.missing import without_marks


def read_sectors(column: Labels) -> Labels:
    """Give "Energy" and "ENERGY" the commoner spelling, or a scenario would miss one of them."""
    sectors = without_marks(column)
    texts = sectors.texts.to_pylist()
    # In a code such as 1.1, punctuation counts.
    kinds = [text if re.search(r"\d", text) else key(text) for text in texts]
    uses = np.bincount(sectors.codes, minlength=len(texts))
    usual = {kinds[at]: texts[at] for at in np.argsort(uses, stable=True).tolist()}
    return Labels.of(pa.array([usual[kind] for kind in kinds], sectors.texts.type), sectors.codes)
