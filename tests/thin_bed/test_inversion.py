"""The whole thin-bed inversion on beds of known thickness."""

from dataclasses import replace

import numpy as np
import pytest
from _thin_beds import LOWER, SHALE, UPPER, BedDesign, simulate_bed

from thinres.physics.wavelets import ricker
from thinres.thin_bed import coupled, lateral
from thinres.thin_bed.extent import find_pinch_outs
from thinres.thin_bed.inversion import WaveletPrior, invert_bed
from thinres.thin_bed.priors import Layer

ALONG = np.linspace(0, 1, 200)[None]
WEDGE = 25 * (1 - ALONG)
UNKNOWN = WaveletPrior(26)


def invert(design, seed=0, picked=False, **options):
    survey = simulate_bed(design, np.random.default_rng(seed))
    horizon = survey.picked_ms() if picked else survey.top_ms
    return invert_bed(*survey.inversion_input(horizon), UNKNOWN, **options)


def score(result, truth):
    """The mean error on beds of 1-3 m, and the share of all traces within two deviations."""
    error = np.abs(result.thickness_m - truth.ravel())
    return error[np.abs(truth.ravel() - 2) <= 1].mean(), (error < 2 * result.thickness_sd_m).mean()


def test_the_published_wedge_meets_its_target():
    design = BedDesign()
    results = [invert(design, seed) for seed in range(4)]
    errors, covered = np.array([score(result, design.thickness_m) for result in results]).T
    assert errors.mean() < 0.3 and covered.min() > 0.85
    first = results[0]
    assert (first.wavelet.phase_deg, first.noise_sd) == pytest.approx((30, 0.005), rel=0.06)
    assert first.wavelet.peak == pytest.approx(1, abs=0.05) and first.thickness_sd_m.mean() < 0.35


@pytest.mark.parametrize(
    ("design", "picked", "largest_error"),
    [
        (BedDesign(WEDGE), True, 0.6),
        (BedDesign(WEDGE, interval_ms=4, wavelet=ricker(24, -150), gain=3e4), False, 0.6),
        (BedDesign(7 + 6 * np.cos(9 * ALONG), 100 + 15 * np.sin(5 * ALONG)), False, 0.6),
        (BedDesign(np.where(ALONG < 0.5, 14, 2.0), 100 + 20.0 * (ALONG > 0.5)), False, 1.0),
        (BedDesign(WEDGE, layers=(SHALE, Layer(2500, 2150), SHALE)), False, 0.3),
        (BedDesign(WEDGE, noise_sd=0.03), False, 1.0),
        (BedDesign(WEDGE, noise_sd=0.01, coloured_noise=True, noise_reach=3), False, 2.5),
        (BedDesign(WEDGE, noise_sd=0, disturbance_m=0), False, 0.05),
    ],
    ids=["picked", "wavelet", "curved", "faulted", "encased", "noisy", "coherent", "noiseless"],
)
def test_other_beds_stay_within_their_error_bars(design, picked, largest_error):
    error, covered = score(invert(design, picked=picked), design.thickness_m)
    assert error < largest_error and covered > 0.85


def test_known_disturbances_remove_their_bias():
    design = BedDesign(WEDGE, noise_sd=0.001)
    survey = simulate_bed(design, np.random.default_rng(0))
    traces, wells, prior = survey.inversion_input(survey.top_ms)
    layered = replace(prior, upper=UPPER, lower=LOWER)
    plain, better = (
        np.abs(invert_bed(traces, wells, each, UNKNOWN).thickness_m - WEDGE).mean()
        for each in (prior, layered)
    )
    assert better < plain / 2


def test_stepping_is_worse_and_says_so():
    smooth, stepped = (invert(BedDesign(WEDGE), method=name) for name in ("coupled", "stepping"))
    error, covered = score(stepped, WEDGE)
    assert score(smooth, WEDGE)[0] < error < 1.5 and covered > 0.85


def test_the_pinch_out_lies_within_its_error_bar():
    result = invert(BedDesign(np.maximum(21 - 28 * ALONG, 0)))
    (found,) = find_pinch_outs(ALONG[0], result.thickness_m, result.thickness_sd_m, 0.5)
    assert abs(found.position - 0.75) < 2 * found.sd < 0.04


@pytest.mark.parametrize("method", ["coupled", "stepping"])
def test_a_cube_with_holes_and_more_traces_than_knots(method, monkeypatch):
    monkeypatch.setattr(lateral, "_MOST_KNOTS", 150)
    monkeypatch.setattr(coupled, "_LEARNING_TRACES", 250)
    rows, columns = np.indices((22, 30))
    lens = np.maximum(16 - 0.08 * ((rows - 10) ** 2 + (columns - 13) ** 2), 0)
    survey = simulate_bed(
        BedDesign(lens, 100 + 0.4 * rows, interval_ms=2), np.random.default_rng(0)
    )
    live = (columns != 18) & ((rows > 5) | (columns > 8))
    inputs = survey.inversion_input(np.where(live, survey.top_ms, np.nan), (10, 12))
    error, covered = score(invert_bed(*inputs, UNKNOWN, method=method), lens[live])
    assert error < (0.6 if method == "coupled" else 1.5) and covered > 0.85


def test_a_bumpy_bed_under_a_picked_horizon_is_not_biased_thick():
    rows, columns = np.indices((24, 24))
    bumps = np.maximum(5 + 4 * np.cos(rows / 3) * np.cos(columns / 4) + np.cos(columns / 9), 0)
    result = invert(BedDesign(bumps, 100 + 0.3 * rows, interval_ms=2), picked=True)
    error, covered = score(result, bumps)
    assert error < 1.2 and covered > 0.85


def test_no_bed_is_found_around_a_lens():
    east, north = np.meshgrid(*[np.linspace(-1, 1, 26)] * 2)
    lens = np.maximum(12 - 16 * east**2 - 28 * north**2, 0)
    survey = simulate_bed(BedDesign(lens, interval_ms=2), np.random.default_rng(0))
    result = invert_bed(*survey.inversion_input(survey.top_ms, (13, 13)), UNKNOWN)
    assert result.settled and result.thickness_m[lens.ravel() == 0].mean() < 0.2


@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_few_traces_are_enough_to_run(count):
    result = invert(BedDesign(np.full((1, count), 12.0)))
    assert result.thickness_m == pytest.approx(12, abs=1)
