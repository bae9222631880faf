import re
from string import Formatter

import pytest
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po

from core import errors
from dashboard.language import (
    CATALOGUES,
    _,
    money,
    month_name,
    ngettext,
    percent,
    translate,
    use_language,
)
from tests.needs import ROOT


def _error_names():
    sources = [path for one in ("core", "dashboard") for path in (ROOT / one).rglob("*.py")]
    text = "\n".join(path.read_text(encoding="utf-8") for path in sources)
    return ["HypercreditError", *re.findall(r"class (\w+)\((?:Hypercredit|Input)Error\b", text)]


def templates():
    """Every sentence that can reach a page, with the file that words it."""
    keywords = dict.fromkeys(["_", "message", *_error_names()]) | {"ngettext": (1, 2)}
    methods = [("**.py", "python"), ("**.html", "jinja2.ext:babel_extract")]
    return {
        text: f"{package}/{name}"
        for package in ("core", "dashboard")
        for name, _line, text, *_rest in extract_from_dir(
            ROOT / package, methods, keywords=keywords
        )
    }


def entries():
    for path in sorted((CATALOGUES / "es").glob("*.po")):
        with path.open("rb") as file:
            yield from (entry for entry in read_po(file) if entry.id)


def fields(text):
    return {(name, spec) for _text, name, spec, _how in Formatter().parse(text) if name}


def test_the_spanish_catalogues_hold_every_sentence_and_no_other():
    wanted, translated = templates(), {entry.id for entry in entries() if all(_forms(entry.string))}
    assert {text: where for text, where in wanted.items() if text not in translated} == {}
    assert translated - wanted.keys() == set()


def test_a_sentence_is_translated_once():
    seen = [entry.id for entry in entries()]
    assert {text for text in seen if seen.count(text) > 1} == set()


def test_a_translation_has_the_fields_of_its_original():
    for entry in entries():
        for original, spanish in zip(_forms(entry.id), _forms(entry.string), strict=True):
            assert fields(spanish) == fields(original), original


def _forms(text):
    return [text] if isinstance(text, str) else list(text)


@pytest.mark.parametrize(
    ("amount", "english", "spanish"),
    [
        (0, "0", "0"),
        (12.5, "12.5", "12,5"),
        (123_456, "123,456", "123.456"),
        (999_999_999, "1.00 bn", "1,00 mil M"),
        (2.5e12, "2.50 tn", "2,50 bill."),
        (-3.21e6, "−3.21 m", "−3,21 M"),
    ],
)
def test_amounts_use_each_languages_scale_and_marks(amount, english, spanish):
    assert money(amount) == english
    with use_language("es"):
        assert money(amount) == spanish


def test_a_share_short_of_everything_never_reads_as_everything():
    assert [percent(share) for share in (0.99999, 1 - 1e-16, 1)] == [">99.9%", "100.0%", "100.0%"]


def test_spanish_covers_dates_plurals_and_messages_from_core():
    with use_language("es"):
        assert month_name("2024-10") == "octubre de 2024"
        assert percent(0.1234) == "12,3%"
        error = errors.InputError(
            "The transmission rate is {value}. Give a number from 0 to 1.", value=1.5
        )
        assert translate(error.message).startswith("La tasa de transmisión es 1,5.")
        assert ngettext("{count} day", "{count} days", 2) == "2 days"


def test_a_name_keeps_its_braces_and_its_points_in_spanish():
    with use_language("es"):
        assert _("Remove {name}", name="{0} S.A., 1.5") == "Quitar {0} S.A., 1.5"
