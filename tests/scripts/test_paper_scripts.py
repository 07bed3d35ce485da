"""The scripts that rebuild the papers, at their quickest, find the papers' signs and numbers.

Expected values are the papers' or closed forms where those exist, and otherwise docs/papers.md's,
within the scatter of a quick run.
"""

import importlib
import json
from functools import cache

import numpy as np
import paper_thin_bed
import paper_uncertainty
import pytest
from pytest import approx


@pytest.fixture(scope="module")
def numbers(tmp_path_factory):
    """Each paper's numbers by label, from one run of its script."""
    folder = tmp_path_factory.mktemp("papers")

    @cache
    def rebuild(name):
        importlib.import_module(f"paper_{name}").main(["--quick", "--out", str(folder)])
        assert len(list((folder / name).glob("*.png"))) >= 2
        found = json.loads((folder / name / "numbers.json").read_text())
        return {label: np.squeeze(values)[()] for label, values in found.items()}

    return rebuild


def test_simms_errors_and_their_dependence_on_the_band(numbers):
    found = numbers("net_pay")
    assert found["Connolly, 8-12 Hz: sd of error (ms)"] == approx(1.48, rel=0.25)
    assert found["Connolly, 4-8 Hz: sd of error (ms)"] == approx(0.6, rel=0.3)
    assert found["reflectivity, 7 Hz: sd of error (ms)"] == approx(2.72, rel=0.15)
    assert found["linear scalar, 8-12 Hz: bias above 30 ms (%)"] == approx(-11, abs=4)
    assert found["linear scalar, 4-8 Hz: bias above 30 ms (%)"] == approx(20, abs=4)


def test_browns_method_overstates_the_second_maximum(numbers):
    least, _, greatest = numbers("net_pay")[
        "Brown, second maximum: least, median, greatest error (%)"
    ]
    assert 15 < least < greatest < 100


def test_simms_fluid_projection(numbers):
    found = numbers("net_pay")
    assert found["chi of the far stack and of the fluid projection"] == approx([14, 45], abs=0.5)
    for fluid in ("Brine", "Gas"):
        intercept, gradient = found[f"{fluid} sand: intercept and gradient"]
        assert intercept < 0 < gradient
    assert found["fluid: mean false pay in wet packages (ms)"] == approx(0, abs=0.05)
    assert found["far stack: mean false pay in wet packages (ms)"] == approx(7.5, rel=0.2)
    thin, thick = found["fluid: 95th percentile of error at 10 and 20 ms of pay (%)"]
    assert thin > thick
    assert (thin, thick) == approx((30, 15), rel=0.4)


def test_connolly_and_kempers_five_models(numbers):
    found = numbers("uncertainty")
    true, predicted = found["A to E: true (%)"], found["A to E: predicted (%)"]
    assert predicted[:3] == approx(true[:3], abs=1)
    assert true[3:] == approx([44, 42], abs=2.5)
    assert predicted[3:] == approx([32, 58], abs=2.5)


def test_layering_is_read_as_its_fourier_integral_says():
    layerings = [paper_uncertainty.even_beds(45, each) for each in (0, -1, 1)]
    layerings += [paper_uncertainty.blocky_beds(each) for each in (2, 20)]
    true, predicted, _ = paper_uncertainty.read_layerings(
        np.array(layerings), np.random.default_rng(0)
    )
    frequency, time = np.arange(0.25, 60, 0.5), np.arange(-12, 112, 0.1)
    gain = np.interp(frequency, [6, 10, 40, 60], [0, 1, 1, 0]) / frequency
    means = []
    for beds in layerings:
        lags = time[:, None, None] - np.append(0, beds.cumsum())[:, None]
        trace = np.sin(2e-3 * np.pi * frequency * lags) @ gain @ (-1) ** np.arange(20)
        first, last = np.flatnonzero(trace > 0)[[0, -1]]
        means.append(trace[first : last + 1].mean())
    assert predicted == approx(true[0] * np.divide(means, means[0]), abs=0.02)
    assert np.sign(predicted - true)[1:].tolist() == [-1, 1, 1, -1]


