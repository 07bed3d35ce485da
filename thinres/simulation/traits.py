"""What sets one pseudo-well apart from another, and letting the survey's traces choose among them.

Traits are first drawn over a wide range, most of which any one field lacks. Expectation-
maximisation then reweights them until the pseudo-wells' traces are distributed like the survey's.
It stops early and keeps a share of the wide range, so that rare geology stays possible.

The constants here are the estimator's prior. Each was chosen on the benchmark's development
surveys, whose mean error moves by about 0.01 when one of them is changed by half.
"""

from enum import IntEnum
from typing import NamedTuple, Self

import numpy as np

from thinres.arrays import Floats, Integers

TRACES_AT_ONCE = 100
"""Each is compared with every pilot, so this bounds the memory."""


class Origin(IntEnum):
    """Where a pseudo-well's interval comes from."""

    RESTRETCHED = 0
    RESHUFFLED = 1
    STATISTICAL = 2


ORIGIN_SHARES = 0.6, 0.2, 0.2
BARREN_SHARE = 0.2
THIN_BIAS = 1.5
"""Sand is its greatest thickness times a uniform draw to this power: wells aim at the best."""
OTHER_ROCK_SD = 0.35
"""The spread of the logarithm of the interval's other rock about a well's."""
TREND_SHARE = 0.7
"""Of restretched wells, these follow the real wells' trend of other rock with sand."""
TREND_SLOPE, TREND_SLOPE_SD, TREND_PRIOR_WELLS = -0.3, 0.4, 1.5
"""Before the wells: shale fills this much of the room that a sand leaves, at this many's weight."""
WIDE_SHARE = 0.25
"""The share of the wide range that survives the adaptation."""
ROUNDS = 6
LOOKALIKES = 40
"""The pseudo-wells that stand for one real trace's posterior."""
THICKNESS_JITTER, NORMAL_JITTER = 0.15, 0.3
"""Redrawn traits are shaken by this much, so that the survivors' copies differ."""


class Traits(NamedTuple):
    """One value for each pseudo-well.

    Attributes
    ----------
    sand_m, other_m
        The interval's porous sand, and the rest of it.
    hardness, gain, tilt, low_cut, phase, noise
        Standard normal scores of the sand's velocity, and of the seismic's departure from its ties.
    inner_scatter, outer_scatter, strangeness
        From 0 to 1: how unevenly beds stretch in the interval and around it, and how much of the
        surroundings is rock that no well saw.
    tracking, top_reach, base_reach, top_offset, base_offset, unsteadiness, hugging
        From 0 to 1: the habits of the interpreter who picks it.
    """

    origin: Integers
    sand_m: Floats
    other_m: Floats
    hardness: Floats
    gain: Floats
    tilt: Floats
    low_cut: Floats
    phase: Floats
    noise: Floats
    inner_scatter: Floats
    outer_scatter: Floats
    strangeness: Floats
    tracking: Floats
    top_reach: Floats
    base_reach: Floats
    top_offset: Floats
    base_offset: Floats
    unsteadiness: Floats
    hugging: Floats

    def take(self, rows: Integers) -> Self:
        return type(self)(self.origin[rows], *(each[rows] for each in self[1:]))


NORMAL = Traits._fields[3:9]
UNIFORM = Traits._fields[9:]
ADAPTED = NORMAL[1:] + UNIFORM
"""The sand's hardness is left as the wells gave it: traces would trade it against thickness."""


class SandRange(NamedTuple):
    """The real wells' metres of sand and of other rock, and the most that a pseudo-well has."""

    sand_m: Floats
    other_m: Floats
    most_sand_m: float
    thickest_m: float


def _on_trend(wells: SandRange, sand_m: Floats, generator: np.random.Generator) -> Floats:
    """Other rock for each thickness of sand, by Bayesian regression through the wells."""
    sand, other = wells.sand_m - wells.sand_m.mean(), wells.other_m - wells.other_m.mean()
    misfit = other - sand * (sand @ other) / (sand @ sand + 1e-9)
    expected = OTHER_ROCK_SD * wells.other_m.mean() + 1
    variance = (TREND_PRIOR_WELLS * expected**2 + misfit @ misfit) / (
        TREND_PRIOR_WELLS + max(len(sand) - 2, 0)
    )
    precision = TREND_SLOPE_SD**-2 + sand @ sand / variance
    slope = (TREND_SLOPE / TREND_SLOPE_SD**2 + sand @ other / variance) / precision
    slopes = generator.normal(slope, precision**-0.5, len(sand_m))
    line = wells.other_m.mean() + slopes * (sand_m - wells.sand_m.mean())
    return generator.normal(line, np.sqrt(variance))


