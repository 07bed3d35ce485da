import pytest
from deliveries import Delivery, load, write_original


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    return write_original(tmp_path_factory.mktemp("original"))


@pytest.fixture(scope="session")
def clean(original):
    survey, journal = load(original / "survey.toml")
    assert not journal.alarms
    return survey


@pytest.fixture
def delivery(original, tmp_path):
    return Delivery(original, tmp_path / "delivery")
