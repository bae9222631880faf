"""Coined names for the demo register. They are joined at random from syllables."""

from itertools import product

import numpy as np

_HEADS = (
    "Alb Ard Belm Brum Cald Cend Dorv Drus Elv Esk Falm Frin Galv Grel Hald Hurm Ilv Isk Jarn Jelv "
    "Kalt Kren Lurm Lisv Melk Murv Nald Norv Olm Orv Pelv Prun Quelm Rusk Selv Tarv Ulm Velm "
    "Yarv Zaf"
)
_LENDER_TAILS = "adia amor anco edra emba enor ibel imar odia ovia umbra uria"
_BORROWER_TAILS = (
    "abex acor alto andel aris asur atec egal eko elta emar erio iban icor ilux inda ispa olar "
    "omel osur ubal udex"
)
# The last word of a firm's name, and its sector.
SECTORS = {
    "Agro": "Farming",
    "Acero": "Metals",
    "Obras": "Construction",
    "Gas": "Energy",
    "Foods": "Food",
    "Textil": "Textiles",
    "Minera": "Mining",
    "Pharma": "Pharmaceuticals",
    "Cargas": "Transport",
    "Retail": "Retail",
}


def lender_words(count: int, random: np.random.Generator) -> list[str]:
    """Distinct words. Neighbours in the list begin differently, so they read apart on a chart."""
    heads, tails = _HEADS.split(), _LENDER_TAILS.split()
    order = random.permutation(len(heads))
    endings = np.argsort(random.random((len(heads), len(tails))), axis=1)
    return [
        heads[order[n % len(heads)]] + tails[endings[n % len(heads), n // len(heads)]]
        for n in range(count)
    ]


def borrower_names(count: int, random: np.random.Generator) -> list[str]:
    parts = product(_HEADS.split(), _BORROWER_TAILS.split(), SECTORS)
    names = [f"{head}{tail} {sector}" for head, tail, sector in parts]
    return [names[n] for n in random.permutation(len(names))[:count].tolist()]
