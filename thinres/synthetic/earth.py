"""The rocks of a synthetic survey, which traces and wells both sample.

A *level* is true vertical metres below the top of the reservoir zone. Shale layers follow that
surface, and the beds replace shale between it and the zone's floor.
"""

from dataclasses import dataclass

import numpy as np

from thinres.arrays import Floats
from thinres.synthetic.bodies import deposit, sand_limits
from thinres.synthetic.design import SurveyDesign
from thinres.synthetic.fields import Places, direction, positions, smooth_map

SHEAR_RATIO_SQUARED = 0.2
"""(Vs / Vp) squared of the shale at the reservoir: the k of two-term AVO."""

_SHALE_VP = 2750.0
_SHALE = np.log([_SHALE_VP, _SHALE_VP * np.sqrt(SHEAR_RATIO_SQUARED), 2360.0])
# ln Vp, ln Vs and ln density rise by this much times tanh(level / _COMPACTION_M).
_COMPACTION = np.array([0.35, 0.55, 0.08])
_COMPACTION_M = 1800.0
_AVERAGE_VELOCITY = 2250.0
_LAYERING_STEP_M = 0.1
_TYPICAL_PURITY = 0.88
_BRINE_SHARE = 0.35


@dataclass(frozen=True, eq=False)
class Rocks:
    """Mean properties of cells.

    Attributes
    ----------
    elastic
        ln Vp, ln Vs and ln density along the first axis.
    clay
        Clay content over that of average shale: zero in clean sand, and about one in shale.
    porosity, hydrocarbon
        Effective pore volume, and the part of it not filled by water, as fractions of the rock.
    """

    elastic: Floats
    clay: Floats
    porosity: Floats
    hydrocarbon: Floats


def gradient_impedance(elastic: Floats) -> Floats:
    """The logarithm whose half-contrast is the AVO gradient, from ln Vp, ln Vs and ln density."""
    return elastic[0] - 4 * SHEAR_RATIO_SQUARED * (2 * elastic[1] + elastic[2])


class Earth:
    """Structure, beds and rock properties of one design.

    Attributes
    ----------
    zone_time, zone_depth
        Maps of the zone's top, in two-way ms and metres below sea level.
    zone_m
        The zone's thickness.
    fault_distance
        A map of the distance to the fault in traces, infinite without one.
    first_sand, last_sand
        Maps of the levels that bound the sand, equal where there is none.
    net_sand, net_pay
        Maps in metres. Pay is the sand above the contact.
    reach_m
        Rocks are defined this far above and below the zone's top.
    """

    def __init__(self, design: SurveyDesign) -> None:
        self.design = design
        self.beds = deposit(design)
        self.zone_m = float(max(bed.roof.max() for bed in self.beds))
        lowest, highest = sand_limits(self.beds)
        self.first_sand, self.last_sand = self.zone_m - highest, self.zone_m - lowest

        relief, self.fault_distance = _structure(design)
        self.zone_time = design.reservoir_time_ms + relief
        self.zone_depth = (design.reservoir_time_ms * _AVERAGE_VELOCITY + relief * _SHALE_VP) / 2000

        self.net_sand = self._sand_above(np.inf)
        self.contact_depth = self._contact() if design.water_leg else np.inf
        self.net_pay = self._sand_above(self.contact_depth)

        self.reach_m = 2.0 * (design.window_ms / 2 + np.abs(relief).max()) + 400
        self._levels = np.arange(-self.reach_m, self.reach_m, _LAYERING_STEP_M)
        self._layering = _layering(design, len(self._levels))
        random = design.random("rocks")
        self._layering_weights = [
            0.92 * np.ones(design.shape),
            *(0.28 * smooth_map(random, design.shape, 0.3) for _ in range(2)),
        ]
        self._pay, self._brine = _sand_contrasts(design)
        regional = 0.5 * smooth_map(random, design.shape, 0.35)
        # Porosity above the usual softens a bed: each map is in standard deviations of that.
        self._looseness = [
            random.normal() + regional + 0.3 * smooth_map(random, design.shape, 0.2)
            for _ in self.beds
        ]
        self._bed_scatter = random.normal(size=(len(self.beds), 3)) * [0.006, 0.015, 0.004]

    def rocks(self, places: Places, levels: Floats, cell_m: Floats) -> Rocks:
        """The rocks in cells with these middle levels and heights, both of one dimension."""
        upper, lower = levels - cell_m / 2, levels + cell_m / 2
        shape = np.broadcast_shapes(places.rows.shape, levels.shape)
        spread = (slice(None), *[None] * (len(shape) - 1))
        variation = np.zeros((4, *shape), dtype=np.float32)
        for weight, integrals in zip(self._layering_weights, self._layering, strict=True):
            means = [
                np.diff(np.interp([upper, lower], self._levels, row), axis=0)[0]
                for row in integrals
            ]
            variation += (np.array(means) / cell_m).astype(np.float32)[spread] * places.read(weight)
        elastic, clay = variation[:3], 1 + variation[3]
        porosity, hydrocarbon = np.zeros((2, *shape), dtype=np.float32)

        zone = (lower > 0) & (upper < self.zone_m)
        sand, pores, pay, contrast = self._beds_in(places.at_depths(zone), upper[zone], lower[zone])
        elastic[..., zone] = elastic[..., zone] * (1 - sand) + contrast
        clay[..., zone] *= 1 - sand
        porosity[..., zone], hydrocarbon[..., zone] = pores, pay
        trend = _SHALE[:, None] + _COMPACTION[:, None] * np.tanh(levels / _COMPACTION_M)
        elastic += trend.astype(np.float32)[spread]
        return Rocks(elastic, clay, porosity, hydrocarbon)

    def _beds_in(
        self, places: Places, upper: Floats, lower: Floats
    ) -> tuple[Floats, Floats, Floats, Floats]:
        """Clean sand, pore and hydrocarbon fractions of cells, and their elastic contrasts."""
        shape = np.broadcast_shapes(places.rows.shape, upper.shape)
        upper, lower = upper.astype(np.float32), lower.astype(np.float32)
        sand, pores, pay, loose = np.zeros((4, *shape), dtype=np.float32)
        contrast = np.zeros((3, *shape), dtype=np.float32)
        contact = self.contact_depth - places.read(self.zone_depth)
        wet = np.zeros(shape, dtype=np.float32)
        clean_porosity = 0.3 if self.design.sand == "soft" else 0.17
        for bed, looseness, scatter in zip(
            self.beds, self._looseness, self._bed_scatter, strict=True
        ):
            base, thickness = self.zone_m - places.read(bed.floor), places.read(bed.thickness)
            start, end = np.maximum(upper, base - thickness), np.minimum(lower, base)
            height = (base - (start + end) / 2) / np.maximum(thickness, 1e-6)
            purity = 1 - places.read(bed.shaliness) - bed.grading * np.clip(height, 0, 1)
            clean = purity * np.maximum(end - start, 0) / (lower - upper)
            charged = purity * np.maximum(np.minimum(end, contact) - start, 0) / (lower - upper)
            extra = places.read(looseness)
            porosity = clean_porosity + 0.012 * extra
            sand += clean
            wet += clean - charged
            loose += clean * extra
            pores += clean * porosity
            pay += charged * porosity * 0.88 * purity
            for total, change in zip(contrast, scatter, strict=True):
                total += clean * float(change)
        for total, dry, brine, softening in zip(
            contrast, self._pay, self._brine, (0.009, 0.012, 0.007), strict=True
        ):
            total += (sand - wet) * dry + wet * brine - loose * softening
        return sand, pores, pay, contrast

    def _sand_above(self, depth: float) -> Floats:
        height = self.zone_depth + self.zone_m - depth
        return np.sum(
            [np.clip(bed.roof - height, 0, bed.thickness) for bed in self.beds if bed.is_sand], 0
        )

    def _contact(self) -> float:
        depths = np.linspace(self.zone_depth.min(), self.zone_depth.max() + self.zone_m, 24)
        volumes = [self._sand_above(depth).sum() for depth in depths]
        return float(np.interp((1 - _BRINE_SHARE) * self.net_sand.sum(), volumes, depths))


