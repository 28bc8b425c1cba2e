import pytest

from tests.opac.formats.export.exporting import public


@pytest.fixture(scope="session")
def mixed(cases):
    """Records of every scheme among the cases."""
    names = ["agrin.iso", "thai-tab.iso", "caris.iso", "nonbook.mrk", "indomarc-isis.iso"]
    records = [record for name in names for record in public(cases / name)]
    for n, record in enumerate(records):
        record.id = f"{n:012}"
    return records
