"""Volumes of the net pay map, from rock to hydrocarbon in place, and its realisations."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from thinres.appraisal.above_contact import ContactCurve, PayInDepth
from thinres.arrays import Booleans, Floats
from thinres.mapping.depth import Depths
from thinres.mapping.distribution import NINETIETH, Censored, Gamma
from thinres.mapping.error_field import ErrorField
from thinres.mapping.pay_volume import PayVolume
from thinres.mapping.recommended import POSTERIOR, TiedMaps
from thinres.seismic.geometry import Geometry
from thinres.simulation.field_model import FieldModel
from thinres.wells.well import Penetration

USUAL_SD = {"porosity": 0.02, "water_saturation": 0.06}
"""The spread among wells' means that is assumed, at the weight of one well."""
UNITS_PER_M3 = {"sm3": 1.0, "stb": 1 / 0.158987294928, "scf": 1 / 0.3048**3}


class VolumeRange(NamedTuple):
    """P90 is the low case and P10 the high."""

    mean: float
    p90: float
    p50: float
    p10: float
    sd: float

    @classmethod
    def of(cls, mean: float, sd: float) -> Self:
        p90, p50, p10 = Gamma.of(mean, sd).quantile(np.array([-NINETIETH, 0, NINETIETH])).round(3)
        return cls(mean, p90, p50, p10, sd)

    def times(self, factor: float, sd: float = 0.0) -> Self:
        """The product with an independent factor."""
        if not sd:
            return type(self)(*(factor * value for value in self))
        variance = (self.sd * factor) ** 2 + sd**2 * (self.mean**2 + self.sd**2)
        return self.of(self.mean * factor, float(np.sqrt(variance)))


class VolumeChoices(NamedTuple):
    """The keys of ``[volumes]``. ``contact_m`` is the shallowest and deepest below sea level."""

    porosity: float | None = None
    water_saturation: float | None = None
    contact_m: tuple[float, float] | None = None
    formation_volume_factor: float | None = None
    in_place_unit: str = "sm3"


@dataclass(frozen=True)
class AreaVolumes:
    """Pores need a porosity, hydrocarbons a saturation too, and ``in_place`` a volume factor.

    Those three are of the rock above the contact, if one is given. ``variance_shares`` splits the
    variance of the last volume that there is among its causes.
    """

    mapped_area_m2: float
    net_rock_m3: VolumeRange
    above_contact_m3: VolumeRange | None = None
    pore_m3: VolumeRange | None = None
    hydrocarbon_m3: VolumeRange | None = None
    in_place: VolumeRange | None = None
    variance_shares: dict[str, float] = field(default_factory=dict)
    contact_curve: ContactCurve | None = None


class Volumes(NamedTuple):
    porosity: float | None
    water_saturation: float | None
    whole_map: AreaVolumes
    polygons: dict[str, AreaVolumes]
    porosity_sd: float
    water_saturation_sd: float
    contact_m: tuple[float, float] | None
    in_place_unit: str


def error_field(maps: TiedMaps, geometry: Geometry) -> ErrorField:
    return ErrorField(maps.prior, maps.kriging, maps.mapped, geometry.steps_m)


def net_average(crossings: Sequence[Penetration], curve: str) -> tuple[float | None, float]:
    """The mean of a log over the wells' net rock, and the spread of the wells' own means.

    The mean is None unless over half of that rock is logged.
    """
    logged = [getattr(each.well, curve)[each.net & each.inside] for each in crossings]
    values = np.concatenate([[np.nan], *logged])
    if np.isfinite(values).mean() <= 0.5:
        return None, 0.0
    means = np.array([np.nanmean(each) for each in logged if np.isfinite(each).any()])
    return float(np.nanmean(values)), float(
        np.sqrt(USUAL_SD[curve] ** 2 / len(means) + means.var())
    )


