"""Velocities and densities of sand-shale mixtures and their pore fluids, in SI units.

Porosity follows the dispersed mixture of Marion and others (1992), the dry frame is the soft-sand
model (Avseth, Mukerji and Mavko, 2005) and fluids enter by Gassmann's (1951) equation.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thinres.arrays import Floats

Values = Floats | float

FACIES_CLAY_FRACTIONS = (0.1, 0.3, 0.6, 0.9)
"""Sand, shaly sand, sandy shale and shale."""


@dataclass(frozen=True)
class RockModel:
    """The constants of a soft, clastic rock. Moduli and pressure are Pa, densities kg/m3.

    Attributes
    ----------
    sand_porosity, shale_porosity
        Of the two pure end members; neither may exceed ``critical_porosity``.
    coordination
        Contacts per grain at the critical porosity.
    pressure
        Effective pressure.
    """

    quartz_bulk: float = 36.6e9
    quartz_shear: float = 45e9
    quartz_density: float = 2650.0
    clay_bulk: float = 21e9
    clay_shear: float = 7e9
    clay_density: float = 2580.0
    brine_bulk: float = 2.8e9
    brine_density: float = 1030.0
    hydrocarbon_bulk: float = 1.0e9
    hydrocarbon_density: float = 800.0
    sand_porosity: float = 0.36
    shale_porosity: float = 0.2
    critical_porosity: float = 0.4
    coordination: float = 8.6
    pressure: float = 20e6


class Moduli(NamedTuple):
    """Bulk and shear modulus in Pa."""

    bulk: Floats
    shear: Floats


class Fluid(NamedTuple):
    """Bulk modulus in Pa and density in kg/m3."""

    bulk: Floats
    density: Floats


class Rock(NamedTuple):
    """Velocities in m/s, density in kg/m3 and total porosity as a fraction."""

    vp: Floats
    vs: Floats
    density: Floats
    porosity: Floats


def yin_marion_porosity(clay_fraction: Values, model: RockModel) -> Floats:
    """Porosity as porous clay first fills a sand's pores, then replaces its grains.

    ``clay_fraction`` is the clay's share of the rock's volume, with its own pores. Porosity is
    least where that equals the clean sand's porosity.
    """
    filling = model.sand_porosity - clay_fraction * (1 - model.shale_porosity)
    return np.maximum(filling, clay_fraction * model.shale_porosity)


def soft_sand(mineral: Moduli, porosity: Values, model: RockModel) -> Moduli:
    """Dry moduli on the lower Hashin-Shtrikman bound from a Hertz-Mindlin pack to the mineral.

    Grains do not slip. Valid from zero to the critical porosity.
    """
    bulk, shear = mineral
    poisson = (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear)
    contact = model.coordination * (1 - model.critical_porosity) * shear / (np.pi * (1 - poisson))
    pack_bulk = np.cbrt(contact**2 * model.pressure / 18)
    pack_shear = pack_bulk * 3 * (5 - 4 * poisson) / (5 * (2 - poisson))
    share = porosity / model.critical_porosity

    def bound(pack: Floats, solid: Floats, stiffening: Floats) -> Floats:
        return 1 / (share / (pack + stiffening) + (1 - share) / (solid + stiffening)) - stiffening

    zeta = pack_shear / 6 * (9 * pack_bulk + 8 * pack_shear) / (pack_bulk + 2 * pack_shear)
    return Moduli(bound(pack_bulk, bulk, 4 / 3 * pack_shear), bound(pack_shear, shear, zeta))


def mixed_fluid(water_saturation: Values, model: RockModel) -> Fluid:
    """Brine and hydrocarbon mixed finely, so that they share one pressure (Wood's equation)."""
    water = np.asarray(water_saturation, dtype=float)
    return Fluid(
        1 / (water / model.brine_bulk + (1 - water) / model.hydrocarbon_bulk),
        water * model.brine_density + (1 - water) * model.hydrocarbon_density,
    )


def gassmann(
    dry_bulk: Values, mineral_bulk: Values, fluid_bulk: Values, porosity: Values
) -> Floats:
    """The saturated bulk modulus at low frequency."""
    biot = 1 - np.divide(dry_bulk, mineral_bulk)
    compliance = porosity / fluid_bulk + (biot - porosity) / mineral_bulk
    # Without pores the frame is the mineral and the fraction is 0 / 0.
    return dry_bulk + biot**2 / np.where(compliance > 0, compliance, np.inf)


def modelled_rock(clay_fraction: Values, water_saturation: Values, model: RockModel) -> Rock:
    """A sand-shale mixture with its pore fluid. The two fractions broadcast."""
    clay_fraction, water_saturation = np.broadcast_arrays(clay_fraction, water_saturation)
    porosity = yin_marion_porosity(clay_fraction, model)
    clay = clay_fraction * (1 - model.shale_porosity) / (1 - porosity)
    mineral = _mineral(clay, model)
    dry = soft_sand(mineral, porosity, model)
    fluid = mixed_fluid(water_saturation, model)
    grain_density = clay * model.clay_density + (1 - clay) * model.quartz_density
    density = (1 - porosity) * grain_density + porosity * fluid.density
    bulk = gassmann(dry.bulk, mineral.bulk, fluid.bulk, porosity)
    return _rock(Moduli(bulk, dry.shear), density, porosity)


def substitute_fluid(
    vp: Values,
    vs: Values,
    density: Values,
    porosity: Values,
    from_saturation: Values,
    to_saturation: Values,
    model: RockModel,
    clay_share: Values = 0.0,
) -> Rock:
    """A measured rock at another water saturation.

    ``clay_share`` is the clay's fraction of the solid. Logs can imply a dry frame softer than
    nothing or stiffer than the mineral; the bulk modulus then changes by the ratio that the
    nearest possible frame would give.
    """
    porosity = np.asarray(porosity, dtype=float)
    mineral = _mineral(clay_share, model).bulk
    old, new = mixed_fluid(from_saturation, model), mixed_fluid(to_saturation, model)
    shear = density * np.square(vs)
    bulk = density * np.square(vp) - 4 / 3 * shear
    pore = porosity * (mineral / old.bulk - 1)
    possible = np.clip(bulk, mineral / (1 + pore), mineral)
    denominator = pore + possible / mineral - 1
    dry = (possible * (pore + 1) - mineral) / np.where(denominator > 0, denominator, np.inf)
    ratio = np.where(porosity <= 0, 1.0, gassmann(dry, mineral, new.bulk, porosity) / possible)
    new_density = density + porosity * (new.density - old.density)
    return _rock(Moduli(bulk * ratio, shear), new_density, porosity)


def _mineral(clay_share: Values, model: RockModel) -> Moduli:
    """Hill's average of quartz and clay."""
    share = np.asarray(clay_share, dtype=float)

    def hill(quartz: float, clay: float) -> Floats:
        return ((1 - share) * quartz + share * clay + 1 / ((1 - share) / quartz + share / clay)) / 2

    return Moduli(
        hill(model.quartz_bulk, model.clay_bulk), hill(model.quartz_shear, model.clay_shear)
    )


def _rock(moduli: Moduli, density: Floats, porosity: Floats) -> Rock:
    vp = np.sqrt((moduli.bulk + 4 / 3 * moduli.shear) / density)
    return Rock(vp, np.sqrt(moduli.shear / density), density, porosity)
