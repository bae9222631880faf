"""The marks that programs write where a value is missing."""

import pyarrow as pa
import pyarrow.compute as pc

from core.data.parsing.grid import Labels, matches

# Punctuation alone, a spreadsheet's error, SAS's and Stata's .a to .z, two initials with a stroke
# or points (n/a, s/d, k.A.), or the word of a programming language.
MARK = (
    r"(?i)^(?:[^\pL\pN]+|\\N|\.[a-z]|#[¡¿]?[\pL/0]+[!?]|#\pL[/.]?\pL"
    r"|n/\pL\.?|s/[din]|[nk]\. ?[ad]\.?|s\. ?d\.?"
    r"|[<(\[]?(?:null|na|nan|nat|none|nil|missing|undefined|unknown|blank|empty)[>)\]]?)$"
)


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
