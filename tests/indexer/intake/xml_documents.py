"""Made-up records in each XML container, and the ways in which XML is found damaged."""

DC = (
    'xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"'
    ' xmlns:dc="http://purl.org/dc/elements/1.1/"'
)
MARC = 'xmlns="http://www.loc.gov/MARC21/slim"'
DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

PHP_HTML = (
    b'<br />\n<b>Warning</b>:  Undefined array key "locale" in <b>/var/www/Dc.php</b>'
    b" on line <b>52</b><br />\n"
)
PHP_PLAIN = b"\nDeprecated: Foo->bar(): null & <none> given in /var/www/a.inc.php on line 7\n"
STRAY_OUTPUT = [
    PHP_HTML,
    PHP_PLAIN,
    PHP_HTML * 900,
    b"\xef\xbb\xbf\r\n\r\n",
    b"<p>Sedang dalam perbaikan<br>\n",
    b'<!DOCTYPE html><html xmlns="http://www.w3.org/1999/xhtml"><body>R&D</body></html>\n',
    b"Page made in 0.2 seconds\n",
    b"<!-- cached -->\n",
]
# What is put into a title, and what the title then has in its place.
MENDED = {
    b" & ": " & ",
    b" R&D; ": " R&D; ",
    b" ?id=2&part=1 ": " ?id=2&part=1 ",
    b" pH <5 ": " pH <5 ",
    b" a<b ": " a<b ",
    b" caf&eacute; ": " café ",
    b"\x0b": " ",
    b"&#11;": " ",
    b"&#x0;": " ",
    b" ir\xef\xbf\xbeon ": " iron ",
    b" ir&#xFFFE;on ": " iron ",
    b" caf\xe9 ": " café ",
    b" x]]>y ": " x]]>y ",
    b" <![CDATA[": " ",
    b" <![CDATA[a & b]]> ": " a & b ",
    b" <!-- a -- b -->": " ",
    b" " + PHP_HTML: " ",
    b" " + PHP_PLAIN: " ",
}
DAMAGE = [
    *MENDED,
    *(b"<", b">", b"&", b'"', b"<!--", b"<?php ", b"<br>", b"</p>", b"<x:y/>", b"<open>"),
    *(b"</closed>", b"&nosuch;", b"&#xD83D;", b"\xff\xfe", b"\x00", DECLARATION.encode()),
]


def dc(title, more=""):
    return f"<oai_dc:dc {DC}><dc:title>{title}</dc:title>{more}</oai_dc:dc>"


def datafield(tag, **subfields):
    inside = "".join(f'<subfield code="{c}">{text}</subfield>' for c, text in subfields.items())
    return f'<datafield tag="{tag}" ind1="0" ind2="0">{inside}</datafield>'


def marc(title, more="", namespace=MARC):
    leader = "<leader>00000nam a2200000 a 4500</leader>"
    return f"<record {namespace}>{leader}{datafield(245, a=title)}{more}</record>"


def oai_record(name, metadata="", stamp="2024-05-06T07:08:09Z"):
    """A deletion if it has no metadata."""
    header = f"<identifier>oai:repo.example.org:{name}</identifier><datestamp>{stamp}</datestamp>"
    if not metadata:
        return f'<record><header status="deleted">{header}</header></record>'
    return f"<record><header>{header}</header><metadata>{metadata}</metadata></record>"


def oai_response(inside, verb="ListRecords"):
    return (
        f'{DECLARATION}<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
        "<responseDate>2025-03-04T05:06:07Z</responseDate>"
        f'<request verb="{verb}">https://repo.example.org/oai</request>'
        f"<{verb}>{inside}</{verb}></OAI-PMH>\n"
    )


def _resource(number, title):
    return f'<ags:resource ags:ARN="ID2016{number:06}"><dc:title>{title}</dc:title></ags:resource>'


_AGS = 'xmlns:ags="http://purl.org/agmes/1.1/"'
_SRU = 'xmlns="http://www.loc.gov/zing/srw/"'
# For each container: the document around "{}", and a record from its number and title.
CONTAINERS = {
    "AGRIS AP": (f"{DECLARATION}<ags:resources {_AGS} {DC}>{{}}</ags:resources>", _resource),
    "Open Data Set": (
        f'{DECLARATION}<t:Dataset xmlns:t="http://purl.org/dc/dcmitype/" {DC}>{{}}</t:Dataset>',
        lambda n, title: (
            f"<t:BibliographicResource><dc:title>{title}</dc:title></t:BibliographicResource>"
        ),
    ),
    "Dublin Core": (f"{DECLARATION}<list>{{}}</list>", lambda n, title: dc(title)),
    "MARCXML": (
        f"{DECLARATION}<collection {MARC}>{{}}</collection>",
        lambda n, title: marc(title, namespace=""),
    ),
    "MARCXML in SRU": (
        f"{DECLARATION}<searchRetrieveResponse {_SRU}><records><record><recordData>{{}}"
        "</recordData></record></records></searchRetrieveResponse>",
        lambda n, title: marc(title),
    ),
    "OAI-PMH, Dublin Core": (oai_response("{}"), lambda n, title: oai_record(n, dc(title))),
    "OAI-PMH, MARCXML": (oai_response("{}"), lambda n, title: oai_record(n, marc(title))),
    "OAI-PMH, AGRIS AP": (
        oai_response("{}"),
        lambda n, title: oai_record(
            n, f"<ags:resources {_AGS} {DC}>{_resource(n, title)}</ags:resources>"
        ),
    ),
}
TITLES = ["Rice in Java", "Pupuk --> hasil", "ข้าวนาปี", "Goats and ducks", "Storing onions"]


def records_of(container):
    return [CONTAINERS[container][1](n, title).encode() for n, title in enumerate(TITLES, 1)]


def document(container, records):
    between = b"</recordData></record><record><recordData>" if "SRU" in container else b"\n"
    return CONTAINERS[container][0].encode().replace(b"{}", between.join(records))


def damaged(record, random):
    """With something put in, a stretch left out, or its end lost, at any byte."""
    at = random.randrange(1, len(record))
    match random.randrange(4):
        case 0:
            return record[:at] + record[at + random.randint(1, 12) :]
        case 1:
            return record[: max(at, record.index(b">") + 1)]
    return record[:at] + random.choice(DAMAGE) + record[at:]
