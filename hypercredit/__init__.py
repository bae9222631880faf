"""Systemic risk in a credit register, from its hypergraph.

The names in ``__all__`` are the public interface. Everything else may change between releases.

>>> import pandas as pd
>>> loans = pd.DataFrame({"lender": list("ABBC"), "borrower": list("ffgg"), "amount": [5, 3, 2, 1]})
>>> import hypercredit
>>> network = hypercredit.CreditNetwork.from_frame(loans)
>>> hypercredit.rank(network, "HIP_vec_cent").to_frame()
  lender  score  rank
0      B   0.50     1
1      A   0.25     2
2      C   0.25     2
"""

from typing import TYPE_CHECKING

import core

if TYPE_CHECKING:
    from core import *  # noqa: F403

__all__ = core.__all__


def __getattr__(name: str) -> object:
    if name == "__version__":
        from importlib.metadata import version

        return version("hypercredit")
    if name in __all__:
        return getattr(core, name)
    raise AttributeError(f"module 'hypercredit' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
