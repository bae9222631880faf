"""The marks that programs and people write where a value is missing."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.data.parsing.grid import Labels, matches

_WORDS = (
    "null|nulo|na|nan|nat|nd|none|nil|missing|undefined|unknown|blank|empty|not available|"
    "not applicable|no data|sin datos?|no disponible|no aplica|ningun[oa]|desconocido|vac[ií]o|"
    "en blanco|sem dados?|n[aã]o informado|nenhum|vazio|keine|keine angabe|unbekannt|inconnu|aucun"
)
# Punctuation alone, \N, SAS's and Stata's .a to .z, a spreadsheet's error in any language, two
# initials such as n/a, s/d and k.A., any in lower case such as n.v.t., or a word for nothing.
MARK = (
    r"(?i)^(?:[^\pL\pN\p{Sc}]+|\\+N|\.[a-z]|#[¡¿]?[\pL/0]+[!?]|#\pL[/.]?\pL"
    r"|(?-i:\p{Ll}(?:[./] ?\p{Ll}){1,2}\.?)"
    rf"|n/\pL\.?|s/[din]\.?|[nk]\. ?[acdv]\.?|s\. ?d\.?|[<(\[]?(?:{_WORDS})[>)\]]?)$"
)
# Enough codes to tell a column's shape, of which one in ten may lack it.
_PROBED = 500
_STRAYS = 10


def is_mark(text: str) -> bool:
    """Whether a cell's text stands for no value.

    >>> [is_mark(text) for text in ("NULL", "n/a", "--", "Nasa", "S.A.")]
    [True, True, True, False, False]
    """
    return bool(matches(pa.array([text]), MARK)[0])


def without_marks(labels: Labels) -> Labels:
    """An optional column, with each mark made empty."""
    marks = matches(labels.texts, MARK)
    if not marks.any():
        return labels
    return Labels.of(pc.if_else(marks, "", labels.texts), labels.codes)


def code_pattern(codes: pa.Array) -> str | None:
    """What identifiers match if they are codes of one shape. Names have none.

    >>> code_pattern(pa.array(["7", "8", "30-1"])), code_pattern(pa.array(["ESP", "FRA", "ITA"]))
    ('[0-9]', '^[A-Z]{3}$')
    >>> code_pattern(pa.array(["Kiln", "Mill", "3M"]))
    """
    if len(codes) < 3:
        return None
    probe = codes.take(np.linspace(0, len(codes) - 1, min(len(codes), _PROBED)).astype(int))
    length = int(np.median(pc.utf8_length(probe).to_numpy()))
    # One word among a few numbers does not make them names.
    allowed = len(probe) // _STRAYS
    strays = {"[0-9]": max(allowed, len(probe) > 4), f"^[A-Z]{{{length}}}$": allowed}
    return next((one for one, most in strays.items() if (~matches(probe, one)).sum() <= most), None)
