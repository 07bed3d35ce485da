"""The wells enter the recommended map once, and a blind prediction never sees its own well."""

from dataclasses import replace

import numpy as np
import pytest

from thinres.appraisal.blind_wells import blind_wells
from thinres.mapping.blocks import Mapper, assemble
from thinres.mapping.recommended import tie_to_wells
from thinres.project.settings import load_settings
from thinres.project.steps import map_survey
from thinres.runtime.journal import Journal
from thinres.runtime.scheduling import Scheduler
from thinres.seismic.blocks import BlockReader, find_picks


@pytest.fixture(scope="module")
def steps(small_survey):
    settings = load_settings(small_survey, {"pseudo_wells": {"count": 2000}})
    tied, [(result, _)] = map_survey(settings, Scheduler(), None, Journal(quiet=True))
    return tied, result


def mapped_with(steps, factors):
    """Map again as if each well had found this many times its net pay."""
    tied, result = steps
    cube, calibration, seismic = tied.survey.seismic, result.calibration, tied.seismic
    wells = replace(calibration.wells, net_m=calibration.wells.net_m * factors)
    evidence = replace(calibration.evidence, wells=wells)
    estimators = tuple(each.with_wells(evidence) for each in calibration.estimators)
    calibration = replace(calibration, evidence=evidence, estimators=estimators)
    picks, quality = find_picks(result.interval.top, result.interval.base, cube)
    mapper = Mapper(BlockReader(cube.stacks, seismic.projection, calibration.probe), estimators)
    outputs = assemble([(picks, mapper(picks))], quality)
    maps = tie_to_wells(outputs, cube.geometry, calibration, seismic.tie, None)
    return maps, blind_wells(calibration, maps)


def test_the_wells_do_not_change_the_map_that_they_are_kriged_into(steps):
    (plain, _), (richer, _) = mapped_with(steps, 1.0), mapped_with(steps, 1.3)
    for key in ("value", "sd"):
        before, after = (getattr(each.krigings["net_pay"].field, key) for each in (plain, richer))
        np.testing.assert_allclose(after, before, rtol=1e-6)
    for name in ("net_pay", "connolly_net_pay"):
        assert np.nanmean(richer.values[name]) > 1.1 * np.nanmean(plain.values[name])


@pytest.mark.parametrize("name", ["net_pay", "connolly_net_pay", "reflectivity_net_pay"])
def test_changing_a_well_moves_every_blind_prediction_but_its_own(name, steps):
    richest = np.arange(4) == steps[1].calibration.wells.net_m.argmax()
    before, after = (
        mapped_with(steps, factors)[1].estimators[name].predicted
        for factors in (1.0, 1 - 0.4 * richest)
    )
    assert after[richest] == pytest.approx(before[richest])
    assert np.abs(after - before)[~richest].max() > 0.1
