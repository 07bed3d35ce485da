"""The varied synthetic surveys on which accuracy is measured."""

from typing import Any

import numpy as np

from thinres.synthetic.design import GEOLOGIES, SurveyDesign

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
