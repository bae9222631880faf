"""Text that knows where its terms of art stand.

Terms are looked for in a template, before it is filled in, so that no word of a name is marked.
"""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from string import Formatter
from typing import NamedTuple

from core.errors import Message


class Mark(NamedTuple):
    start: int
    end: int
    meaning: Message


class Marked(str):
    """A string like any other. What is made from it, by slicing or in an f-string, is plain."""

    marks: tuple[Mark, ...] = ()


def marks_of(text: object) -> tuple[Mark, ...]:
    return text.marks if isinstance(text, Marked) else ()


def with_marks(text: str, marks: Iterable[Mark]) -> str:
    if not (kept := tuple(marks)):
        return text
    marked = Marked(text)
    marked.marks = kept
    return marked


def excerpt(text: str, start: int, end: int) -> str:
    """``text[start:end]``, with the marks that lie inside it."""
    inside = [mark for mark in marks_of(text) if start <= mark.start and mark.end <= end]
    return with_marks(text[start:end], (Mark(a - start, z - start, m) for a, z, m in inside))


def joined(parts: Iterable[str], between: str = " ") -> str:
    """Join the parts that are not empty, and keep their marks."""
    kept, offset = [part for part in parts if part], 0
    marks: list[Mark] = []
    for part in kept:
        marks += [Mark(a + offset, z + offset, meaning) for a, z, meaning in marks_of(part)]
        offset += len(part) + len(between)
    return with_marks(between.join(kept), marks)


class Vocabulary:
    """The forms of the terms in one language, each with its meaning.

    >>> from core.errors import message
    >>> terms = Vocabulary({"grade": message("How a loan is classified.")})
    >>> text = terms.fill("{name} has grade {grade}.", {"name": "Top Grade", "grade": 3})
    >>> text, [(mark.start, mark.end) for mark in marks_of(text)]
    ('Top Grade has grade 3.', [(14, 19)])
    """

    def __init__(self, meanings: Mapping[str, Message]) -> None:
        self._meanings = {form.lower(): meaning for form, meaning in meanings.items()}
        longest_first = "|".join(map(re.escape, sorted(meanings, key=len, reverse=True)))
        # Not part of an option, such as --grade-column.
        self._forms = re.compile(rf"(?<![\w-])(?:{longest_first})(?![\w-])", re.IGNORECASE)
        self._pieces = lru_cache(4096)(self._split)

    def fill(self, template: str, values: Mapping[str, object]) -> str:
        """As ``template.format_map(values)``. A value that is marked stays so."""
        pieces = self._pieces(template)
        # Most texts are cells and hovers without a term, and a page has thousands.
        if not any(Marked in (type(words), type(values.get(name))) for words, name, _ in pieces):
            return template.format_map(values)
        parts = []
        for words, name, field in pieces:
            value = values.get(name)
            parts += [words, value if isinstance(value, Marked) else field.format_map(values)]
        return joined(parts, "")

    def _split(self, template: str) -> list[tuple[str, str, str]]:
        """Each stretch of words, marked, with the name and the source of the field after it."""
        pieces = []
        for words, name, spec, conversion in Formatter().parse(template):
            field = f"{{{name}{f'!{conversion}' if conversion else ''}:{spec}}}" if name else ""
            pieces.append((with_marks(words, self._mark(words)), name or "", field))
        return pieces

    def _mark(self, words: str) -> list[Mark]:
        found = self._forms.finditer(words)
        return [Mark(*one.span(), self._meanings[one[0].lower()]) for one in found]