def _structure(design: SurveyDesign) -> tuple[Floats, Floats]:
    """Relief in ms, as a tilted dome with a fault, and the distance to the fault in traces."""
    random = design.random("structure")
    nodes = positions(design.shape)
    crest = 0.15 * direction(random)
    relief = 18 * (nodes * direction(random)).real - 20 * np.exp(
        -(np.abs(nodes - crest) ** 2) / 0.15
    )
    relief += 2.5 * smooth_map(random, design.shape, 0.22)
    relief *= min(1.0, max(design.shape) * min(design.spacing_m) / 1750)
    local = (nodes - 0.1 * direction(random)) * direction(random)
    side = local.real + 0.2 * local.imag**2
    relief += design.fault_throw_ms * (side > 0)
    distance = np.abs(side) * max(design.shape) + (0 if design.fault_throw_ms else np.inf)
    return relief - relief.mean(), distance


def _layering(design: SurveyDesign, count: int) -> Floats:
    """Three independent fractal shale columns, as running integrals over level.

    The shape is ``(3, 4, count)``: ln Vp, ln Vs, ln density and clay about their trends.
    """
    random = design.random("shale")
    wavenumber = np.fft.rfftfreq(count, _LAYERING_STEP_M)
    spectrum = np.hypot(wavenumber, 1 / 200) ** -random.uniform(0.55, 0.7)
    series = np.fft.irfft(np.fft.rfft(random.normal(size=(3, 4, count))) * spectrum, count)
    series -= series.mean(axis=-1, keepdims=True)
    series /= series.std(axis=-1, keepdims=True)
    mixing = np.array([[0.75, 0, 0, 0], [1.05, 0.45, 0, 0], [0.22, 0, 0.24, 0], [-0.4, 0, 0, 1.2]])
    mixed = np.einsum("pq,cqn->cpn", design.shale_variation * mixing, series)
    return np.cumsum(mixed, axis=-1) * _LAYERING_STEP_M


def _sand_contrasts(design: SurveyDesign) -> tuple[Floats, Floats]:
    """ln Vp, ln Vs and ln density of clean pay sand and clean brine sand, less those of shale."""
    soft = design.sand == "soft"
    impedance = np.log1p(-design.sand_contrast if soft else design.sand_contrast) / _TYPICAL_PURITY
    pay = impedance * np.array([0.52, -0.25, 0.48] if soft else [0.95, 1.6, 0.05])
    # Brine stiffens and weighs down the sand, and leaves its shear modulus as it was.
    fluid = abs(impedance) * np.array([0.38, -0.085, 0.17])
    if design.water_leg:
        brine = pay + fluid
        wanted = -(brine[0] + brine[2]) / np.tan(np.radians(design.brine_chi_deg))
        pay[1] += (gradient_impedance(brine) - wanted) / (8 * SHEAR_RATIO_SQUARED)
    return pay.astype(np.float32), (pay + fluid).astype(np.float32)
