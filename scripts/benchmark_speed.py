"""Time whole processes on a large generated survey, against a plain script and a file copy.

Usage: python scripts/benchmark_speed.py FOLDER [--repeats 3] [--scaling]

FOLDER needs about 7 GB free, or 16 GB with --scaling. The jobs take turns, each from an empty
results folder, and the median of each is reported.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil
from _survey_family import write_large_survey

THINRES = [sys.executable, "-m", "thinres"]
COPY = [sys.executable, "-c", "import shutil, sys; shutil.copyfile(*sys.argv[1:])"]
SCRIPT = [sys.executable, str(Path(__file__).with_name("plain_inversion.py"))]
HEADING = "\n| Job | Seconds | Over the {} | Peak MiB | Stages, seconds |\n|---|---|---|---|---|"


class Timing(NamedTuple):
    seconds: float
    peak_mib: float
    stages: dict[str, float]


def timed(command: list[str], out: Path, fresh: bool = True) -> Timing:
    """Run a command that writes into ``out``, watching its resident memory."""
    if fresh:
        shutil.rmtree(out, ignore_errors=True)
        out.mkdir()
    # Writing left over from the last job must not be charged to this one.
    getattr(os, "sync", lambda: None)()
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        peak = max(peak, process.memory_info().rss)
        time.sleep(0.02)
    seconds = time.perf_counter() - start
    if process.returncode:
        raise SystemExit(f"Failed: {' '.join(command)}")
    summary = out / "summary.json"
    stages = json.loads(summary.read_text("utf-8"))["seconds"] if summary.exists() else {}
    return Timing(seconds, peak / 2**20, stages)


def survey(folder: Path, shape: tuple[int, int], samples: int) -> Path:
    place = folder / f"survey_{shape[0]}x{shape[1]}x{samples}"
    if not (place / "survey.toml").exists():
        write_large_survey(place, shape, samples)
    return place


def commands(place: Path, out: Path) -> dict[str, list[str]]:
    files = [str(place / "seismic.sgy"), str(out / "copy.sgy")]
    project = [str(place / "survey.toml"), "--out", str(out)]
    return {
        "copy": [*COPY, *files],
        "script": [*SCRIPT, *files],
        "invert": [*THINRES, "invert", *project],
        "run": [*THINRES, "run", *project],
    }


def show(name: str, timings: list[Timing], against: float) -> None:
    seconds = median(each.seconds for each in timings)
    middle = min(timings, key=lambda each: abs(each.seconds - seconds))
    stages = ", ".join(f"{stage.lower()} {time:.1f}" for stage, time in middle.stages.items())
    peak = max(each.peak_mib for each in timings)
    print(
        f"| {name} | {seconds:.1f} | {seconds / against:.2f} | {peak:.0f} | {stages} |", flush=True
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--scaling", action="store_true", help="also try ten times the traces")
    options = parser.parse_args()
    out = options.folder / "out"
    jobs = commands(survey(options.folder, (625, 800), 1000), out)
    # One untimed run compiles the kernels and brings the input into the page cache.
    for name in ("invert", "run"):
        timed(jobs[name], out)
    timings: dict[str, list[Timing]] = {name: [] for name in (*jobs, "rerun")}
    for _ in range(options.repeats):
        for name, command in jobs.items():
            timings[name].append(timed(command, out))
        timings["rerun"].append(timed(jobs["run"], out, fresh=False))
    print(HEADING.format("script"))
    for name, each in timings.items():
        show(name, each, median(timing.seconds for timing in timings["script"]))

    if options.scaling:
        print(HEADING.format("smaller"))
        small, large = (
            commands(survey(options.folder, shape, 200), out)
            for shape in ((625, 800), (2000, 2500))
        )
        for name in ("invert", "run"):
            base = timed(small[name], out)
            show(f"{name}, 500,000 traces", [base], base.seconds)
            show(f"{name}, 5,000,000 traces", [timed(large[name], out)], base.seconds)
    shutil.rmtree(out)


if __name__ == "__main__":
    main()
