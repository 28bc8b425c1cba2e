import re

import pytest
from jinja2 import Environment

from indexer.common.i18n import _, ngettext, using
from tests.opac.web.messages import ROOT, templates, translated_messages, used_messages

PLACEHOLDER = re.compile(r"%(?:\(\w+\))?[sd%]|%")
# Names that are the same in every language.
UNIVERSAL = {"URI", "kB", "ISBN", "ISSN", "TRN", "AGRIS", "CARIS", "AGROVOC"}

both_languages = pytest.mark.parametrize("language", ["id", "th"])


def first(text):
    return text if isinstance(text, str) else text[0]


@both_languages
def test_every_message_is_translated(language):
    done = {
        first(message.id)
        for _area, message in translated_messages(language)
        if first(message.string) and not message.fuzzy
    }
    assert len(used_messages()) > 300
    assert {text: file for text, file in used_messages().items() if text not in done} == {}


@both_languages
def test_translations_keep_their_placeholders(language):
    wrong = [
        (area, message.id)
        for area, message in translated_messages(language)
        if set(PLACEHOLDER.findall(first(message.string)))
        != set(PLACEHOLDER.findall(message.id[-1] if message.pluralizable else message.id))
    ]
    assert wrong == []


def test_thai_translations_are_in_thai():
    latin = [
        (area, message.id)
        for area, message in translated_messages("th")
        if re.search("[a-z]{4}", PLACEHOLDER.sub("", first(message.string)))
        and not re.search("[ก-๛]", first(message.string))
    ]
    assert latin == []


def bare_words(source):
    """The words that a template shows without passing them through gettext."""
    literal, translating = [], False
    for _line, kind, value in Environment().lex(source):
        if kind == "name" and value in ("trans", "endtrans"):
            translating = value == "trans"
        literal.append(value if kind == "data" and not translating else " ")
    html = re.sub(r"<(code|kbd)\b.*?</\1>|&\w+;", " ", "".join(literal), flags=re.DOTALL)
    spoken = re.findall(r'\s(?:aria-label|title|alt|placeholder)="([^"]*)"', html)
    shown = " ".join([re.sub(r"<[^>]*>", " ", html), *spoken])
    return set(re.findall("[A-Za-z]{2,}", shown)) - UNIVERSAL


def test_bare_words_are_noticed():
    source = '<p class="x" title="Tip">{{ _("Fine") }} Oops {% if a %}b{% endif %}</p>'
    assert bare_words(source) == {"Tip", "Oops"}


def test_no_template_shows_words_that_bypass_translation():
    pages = [path for path in templates() if path.suffix == ".html"]
    found = {
        path.relative_to(ROOT).as_posix(): bare_words(path.read_text("utf-8")) for path in pages
    }
    assert {name: bare for name, bare in found.items() if bare} == {}


def test_the_language_holds_only_inside_its_block():
    with using("th"):
        assert _("Search") == "ค้นหา"
        with using("id"):
            assert ngettext("%(num)s copy", "%(num)s copies", 2, num=2) == "2 eksemplar"
        assert _("from %(year)s", year=2540) == "ตั้งแต่ 2540"
    assert ngettext("%(num)s copy", "%(num)s copies", 2, num=2) == "2 copies"
