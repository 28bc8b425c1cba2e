"""What a record page tells machines: schema.org, Google Scholar's tags and COinS."""

from typing import Any, NamedTuple
from urllib.parse import quote, urlencode

from indexer.model import Record
from indexer.vocabulary import Thesaurus
from opac.formats.export.csl import csl_item, inverted
from opac.formats.export.job import ExportJob


class _Type(NamedTuple):
    schema_org: str = "CreativeWork"
    genre: str = "document"  # in OpenURL
    container_tag: str = ""
    publisher_tag: str = "citation_publisher"


# By CSL type.
_TYPES = {
    "article-journal": _Type("ScholarlyArticle", "article", "citation_journal_title"),
    "paper-conference": _Type("ScholarlyArticle", "proceeding", "citation_conference_title"),
    "chapter": _Type("Chapter", "bookitem", "citation_inbook_title"),
    "thesis": _Type("Thesis", publisher_tag="citation_dissertation_institution"),
    "report": _Type("Report", "report", publisher_tag="citation_technical_report_institution"),
    "book": _Type("Book", "book"),
    "map": _Type("Map"),
    "song": _Type("AudioObject"),
    "software": _Type("SoftwareApplication"),
    "motion_picture": _Type("VideoObject"),
}
_FORMAT = "info:ofi/fmt:kev:mtx:"
_PLAIN_TAGS = ("volume", "issue", "ISSN", "ISBN", "DOI", "language")
_PLAIN_KEYS = {
    "volume": "volume",
    "issue": "issue",
    "pages": "page",
    "issn": "ISSN",
    "isbn": "ISBN",
    "pub": "publisher",
    "series": "collection-title",
    "place": "publisher-place",
    "edition": "edition",
}

Pairs = list[tuple[str, str]]


class Metadata:
    """All three are made from the record's CSL item, so that they agree with its citation."""

    def __init__(self, record: Record, thesaurus: Thesaurus, url: str) -> None:
        self.url, self._record, self._item = url, record, csl_item(record)
        self._keywords = ExportJob(thesaurus).keywords(record)
        self._authors = [inverted(name) for name in self._item.get("author", ())]
        self._type = _TYPES.get(self._item["type"], _Type())
        self._year = str(record.year or "")

    def json_ld(self) -> dict[str, Any]:
        record, get = self._record, self._item.get
        kind = "Person" if record.work.people else "Organization"
        people = [{"@type": kind, "name": name} for name in self._authors]
        thing = {
            "@context": "https://schema.org",
            "@id": self.url,
            "url": self.url,
            "name": record.title,
            "alternateName": [title.value for title in record.work.titles[1:]],
            "description": get("abstract"),
            "identifier": [number.value for number in record.numbers if number.type != "issn"],
            "keywords": self._keywords,
        }
        if record.project:
            bodies = [_named("Organization", body.any_name) for body in record.work.bodies]
            thing |= {
                "@type": "ResearchProject",
                "member": people,
                "foundingDate": self._year,
                "parentOrganization": bodies,
                "funder": _named("Organization", record.project.funder),
            }
        else:
            container = "Periodical" if get("type") == "article-journal" else "Book"
            thing |= {
                "@type": self._type.schema_org,
                "author": people,
                "datePublished": self._year,
                "inLanguage": record.languages,
                "publisher": _named("Organization", get("publisher", "")),
                "isPartOf": _named(container, get("container-title", "")),
                "isbn": get("type") == "book" and get("ISBN", "").split(),
                "sameAs": get("DOI") and f"https://doi.org/{quote(self._item['DOI'])}",
            }
        return {name: value for name, value in thing.items() if value}

    def scholar_tags(self) -> Pairs:
        get = self._item.get
        first_page, _, last_page = get("page", "").partition("-")
        pdfs = [url for url in self._record.urls if _is_pdf(url)]
        tags = [
            ("citation_title", self._record.title),
            *(("citation_author", name) for name in self._authors),
            ("citation_publication_date", self._year),
            (self._type.container_tag, get("container-title", get("event-title", ""))),
            (self._type.publisher_tag, get("publisher", "")),
            *((f"citation_{name.lower()}", get(name, "")) for name in _PLAIN_TAGS),
            ("citation_firstpage", first_page),
            ("citation_lastpage", last_page),
            ("citation_keywords", "; ".join(self._keywords)),
            ("citation_abstract_html_url", self.url),
            *(("citation_pdf_url", url) for url in pdfs[:1]),
        ]
        return [(name, value) for name, value in tags if name and value]

    def coins(self) -> str:
        """An OpenURL 1.0 context object. Zotero prefers it to the tags, so it says as much."""
        get = self._item.get
        pairs = [
            ("ctx_ver", "Z39.88-2004"),
            ("rft_id", f"info:doi/{get('DOI')}" if get("DOI") else ""),
            ("rft_id", self.url),
            ("rft.date", self._year),
            ("rft.description", get("abstract", "")),
            ("rft.language", get("language", "")),
            *(("rft.subject", keyword) for keyword in self._keywords),
            *(self._thesis_keys() if get("type") == "thesis" else self._publication_keys()),
        ]
        return urlencode([pair for pair in pairs if pair[1]], quote_via=quote)

    def _publication_keys(self) -> Pairs:
        get, title, genre = self._item.get, self._record.title, self._type.genre
        if genre == "article":
            titles = [("rft.atitle", title), ("rft.jtitle", get("container-title", ""))]
        elif genre in ("bookitem", "proceeding"):
            whole = get("container-title", get("event-title", ""))
            titles = [("rft.atitle", title), ("rft.btitle", whole)]
        else:  # Zotero takes btitle for the title of books and reports only
            titles = [("rft.btitle", title), ("rft.title", title if genre == "document" else "")]
        return [
            ("rft_val_fmt", _FORMAT + ("journal" if genre == "article" else "book")),
            ("rft.genre", genre),
            *titles,
            *self._author_keys("rft.au"),
            *((f"rft.{key}", get(name, "")) for key, name in _PLAIN_KEYS.items()),
        ]

    def _thesis_keys(self) -> Pairs:
        """As Dublin Core, with the type last: Zotero reads no abstract once it knows a thesis."""
        return [
            ("rft_val_fmt", f"{_FORMAT}dc"),
            ("rft.title", self._record.title),
            *self._author_keys("rft.creator"),
            ("rft.publisher", self._item.get("publisher", "")),
            ("rft.type", "thesis"),
        ]

    def _author_keys(self, personal: str) -> Pairs:
        work = self._record.work
        bodies = {name for body in work.bodies for name in (body.name, body.name_th)}
        return [("rft.aucorp" if name in bodies else personal, name) for name in self._authors]


def _named(kind: str, name: str) -> dict[str, str]:
    return {"@type": kind, "name": name} if name else {}


def _is_pdf(url: str) -> bool:
    address = url.lower().partition("?")[0]
    return address.startswith(("http://", "https://")) and address.endswith(".pdf")
