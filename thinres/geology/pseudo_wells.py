"""Pseudo-wells: random sand packages with the wells' statistics (Connolly and Kemper, 2007)."""

from dataclasses import dataclass

import numpy as np

from thinres.arrays import Booleans, Floats, Integers
from thinres.geology.facies import Facies, is_sand
from thinres.geology.markov import MarkovChain, simulate_beds
from thinres.geology.statistics import CHAIN_ROCKS, WellStatistics

ROCK_CORRELATION_M = 2.0


@dataclass(frozen=True)
class Prior:
    """How far pseudo-wells stray from the real ones.

    Attributes
    ----------
    gross_max_m
        Packages are from nothing to this thick.
    bed_spread
        Standard deviation of the log of the factor on all of one well's sand beds.
    well_like_share
        The share of packages whose net-to-gross is drawn about a real well's; the rest take any.
    contrast_sd
        Relative doubt about the sand's contrast with shale, well by well.
    rock_scatter
        Factor on the bed-to-bed scatter of rock properties.
    contact_share
        The share of packages cut by a fluid contact; needs a ``"wet_sand"`` rock.
    chain
        Stack the beds by this Markov chain, not by the bed-thickness laws.
    """

    gross_max_m: float
    bed_spread: float = 0.7
    well_like_share: float = 0.5
    contrast_sd: float = 0.06
    rock_scatter: float = 1.0
    contact_share: float = 0.0
    chain: MarkovChain | None = None


@dataclass(frozen=True, eq=False)
class PseudoWells:
    """Beds from the top down, ``(wells, beds)``. Unused beds have no thickness.

    ``facies`` holds `Facies` numbers. ``properties`` is ``(wells, beds, 5)``, in the order of
    ``rock_statistics.PROPERTIES``.
    """

    thickness_m: Floats
    facies: Integers
    properties: Floats

    @property
    def sand(self) -> Booleans:
        return is_sand(self.facies)

    @property
    def net(self) -> Booleans:
        return self.facies == Facies.PAY_SAND

    @property
    def net_m(self) -> Floats:
        return (self.thickness_m * self.net).sum(axis=1)

    @property
    def gross_m(self) -> Floats:
        """First sand to last, which is the whole package."""
        return self.thickness_m.sum(axis=1)


def _stack_beds(
    statistics: WellStatistics, prior: Prior, count: int, generator: np.random.Generator
) -> tuple[Integers, Floats, tuple[str, ...]]:
    """Facies and thickness of more beds than a package needs, and the facies' names."""
    typical = sum(
        law.draw((256,), generator).mean() for law in (statistics.sand_beds, statistics.shale_beds)
    )
    pairs = int(np.clip(1.5 * prior.gross_max_m / typical + 4, 12, 40))
    if prior.chain is not None:
        names = CHAIN_ROCKS[len(prior.chain.matrix)]
        return *simulate_beds(prior.chain, count, len(names) * pairs, generator), names
    thickness = np.empty((count, 2 * pairs))
    thickness[:, 0::2] = statistics.sand_beds.draw((count, pairs), generator)
    thickness[:, 1::2] = statistics.shale_beds.draw((count, pairs), generator)
    return np.tile([0, 1], (count, pairs)), thickness, CHAIN_ROCKS[2]


def _cut_packages(
    sand: Booleans, thickness: Floats, gross: Floats, sand_share: Floats, bed_factor: Floats
) -> Floats:
    """Rescale sands and shales to a sand share, and cut from first sand to last at a gross."""
    thickness = thickness * np.logical_or.accumulate(sand, axis=1)
    sands, shales = (thickness * sand).sum(axis=1), (thickness * ~sand).sum(axis=1)
    balance = (1 - sand_share) / sand_share * (sands + 1e-9) / (shales + 1e-9)
    # A low share comes partly from thinner sands and partly from thicker shales.
    sand_factor = bed_factor / np.maximum(balance, 1) ** 0.6
    thickness *= sand_factor[:, None] * np.where(sand, 1, balance[:, None])
    thickness *= np.maximum(gross / (thickness.sum(axis=1) + 1e-9), 1)[:, None]
    thickness = np.diff(np.minimum(thickness.cumsum(axis=1), gross[:, None]), axis=1, prepend=0)
    sand_below = np.logical_or.accumulate((sand & (thickness > 0))[:, ::-1], axis=1)[:, ::-1]
    return thickness * sand_below


def draw_pseudo_wells(
    statistics: WellStatistics, prior: Prior, count: int, generator: np.random.Generator
) -> PseudoWells:
    """Draw packages over the whole range of gross thickness and net-to-gross."""
    rocks, thickness, names = _stack_beds(statistics, prior, count, generator)
    sand = rocks < len(names) // 2
    share = generator.beta(0.9, 1.3, count)
    seen = statistics.net_m[statistics.gross_m > 0] / statistics.gross_m[statistics.gross_m > 0]
    if len(seen):
        near = generator.normal(generator.choice(seen, count), 0.15)
        share = np.where(
            (generator.random(count) < prior.well_like_share) & (near > 0), near, share
        )
    thickness = _cut_packages(
        sand,
        thickness,
        gross=prior.gross_max_m * generator.uniform(0.002, 1, count),
        sand_share=np.clip(share, 0.01, 0.99),
        bed_factor=np.exp(prior.bed_spread * generator.standard_normal(count)),
    )
    used = max(int(np.flatnonzero(thickness.any(axis=0)).max(initial=0)) + 1, 1)
    rocks, sand, thickness = rocks[:, :used], sand[:, :used], thickness[:, :used]
    net = sand
    if prior.contact_share:
        # A package with no contact is all pay; a contact above its top leaves it all wet.
        level = np.maximum(generator.uniform(-0.25, 1, count), 0)
        level[generator.random(count) > prior.contact_share] = 1
        bases = thickness.cumsum(axis=1)
        contact = (level * bases[:, -1])[:, None]
        cut = np.minimum((bases < contact).sum(axis=1, keepdims=True), used - 1)
        source = np.arange(used + 1) - (np.arange(used + 1) > cut)
        rocks, sand = np.take_along_axis(rocks, source, 1), np.take_along_axis(sand, source, 1)
        thickness = np.diff(np.sort(np.hstack([bases, contact]), axis=1), axis=1, prepend=0)
        net = sand & (np.arange(used + 1) <= cut)
        rocks, names = np.where(sand & ~net, len(names), rocks), (*names, "wet_sand")

    shale = statistics.rocks["shale"].mean
    strength = 1 + prior.contrast_sd * np.clip(generator.standard_normal(count), -3, 3)
    properties = np.empty((*rocks.shape, len(shale)), np.float32)
    properties[:] = shale
    for index, name in enumerate(names):
        rows, columns = np.nonzero((rocks == index) & (thickness > 0))
        rock = statistics.rocks[name]
        # A thick bed averages out more of the scatter that a log shows sample by sample.
        spread = prior.rock_scatter / np.sqrt(1 + thickness[rows, columns] / ROCK_CORRELATION_M)
        properties[rows, columns] += np.outer(strength[rows], rock.mean - shale)
        properties[rows, columns] += spread[:, None] * rock.scatter(rows.shape, generator)
    properties[..., :3] = np.maximum(properties[..., :3], 0.2 * shale[:3])
    properties[..., 3:] = np.clip(properties[..., 3:], 0, 1)
    facies = np.select([net, sand], [Facies.PAY_SAND, Facies.WET_SAND], Facies.SHALE)
    return PseudoWells(thickness, facies.astype(np.int8), properties)
