"""Sets Jinja up: where templates are, how they translate, and what they may call."""

from importlib.resources import files

from flask import Flask
from jinja2 import FileSystemLoader

from indexer.common import i18n
from indexer.model.headings.call_numbers import call_numbers
from indexer.model.status import project_status
from opac.web import context, display, links, listing

_GLOBALS = (
    context.language,
    context.settings,
    context.searcher,
    context.marked_ids,
    display.body_names,
    display.code_label,
    display.concept_label,
    display.creators,
    display.day,
    display.era_year,
    display.in_readers_script,
    display.kind_label,
    display.library_name,
    display.moment,
    display.person_name,
    display.project_date,
    display.quoted,
    display.readers_first,
    display.record_years,
    display.source_line,
    display.subfield_pieces,
    display.text_language,
    display.year_span,
    links.here,
    links.record_url,
    links.search_href,
    links.search_url,
    links.site_url,
    links.web_url,
    listing.listing,
    call_numbers,
    project_status,
)


def install(app: Flask) -> None:
    app.jinja_options = {
        "loader": FileSystemLoader(str(files("opac_templates"))),
        "extensions": ["jinja2.ext.i18n"],
        "trim_blocks": True,
        "lstrip_blocks": True,
    }
    jinja = app.jinja_env
    jinja.policies["ext.i18n.trimmed"] = True
    jinja.install_gettext_callables(i18n._, i18n.ngettext, newstyle=True)  # type: ignore[attr-defined]
    jinja.globals.update({function.__name__: function for function in _GLOBALS})
    jinja.globals["LANGUAGES"] = i18n.LANGUAGES
    jinja.filters["grouped"] = display.count
    jinja.globals["tagged"] = vars(jinja.get_template("text.html").module)["tagged"]
