from datetime import date

import pytest

from indexer.model import Project
from indexer.model.status import project_status
from tests.builders import project


@pytest.mark.parametrize(
    ("facts", "status"),
    [
        ({"start": "200401", "months": "12"}, "unconfirmed"),
        ({"start": "200401", "months": "18"}, "ongoing"),
        ({"start": "200401", "months": "17"}, "unconfirmed"),
        ({"start": "200001", "end": "200506"}, "ongoing"),
        ({"start": "254301", "end": "2548"}, "ongoing"),
        ({"start": "2003?", "months": "?"}, "ongoing"),
        ({"start": "200100", "months": "?"}, "unconfirmed"),
        ({"start": "200100", "reported": "200410"}, "ongoing"),
        ({"start": "199901", "months": "XX"}, "ongoing"),
        ({"start": "199001", "months": "XX"}, "unconfirmed"),
        ({}, "unconfirmed"),
        ({"start": "200401", "months": "60", "completed": True}, "completed"),
    ],
)
def test_status_in_june_2005(facts, status):
    assert project_status(project("Padi", project=Project(**facts)), date(2005, 6, 15)) == status
