import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of public test data."""
    folder = os.environ.get("THINRES_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("THINRES_TEST_DATA does not name the folder of public test data")
    return Path(folder)
