import re
import subprocess
import sys
import tomllib
from string import Formatter

import pytest
from babel.messages.pofile import read_po

from core import errors
from dashboard.language import (
    CATALOGUES,
    _,
    money,
    month_name,
    ngettext,
    number,
    percent,
    translate,
    use_language,
)
from tests.needs import ROOT


def templates(folder):
    """Every sentence that can reach a page, with its file, as `make messages` extracts them."""
    command = [sys.executable, "-m", "babel.messages.frontend", "-q", "extract"]
    command += ["-F", "pyproject.toml", "-o", folder / "messages.pot", "core", "dashboard"]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    return {entry.id: entry.locations[0][0] for entry in entries(folder / "messages.pot")}


def entries(*paths):
    for path in paths or sorted((CATALOGUES / "es").glob("*.po")):
        with path.open("rb") as file:
            yield from (entry for entry in read_po(file) if entry.id)


def test_every_kind_of_error_is_extracted():
    sources = [path for one in ("core", "dashboard") for path in (ROOT / one).rglob("*.py")]
    text = "\n".join(path.read_text(encoding="utf-8") for path in sources)
    kinds = set(re.findall(r"class (\w+)\((?:Hypercredit|Input)Error\b", text))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    assert kinds <= set(project["tool"]["babel"]["mappings"][0]["keywords"])


def fields(text):
    return {(name, spec) for _text, name, spec, _how in Formatter().parse(text) if name}


def test_the_spanish_catalogues_hold_every_sentence_and_no_other(tmp_path):
    wanted, translated = (
        templates(tmp_path),
        {entry.id for entry in entries() if all(_forms(entry.string))},
    )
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
        (999_999_999, "1.00 bn", "1,00 mil millones"),
        (2.5e12, "2.50 tn", "2,50 billones"),
        (-3.21e6, "−3.21 m", "−3,21 millones"),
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


def test_a_third_language_is_one_catalogue(tmp_path, monkeypatch):
    (tmp_path / "de").mkdir()
    (tmp_path / "de" / "messages.po").write_text(
        'msgid ""\nmsgstr "Language: de_CH\\n"\n\nmsgid "{number} m"\nmsgstr "{number} Mio."\n'
    )
    monkeypatch.setattr("dashboard.language.CATALOGUES", tmp_path)
    with use_language("de"):
        assert (money(2.5e6), month_name("2024-10")) == ("2.50 Mio.", "Oktober 2024")
        assert re.fullmatch("−1['’]234.5", number(-1234.5, 1))
        assert _("Remove {name}", name="A") == "Remove A"


def test_a_number_keeps_every_digit_and_never_reads_as_minus_zero():
    assert number(1e30).replace(",", "") == f"{1e30:.0f}"
    assert [number(-0.01, 1), number(2.675, 2), number(3, signed=True)] == ["0.0", "2.67", "+3"]