def draw_traits(wells: SandRange, count: int, generator: np.random.Generator) -> Traits:
    """Traits over the whole range that the wells and the horizons allow."""
    origin = generator.choice(len(Origin), count, p=ORIGIN_SHARES)
    restretched = origin == Origin.RESTRETCHED
    sand = wells.most_sand_m * generator.random(count) ** THIN_BIAS
    sand *= generator.random(count) > BARREN_SHARE

    like = generator.integers(len(wells.sand_m), size=count)
    # Where a sand thins, shale takes none of its room, some, or all.
    filled = np.clip(generator.uniform(-0.5, 1.3, count), 0, 1) * (wells.sand_m[like] - sand)
    other = np.maximum(wells.other_m[like] + filled, 0.3 * wells.other_m[like])
    other = other * generator.lognormal(0, OTHER_ROCK_SD, count) + 1
    anything = generator.random(count) * np.maximum(wells.thickest_m - sand, 5)
    other = np.where(~restretched & (generator.random(count) < 0.5), anything, other)
    trend = _on_trend(wells, sand, generator)
    follows = generator.random(count) < TREND_SHARE * np.where(restretched, 1, 0.5)
    other = np.where(follows & (trend > 1), trend, other)
    normal = generator.standard_normal((len(NORMAL), count))
    return Traits(origin, sand, other, *normal, *generator.random((len(UNIFORM), count)))


def _classes(values: Floats, count: int) -> Integers:
    """Equally common classes, by rank."""
    return np.argsort(np.argsort(values)) * count // len(values)


def _lookalikes(simulated: Floats, real: Floats) -> Integers:
    """``(real traces, LOOKALIKES)``: the nearest rows of ``simulated``, in their own order."""
    centre = simulated.mean(axis=0)
    simulated, real = simulated - centre, real - centre
    squares = np.einsum("pd,pd->p", simulated, simulated)
    nearest = np.empty((len(real), LOOKALIKES), int)
    for start in range(0, len(real), TRACES_AT_ONCE):
        rows = slice(start, start + TRACES_AT_ONCE)
        distance = squares - 2 * real[rows] @ simulated.T
        nearest[rows] = np.argpartition(distance, LOOKALIKES, axis=1)[:, :LOOKALIKES]
    return np.sort(nearest)


def _posteriors(traits: Traits, lookalikes: Integers) -> Floats:
    """The weight of each real trace's lookalikes, once the traits' shares are fitted to all."""
    sand = np.ceil(7 * traits.sand_m / (traits.sand_m.max() + 1e-9)).astype(int)
    tables = [traits.origin, 4 * sand + _classes(traits.other_m, 4)]
    tables += [_classes(getattr(traits, name), 3) for name in ADAPTED]
    prior = np.ones(len(sand))

    def posterior() -> Floats:
        return prior[lookalikes] / prior[lookalikes].sum(axis=1, keepdims=True) / len(lookalikes)

    for _ in range(ROUNDS):
        wanted = np.bincount(lookalikes.ravel(), posterior().ravel(), len(prior))
        for table in tables:
            shares = np.bincount(table, wanted), np.bincount(table, prior / prior.sum())
            # The small share added to both keeps a rare class from vanishing by chance.
            prior *= ((shares[0] + 0.003) / (shares[1] + 0.003))[table]
    return posterior()


def adapt_traits(
    pilot: Traits, simulated: Floats, real: Floats, wide: Traits, generator: np.random.Generator
) -> Traits:
    """As many traits as ``wide`` has, most of them like the pilots' whose traces are like the real.

    ``simulated`` and ``real`` have a row for each pilot and each real trace, in a space where
    distance means unlikeness.
    """
    lookalikes, count = _lookalikes(simulated, real), len(wide.origin)
    weights = np.bincount(lookalikes.ravel(), _posteriors(pilot, lookalikes).ravel())
    adapted = pilot.take(generator.choice(len(weights), count, p=weights / weights.sum()))._asdict()
    for name in ("sand_m", "other_m"):
        adapted[name] = adapted[name] * generator.lognormal(0, THICKNESS_JITTER, count)
    for name in NORMAL:
        adapted[name] = generator.normal(adapted[name], NORMAL_JITTER)
    adapted["hardness"] = wide.hardness
    stays = generator.random(count) < WIDE_SHARE
    return Traits(*(np.where(stays, getattr(wide, name), adapted[name]) for name in Traits._fields))
