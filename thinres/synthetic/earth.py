"""The earth of a synthetic survey, which traces and wells both sample.

A *level* is true vertical metres below the top of the reservoir zone. The strata are laid out
in levels, and the structure says how deep level zero lies.
"""

from typing import Protocol

import numpy as np

from thinres.arrays import TWO_WAY_MS_PER_S, Booleans, Floats
from thinres.synthetic.deposits import Deposits
from thinres.synthetic.design import SurveyDesign
from thinres.synthetic.facies import SHALE_VP, Rocks
from thinres.synthetic.fields import MapPlaces, direction, positions, smooth_map

_AVERAGE_VELOCITY = 2250.0
_BRINE_SHARE = 0.35


class Strata(Protocol):
    """Rocks by place and level. Sand here means the reservoir's, and not its neighbours.

    Attributes
    ----------
    zone_m
        The level that no part of the reservoir interval passes.
    top_marker, base_marker
        Maps of the levels that bound the interval, with or without sand in it.
    first_sand, last_sand
        Maps of the levels that bound the sand, equal where there is none.
    """

    zone_m: float
    top_marker: Floats
    base_marker: Floats
    first_sand: Floats
    last_sand: Floats

    def sand_above(self, level: Floats) -> Floats:
        """A map of the metres of sand above a map of levels."""

    def is_sand(self, places: MapPlaces, levels: Floats) -> Booleans:
        """Which points of a well's path are in sand."""

    def rocks(self, places: MapPlaces, levels: Floats, cell_m: Floats, contact: Floats) -> Rocks:
        """As `Earth.rocks`, given the contact's level at each place."""


class Earth:
    """Structure, strata and fluids of one design.

    Attributes
    ----------
    zone_time, zone_depth
        Maps of the zone's top, in two-way ms and metres below sea level.
    fault_distance
        A map of the distance to a fault in traces, infinite without one.
    contact_depth
        Metres below sea level, infinite without a water leg.
    net_sand, net_pay
        Maps in metres. Pay is the sand above the contact.
    reach_m
        Rocks are defined this far above and below the zone's top.
    """

    def __init__(self, design: SurveyDesign) -> None:
        self.design = design
        relief, self.fault_distance = _structure(design)
        self.zone_time = design.reservoir_time_ms + relief
        self.zone_depth = design.reservoir_time_ms * _AVERAGE_VELOCITY + relief * SHALE_VP
        self.zone_depth /= TWO_WAY_MS_PER_S
        if design.troubles:
            drift = smooth_map(design.random("velocity"), design.shape, 0.4)
            self.zone_depth *= 1 + design.troubles.velocity_drift * drift

        self.reach_m = 2.0 * (design.window_ms / 2 + np.abs(relief).max()) + 400
        self.strata: Strata
        if design.column:
            self.strata = design.column.grow(design, self.reach_m)
        else:
            self.strata = Deposits(design, self.reach_m)

        self.net_sand = self.sand_above(np.inf)
        self.contact_depth = self._contact() if design.water_leg else np.inf
        self.net_pay = self.sand_above(self.contact_depth)

    def rocks(self, places: MapPlaces, levels: Floats, cell_m: Floats) -> Rocks:
        """The rocks in cells with these middle levels and heights, both of one dimension."""
        contact = self.contact_depth - places.read(self.zone_depth)
        return self.strata.rocks(places, levels, cell_m, contact)

    def sand_above(self, depth: float) -> Floats:
        """Metres of net sand at each node above a depth below sea level."""
        return self.strata.sand_above(depth - self.zone_depth)

    def _contact(self) -> float:
        depths = np.linspace(self.zone_depth.min(), self.zone_depth.max() + self.strata.zone_m, 24)
        volumes = [self.sand_above(depth).sum() for depth in depths]
        return float(np.interp((1 - _BRINE_SHARE) * self.net_sand.sum(), volumes, depths))


def _structure(design: SurveyDesign) -> tuple[Floats, Floats]:
    """Relief in ms, as a tilted dome with faults, and the distance to a fault in traces."""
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
    for _ in range(design.troubles.faults if design.troubles else 0):
        local = (nodes - random.choice(nodes.ravel()) * 0.7) * direction(random)
        side = local.real + random.normal(0, 0.2) * local.imag**2
        dying = np.clip(1 - (local.imag / random.uniform(0.35, 0.8)) ** 2, 0, None)
        relief += random.uniform(6, 20) * dying * np.sign(side) / 2 * np.exp(-np.abs(side) / 0.5)
        distance = np.minimum(distance, np.where(dying, np.abs(side) * max(design.shape), np.inf))
    return relief - relief.mean(), distance
