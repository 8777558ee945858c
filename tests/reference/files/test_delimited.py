import csv

import pytest

from reference.errors import Refusal
from reference.files.spreadsheet import read_delimited
from reference.files.table import MAX_ROW_LENGTH


@pytest.fixture
def host_limit():
    before = csv.field_size_limit(1000)
    yield 1000
    csv.field_size_limit(before)


def test_a_long_cell_is_read_and_the_host_program_keeps_its_limit(host_limit):
    question = "line\n" * 40_000 + "end"
    table = read_delimited(f'id,question\n7,"{question}"\n', "id".__eq__)
    assert [cell.text for cell in table.rows[1].cells] == ["7", question]
    assert csv.field_size_limit() == host_limit


def test_the_host_program_keeps_its_limit_after_a_refusal(host_limit):
    with pytest.raises(Refusal, match="longer than the limit"):
        read_delimited("id\n" + "x" * (MAX_ROW_LENGTH + 1), "id".__eq__)
    assert csv.field_size_limit() == host_limit