@dataclass(frozen=True, eq=False)
class Volumetrics:
    """What an interval's volumes are measured from. ``depths`` is None where none are known."""

    maps: TiedMaps
    pay: PayVolume
    depths: Depths | None
    field: FieldModel
    crossings: Sequence[Penetration]
    choices: VolumeChoices

    @cached_property
    def _fractions(self) -> list[tuple[float | None, float]]:
        """Porosity and water saturation, each with its spread."""
        given = {curve: getattr(self.choices, curve) for curve in USUAL_SD}
        return [
            net_average(self.crossings, curve) if value is None else (value, 0.0)
            for curve, value in given.items()
        ]

    def _rock(self, area: Booleans, errors: ErrorField) -> AreaVolumes:
        """Net rock and the part above the contact, with their relative variances as shares."""
        maps, cell_m2 = self.maps, self.pay.geometry.cell_area_m2
        areas_m2 = cell_m2 * area[maps.mapped]
        mean = float(areas_m2 @ maps.values["net_pay"][maps.mapped])
        rock = VolumeRange.of(mean, errors.sum_sd(areas_m2))
        speed = self.field.stratigraphy.shale_metres_per_ms
        placed = self.depths and PayInDepth.of(area & maps.mapped, self.pay, self.depths, speed)
        sds, above = {"net_pay": rock.sd}, None
        if placed and self.choices.contact_m:
            knew = bool(self.field.contact and self.field.contact.given)
            cut = placed.cut(self.choices.contact_m, knew and maps.basis.method == POSTERIOR)
            weights = np.zeros(area.shape)
            weights[placed.nodes] = cut.node_shares * areas_m2.sum() / len(cut.node_shares)
            sds = {
                "net_pay": errors.sum_sd(weights[maps.mapped]),
                "depth": mean * cut.depth_sd,
                "contact": mean * cut.contact_sd,
            }
            above = VolumeRange.of(mean * cut.share, float(np.linalg.norm(list(sds.values()))))
        relative = {name: (sd / ((above or rock).mean + 1e-9)) ** 2 for name, sd in sds.items()}
        curve = placed.curve if placed else None
        return AreaVolumes(
            float(areas_m2.sum()), rock, above, variance_shares=relative, contact_curve=curve
        )

    def _with_fluids(self, rock: AreaVolumes) -> AreaVolumes:
        (porosity, porosity_sd), (saturation, saturation_sd) = self._fractions
        variances, pore, hydrocarbon, in_place = dict(rock.variance_shares), None, None, None
        # A contact that could not be placed must not leave the water leg counted as hydrocarbon.
        counted = rock.above_contact_m3 if self.choices.contact_m else rock.net_rock_m3
        if counted and porosity is not None:
            pore = counted.times(porosity, porosity_sd)
            variances["porosity"] = (porosity_sd / (porosity + 1e-9)) ** 2
        if pore and saturation is not None:
            hydrocarbon = pore.times(1 - saturation, saturation_sd)
            variances["water_saturation"] = (saturation_sd / (1 - saturation + 1e-9)) ** 2
        if hydrocarbon and (factor := self.choices.formation_volume_factor):
            in_place = hydrocarbon.times(UNITS_PER_M3[self.choices.in_place_unit] / factor)
        total = sum(variances.values()) + 1e-30
        shares = {name: round(float(each / total), 3) for name, each in variances.items()}
        return replace(
            rock,
            pore_m3=pore,
            hydrocarbon_m3=hydrocarbon,
            in_place=in_place,
            variance_shares=shares,
        )

    def measure(self, wanted: Booleans, polygons: Mapping[str, Booleans]) -> Volumes:
        """The volumes over a cube's ``wanted`` nodes, and over those within each polygon."""
        errors = error_field(self.maps, self.pay.geometry)
        whole, *areas = (
            self._with_fluids(self._rock(area & wanted, errors))
            for area in (wanted, *polygons.values())
        )
        (porosity, porosity_sd), (saturation, saturation_sd) = self._fractions
        return Volumes(
            porosity,
            saturation,
            whole,
            dict(zip(polygons, areas, strict=True)),
            porosity_sd,
            saturation_sd,
            self.choices.contact_m,
            self.choices.in_place_unit,
        )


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
