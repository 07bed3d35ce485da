"""Rocks other than those logged: from a rock model, or at another water saturation."""

from dataclasses import replace

import numpy as np

from thinres.geology.rock_statistics import RockDistribution
from thinres.geology.statistics import CHAIN_ROCKS, WellStatistics
from thinres.physics.rocks import FACIES_CLAY_FRACTIONS, RockModel, modelled_rock, substitute_fluid

SANDS = ("sand", *CHAIN_ROCKS[4][:2])
MODELLED_SAMPLES = 500


def at_saturation(
    rock: RockDistribution, old: float, new: float, model: RockModel
) -> RockDistribution:
    """A sand with its mean moved by Gassmann's equation from one water saturation to another."""
    vp, vs, density, porosity, vshale = rock.mean
    changed = substitute_fluid(vp, vs, density, porosity, old, new, model, vshale)
    return rock.moved_to(np.array([*changed, vshale], float))


def with_saturation(
    statistics: WellStatistics, old: float, new: float, model: RockModel
) -> WellStatistics:
    """The same reservoir with its pay at another water saturation."""
    sands = {name: at_saturation(statistics.rocks[name], old, new, model) for name in SANDS}
    return replace(statistics, rocks=statistics.rocks | sands)


def with_modelled_rocks(
    statistics: WellStatistics, water_saturation: float, velocity_sd: float, model: RockModel
) -> WellStatistics:
    """The same beds, made of modelled rocks whose velocities scatter by ``velocity_sd`` m/s."""

    def rock(clay: float, saturation: float) -> RockDistribution:
        mean = np.array([*modelled_rock(clay, saturation, model), clay], float)
        direction = velocity_sd * np.array([1, mean[1] / mean[0], 0, 0, 0])
        draws = np.random.default_rng(0).standard_normal((MODELLED_SAMPLES, 1))
        return RockDistribution(mean, np.outer(direction, direction), mean + draws * direction)

    rocks = {
        name: rock(clay, water_saturation if name in SANDS else 1.0)
        for name, clay in zip(CHAIN_ROCKS[4], FACIES_CLAY_FRACTIONS, strict=True)
    }
    rocks |= {"sand": rocks["clean_sand"], "wet_sand": rock(FACIES_CLAY_FRACTIONS[0], 1.0)}
    rocks |= {"shale": rocks["pure_shale"], "interbed": rocks["pure_shale"]}
    return replace(statistics, rocks=rocks, sand_seen=True)
