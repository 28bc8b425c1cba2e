import re

import pytest
from jinja2 import Environment

from data.translations import update
from indexer.common.i18n import LANGUAGES, _, ngettext, using
from tests.opac.web.sites import templates
from tests.paths import ROOT

PLACEHOLDER = re.compile(r"%(?:\(\w+\))?[sd%]|%")
# Names that are the same in every language.
UNIVERSAL = {"URI", "kB", "ISBN", "ISSN", "TRN", "AGRIS", "CARIS", "AGROVOC"}

each_language = pytest.mark.parametrize("language", sorted(set(LANGUAGES) - {"en"}))


def first(text):
    return text if isinstance(text, str) else text[0]


def messages(language):
    return [message for message in update.read(update.FOLDER / f"{language}.po") if message.id]


@each_language
def test_every_message_is_translated(language):
    done = {one.id for one in messages(language) if first(one.string) and not one.fuzzy}
    assert len(update.used_messages()) > 300
    assert [one.id for one in update.used_messages() if one.id and one.id not in done] == []


@each_language
def test_the_file_is_in_order(language):
    path = update.FOLDER / f"{language}.po"
    assert path.read_text("utf-8").splitlines() == update.updated(path).splitlines(), (
        "run `make translations`"
    )


def test_an_update_adds_drops_and_sorts(tmp_path):
    path = tmp_path / "id.po"
    path.write_text(
        'msgid "Title"\nmsgstr "Judul"\n\nmsgid "Unused"\nmsgstr "x"\n\n'
        '#: a.py:1\nmsgid "Author"\nmsgstr "Pengarang"\n'
    )
    text = update.updated(path)
    kept = ['"Author"\nmsgstr "Pengarang"', '"Search"\nmsgstr ""', '"Title"\nmsgstr "Judul"']
    assert sorted(kept, key=text.index) == kept
    assert "Unused" not in text and "#:" not in text


@each_language
def test_translations_keep_their_placeholders(language):
    wrong = [
        message.id
        for message in messages(language)
        if set(PLACEHOLDER.findall(first(message.string)))
        != set(PLACEHOLDER.findall(message.id[-1] if message.pluralizable else message.id))
    ]
    assert wrong == []


def test_thai_translations_are_in_thai():
    latin = [
        message.id
        for message in messages("th")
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
