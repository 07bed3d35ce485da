import os
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from thinres.synthetic.design import SurveyDesign
from thinres.synthetic.survey import write_survey

sys.path.append(str(Path(__file__).parents[1] / "scripts"))
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of public test data."""
    folder = os.environ.get("THINRES_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("THINRES_TEST_DATA does not name the folder of public test data")
    return Path(folder)


@pytest.fixture(scope="session")
def small_survey(tmp_path_factory):
    """The project file of a small synthetic survey. Tests that change it use ``own_survey``."""
    design = SurveyDesign(seed=41, shape=(36, 44), well_count=4)
    return write_survey(tmp_path_factory.mktemp("small"), design)


@pytest.fixture
def own_survey(small_survey, tmp_path):
    return shutil.copytree(small_survey.parent, tmp_path / "survey") / small_survey.name
