import io
import shutil
import subprocess

import pymarc
import pytest
import sruthi
from lxml import etree

from opac.web import create_app

NS = {"s": "http://www.loc.gov/zing/srw/", "d": "http://www.loc.gov/zing/srw/diagnostic/"}


@pytest.fixture(scope="module")
def search(make_library, cases):
    library = make_library(*(cases / name for name in ("agrin.iso", "thai-tab.iso", "caris.iso")))
    client = create_app(library).test_client()

    def ask(query, **more):
        given = {"operation": "searchRetrieve", "version": "1.2", "query": query, **more}
        return etree.fromstring(client.get("/sru", query_string=given).data)

    return ask


@pytest.mark.parametrize(
    ("query", "total"),
    [
        ("cql.allRecords=1", 10),
        ("planthopper", 1),
        ("dc.title=เพลี้ยกระโดด", 1),
        ('title all "blight blister"', 2),
        ('title adj "blight blister"', 0),
        ('dc.title any "planthopper shallot"', 2),
        ('title == "storage of shallot seed bulbs"', 1),
        ('title == "shallot"', 0),
        ("planthop*", 1),
        ("dc.creator=Sriyadi AND dc.date>2001", 1),
        ("dc.creator=Sriyadi not dc.language=en", 1),
        ("shallot or planthopper and dc.date=2542", 1),
        ("shallot or (planthopper and dc.date=2542)", 2),
        ('dc.date within "1996 1999"', 2),
        ('bath.issn="0853 0808"', 1),
        ("dc.identifier=TAB000025420412", 1),
        ("dc.identifier=TAB000025490007", 0),
        ("opac.category=F30", 2),
        ("opac.kind<>project", 7),
        ('>dc="info:srw/cql-context-set/1/dc-v1.1" dc.title =/relevant "shallot\\?"', 1),
    ],
)
def test_cql(search, query, total):
    root = search(query)
    assert root.find("s:diagnostics", NS) is None
    assert root.findtext("s:numberOfRecords", namespaces=NS) == str(total)


@pytest.mark.parametrize(
    ("query", "more", "number"),
    [
        ("", {}, 7),
        ("rice", {"operation": "scan"}, 4),
        ("rice", {"version": "9"}, 5),
        ("rice", {"startRecord": "0"}, 6),
        ("rice", {"maximumRecords": "many"}, 6),
        ("rice", {"colour": "<\x00"}, 8),
        ("rice", {"startRecord": "500"}, 61),
        ("rice", {"recordSchema": "mods"}, 66),
        ("rice", {"recordPacking": "zip"}, 71),
        ("rice and", {}, 10),
        ("title =", {}, 10),
        ("x" * 2001, {}, 12),
        ("(rice", {}, 13),
        ("(" * 900 + "rice" + ")" * 900, {}, 13),
        ('"rice', {}, 14),
        ("zz.title=rice", {}, 15),
        ("dc.colour=rice", {}, 16),
        ("title<rice", {}, 19),
        ("title =/phonetic rice", {}, 20),
        ('title=""', {}, 27),
        ("r?ce", {}, 28),
        ("^rice", {}, 31),
        ("dc.date=soon", {}, 36),
        ("a" + " or b and c" * 100, {}, 38),
        ("rice prox blast", {}, 39),
        ("*ice", {}, 49),
    ],
    ids=lambda value: str(value)[:30],
)
def test_diagnostics(search, query, more, number):
    found = search(query, **more).xpath("//d:uri/text()", namespaces=NS)
    assert found == [f"info:srw/diagnostic/1/{number}"]


def test_sorting_paging_and_packing(search):
    options = {
        "startRecord": 2,
        "maximumRecords": 2,
        "recordSchema": "dc",
        "recordPacking": "string",
    }
    root = search("cql.allRecords=1 sortby dc.date/sort.ascending", **options)
    assert root.xpath("//s:recordPosition/text()|//s:nextRecordPosition/text()", namespaces=NS) == [
        "2",
        "3",
        "4",
    ]
    records = [
        etree.fromstring(text) for text in root.xpath("//s:recordData/text()", namespaces=NS)
    ]
    assert [record.findtext("{*}date")[:4] for record in records] == ["1999", "2001"]


def test_pymarc_reads_the_records(search):
    (data,) = search("planthopper").findall(".//s:recordData", NS)
    (record,) = pymarc.parse_xml_to_array(io.BytesIO(etree.tostring(data[0])))
    assert "เพลี้ยกระโดด" in str(record)


@pytest.mark.parametrize("schema", ["dc", "marcxml"])
def test_sruthi_searches_and_pages(sample_url, client, schema):
    records = sruthi.searchretrieve(f"{sample_url}/sru", query="padi", record_schema=schema)
    assert len(list(records)) == records.count == client.get("/api/v1/search?q=padi").json["total"]
    assert records.count > 10


def test_sruthi_reads_the_explanation(sample_url):
    explained = sruthi.explain(f"{sample_url}/sru")
    assert explained["schema"].keys() == {"marcxml", "dc"}
    assert "title" in explained["index"]["dc"]


@pytest.mark.parametrize("method", ["get", "post"])
def test_yaz_client_searches_and_fetches(sample_url, client, method, tmp_path):
    if not shutil.which("yaz-client"):
        pytest.skip("yaz-client is not on the path")
    script = (
        f"sru {method} 1.2\nopen {sample_url}/sru\nquerytype cql\nfind ข้าว\nshow 1\nexplain\nquit\n"
    )
    said = subprocess.run(
        ["yaz-client"],
        input=script,
        capture_output=True,
        encoding="utf-8",
        timeout=60,
        cwd=tmp_path,
    ).stdout
    assert f"Number of hits: {client.get('/api/v1/search?q=ข้าว').json['total']}" in said
    assert 'tag="245"' in said
    assert "indexInfo" in said
