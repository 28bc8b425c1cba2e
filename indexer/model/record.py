"""One model for publications and projects.

Its JSON form is both the stored format and the API's, so names here are only ever added.
Languages are ISO 639-1 codes (639-2 where there is none), or empty when unknown.
"""

from typing import Literal

from msgspec import Struct, field

Kind = Literal["publication", "project"]
DateOrder = Literal["", "day-first", "month-first"]
State = Literal["public", "draft", "withdrawn", "replaced", "removed"]
Material = Literal["", "map", "sound", "computer", "video", "graphic", "music"]
RelationType = Literal["translation", "generic", "replaces", "replaced_by", "publication", "other"]
NumberType = Literal[
    "trn",  # also the ARN of AGRIS AP
    "rn",
    "tab",
    "other",  # the Thai centre's tag 880
    "caris",
    "project_code",
    "agris",  # the identifier of the AGRIS Open Data Set
    "local",  # MARC 001, a spreadsheet's id: unique only within its source
    "isbn",
    "issn",
    "doi",
    "report",
    "secondary",
    "ipc",
    "barcode",
]


class Part(Struct, omit_defaults=True):
    """The base of the model's classes: empty values are not stored."""


class Field(Part):
    """A field as its file gave it. A MARC value is its indicators, then 0x1F before each code."""

    tag: str
    value: str
    name: str = ""  # from the FDT, where there is one


class Text(Part):
    value: str
    language: str = ""


class Title(Part):
    value: str  # the title proper and any subtitle, without a translator's outer brackets
    language: str = ""
    translated: bool = False  # the indexer's translation, not on the item
    nonfiling: int = 0  # leading characters that do not file
    variant: bool = False  # a uniform, cover or other added title; not a parallel one


class Number(Part):
    type: NumberType
    value: str  # as catalogued, without a leading "ISBN" or "ISSN"
    former: bool = False  # replaced by another number of this record


class Agent(Part):
    """A person or a corporate body."""

    name: str
    name_th: str = ""  # the Thai form, when `name` is in Latin script

    @property
    def any_name(self) -> str:
        return self.name or self.name_th


class Person(Agent):
    role: str = ""  # empty for an author; editor, compiler, translator, leader, co-worker, ...
    affiliations: list[Text] = []
    specialities: list[str] = []
    nationality: str = ""
    heading: bool = False  # the cataloguer gave `name` as a heading, to be kept as it is
    dates: str = ""  # the qualifier of a MARC heading, as in "1775-1817"
    main: bool = False  # the cataloguer's main entry
    email: str = ""  # private
    birth_year: str = ""  # private


class Body(Agent):
    """A corporate author, or the institution that runs a project."""

    address: str = ""
    main: bool = False


class Conference(Part):
    names: list[Text] = []
    places: list[Text] = []
    dates: list[Text] = []
    session: list[str] = []
    main: bool = False


class Level(Part):
    """One bibliographic level. A list of `Text` holds the parallel forms of one statement."""

    titles: list[Title] = []  # the title in the item's own language first
    responsibility: str = ""  # the statement as transcribed
    people: list[Person] = []
    bodies: list[Body] = []
    degree: str = ""
    conference: Conference | None = None
    edition: list[Text] = []
    places: list[Text] = []
    publishers: list[Text] = []
    dates: list[Text] = []  # as catalogued
    collation: list[Text] = []
    volume: str = ""
    issue: str = ""
    pages: str = ""
    languages: list[str] = []
    summary_statement: str = ""
    notes: list[Text] = []
    availability: list[Text] = []


class Descriptor(Part):
    label: str = ""
    language: str = ""
    uri: str = ""
    type: Literal["agrovoc", "proposed", "local", "heading"] = "agrovoc"
    subdivisions: list[str] = []  # of a subject heading


class Relation(Part):
    type: RelationType
    number: str
    id: str = ""  # of the survivor of a merge, which may have no number


class Copy(Part):
    barcode: str = ""
    location: str = ""
    call_number: str = ""


class Project(Part):
    start: str = ""  # as catalogued: 200401, 200300, 2003?
    months: str = ""  # as catalogued: 12, ?, XX
    end: str = ""
    reported: str = ""  # the date of information
    completed: bool = False
    publications: list[str] = []
    budget: str = ""
    funder: str = ""


class Reading(Part):
    """What a spreadsheet's row does not say of itself, but a remap must know. It is private."""

    columns: dict[str, str] = {}  # by header: the column that the librarian chose, or "ignore"
    kind: Literal["", "publication", "project"] = ""  # if the librarian chose it
    dates: dict[str, DateOrder] = {}  # by header


class Record(Part):
    """A publication or a project. A project's objectives are its abstracts."""

    id: str = ""  # given by the store
    kind: Kind = "publication"
    state: State = "public"
    scheme: str = ""
    databases: list[str] = []  # AGRIS, TAB, IBIC, CONF, CARIS, ...
    country: str = ""  # ISO 3166 code of the centre that made the record
    numbers: list[Number] = []
    type: str = ""  # AGRIS type: B, I, J or T
    levels: str = ""  # AS, AM, AMS, M, MS or S
    forms: list[str] = []  # AGRIS literary indicators, one letter each
    work: Level = field(default_factory=Level)  # the thing described
    host: Level | None = None  # the monograph that holds an analytic
    serial: Level | None = None  # the journal or series
    year: int | None = None  # Gregorian; a project's start
    last_year: int | None = None
    year_uncertain: bool = False
    categories: list[str] = []  # the primary one first
    descriptors: list[Descriptor] = []
    abstracts: list[Text] = []
    material: Material = ""
    gmd: str = ""  # the general material designation as catalogued, without brackets
    special_area: str = ""  # a map's scale, or a computer file's characteristics
    content_type: str = ""
    call_numbers: list[str] = []
    copies: list[Copy] = []
    urls: list[str] = []
    url_labels: dict[str, str] = {}  # by address: what a link leads to, as "Table of contents"
    full_text: bool = False
    relations: list[Relation] = []
    project: Project | None = None
    unmapped: list[Field] = []
    source: list[Field] = []  # every field of the file's record, in order
    reading: Reading | None = None
    edited: bool = False  # changed since it was read, so `source` is only history
    modified: str = ""  # UTC, as 2026-01-31T12:00:00Z; given by the store

    @property
    def title(self) -> str:
        return self.work.titles[0].value if self.work.titles else ""

    @property
    def all_levels(self) -> list[Level]:
        return list(filter(None, (self.work, self.host, self.serial)))

    @property
    def languages(self) -> list[str]:
        for level in (self.work, self.host, self.serial):
            if level is not None and level.languages:
                return level.languages
        return []
