"""The accuracy benchmark's scores, on maps whose errors are known, and its family of surveys."""

import importlib
import json
from pathlib import Path

import numpy as np
import pytest
import xarray


@pytest.fixture
def benchmark(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "scripts")
    return importlib.import_module("benchmark_accuracy")


@pytest.mark.parametrize(("p10", "volume_held"), [(4001, 1), (3999, 0)])
def test_a_flat_map_scores_one(benchmark, tmp_path, p10, volume_held):
    truth = np.array([[0.0, 2.0], [6.0, 12.0]])
    lines = {"iline": [5, 6], "xline": [10, 12]}
    np.savez(tmp_path / "truth.npz", net_pay=truth, **lines)
    flat = np.full((2, 2), 5.0)
    maps = {"net_pay": flat, "net_pay_low": flat - 4, "net_pay_high": flat + 4}
    maps |= {"x": [[0, 20], [0, 20]], "y": [[0, 0], [10, 10]]}
    dataset = xarray.Dataset({name: (tuple(lines), grid) for name, grid in maps.items()}, lines)
    dataset.to_netcdf(tmp_path / "maps.nc")
    volumes = {"whole_map": {"net_rock_m3": {"p90": 3000, "p10": p10}}}
    summary = {"volumes": volumes, "wells": [{"tie_correlation": 0.8}, {}]}
    (tmp_path / "summary.json").write_text(json.dumps(summary))
    assert benchmark.score(tmp_path / "truth.npz", tmp_path) == pytest.approx(
        {
            "`net_pay`": 1,
            "In the 80% interval": 0.5,
            "Volume in P90-P10": volume_held,
            "Barren over mean": 1,
            "Tie": 0.8,
        }
    )


def test_without_logs_the_family_is_invented(benchmark, monkeypatch):
    monkeypatch.delenv("THINRES_TEST_DATA", raising=False)
    designs = [benchmark.family_member(seed, benchmark.rock_columns())[1] for seed in range(36)]
    assert not any(design.column for design in designs)
    assert len({design.geology for design in designs}) == 5
    assert sum(design.troubles is None for design in designs) == 3


def test_with_logs_half_of_the_family_is_grown(benchmark, shared):
    columns = benchmark.rock_columns()
    grown = [benchmark.family_member(seed, columns)[1].column for seed in range(36)]
    assert grown.count(None) == 18
    assert set(grown) == {None, *columns.values()}
