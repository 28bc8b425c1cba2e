"""One made-up, model-written article as each program exports it. `n` numbers its copies."""

import textwrap
from xml.sax.saxutils import escape

ABSTRACT = "Made-up trials on three farms were followed for two seasons, and the yields compared."
TITLE = "Shade and pests in café gardens"
EPRINTS = '<eprints xmlns="http://eprints.org/ep2/data/2.0">\n'
MODS = '<modsCollection xmlns="http://www.loc.gov/mods/v3">\n'


def bibtex(title=TITLE, n=0):
    return f"""@article{{contoh{n},
  title = {{{title}}},
  author = {{Contoh, Ida and M{{\\"u}}sterling, Karl}},
  journal = {{Example Crops}},
  year = 2015, volume = {{4}}, number = "2",
  pages = {{21--30}},
  doi = {{10.5555/a\\_{n}}},
  keywords = {{shade, birds}},
  file = {{:zqxfile.pdf:PDF}},
  annote = {{zqxnote}},
  abstract = {{{ABSTRACT}}}
}}

"""


def endnote(title=TITLE, n=0):
    return f"""%0 Journal Article
%A Contoh, Ida
%A Müsterling, Karl
%D 2015
%T {title}
%B Example Crops
%V 4
%N 2
%P 21-30
%R 10.5555/a_{n}
%K shade
birds
%< zqxnote
%> internal-pdf://zqxfile.pdf
%X {ABSTRACT}

"""


def endnote_xml(title=TITLE, n=0):
    def styled(text):
        return f'<style face="normal" font="default" size="100%">{escape(text)}</style>'

    start, gap, rest = title.partition(" ")
    return f"""<record><database name="a.enl" path="C:\\zqxpath\\a.enl">zqxfile.enl</database>
<rec-number>{n}</rec-number><ref-type name="Journal Article">17</ref-type>
<contributors><authors><author>{styled("Contoh, Ida")}</author>
<author>{styled("Müsterling, Karl")}</author></authors></contributors>
<titles><title>{styled(start + gap)}{styled(rest)}</title>
<secondary-title>{styled("Example Crops")}</secondary-title></titles>
<periodical><full-title>{styled("Example Crops")}</full-title></periodical>
<pages>21-30</pages><volume>4</volume><number>2</number>
<keywords><keyword>shade</keyword><keyword>birds</keyword></keywords>
<dates><year>{styled("2015")}</year></dates><abstract>{styled(ABSTRACT)}</abstract>
<electronic-resource-num>10.5555/a_{n}</electronic-resource-num>
<research-notes>{styled("zqxnote")}</research-notes></record>
"""


def web_of_science(title=TITLE, n=0):
    return f"""PT J
AU Contoh, I
   Musterling, K
AF Contoh, Ida
   Müsterling, Karl
TI {title}
SO Example
   Crops
DT Article
DE shade;
   birds
AB {textwrap.fill(ABSTRACT, 40, subsequent_indent="   ", break_on_hyphens=False)}
C1 [Contoh, Ida; Müsterling, Karl] Example Univ, Bogor, Indonesia.
   [Müsterling, Karl] Sample Inst, Bonn, Germany.
RP zqxnote
EM zqxfile@example.org
PY 2015
VL 4
IS 2
BP 21
EP 30
DI 10.5555/a_{n}
UT WOS:00000000000000{n}
ER

"""


def pubmed(title=TITLE, n=0):
    return f"""PMID- 9000000{n}
OWN - NLM
VI  - 4
IP  - 2
DP  - 2015 Mar
TI  - {title}.
PG  - 21-30
LID - S0000 [pii]
LID - 10.5555/a_{n} [doi]
AB  - {ABSTRACT}
FAU - Contoh, Ida
AU  - Contoh I
AD  - Example Univ, Bogor,
      Indonesia. Electronic address: zqxfile@example.org.
FAU - Müsterling, Karl
AU  - Müsterling K
AD  - Sample Inst, Bonn, Germany.
JT  - Example Crops
OT  - shade
OT  - *birds
COIS- zqxnote

"""


def pubmed_xml(title=TITLE, n=0):
    return f"""<PubmedArticle><MedlineCitation Status="MEDLINE"><PMID Version="1">9000000{n}</PMID>
<Article PubModel="Print"><Journal><JournalIssue CitedMedium="Print"><Volume>4</Volume>
<Issue>2</Issue><PubDate><Year>2015</Year></PubDate></JournalIssue><Title>Example Crops</Title>
</Journal><ArticleTitle>{title}.</ArticleTitle><Pagination><MedlinePgn>21-30</MedlinePgn>
</Pagination><ELocationID EIdType="doi">10.5555/a_{n}</ELocationID>
<Abstract><AbstractText>{ABSTRACT}</AbstractText></Abstract><AuthorList>
<Author><LastName>Contoh</LastName><ForeName>Ida</ForeName><Initials>I</Initials></Author>
<Author><LastName>Müsterling</LastName><ForeName>Karl</ForeName></Author></AuthorList></Article>
<KeywordList><Keyword>shade</Keyword><Keyword>birds</Keyword></KeywordList>
<CoiStatement>zqxnote zqxfile</CoiStatement></MedlineCitation></PubmedArticle>
"""