def test_connolly_and_kempers_trends(numbers):
    found = numbers("uncertainty")
    by_low_cut = [found[f"sd with a low cut of {cut} Hz"] for cut in ("4-8", "8-12", "12-16")]
    assert by_low_cut == approx([0.034, 0.071, 0.118], rel=0.25)
    by_thickness = found["layering alone: sd at 10-25, 25-40, 40-55, 55-70, 70-100 ms"]
    assert by_thickness[::2] == approx([0.026, 0.047, 0.101], rel=0.35)
    by_fifths = found["layering alone: sd by fifths of the estimate, at 25-55 ms"]
    assert by_fifths[1:-1].max() > 1.1 * by_fifths[[0, -1]].max()
    assert 0.92 < found["with scatter and noise: share of other pseudo-wells within two sd"] < 0.99
    for rock in ("Sand", "Shale"):
        given, fitted = found[f"{rock} exponent, given and fitted"]
        assert fitted == approx(given, abs=0.2)


def test_the_intercept_falls_with_sand_share_and_less_with_more_spread(numbers):
    found = numbers("wavelet_attributes")
    assert found["sand share"] == approx([0.32, 0.48], abs=0.005)
    changes = [np.diff(found[f"mean intercept, velocity sd {sd} m/s"])[0] for sd in (100, 200)]
    assert changes == approx([-2.6, -1.8], abs=0.3)


def test_only_the_edges_against_shale_raise_the_slope(numbers):
    found = numbers("wavelet_attributes")
    assert np.diff(found["mean slope, velocity sd 100 m/s"]) == approx(0, abs=0.25)
    assert found["in pure shale"][0] == approx(0.55, abs=0.25)


def test_brine_dims_sand_in_hard_shale_and_brightens_it_in_soft(numbers):
    found = numbers("wavelet_attributes")
    assert found["hard shale, random: change from Sw 0.1 to 1"][1] == approx(-1.05, abs=0.45)
    assert found["soft shale, random: change from Sw 0.1 to 1"][1] == approx(0.65, abs=0.45)


def test_the_posterior_follows_net_to_gross_and_holds_it(numbers):
    found = numbers("wavelet_attributes")
    assert found["correlation with the truth on other sections"] > 0.5
    assert found["correlation of the intercept with the truth"] > 0.3
    prior_sd, error = found["sd of prior, and RMS error"]
    assert error < 0.87 * prior_sd
    assert 0.88 < found["share within two sd"] < 1


def test_the_flaw_of_averages(numbers):
    found = numbers("rock_variability")
    moduli = np.array([3150**2 * 2280, 2750**2 * 2350])
    ratio = np.sqrt((2280 + 2350) / (1 / moduli).sum()) / (2750 * 2350)
    averages, mean = found["spread of 10%: reflectivity at half sand, by averages and Monte Carlo"]
    assert averages == approx((ratio - 1) / (ratio + 1), rel=0.05)
    assert mean - averages == approx(-0.003, abs=0.001)
    for level, expected in (0.005, [0.11, 0.26]), (0.045, [0.86, 0.63]):
        label = f"spread of 10%: sand at {level}, by averages and Monte Carlo"
        assert found[label] == approx(expected, abs=0.03)
    assert found["spread of 5%: share of negative reflectivities"] == approx(0.07, abs=0.02)


def test_nested_clusters_separate_better_than_they_look(numbers):
    found = numbers("rock_variability")
    assert found["offset clusters, errors (%)"] == approx([15, 12, 12], abs=3)
    assert found["nested clusters, errors (%)"] == approx([15, 4, 4], abs=3)


def test_one_trace_cannot_resolve_the_bed_and_coupled_traces_can(numbers):
    found = numbers("thin_bed")
    assert found["linearised sd of one trace at 2 m and 1 m (m)"] == approx([0.85, 1.8], rel=0.05)
    assert found["stepping, mean error on 1-3 m (m)"] == approx(0.69, rel=0.5)
    assert found["coupled, mean error on 1-3 m (m)"] < 0.3
    shale, *_, density, phase = found["stepping, 2 m, absolute"]
    assert shale < 1 and density < 1 and phase < 3


def test_signed_errors_cancel_between_runs_but_not_between_traces():
    truth = np.full((2, 2, 2), 2.0)
    error = np.array([[0.5, -0.5], [-0.3, 0.3]])[..., None]
    errors = paper_thin_bed.averaged_errors(truth + error, truth)
    assert errors["signed"] == approx([5, 0.1])
    assert errors["absolute"] == approx([20, 0.4])


def test_the_kernel_benchmark_runs(capsys):
    importlib.import_module("benchmark_kernels").main(["--quick"])
    assert "Pseudo-wells" in capsys.readouterr().out
