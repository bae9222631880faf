import pytest

from core.centrality.metrics import METRICS
from dashboard.components.cards import lead, sentences
from dashboard.components.terms import meaning
from dashboard.figures.theme import metric_label
from dashboard.glossary import TERMS
from dashboard.language import LANGUAGES, _, translate, use_language
from dashboard.server.cache.codec import decode, encode


def terms_in(text):
    children = lead(text).children
    assert "".join(getattr(one, "children", one) for one in children) == text
    return [one.children for one in children if not isinstance(one, str)]


def test_a_term_is_explained_once_and_never_inside_a_name():
    sentence = _("{name} is in distress, and distress spreads.", name="Distress Contagion Fund")
    before, term, _after = lead(sentence).children
    assert (before, term.children) == ("Distress Contagion Fund is in ", "distress")
    assert "not a loss" in getattr(term, "aria-description")


def test_terms_keep_their_place_through_joining_nesting_and_numbers():
    inner = _("{count:,} near ties", count=12_345)
    text = sentences("Grade A Bank.", "", _("It has {ties} and {{one}} grade.", ties=inner))
    assert text == "Grade A Bank. It has 12,345 near ties and {one} grade."
    assert terms_in(text) == ["near ties", "grade"]


def test_the_longest_term_wins_and_neither_an_option_nor_part_of_a_word_is_one():
    text = _("An upgrade of --grade-column changes the capital requirement.")
    assert terms_in(text) == ["capital requirement"]


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_form_stands_for_two_terms_and_a_metric_is_explained_by_its_summary(language):
    with use_language(language):
        forms = [form.lower() for term in TERMS for form in translate(term.forms).split(", ")]
        assert len(forms) == len(set(forms))
        for term in TERMS:
            assert terms_in(translate(term.forms)) == [translate(term.forms).split(", ")[0]]
        for name, metric in METRICS.items():
            assert meaning(metric_label(name)) == translate(metric.summary)


def test_a_sentence_with_terms_can_be_cached():
    assert decode(encode([_("Distress")], b"key", "x"), b"key", "x") == ["Distress"]
