"""What the spread of rock properties does to reflectivity, and to telling pay from the rest."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from thinres.errors import InputError
from thinres.geology import reflectivity
from thinres.geology.separability import classification_errors
from thinres.tools._arguments import Seed, count, generator
from thinres.tools._labels import Array, together


@dataclass(frozen=True, eq=False, kw_only=True)
class Reflectivity:
    """What `backus_reflectivity` returns."""

    sand_fraction: Array
    draws: Array
    mean: Array
    low: Array
    median: Array
    high: Array
    from_averages: Array


@dataclass(frozen=True, kw_only=True)
class Separability:
    """What `separability` returns."""

    linear_error: float
    quadratic_error: float
    bayes_error: float


def backus_reflectivity(
    sand_vp_m_s: ArrayLike,
    sand_density_kg_m3: ArrayLike,
    shale_vp_m_s: ArrayLike,
    shale_density_kg_m3: ArrayLike,
    *,
    draw_count: int = 2000,
    fraction_count: int = 21,
    seed: Seed = None,
) -> Reflectivity:
    """Reflectivity from shale onto thinly bedded sand and shale, by Monte Carlo.

    Parameters
    ----------
    sand_vp_m_s, sand_density_kg_m3, shale_vp_m_s, shale_density_kg_m3
        Log readings, of one shape for each rock. They are drawn in pairs, which keeps their
        correlation. A pair with NaN is left out.
    draw_count
        The realisations. Each draws one sand, and one shale that also lies above the packet.
    fraction_count
        The sand fractions, evenly from 0 to 1.
    seed
        An integer or a NumPy Generator.

    Returns
    -------
    sand_fraction
        ``(fractions,)``. It is the dimension of the others, where they are labelled.
    draws
        ``(draws, fractions)``: reflection coefficients at normal incidence, negative onto a
        softer packet.
    mean, low, median, high
        Their mean, and their 10th, 50th and 90th percentiles.
    from_averages
        The curve that the mean rocks give, which is not the mean curve.

    Notes
    -----
    After Mukerji and Mavko (2006). For beds under about a tenth of a wavelength, with ``n`` the
    sand fraction and ``M = density vp**2``::

        1 / M = n / M_sand + (1 - n) / M_shale
        density = n density_sand + (1 - n) density_shale
        R = (Z - Z_shale) / (Z + Z_shale), where Z = sqrt(M density)

    Examples
    --------
    >>> curves = backus_reflectivity([2500, 2700], [2050, 2150], 3000, 2400, seed=0)
    >>> print(f"{curves.low[-1]:.3f} {curves.high[-1]:.3f} {curves.from_averages[-1]:.3f}")
    -0.168 -0.107 -0.137
    """
    sand, sand_nodes = together(sand_vp_m_s=sand_vp_m_s, sand_density_kg_m3=sand_density_kg_m3)
    shale, shale_nodes = together(
        shale_vp_m_s=shale_vp_m_s, shale_density_kg_m3=shale_density_kg_m3
    )
    sand_rows, shale_rows = (
        np.column_stack([nodes.ordered(vp), np.full(vp.size, np.nan), nodes.ordered(density)])
        for (vp, density), nodes in ((sand, sand_nodes), (shale, shale_nodes))
    )
    curves = reflectivity.backus_reflectivity(
        sand_rows,
        shale_rows,
        generator(seed),
        draw_count=count(draw_count, "draw_count"),
        fraction_count=count(fraction_count, "fraction_count", least=2),
    )
    label = (shale_nodes if sand_nodes.template is None else sand_nodes).bare().label
    fraction, draw = curves.sand_fraction, np.arange(len(curves.draws))
    names = "sand_fraction", "mean", "low", "median", "high", "from_averages"
    return Reflectivity(
        draws=label(curves.draws, "reflectivity", draw=draw, sand_fraction=fraction),
        **{name: label(getattr(curves, name), name, sand_fraction=fraction) for name in names},
    )


def separability(
    attribute: ArrayLike, second_attribute: ArrayLike | None = None, *, is_pay: ArrayLike
) -> Separability:
    """How often one or two attributes would mistake pay for the rest, or the rest for pay.

    Parameters
    ----------
    attribute, second_attribute
        In any units, of one shape. Keep logs in depth order, along a plain array's last axis:
        errors are cross-validated on five unbroken runs, so that neighbours do not vouch for
        each other.
    is_pay
        Booleans, or 0 and 1, like the attributes. A sample with any NaN is left out, and each
        class needs ten of the rest.

    Returns
    -------
    linear_error, quadratic_error, bayes_error
        Of linear and quadratic discriminants, and of Bayes' rule on kernel densities. Zero is
        perfect, and 0.5 is a guess however rare pay is.

    Notes
    -----
    A cross-plot hides the density of its points, so clusters that seem to overlap may separate
    well (Mukerji and Mavko, 2006). The classes count alike::

        error = (share of pay missed + share of the rest called pay) / 2

    Examples
    --------
    >>> is_pay = np.arange(4000) < 1000
    >>> narrow_within_wide = np.random.default_rng(0).normal(0, np.where(is_pay, 0.1, 1))
    >>> errors = separability(narrow_within_wide, is_pay=is_pay)
    >>> round(errors.linear_error, 1), round(errors.quadratic_error, 1)
    (0.5, 0.1)
    """
    second = {} if second_attribute is None else {"second_attribute": second_attribute}
    arrays, nodes = together(attribute=attribute, **second, is_pay=is_pay)
    *attributes, flags = map(nodes.ordered, arrays)
    known = ~np.isnan(flags)
    if not np.isin(flags[known], (0, 1)).all():
        raise InputError("is_pay must be True or False, or 1 or 0, with NaN where unknown.")
    rows = np.column_stack([each[known] for each in attributes])
    linear, quadratic, bayes = classification_errors(rows, flags[known] == 1)
    return Separability(linear_error=linear, quadratic_error=quadratic, bayes_error=bayes)
