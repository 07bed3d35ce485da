"""What a release has stored must open in every later one. Never regenerate tests/stored."""

from pathlib import Path

import numpy as np
import pytest
from building import CONTRAST, statistics

from thinres.geology.pseudo_wells import Prior, draw_pseudo_wells
from thinres.io.calibration_file import read_calibration, write_calibration
from thinres.io.records import to_plain

STORED = Path(__file__).parents[1] / "stored"


def test_version_1_opens_and_makes_pseudo_wells():
    stored = read_calibration(STORED / "calibration_version_1.json")
    assert stored.net_m == pytest.approx([17.8], abs=0.01)
    assert stored.contrast(0) == pytest.approx(CONTRAST, abs=0.005)
    assert np.isnan(stored.backgrounds[0, 0]).all()
    prior = Prior(30.0, chain=stored.chains["4_fixed"])
    assert draw_pseudo_wells(stored, prior, 200, np.random.default_rng(0)).net_m.mean() > 3


def test_every_number_survives_saving(tmp_path):
    write_calibration(tmp_path / "calibration.json", statistics(), {})
    assert to_plain(read_calibration(tmp_path / "calibration.json")) == to_plain(statistics())
