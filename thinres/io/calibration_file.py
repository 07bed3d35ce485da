"""``calibration.json``: a reservoir's well statistics. docs/calibration-file.md has the format.

The models here are the stored format, and the records of ``thinres.geology`` may change without
it. A new version subclasses the last, gives its new fields defaults, and joins `VERSIONS`.
"""

import json
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from thinres.errors import InputError
from thinres.geology.bed_laws import BedLaw
from thinres.geology.markov import MarkovChain
from thinres.geology.rock_statistics import RockDistribution
from thinres.geology.statistics import BACKGROUND_TIME, WellStatistics
from thinres.io.findings import Findings
from thinres.io.records import write_json
from thinres.io.text import read_text
from thinres.physics.avo import ElasticReference

FORMAT = "thinres calibration"
_ROCKS = {"shale", "sand", "interbed", "clean_sand", "shaly_sand", "sandy_shale", "pure_shale"}
_CHAINS = {"2_fixed", "2_embedded", "4_fixed", "4_embedded"}

Properties = tuple[float, float, float, float, float]
"""Vp and Vs in m/s, density in kg/m3, porosity and Vshale."""


class _Stored(BaseModel):
    model_config = ConfigDict(extra="forbid", from_attributes=True, defer_build=True)


class StoredBedLaw(_Stored):
    name: Literal["power_law", "log_normal", "exponential"]
    parameters: tuple[float, ...]
    resolution_m: float
    thickness_m: list[float]
    scores: dict[str, float]

    def record(self) -> BedLaw:
        thickness_m = np.array(self.thickness_m)
        return BedLaw(self.name, self.parameters, self.resolution_m, thickness_m, self.scores)


class StoredChain(_Stored):
    matrix: list[list[float]]
    counts: list[list[int]]
    step_m: float
    mean_thickness_m: list[float]
    embedded: bool

    def record(self) -> MarkovChain:
        matrix, counts = np.array(self.matrix), np.array(self.counts)
        thickness_m = np.array(self.mean_thickness_m)
        return MarkovChain(matrix, counts, self.step_m, thickness_m, self.embedded)


class StoredRock(_Stored):
    mean: Properties
    covariance: tuple[Properties, Properties, Properties, Properties, Properties]
    samples: list[Properties]

    def record(self) -> RockDistribution:
        return RockDistribution(*map(np.array, (self.mean, self.covariance, self.samples)))


class StoredReference(_Stored):
    vp: float
    vs: float
    density: float
    k: float


class StatisticsVersion1(_Stored):
    wells: tuple[str, ...]
    net_m: list[float]
    gross_m: list[float]
    sand_beds: StoredBedLaw
    shale_beds: StoredBedLaw
    chains: dict[str, StoredChain]
    rocks: dict[str, StoredRock]
    backgrounds: list[list[tuple[float | None, float | None, float | None]]]
    reference: StoredReference
    sand_seen: bool = True

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if missing := (_ROCKS - set(self.rocks)) | (_CHAINS - set(self.chains)):
            raise ValueError(f"it lacks {', '.join(sorted(missing))}")
        if {len(well) for well in self.backgrounds} != {len(BACKGROUND_TIME)}:
            raise ValueError(f"each well's background needs {len(BACKGROUND_TIME)} rows")
        return self

    def record(self) -> WellStatistics:
        reference = self.reference
        return WellStatistics(
            wells=self.wells,
            net_m=np.array(self.net_m),
            gross_m=np.array(self.gross_m),
            sand_beds=self.sand_beds.record(),
            shale_beds=self.shale_beds.record(),
            chains={name: chain.record() for name, chain in self.chains.items()},
            rocks={name: rock.record() for name, rock in self.rocks.items()},
            backgrounds=np.array(self.backgrounds, float),
            reference=ElasticReference(reference.vp, reference.vs, reference.density, reference.k),
            sand_seen=self.sand_seen,
        )


VERSIONS: dict[int, type[StatisticsVersion1]] = {1: StatisticsVersion1}


def write_calibration(path: Path, statistics: WellStatistics, description: dict[str, Any]) -> None:
    """Save the schema's fields of ``statistics``, with a ``description`` for people."""
    stored = VERSIONS[max(VERSIONS)].model_validate(statistics).model_dump()
    heading = {"format": FORMAT, "format_version": max(VERSIONS), "description": description}
    write_json(path, heading | {"statistics": stored}, indent=1)


def read_calibration(path: Path) -> WellStatistics:
    """Read a calibration of any version."""
    text = read_text(Findings(path))
    try:
        content = json.loads(text)
        if content["format"] != FORMAT:
            raise KeyError("format")
        if (version := content["format_version"]) <= max(VERSIONS):
            return VERSIONS[version].model_validate(content["statistics"]).record()
    except (ValueError, KeyError, TypeError) as error:
        cause = f"{type(error).__name__}: {error}"
        if isinstance(error, ValidationError):
            first = error.errors()[0]
            cause = f"{'.'.join(map(str, ('statistics', *first['loc'])))}: {first['msg']}"
        raise InputError(
            f"{path}: not a whole thinres calibration ({cause}). Write it again with thinres "
            "calibrate."
        ) from None
    raise InputError(
        f"{path}: format version {version} is from a later thinres than this one, which reads up "
        f"to {max(VERSIONS)}. Upgrade thinres."
    )
