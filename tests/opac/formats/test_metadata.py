from urllib.parse import parse_qsl

import pytest

from indexer.model import Body, Descriptor, Text
from indexer.vocabulary import Thesaurus
from opac.formats.metadata import Metadata
from tests.builders import publication


def coins_of(record):
    return parse_qsl(Metadata(record, Thesaurus(), "https://example.org/1").coins())


@pytest.mark.parametrize(
    ("kind", "title_key"),
    [
        ({"levels": "M"}, "rft.btitle"),
        ({"forms": ["R"]}, "rft.btitle"),
        ({"levels": "AS"}, "rft.atitle"),
        ({"levels": "AM"}, "rft.atitle"),
        ({"levels": "AM", "forms": ["K"]}, "rft.atitle"),
        ({"material": "map"}, "rft.title"),
        ({"material": "sound"}, "rft.title"),
        ({"forms": ["P"]}, "rft.title"),
        ({"forms": ["U"]}, "rft.title"),
    ],
)
def test_coins_has_what_zotero_reads_for_each_kind(kind, title_key):
    record = publication("Padi", **kind)
    record.abstracts, record.descriptors = [Text("Hasil & mutu")], [Descriptor("Gabah kering")]
    record.work.languages, record.work.bodies = ["id"], [Body("Balai Contoh, Bogor")]
    coins = coins_of(record)
    assert {
        (title_key, "Padi"),
        ("rft.description", "Hasil & mutu"),
        ("rft.subject", "Gabah kering"),
        ("rft.language", "id"),
        ("rft.aucorp", "Balai Contoh, Bogor"),
    } <= set(coins)
    assert "rft.au" not in dict(coins)
    assert (coins[-1] == ("rft.type", "thesis")) == (kind == {"forms": ["U"]})
