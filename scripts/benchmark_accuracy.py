"""Score every estimator on generated surveys of known truth.

Usage: python scripts/benchmark_accuracy.py [--first-seed 3000] [--count 40]

Seeds below 3000 served development, and the documented figures start at 3000. Errors are
measured where true net pay exceeds 0.5 m, and net-to-gross where true gross exceeds 10 m.
"""

import argparse
import json
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from thinres.arrays import Floats
from thinres.commands.run import map_and_write
from thinres.synthetic.design import GEOLOGIES, SurveyDesign
from thinres.synthetic.survey import write_survey

WAVELETS: tuple[dict[str, Any], ...] = (
    {"band_hz": (5, 10, 45, 65)},
    {"band_hz": (4, 8, 60, 80)},
    {"band_hz": (8, 14, 35, 50)},
    {"ricker_hz": 28},
    {"band_hz": (6, 12, 50, 70)},
    {"band_hz": (3, 7, 30, 45)},
)


def benchmark_design(seed: int) -> SurveyDesign:
    """Seeds step through the geologies, wavelets and well counts; the rest is random."""
    generator = np.random.default_rng([seed, 99])
    return SurveyDesign(
        seed=seed,
        geology=GEOLOGIES[seed % len(GEOLOGIES)],
        well_count=(1, 4, 2, 6, 3, 8, 5)[seed % 7],
        gross_m=round(generator.uniform(25, 55)),
        noise=float(generator.choice([0.1, 0.2, 0.35, 0.6])),
        phase_deg=float(generator.choice([0, 0, 180, 35, -60])),
        sand="hard" if generator.random() < 0.2 else "soft",
        sand_contrast=round(generator.uniform(0.14, 0.26), 2),
        fault_throw_ms=float(generator.choice([0, 0, 14])),
        deviated_wells=int(generator.random() < 0.25),
        shape=(80, 90),
        window_ms=720,
        **WAVELETS[seed % len(WAVELETS)],
    )


def rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


def score(project: Path) -> dict[str, float]:
    """Run a survey with the default settings, and compare it with its truth."""
    no_files = {"output": {"report": False, "segy": False}}
    _, (result,) = map_and_write(project, None, None, no_files, quiet=True)
    with np.load(project.with_name("truth.npz")) as truth:
        net, gross = truth["net_pay"], truth["gross"]
    maps = {name: values.to_numpy() for name, values in result.maps.data_vars.items()}
    mapped = result.tied_maps.mapped
    maps["neighbours_net_pay"] = np.full(net.shape, np.nan)
    maps["neighbours_net_pay"][mapped] = result.tied_maps.krigings["net_pay"].field.value
    paying, thick = mapped & (net > 0.5), mapped & (gross > 10)
    scores = {
        name: rms((maps[name] - net)[paying]) for name in map(str, maps) if name.endswith("net_pay")
    }
    for name in ("net_to_gross", "connolly_net_to_gross", "wavelet_net_to_gross"):
        scores[name] = rms(maps[name][thick] - net[thick] / gross[thick])
    summary = json.loads((project.parent / "results/summary.json").read_text("utf-8"))
    rock = summary["volumes"]["whole_map"]["net_rock_m3"]
    volume = net[mapped].sum() * result.geometry.cell_area_m2
    inside = (maps["net_pay_low"] <= net) & (net <= maps["net_pay_high"])
    within_sd = np.abs(maps["connolly_net_pay"] - net) <= maps["connolly_net_pay_sd"]
    return scores | {
        "ratio": scores["net_pay"] / scores["connolly_net_pay"],
        "coverage": inside[paying].mean(),
        "connolly_coverage": within_sd[paying].mean(),
        "volume_hit": float(rock["p90"] <= volume <= rock["p10"]),
        "volume_error": abs(rock["mean"] / volume - 1),
        "alarm": float(bool(summary["alarms"])),
        "traces": paying.sum(),
    }


def show(designs: list[SurveyDesign], rows: list[dict[str, float]]) -> None:
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    wells, noise, geology = (
        np.array([getattr(design, name) for design in designs])
        for name in ("well_count", "noise", "geology")
    )
    groups = {"all": wells > 0} | {name: geology == name for name in GEOLOGIES}
    groups |= {"1-3 wells": wells < 4, "4-8 wells": wells >= 4}
    groups |= {"noise 0.1-0.2": noise < 0.3, "noise 0.35-0.6": noise > 0.3}
    shown = {
        "Brown, m": "reflectivity_net_pay",
        "Connolly, m": "connolly_net_pay",
        "`net_pay`, m": "net_pay",
        "Ratio": "ratio",
        "In the 80% interval": "coverage",
        "Volume in P90-P10": "volume_hit",
    }
    print("\n| Surveys |", " | ".join(shown), f"|\n|{'---|' * (len(shown) + 1)}")
    for label, chosen in groups.items():
        if chosen.any():
            cells = (f"{columns[name][chosen].mean():.2f}" for name in shown.values())
            print(f"| {label} ({chosen.sum()}) |", " | ".join(cells), "|")

    stages = {
        "waveform": "waveform_net_pay",
        "neighbours": "neighbours_net_pay",
        "wells": "net_pay",
    }
    ratios = [
        1,
        *(np.mean(columns[each] / columns["connolly_net_pay"]) for each in stages.values()),
    ]
    print("\n| After the | Ratio | Share of the gain |\n|---|---|---|")
    for stage, before, after in zip(stages, ratios, ratios[1:], strict=False):
        print(f"| {stage} | {after:.2f} | {(before - after) / (1 - ratios[-1]):.0%} |")
    print(f"\nWorst ratio: {columns['ratio'].max():.2f}")
    print(f"Coverage, all traces: {np.average(columns['coverage'], weights=columns['traces']):.0%}")
    least = columns["coverage"][wells >= 4].min(initial=1)
    print(f"Least coverage with four or more wells: {least:.0%}")
    for name in columns:
        if "gross" in name or name in ("connolly_coverage", "volume_error", "alarm"):
            print(f"Mean {name}: {columns[name].mean():.3f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-seed", type=int, default=3000)
    parser.add_argument("--count", type=int, default=40)
    options = parser.parse_args()
    designs = [benchmark_design(options.first_seed + number) for number in range(options.count)]
    rows = []
    for design in designs:
        with tempfile.TemporaryDirectory() as folder:
            rows.append(row := score(write_survey(Path(folder), design)))
        print(
            f"seed {design.seed}, {design.geology}, wells {design.well_count}, noise "
            f"{design.noise}: {row['net_pay']:.2f} m, ratio {row['ratio']:.2f}, coverage "
            f"{row['coverage']:.2f}",
            flush=True,
        )
    show(designs, rows)


if __name__ == "__main__":
    main()
