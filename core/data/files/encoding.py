"""Find the encoding of a text file, or say that it cannot be told."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import suppress

from core.errors import InputError, Message, message

_BLOCK = 2**24
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# What Excel writes as CSV, CSV (MS-DOS) and CSV (Macintosh) in Western Europe and the Americas.
_WESTERN = ("cp1252", "cp850", "mac_roman")
_ACCENTED_WORD = re.compile(rb"[A-Za-z]{0,2}[\x80-\xff][A-Za-z\x80-\xff]*")
_UTF8_LETTER = re.compile(rb"[A-Za-z]\xc3[\x80-\xbf]|\xc3[\x80-\xbf][a-z]")
_COMMON_LETTER = re.compile("[áéíóúñçãõâêôèàüöä]")
_LOWER, _UPPER = "a-zß-öø-ÿœšž", "À-ÖØ-ÞŒŠŽŸ"
_LETTER = f"[A-Z{_LOWER}{_UPPER}]"
_UNLIKE_WESTERN = re.compile(
    f"[^\x00-\x7f\xa0]{{4}}|[À-ÿ]{{3}}|[{_LOWER}][{_UPPER}]|[{_UPPER}]{{2}}[a-z]"
    f"|{_LETTER}(?!{_LETTER}|[\xa0’´ºª°·]).{_LETTER}"
    f"|[^A-Z{_LOWER}{_UPPER}\xa0€£¥’‘“”«»–—…•·´ºª°§®©™¿¡²½×]"
)


def to_utf8(data: bytes, name: str, encoding: str | None) -> tuple[bytes, str, list[Message]]:
    """Return the text in UTF-8, the encoding that it was in, and a warning if that was a guess."""
    known = _marked(data) or checked_encoding(encoding) or _unmarked_utf16(data)
    warnings = []
    if known is None and not _is_utf8(data):
        known = _western(data, name)
        warnings.append(guessed_encoding(name, known))
    if known is not None:
        try:
            data = _recoded(data, known)
        except UnicodeError as error:
            before = data[: getattr(error, "start", 0)].decode(known, "replace")
            raise InputError(
                "{file}, line {line}: the text is not valid {encoding}. "
                "Save the file as UTF-8, or pass --encoding with the right one.",
                file=name,
                line=before.count("\n") + 1,
                encoding=known,
            ) from None
    return data.removeprefix(codecs.BOM_UTF8), known or "utf-8", warnings


def _recoded(data: bytes, encoding: str) -> bytes:
    """A large text goes a block at a time: decoded whole, it takes up to four bytes a letter."""
    if len(data) > _BLOCK:
        # An error is met again below, where it knows its place in the file.
        with suppress(UnicodeError):
            recoded = io.BytesIO()
            for text in _decoded_blocks(data, encoding):
                recoded.write(text.encode())
            return recoded.getvalue()
    return data.decode(encoding).encode()


def _decoded_blocks(data: bytes, encoding: str) -> Iterator[str]:
    blocks = (data[start : start + _BLOCK] for start in range(0, len(data), _BLOCK))
    return codecs.iterdecode(blocks, encoding)


def guessed_encoding(name: str, encoding: str) -> Message:
    return message(
        "{file} does not state its encoding and was read as {encoding}. "
        "If accents look wrong, pass --encoding.",
        file=name,
        encoding=encoding,
    )


def wide_encoding(head: bytes, encoding: str | None) -> str | None:
    """The encoding of a text, if it takes several bytes for every character."""
    known = _marked(head) or checked_encoding(encoding) or _unmarked_utf16(head)
    return known if known and len("aa".encode(known)) - len("a".encode(known)) > 1 else None


def _marked(data: bytes) -> str | None:
    return next((found for mark, found in _MARKS if data.startswith(mark)), None)


def checked_encoding(encoding: str | None) -> str | None:
    try:
        if encoding is not None:
            b"test".decode(encoding, "replace")
    except (LookupError, ValueError):
        raise InputError(
            'There is no encoding "{name}". Pass --encoding with one such as utf-8 or cp1252.',
            name=encoding,
        ) from None
    return encoding


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or all(_decoded_blocks(data, "utf-8"))
    except UnicodeDecodeError:
        return False


def _western(data: bytes, name: str) -> str:
    """The code page in which the accented words look like words of a Western language."""
    try:
        data.decode()
    except UnicodeDecodeError as error:
        start = error.start
    line = data.count(b"\n", 0, start) + 1
    if _UTF8_LETTER.search(data):
        raise InputError(
            "{file}, line {line}: this line is not in UTF-8, though others are, so one name could "
            "be read as two. Save the whole file as UTF-8, or pass --encoding.",
            file=name,
            line=line,
        )
    sample = data[max(0, start - 2) : start + 2**20]
    words = set(_ACCENTED_WORD.findall(sample))
    likely = {}
    for page in _WESTERN:
        decoded = [word.decode(page, "replace") for word in words]
        if sum(bool(_UNLIKE_WESTERN.search(word)) for word in decoded) <= len(words) / 5:
            likely[page] = len(_COMMON_LETTER.findall("".join(decoded)))
    best = [page for page, common in likely.items() if common == max(likely.values())]
    if "cp1252" in likely or len(best) == 1:
        return "cp1252" if "cp1252" in likely else best[0]

    from charset_normalizer import from_bytes

    guess = from_bytes(sample).best()
    raise InputError(
        "{file}, line {line}: the text is not UTF-8, and its code page cannot be told. "
        "Name its encoding, perhaps --encoding {guess}, or save the file as UTF-8.",
        file=name,
        line=line,
        guess=guess.encoding if guess else "cp1252",
    )