def mods(title=TITLE, n=0):
    return f"""<mods><titleInfo><title>{title}</title></titleInfo>
<name type="personal"><namePart type="given">Ida</namePart><namePart type="family">Contoh</namePart>
<role><roleTerm authority="marcrelator" type="code">aut</roleTerm></role></name>
<name type="personal"><namePart>Müsterling, Karl</namePart>
<namePart type="date">zqxfile</namePart></name>
<abstract>{ABSTRACT}</abstract><note type="acquisition">zqxnote</note>
<subject><topic>shade</topic></subject><subject><topic>birds</topic></subject>
<identifier type="doi">10.5555/a_{n}</identifier>
<relatedItem type="host"><titleInfo><title>Example Crops</title></titleInfo>
<genre authority="marcgt">journal</genre><originInfo><dateIssued>2015</dateIssued></originInfo>
<part><detail type="volume"><number>4</number></detail><detail type="issue"><number>2</number>
</detail><extent unit="pages"><start>21</start><end>30</end></extent></part></relatedItem></mods>
"""


def eprint(title=TITLE, n=0, more=""):
    return f"""<eprint id="https://example.org/id/eprint/{n}"><eprintid>{n}</eprintid>
<type>article</type><creators>
<item><name><family>Contoh</family><given>Ida</given></name><id>zqxfile@example.org</id></item>
<item><name><family>Müsterling</family><given>Karl</given></name></item></creators>
<title>{title}</title><keywords>shade, birds</keywords><suggestions>zqxnote</suggestions>
<abstract>{ABSTRACT}</abstract><date>2015-03</date><publication>Example Crops</publication>
<volume>4</volume><number>2</number><pagerange>21-30</pagerange>
<id_number>doi:10.5555/a_{n}</id_number>{more}</eprint>
"""


def dspace_values(title=TITLE, n=0):
    return {
        "contributor.author": ["Contoh, Ida", "Müsterling, Karl::1f0c-52::600"],
        "date.accessioned": ["2022-01-10T02:00:00Z"],
        "date.issued": ["2015"],
        "description.abstract": [ABSTRACT],
        "description.provenance": ["zqxnote zqxfile"],
        "identifier.citation": [f"Contoh, I. (2015). {title}. Example Crops, 4(2), 21-30."],
        "identifier.doi": [f"10.5555/a_{n}"],
        "subject.none": ["shade", "birds"],
        "title.none": [title],
        "type.none": ["Article"],
    }


def dspace_xml(title=TITLE, n=0):
    values = "".join(
        '<dcvalue element="{}" qualifier="{}">{}</dcvalue>\n'.format(*name.split("."), value)
        for name, given in dspace_values(title, n).items()
        for value in given
    )
    return f'<dublin_core schema="dc">\n{values}</dublin_core>\n'


def dspace_row(title=TITLE, n=0):
    values = dspace_values(title, n).items()
    return {f"dc.{name.removesuffix('.none')}[en_US]": "||".join(given) for name, given in values}


def zotero_row(title=TITLE, n=0):
    return {
        "Key": f"AB12CD3{n}", "Item Type": "journalArticle", "Publication Year": "2015",
        "Author": "Contoh, Ida; Müsterling, Karl", "Title": title,
        "Publication Title": "Example Crops", "Abstract Note": ABSTRACT, "Date": "2015-03",
        "Pages": "21-30", "Issue": "2", "Volume": "4", "Extra": f"DOI: 10.5555/a_{n} zqxextra",
        "Notes": "<p>zqxnote</p>", "File Attachments": "zqxfile.pdf", "Manual Tags": "shade",
        "Automatic Tags": "birds; Shade",
    }  # fmt: skip


def scopus_row(title=TITLE, n=0):
    places = "Example Univ, Bogor, Indonesia", "Sample Inst, Bonn, Germany"
    return {
        "Authors": "Contoh I.; Müsterling K.",
        "Author full names": "Contoh, Ida (100); Müsterling, Karl (200)", "Title": title,
        "Year": "2015", "Source title": "Example Crops", "Volume": "4", "Issue": "2",
        "Art. No.": "", "Page start": "21", "Page end": "30", "DOI": f"10.5555/a_{n}",
        "Affiliations": "; ".join(places),
        "Authors with affiliations": "Contoh I., {0}; Müsterling K., {0}, {1}".format(*places),
        "Abstract": ABSTRACT, "Author Keywords": "shade; birds", "References": "zqxnote",
        "Correspondence Address": "zqxfile", "Document Type": "Article", "EID": f"2-s2.0-{n}",
    }  # fmt: skip


def web_of_science_row(title=TITLE, n=0):
    return {
        "PT": "J", "AU": "Contoh, I; Musterling, K", "AF": "Contoh, Ida; Müsterling, Karl",
        "TI": title, "SO": "Example Crops", "DE": "shade; birds", "AB": ABSTRACT, "RP": "zqxnote",
        "EM": "zqxfile", "PY": "2015", "VL": "4", "IS": "2", "BP": "21", "EP": "30",
        "DI": f"10.5555/a_{n}", "UT": f"WOS:{n}",
    }  # fmt: skip


# What stands before the records, the record, and what stands after them.
FILES = {
    "BibTeX": ("@Comment{made up}\n\n", bibtex, ""),
    "EndNote": ("", endnote, ""),
    "Web of Science": ("FN Clarivate Analytics Web of Science\nVR 1.0\n", web_of_science, "EF\n"),
    "PubMed": ("", pubmed, ""),
    "EndNote XML": ("<xml><records>\n", endnote_xml, "</records></xml>\n"),
    "PubMed XML": ("<PubmedArticleSet>\n", pubmed_xml, "</PubmedArticleSet>\n"),
    "MODS": (MODS, mods, "</modsCollection>\n"),
    "EPrints XML": (EPRINTS, eprint, "</eprints>\n"),
    "DSpace XML": ("<items>\n", dspace_xml, "</items>\n"),
}
ROWS = {
    "zotero": zotero_row,
    "scopus": scopus_row,
    "dspace": dspace_row,
    "web-of-science": web_of_science_row,
}
