import csv

import numpy as np
import pytest
from scipy import stats

from thinres.geology.bed_laws import fit_bed_law, runs


@pytest.mark.parametrize(
    ("source", "name", "parameters"),
    [
        (stats.pareto(1.3, scale=0.1), "power_law", (1.3,)),
        (stats.lognorm(0.9, scale=0.8), "log_normal", (0.8, 0.9)),
        (stats.expon(scale=1.5), "exponential", (1.5,)),
    ],
)
def test_the_law_is_recovered_from_the_beds_above_the_resolution(source, name, parameters):
    law = fit_bed_law(source.rvs(8000, random_state=1), 0.4)
    assert law.name == name
    assert law.parameters == pytest.approx(parameters, rel=0.08)
    assert law.exceedance(np.array(1.5)) == pytest.approx(source.sf(1.5) / source.sf(0.4), rel=0.1)
    drawn = law.draw((20000,), np.random.default_rng(0))
    assert np.median(drawn) == pytest.approx(source.isf(source.sf(0.4) / 2), rel=0.06)


@pytest.mark.parametrize("beds", [[], [7.0], [1.0] * 9])
def test_too_few_or_equal_beds_give_a_wide_assumed_law(beds):
    law = fit_bed_law(np.array(beds), 0.3)
    assert not law.scores
    assert np.ptp(law.draw((500,), np.random.default_rng(0))) > 1


def test_runs_add_up_their_samples():
    facies, thickness = runs(np.array([1, 1, 0, 1]), np.array([0.1, 0.2, 0.3, 0.4]))
    assert facies.tolist() == [1, 0, 1]
    assert thickness == pytest.approx([0.3, 0.3, 0.4])


def test_the_law_of_real_turbidites_gives_their_percentiles(shared):
    with (shared / "field/beds/turbidite_beds.csv").open(encoding="utf-8") as file:
        sands = np.array(
            [float(row["th"]) for row in csv.DictReader(file) if row["snd_shl"] == "1"]
        )
    law = fit_bed_law(sands, 0.05)
    assert law.name == "log_normal"
    assert law.exceedance(np.array([0.10, 0.39, 1.61])) == pytest.approx([0.9, 0.5, 0.1], abs=0.05)
