"""Volumes and realisations of the net pay map."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thinres.arrays import Booleans, Floats
from thinres.mapping.distribution import NINETIETH, Censored, Gamma
from thinres.mapping.error_field import ErrorField
from thinres.mapping.recommended import TiedMaps
from thinres.seismic.geometry import Geometry
from thinres.wells.well import Penetration


class VolumeRange(NamedTuple):
    """Cubic metres. P90 is the low case and P10 the high."""

    mean: float
    p90: float
    p50: float
    p10: float
    sd: float

    def times(self, factor: float | None) -> "VolumeRange | None":
        return None if factor is None else VolumeRange(*(factor * value for value in self))


@dataclass(frozen=True)
class AreaVolumes:
    """Pores need a porosity, and hydrocarbons a saturation too, at reservoir conditions."""

    mapped_area_m2: float
    net_rock_m3: VolumeRange
    pore_m3: VolumeRange | None = None
    hydrocarbon_m3: VolumeRange | None = None


class Volumes(NamedTuple):
    porosity: float | None
    water_saturation: float | None
    whole_map: AreaVolumes
    polygons: dict[str, AreaVolumes]


def error_field(maps: TiedMaps, geometry: Geometry) -> ErrorField:
    steps = np.array([geometry.step(0), geometry.step(1)]) * geometry.metres_per_unit
    return ErrorField(maps.prior, maps.kriging, maps.mapped, steps)


def net_average(crossings: Sequence[Penetration], curve: str) -> float | None:
    """The mean of a log over the wells' net rock; None unless over half of that is logged."""
    logged = [getattr(each.well, curve)[each.net & each.inside] for each in crossings]
    values = np.concatenate([[np.nan], *logged])
    return float(np.nanmean(values)) if np.isfinite(values).mean() > 0.5 else None


def measure_volumes(
    maps: TiedMaps,
    geometry: Geometry,
    wanted: Booleans,
    polygons: Mapping[str, Booleans],
    porosity: float | None,
    water_saturation: float | None,
) -> Volumes:
    """The volumes over a cube's ``wanted`` nodes, and over those within each polygon."""
    errors = error_field(maps, geometry)
    hydrocarbon = None
    if porosity is not None and water_saturation is not None:
        hydrocarbon = porosity * (1 - water_saturation)

    def within(area: Booleans) -> AreaVolumes:
        areas_m2 = geometry.cell_area_m2 * (area & wanted)[maps.mapped]
        mean = float(areas_m2 @ maps.values["net_pay"][maps.mapped])
        sd = errors.sum_sd(areas_m2)
        p90, p50, p10 = Gamma.of(mean, sd).quantile(np.array([-NINETIETH, 0, NINETIETH])).round(3)
        rock = VolumeRange(mean, p90, p50, p10, sd)
        return AreaVolumes(
            float(areas_m2.sum()), rock, rock.times(porosity), rock.times(hydrocarbon)
        )

    areas = {name: within(area) for name, area in polygons.items()}
    return Volumes(porosity, water_saturation, within(wanted), areas)


def realisations(maps: TiedMaps, geometry: Geometry, count: int, seed: int) -> Iterator[Floats]:
    """Equally likely net pay maps, which honour the wells and each trace's own distribution."""
    errors, mapped = error_field(maps, geometry), maps.mapped
    if not count:
        return
    distribution = Censored.of(*(maps.values[name][mapped] for name in ("net_pay", "net_pay_sd")))
    sd = maps.kriging.at(maps.prior)[1] + 1e-9
    for number in range(count):
        score = errors.draw(np.random.default_rng([seed, 2, number])) / sd
        values = np.full(mapped.shape, np.nan, np.float32)
        values[mapped] = distribution.quantile(score)
        yield values
