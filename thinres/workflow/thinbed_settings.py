"""The project file's ``[thinbed]`` table. docs/thin-bed.md describes every key."""

from typing import Annotated, Literal

from pydantic import Field

from thinres.workflow.section import Positive, Section

Variation = Annotated[float, Field(gt=0, le=0.3)]


class DisturbanceLayer(Section):
    velocity_m_s: Annotated[float, Field(ge=1000, le=8000)]
    density_kg_m3: Annotated[float, Field(ge=1000, le=3500)]
    thickness_m: Positive = 0.5
    thickness_sd_m: Positive = 0.1


class ThinBed(Section):
    method: Literal["coupled", "stepping"] = "coupled"
    interval: str | None = None
    thickest_m: Annotated[float, Field(ge=1, le=200)] | None = None
    thinnest_m: Positive = 0.5
    velocity_sd: Variation | None = None
    density_sd: Variation | None = None
    surroundings_sd: Variation | None = None
    gain_sd: Variation | None = None
    unresolved_m: Positive | None = None
    upper: DisturbanceLayer | None = None
    lower: DisturbanceLayer | None = None
