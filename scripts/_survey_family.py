"""The seeded family of surveys on which accuracy is measured, and the large one for speed."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

import numpy as np
from _grown_strata import RockColumn

from thinres.synthetic.design import Geology, OtherRock, SurveyDesign, Troubles
from thinres.synthetic.survey import write_tiled_survey

GEOLOGIES: tuple[Geology, ...] = ("lobes", "channels", "sheets", "blocky", "bedded")
"""The geologies of one sand package, a loop or two thick."""
WAVELETS: tuple[dict[str, Any], ...] = (
    {"band_hz": (5, 10, 45, 65)},
    {"band_hz": (4, 8, 55, 75)},
    {"band_hz": (8, 14, 35, 50)},
    {"ricker_hz": 28},
    {"band_hz": (6, 12, 50, 70)},
    {"band_hz": (3, 7, 30, 45)},
    {"band_hz": (5, 9, 35, 60)},
)
WELL_COUNTS = (4, 5, 3, 6, 4, 1, 5, 3, 8, 4, 6, 2, 5)
CLEAN_EVERY = 12
STACKED_WELL_STEP_TRACES = 30
TILE_SIDE = 100


def rock_columns() -> dict[str, RockColumn]:
    """The logs in ``rock_columns`` under ``THINRES_TEST_DATA`` by name; none if it is not set."""
    folder = os.environ.get("THINRES_TEST_DATA")
    paths = sorted(Path(folder, "rock_columns").glob("*.csv")) if folder else []
    return {path.stem: _read_column(path) for path in paths}


def _read_column(path: Path) -> RockColumn:
    table = np.genfromtxt(path, delimiter=",", names=True)
    return RockColumn(
        block_m=float(table["depth_m"][1] - table["depth_m"][0]),
        vp=table["vp_m_s"],
        vs=table["vs_m_s"],
        density=1000 * table["density_g_cm3"],
        vshale=table["vshale"],
        porosity=table["porosity"],
        rock=table["rock"].astype(int),
        in_interval=table["in_interval"] > 0,
    )


def family_member(seed: int, columns: dict[str, RockColumn]) -> tuple[str, SurveyDesign]:
    """A survey's name, which is its seed and its earth, and its design.

    Even seeds grow from the columns in turn, if there are any. The rest step through the invented
    geologies, and one seed in twelve is clean. Wavelets and well counts step too.
    """
    random = np.random.default_rng([seed, 99])

    def pick(*choices: Any) -> Any:
        return choices[random.integers(len(choices))]

    design = SurveyDesign(
        seed=seed,
        shape=(70, 80),
        geology=GEOLOGIES[seed // 2 % len(GEOLOGIES)],
        gross_m=round(random.uniform(25, 55)),
        sand_cover=random.uniform(0.6, 0.92),
        sand=pick("soft", "soft", "soft", "soft", "soft", "hard"),
        sand_contrast=random.uniform(0.12, 0.24),
        fluid=pick("oil", "oil", "gas"),
        phase_deg=pick(0, 0, 0, 180, 180, 25, -40),
        noise=random.uniform(0.15, 0.4),
        horizons=pick("extrema", "extrema", "crossings"),
        well_count=WELL_COUNTS[seed % len(WELL_COUNTS)],
        well_sites=pick("pay", "pay", "anywhere", "sweet spots"),
        well_tops=pick("sand", "markers"),
        deviated_wells=pick(0, 0, 0, 1),
        **WAVELETS[seed % len(WAVELETS)],
    )
    if seed % CLEAN_EVERY == CLEAN_EVERY - 1:
        return f"{seed:04d}_clean_{design.geology}", design

    design = replace(
        design,
        water_leg=pick(False, False, True),
        angle_stacks=pick(False, False, True),
        troubles=_troubles(random),
    )
    if columns and seed % 2 == 0:
        name = list(columns)[seed // 2 % len(columns)]
        return f"{seed:04d}_grown_{name}", replace(design, column=columns[name])
    design = replace(
        design,
        other_rocks=tuple(rock for rock in get_args(OtherRock) if random.random() < 0.5),
        shale_variation=random.uniform(0.03, 0.05),
    )
    return f"{seed:04d}_invented_{design.geology}", design


def stacked_section(seed: int) -> tuple[str, SurveyDesign]:
    """A line through many lenses of sand, several loops thick, with a well every 30 traces."""
    random = np.random.default_rng([seed, 98])
    well_count = 10
    design = SurveyDesign(
        seed=seed,
        shape=(1, well_count * STACKED_WELL_STEP_TRACES),
        geology="stacked",
        gross_m=round(random.uniform(100, 190)),
        sand_contrast=random.uniform(0.12, 0.2),
        shale_variation=0.035,
        fluid="oil",
        noise=0.25,
        window_ms=720,
        horizons="extrema",
        well_count=well_count,
        well_sites="regular",
        well_tops="markers",
        troubles=replace(_troubles(random), faults=1),
    )
    return f"{seed:04d}_stacked_section", design


def write_large_survey(
    folder: Path, shape: tuple[int, int], sample_count: int, seed: int = 0
) -> Path:
    """Write a survey of any size for timing, in IBM floats at 4 ms, with five wells."""
    tile = SurveyDesign(
        seed=seed,
        geology="sheets",
        sand_cover=0.99,
        shape=(min(shape[0], TILE_SIDE), min(shape[1], TILE_SIDE)),
        window_ms=4.0 * sample_count,
        well_count=5,
    )
    return write_tiled_survey(folder, tile, shape, "ibm")


def _troubles(random: np.random.Generator) -> Troubles:
    """Each trouble at 0.6 to 1.4 times its usual size, and one to three faults."""
    sizes = {name: usual * random.uniform(0.6, 1.4) for name, usual in vars(Troubles()).items()}
    return Troubles(**sizes | {"faults": int(random.integers(1, 4))})
