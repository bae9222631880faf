"""Grades: whole numbers, higher is worse, or another scale that the user maps to them."""

import re
from collections.abc import Sequence

import numpy as np

from core.arrays import Flags, Floats
from core.data.model.options import grade_scale
from core.data.parsing.grid import Cells
from core.data.parsing.missing import is_mark
from core.errors import InputError

_WHOLE = re.compile(r"([0-9]{1,6})([.,]0{1,2})?")


def read_grades(cells: Cells, rows: Flags, grade_map: Sequence[str]) -> Floats:
    """Each row's grade, NaN where it is unknown. Only the cells of ``rows`` have to be grades."""
    labels, scale = cells.labels, grade_scale(grade_map)
    grades = np.full(len(labels.texts), np.nan)
    used = labels.used(rows)
    for code, text in zip(used.tolist(), labels.texts.take(used).to_pylist(), strict=True):
        if text.casefold() in scale:
            grades[code] = scale[text.casefold()]
        elif whole := _WHOLE.fullmatch(text):
            grades[code] = int(whole[1])
        elif text and not is_mark(text):
            raise InputError(
                '{place}: the grade "{value}" is not a whole number. Give each grade one, higher '
                "for worse, such as --grade-map A=1,B=2.",
                place=cells.place(int((rows & (labels.codes == code)).argmax())),
                value=text[:12],
            )
    return grades[labels.codes]
