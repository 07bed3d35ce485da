"""The kinds of rock that a bed or a log sample can be."""

from enum import IntEnum

from thinres.arrays import Booleans, Integers


class Facies(IntEnum):
    """Arrays of facies hold these numbers, as int8.

    A sand passes the Vshale cut-off. It is pay if it passes the others too, wet if it fails only
    that on saturation, and tight if it fails that on porosity. ``TIGHT_ROCK`` is cemented rock or
    carbonate, which is no part of gross sand. ``UNKNOWN`` is where no log tells.
    """

    UNKNOWN = -1
    SHALE = 0
    PAY_SAND = 1
    WET_SAND = 2
    TIGHT_SAND = 3
    TIGHT_ROCK = 4
    COAL = 5


POROUS = Facies.PAY_SAND, Facies.WET_SAND
"""The sands that only their fluid tells apart."""


def is_sand(facies: Integers) -> Booleans:
    """Which of an array of facies count towards gross sand."""
    return (facies >= Facies.PAY_SAND) & (facies <= Facies.TIGHT_SAND)
