"""The fixture that every sequence starts from."""

import pytest

from tests.grader.sequences.sitting import Sitting
from tests.simulated_scans import use_simulated_reader


@pytest.fixture
def sitting(tmp_path, monkeypatch):
    use_simulated_reader(monkeypatch)
    return Sitting(tmp_path)
