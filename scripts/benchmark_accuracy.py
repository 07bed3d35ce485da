"""Score the maps on surveys of known truth.

Usage: python scripts/benchmark_accuracy.py [--seeds 3000-3035] [--stacked] [--keep FOLDER]
       python scripts/benchmark_accuracy.py --surveys FOLDER

Seeds below 3000 are for development. Half of the surveys grow from real logs if
THINRES_TEST_DATA names a folder that holds rock_columns; otherwise all are invented.

An error is the RMS over all traces, divided by the truth's standard deviation: a flat map at the
right level scores 1. A trace without an answer counts as no pay, and as outside its interval.
"""

import argparse
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray
from _survey_family import family_member, rock_columns, stacked_section

import thinres
from thinres.arrays import Floats
from thinres.synthetic.survey import write_survey

SCORED_MAPS = {"`net_pay`": "net_pay", "Wells alone": "wells_only_net_pay"}
COLUMNS = (*SCORED_MAPS, "In the 80% interval", "Volume in P90-P10", "Barren over mean", "Tie")
# Ground with less pay than this is barren, and an interval that ends this near the truth holds it.
NEGLIGIBLE_M = 0.05

Scores = dict[str, float]


def relative_error(estimate: Floats, truth: Floats) -> float:
    return float(np.sqrt(np.mean((np.nan_to_num(estimate) - truth) ** 2)) / truth.std())


def cell_area_m2(maps: xarray.Dataset) -> float:
    """The area that one trace of a cube stands for, where coordinates are in metres."""
    x, y = maps["x"].to_numpy(), maps["y"].to_numpy()
    sides = [[grid[1, 0] - grid[0, 0], grid[0, 1] - grid[0, 0]] for grid in (x, y)]
    return float(abs(np.linalg.det(sides)))


def score(truth_file: Path, results: Path) -> Scores:
    """Compare a results folder with the truth. What the survey cannot measure is left out."""
    maps = xarray.load_dataset(results / "maps.nc")
    summary = json.loads((results / "summary.json").read_text("utf-8"))
    with np.load(truth_file) as file:
        truth = file["net_pay"].astype(float)
        maps = maps.reindex(iline=file["iline"], xline=file["xline"])

    scores = {
        label: relative_error(maps[name].to_numpy(), truth)
        for label, name in SCORED_MAPS.items()
        if name in maps
    }
    low, high = maps["net_pay_low"].to_numpy(), maps["net_pay_high"].to_numpy()
    inside = (low - NEGLIGIBLE_M <= truth) & (truth <= high + NEGLIGIBLE_M)
    scores["In the 80% interval"] = inside.mean()
    if min(truth.shape) > 1:
        rock = summary["volumes"]["whole_map"]["net_rock_m3"]
        volume = truth.sum() * cell_area_m2(maps)
        scores["Volume in P90-P10"] = float(rock["p90"] <= volume <= rock["p10"])
    barren = truth < NEGLIGIBLE_M
    if barren.any():
        on_barren = np.nan_to_num(maps["net_pay"].to_numpy()[barren]).mean()
        scores["Barren over mean"] = on_barren / truth.mean()
    ties = [well.get("tie_correlation") for well in summary["wells"]]
    if ties := [tie for tie in ties if tie is not None]:
        scores["Tie"] = float(np.median(ties))
    return scores


def run_and_score(project: Path, results: Path) -> Scores:
    no_files = {"output": {"report": False, "segy": False}}
    thinres.run(project, results, overrides=no_files, quiet=True)
    return score(project.with_name("truth.npz"), results)


def table_row(label: str, rows: list[Scores]) -> str:
    """Each column's mean over the surveys that have it."""
    columns = ([row[name] for row in rows if name in row] for name in COLUMNS)
    cells = [f"{np.mean(values):.2f}" if values else "" for values in columns]
    return f"| {' | '.join([label, *cells])} |"


def seed_range(text: str) -> range:
    first, _, last = text.partition("-")
    return range(int(first), int(last or first) + 1)


def generated(seeds: list[int], stacked: bool, folder: Path) -> Iterator[tuple[Path, list[str]]]:
    """Write each survey in turn, and give its project file and the groups that it is in."""
    columns = rock_columns()
    for seed in seeds:
        name, design = stacked_section(seed) if stacked else family_member(seed, columns)
        wells = "1-3 wells" if design.well_count < 4 else "4 wells or more"
        yield write_survey(folder / name, design), [name.split("_")[1], wells]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--seeds", type=seed_range, nargs="+", default=[range(3000, 3036)], help="such as 3 10-14"
    )
    parser.add_argument("--stacked", action="store_true", help="sections through stacked sands")
    parser.add_argument("--keep", type=Path, help="write the surveys and their results here")
    parser.add_argument(
        "--surveys", type=Path, help="score its folders of survey.toml and truth.npz instead"
    )
    options = parser.parse_args()
    if options.surveys and not any(options.surveys.glob("*/truth.npz")):
        parser.error(f"no folder in {options.surveys} holds a truth.npz")

    groups: dict[str, list[Scores]] = {}
    refused = []
    print(f"| Survey | {' | '.join(COLUMNS)} |\n|{'---|' * (len(COLUMNS) + 1)}")
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        projects: Iterator[tuple[Path, list[str]]]
        if options.surveys:
            truths = sorted(options.surveys.glob("*/truth.npz"))
            projects = ((truth.with_name("survey.toml"), []) for truth in truths)
        else:
            seeds = [seed for each in options.seeds for seed in each]
            projects = generated(seeds, options.stacked, folder)
        for project, labels in projects:
            name = project.parent.name
            try:
                scores = run_and_score(project, folder / name / "results")
            except thinres.ThinresError as error:
                refused.append(f"Refused, and in no mean: {name}. {error}")
                continue
            print(table_row(name, [scores]), flush=True)
            for label in ("all", *labels):
                groups.setdefault(label, []).append(scores)
    for label, rows in sorted(groups.items()):
        print(table_row(f"**{label} ({len(rows)})**", rows))
    if refused:
        raise SystemExit("\n".join(refused))


if __name__ == "__main__":
    main()
