from collections import Counter

import pytest
from lxml import etree
from sickle import Sickle

from indexer.model.entries import Entry
from opac.library import Library
from opac.settings import Settings
from opac.web import create_app
from tests.builders import batch, publication

NS = {"o": "http://www.openarchives.org/OAI/2.0/"}
LIST = "verb=ListIdentifiers&metadataPrefix=oai_dc"


def ask(client, query):
    response = client.get(f"/oai?{query}")
    assert (response.status_code, response.mimetype) == (200, "text/xml")
    return etree.fromstring(response.data)


def texts(root, name):
    return root.xpath(f"//o:{name}/text()", namespaces=NS)


@pytest.mark.parametrize("prefix", ["oai_dc", "agris_ap", "marc21"])
def test_sickle_harvests_everything(sample_url, sample_library, prefix):
    records = list(Sickle(f"{sample_url}/oai").ListRecords(metadataPrefix=prefix))
    live = {r.header.identifier.split(":")[-1]: r for r in records if not r.deleted}
    assert len(records) > len(live) > 100
    assert len({record.header.identifier for record in records}) == len(records)
    held = {record.id: record for record in sample_library.searcher().scan()}
    assert live.keys() == held.keys()
    for record_id, record in live.items():
        assert held[record_id].title.split()[0] in "".join(record.xml.itertext())


def test_sickle_reads_the_other_verbs(sample_url, client):
    sickle = Sickle(f"{sample_url}/oai", http_method="POST")
    identity = sickle.Identify()
    assert (identity.baseURL, identity.deletedRecord) == (f"{sample_url}/oai", "persistent")
    headers = list(sickle.ListIdentifiers(metadataPrefix="marc21", ignore_deleted=True))
    formats = sickle.ListMetadataFormats(identifier=headers[0].identifier)
    assert {each.metadataPrefix for each in formats} == {"oai_dc", "agris_ap", "marc21"}
    assert sickle.GetRecord(identifier=headers[0].identifier, metadataPrefix="oai_dc").metadata[
        "title"
    ]
    members = Counter(spec for header in headers for spec in header.setSpecs)
    assert members.keys() | {"category:F", "database"} <= {
        each.setSpec for each in sickle.ListSets()
    }
    members["category:F"] = client.get("/api/v1/search?category=F").json["total"]
    for spec in ("database:CARIS", "category:F", "category:F:F04"):
        found = sickle.ListIdentifiers(metadataPrefix="oai_dc", set=spec, ignore_deleted=True)
        assert len(list(found)) == members[spec] > 0


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("", "badVerb"),
        ("verb=Fetch", "badVerb"),
        ("verb=Identify&verb=Identify", "badVerb"),
        ("verb=Identify&set=a", "badArgument"),
        ("verb=ListRecords", "badArgument"),
        ("verb=GetRecord&metadataPrefix=oai_dc", "badArgument"),
        (f"{LIST}&metadataPrefix=oai_dc", "badArgument"),
        (f"{LIST}&resumptionToken=x", "badArgument"),
        (f"{LIST}&from=2020-02-30", "badArgument"),
        (f"{LIST}&from=2020", "badArgument"),
        (f"{LIST}&from=2020-01-01&until=2030-01-01T00:00:00Z", "badArgument"),
        (f"{LIST}&from=2021-01-01&until=2020-01-01", "badArgument"),
        (f"{LIST}&set=%3C%00", "badArgument"),
        (f"{LIST}&until=1999-01-01", "noRecordsMatch"),
        (f"{LIST}&set=colour:red", "noRecordsMatch"),
        ("verb=ListRecords&metadataPrefix=mods", "cannotDisseminateFormat"),
        ("verb=ListRecords&resumptionToken=ก%00", "badResumptionToken"),
        ("verb=ListRecords&resumptionToken=WyJ4Il0", "badResumptionToken"),
        ("verb=ListSets&resumptionToken=x", "badResumptionToken"),
        ("verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:opac.invalid:0", "idDoesNotExist"),
        ("verb=ListMetadataFormats&identifier=%22%3C%01", "idDoesNotExist"),
    ],
)
def test_errors(client, query, code):
    root = ask(client, query)
    assert root.xpath("o:error/@code", namespaces=NS) == [code]
    assert bool(root.find("o:request", NS).attrib) == (code not in ("badVerb", "badArgument"))


def test_dates_include_both_ends(client):
    stamp = texts(ask(client, LIST), "datestamp")[0]
    for moment in (stamp, stamp[:10]):
        assert stamp in texts(ask(client, f"{LIST}&from={moment}&until={moment}"), "datestamp")


def test_a_token_stays_right_while_records_change(tmp_path):
    def some(numbers, title):
        return [publication(f"{title} {n}", f"ID2003{n:05}") for n in numbers]

    library = Library(tmp_path, settings=Settings(oai_page_size=4))
    library.catalog.load([batch(*some(range(20), "Padi"))])
    before, client = {r.id for r in library.searcher().scan()}, create_app(library).test_client()
    page = ask(client, LIST)
    listed = texts(page, "identifier")
    while tokens := texts(page, "resumptionToken"):
        n = len(listed) % 20
        gone = Entry(some([n], "")[0], "", "withdraw")
        library.catalog.load([batch(gone, *some([n + 1, n + 2, 100 + n], f"Rice {n}"))])
        page = ask(client, f"verb=ListIdentifiers&resumptionToken={tokens[0]}")
        listed += texts(page, "identifier")
    assert len(listed) == len(set(listed))
    assert before <= {identifier.split(":")[-1] for identifier in listed}
    assert page.find(".//o:resumptionToken", NS).get("completeListSize") == str(len(listed))


def test_agris_ap_records_are_valid_against_the_schema_that_is_named(client):
    formats = ask(client, "verb=ListMetadataFormats")
    (address,) = formats.xpath("//*[o:metadataPrefix='agris_ap']/o:schema/text()", namespaces=NS)
    schema = etree.XMLSchema(etree.fromstring(client.get(address).data))
    page = ask(client, "verb=ListRecords&metadataPrefix=agris_ap")
    records = page.xpath("//o:metadata/*", namespaces=NS)
    assert len(records) > 20
    for record in records:
        schema.assertValid(record)
        assert record.xpath("string(@*[local-name()='schemaLocation'])").endswith(f" {address}")
    records[0][0].attrib.clear()
    assert not schema.validate(records[0])


@pytest.mark.parametrize("verb", ["ListMetadataFormats", "GetRecord&metadataPrefix=oai_dc"])
@pytest.mark.parametrize(
    ("identifier", "echoed"),
    [("oai:a.org:1", True), ('invalid"id', False), ("a:%25zz", False), ("http://[x", False)],
)
def test_only_a_uri_is_echoed_as_an_identifier(client, verb, identifier, echoed):
    root = ask(client, f"verb={verb}&identifier={identifier}")
    assert root.xpath("o:error/@code", namespaces=NS) == ["idDoesNotExist"]
    assert ("identifier" in root.find("o:request", NS).attrib) == echoed
