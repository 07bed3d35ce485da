"""Score the maps on surveys of known truth.

Usage: python scripts/benchmark_accuracy.py [--seeds 3000-3035] [--stacked] [--keep FOLDER]
       python scripts/benchmark_accuracy.py --surveys FOLDER

Seeds below 3000 are for development. Half of the surveys grow from real logs if
THINRES_TEST_DATA names a folder that holds rock_columns; otherwise all are invented.

An error is the RMS over all traces, divided by the truth's standard deviation: a flat map at the
right level scores 1. A trace without an answer counts as no pay, and as outside its interval.
"Interpolated" is straight lines between the wells, and only a 2D line has it.

The last table is of wavelet_net_to_gross, over every trace with an answer, where no sand counts as
zero. Three simpler maps get their correlations with the same truth.
"""

import argparse
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from _scores import Scores, score
from _survey_family import family_member, rock_columns, stacked_section

import thinres
from thinres.appraisal.assumptions import DOUBTFUL, FAILS, HOLDS
from thinres.commands.run import map_and_write
from thinres.synthetic.survey import write_survey

COLUMNS = (
    "`net_pay`",
    "Connolly, kriged",
    "Wells alone",
    "Interpolated",
    "In the 80% interval",
    "Volume in P90-P10",
    "Barren over mean",
    "Pay variance explained",
    "Pay where it says 0.7",
)
WAVELET_COLUMNS = (
    *("Correlation", "Where there is sand", "RMS error", "Within 1 sd", "Within 2 sd"),
    *("Called informative", "Connolly's", "Mean impedance", "Isochron"),
)
RATIO_COLUMNS = tuple(
    f"`net_to_gross`: {name}" for name in ("Correlation", "RMS error", "Within 1 sd", "Within 2 sd")
)
SEEDS, STACKED_SEEDS = range(3000, 3036), range(3000, 3006)
ERROR_CLASSES = {"under 0.4": 0.4, "0.4 to 0.7": 0.7, "over 0.7": np.inf}


def run_and_score(project: Path, results: Path) -> tuple[Scores, str]:
    """The scores of a run with the default settings, and its verdict."""
    no_files = {"output": {"report": False, "segy": False}}
    _, [result] = map_and_write(project, results, None, no_files, quiet=True)
    return score(result, project.with_name("truth.npz")), result.appraisal.verdict.level


def verdict_table(runs: list[tuple[Scores, str]]) -> str:
    """How many surveys of each class of error got each verdict."""
    counts = Counter(
        (next(name for name, top in ERROR_CLASSES.items() if scores["`net_pay`"] < top), verdict)
        for scores, verdict in runs
    )
    levels = HOLDS, DOUBTFUL, FAILS
    rows: list[tuple[str, ...]] = [("Error", *levels), ("---",) * 4]
    rows += [(name, *(str(counts[name, each]) for each in levels)) for name in ERROR_CLASSES]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def table_heading(label: str, names: tuple[str, ...]) -> str:
    return f"| {' | '.join([label, *names])} |\n|{'---|' * (len(names) + 1)}"


def table_row(label: str, rows: list[Scores], names: tuple[str, ...] = COLUMNS) -> str:
    """Each column's mean over the surveys that have it."""
    columns = ([row[name] for row in rows if name in row] for name in names)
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
    parser.add_argument("--seeds", type=seed_range, nargs="+", help="such as 3 10-14")
    parser.add_argument("--stacked", action="store_true", help="sections through stacked sands")
    parser.add_argument("--keep", type=Path, help="write the surveys and their results here")
    parser.add_argument(
        "--surveys", type=Path, help="score its folders of survey.toml and truth.npz instead"
    )
    options = parser.parse_args()
    if options.surveys and not any(options.surveys.glob("*/truth.npz")):
        parser.error(f"no folder in {options.surveys} holds a truth.npz")

    groups: dict[str, list[Scores]] = {}
    runs, refused, wavelet_rows = [], [], []
    print(table_heading("Survey", COLUMNS))
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        projects: Iterator[tuple[Path, list[str]]]
        if options.surveys:
            truths = sorted(options.surveys.glob("*/truth.npz"))
            projects = ((truth.with_name("survey.toml"), []) for truth in truths)
        else:
            usual = STACKED_SEEDS if options.stacked else SEEDS
            seeds = [seed for each in options.seeds or [usual] for seed in each]
            projects = generated(seeds, options.stacked, folder)
        for project, labels in projects:
            name = project.parent.name
            try:
                scores, verdict = run_and_score(project, folder / name / "results")
            except thinres.ThinresError as error:
                refused.append(f"Refused, and in no mean: {name}. {error}")
                continue
            runs.append((scores, verdict))
            print(table_row(f"{name} ({verdict})", [scores]), flush=True)
            wavelet_rows.append(table_row(name, [scores], WAVELET_COLUMNS))
            for label in ("all", *labels):
                groups.setdefault(label, []).append(scores)
    for label, rows in sorted(groups.items()):
        print(table_row(f"**{label} ({len(rows)})**", rows))
        wavelet_rows.append(table_row(f"**{label} ({len(rows)})**", rows, WAVELET_COLUMNS))
    print(f"\n{verdict_table(runs)}\n")
    ratios = table_row("Where there is sand", [scores for scores, _ in runs], RATIO_COLUMNS)
    print(table_heading("Traces", RATIO_COLUMNS), ratios, "", sep="\n")
    print(table_heading("`wavelet_net_to_gross`", WAVELET_COLUMNS), *wavelet_rows, sep="\n")
    if refused:
        raise SystemExit("\n".join(refused))


if __name__ == "__main__":
    main()
