"""The scripts that rebuild the papers, at their quickest, still find what docs/papers.md says."""

import importlib
import json
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def scripts_on_path(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "scripts")


def rebuild(name, folder):
    importlib.import_module(f"paper_{name}").main(["--quick", "--out", str(folder)])
    assert len(list((folder / name).glob("*.png"))) >= 2
    return json.loads((folder / name / "numbers.json").read_text())


def test_the_intercept_falls_with_sand_share(tmp_path):
    numbers = rebuild("wavelet_attributes", tmp_path)
    intercepts = numbers["mean intercept, velocity sd 100 m/s"]
    assert intercepts[-1] < intercepts[0] - 1 and numbers["share within two sd"][0] > 0.85


def test_nested_clusters_separate_better_than_they_look(tmp_path):
    numbers = rebuild("rock_variability", tmp_path)
    assert numbers["nested clusters, errors (%)"][1] < numbers["offset clusters, errors (%)"][1] / 2


def test_coupling_beats_stepping(tmp_path):
    numbers = rebuild("thin_bed", tmp_path)
    assert (
        numbers["coupled, mean error on 1-3 m (m)"] < numbers["stepping, mean error on 1-3 m (m)"]
    )


def test_impedance_beats_reflectivity(tmp_path):
    numbers = rebuild("net_pay", tmp_path)
    assert numbers["Connolly: sd of error (ms)"] < numbers["Brown: sd of error (ms)"]
    assert numbers["fluid: mean false pay in wet packages (ms)"][0] < 0.1


def test_uncertainty_rises_as_low_frequencies_go(tmp_path):
    numbers = rebuild("uncertainty", tmp_path)
    assert numbers["sd with a low cut of 2-4 Hz"] < numbers["sd with a low cut of 8-12 Hz"]
    miss = np.subtract(numbers["predicted (%)"], numbers["true seismic net-to-gross (%)"])
    assert np.abs(miss[:3]).max() < 3 < np.abs(miss[3:]).min()


def test_the_kernel_benchmark_runs(capsys):
    importlib.import_module("benchmark_kernels").main(["--quick"])
    assert "Pseudo-wells" in capsys.readouterr().out
