"""Laws of bed thickness, and Markov chains of facies."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import xarray
from numpy.typing import ArrayLike

from thinres.arrays import Floats, Integers
from thinres.errors import InputError
from thinres.geology import bed_laws, markov
from thinres.tools._arguments import Seed, count, generator, physical, positive
from thinres.tools._labels import (
    DEPTH_NAMES,
    LATERAL_NAMES,
    TIME_NAMES,
    Array,
    Nodes,
    even_step,
    together,
)

PARAMETER_NAMES = {
    "power_law": ("exponent",),
    "log_normal": ("median_m", "log_sd"),
    "exponential": ("mean_excess_m",),
}
MOST_FACIES = 50
"""A log with more codes than this is a curve, such as gamma ray, and not facies."""
DEPTH_ROUNDING = 0.1
"""Depths written to few decimals are uneven by up to this share of their step."""
DISCARDED_BEDS = 10
"""A log starts this many of the thickest mean bed down, so that its top is not at a contact."""


@dataclass(frozen=True, eq=False, kw_only=True)
class BedLawFit:
    """What `fit_bed_law` returns."""

    law: str
    parameters: dict[str, float]
    scores: dict[str, float]
    exceedance: Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Transitions:
    """What `count_transitions` returns."""

    codes: Array
    matrix: Array
    counts: Array
    mean_thickness_m: Array
    shares: Array


def fit_bed_law(
    thickness_m: ArrayLike,
    *,
    resolution_m: float,
    law: Literal["power_law", "log_normal", "exponential"] | None = None,
) -> BedLawFit:
    """Fit a law to the thicknesses of one facies' beds, by maximum likelihood.

    Parameters
    ----------
    thickness_m
        True vertical thicknesses, of any shape. At least five must reach the resolution.
    resolution_m
        The thinnest bed that the logs show truly. Thinner ones, and NaN, are left out.
    law
        By default, the one with the least score.

    Returns
    -------
    law
        Its name.
    parameters
        ``exponent``; or ``median_m`` and ``log_sd``, of the uncut law; or ``mean_excess_m``.
    scores
        Akaike's criterion for each law, corrected for small samples. Laws within about two of
        the least fit as well as it does.
    exceedance
        Like ``thickness_m``: the law's share of beds thicker than each; NaN for those left out.

    Notes
    -----
    Connolly and Kemper (2007) use the first of these. With ``r`` the resolution, and ``Q`` the
    upper tail of the normal distribution, the share of beds thicker than ``h`` is::

        power_law      (h / r) ** -exponent
        log_normal     Q(ln(h / median_m) / log_sd) / Q(ln(r / median_m) / log_sd)
        exponential    exp(-(h - r) / mean_excess_m)

    Examples
    --------
    >>> beds = 0.5 * (1 + np.random.default_rng(0).pareto(1.2, 2000))
    >>> fit = fit_bed_law(beds, resolution_m=0.5)
    >>> fit.law, round(fit.parameters["exponent"], 1)
    ('power_law', 1.2)
    """
    (thickness,), nodes = together(thickness_m=thickness_m)
    resolution_m = positive(resolution_m, "resolution_m")
    if law not in (None, *PARAMETER_NAMES):
        raise InputError(f"law is {law!r}. Give one of {', '.join(PARAMETER_NAMES)}.")
    if (thickness < 0).any() or np.isinf(thickness).any():
        raise InputError("thickness_m must be finite and not negative, or else NaN.")
    fit = bed_laws.fit_bed_law(thickness.ravel(), resolution_m, law)
    if not fit.scores:
        raise InputError(
            f"{len(fit.thickness_m)} beds are at least {resolution_m:g} m thick. A law needs "
            f"{bed_laws.FEWEST_BEDS} or more, not all alike."
        )
    exceedance = np.where(thickness >= resolution_m, fit.exceedance(thickness), np.nan)
    return BedLawFit(
        law=fit.name,
        parameters=dict(zip(PARAMETER_NAMES[fit.name], fit.parameters, strict=True)),
        scores=fit.scores,
        exceedance=nodes.label(exceedance, "exceedance"),
    )


def count_transitions(
    facies: ArrayLike, *, step_m: float | None = None, embedded: bool = False
) -> Transitions:
    """Count a first-order Markov chain in facies logs.

    **Logs are listed top down, but the matrix reads upward**, in the order of deposition.

    Parameters
    ----------
    facies
        Codes from zero up, or Booleans, with NaN in gaps: ``(..., samples)``, or a list of logs
        of any lengths. A DataArray's depth is its dimension named like ``depth``, or its last.
    step_m
        The true vertical spacing of the samples. A DataArray's even coordinate serves.
    embedded
        Count from bed to bed, and not from sample to sample.

    Returns
    -------
    codes
        The facies found, ascending: the order of the rows and columns.
    matrix
        ``matrix[i, j]`` is the chance that ``j`` lies next above ``i``; rows sum to one. Labelled,
        its dimensions are ``below`` and ``above``.
    counts
        The transitions seen, likewise. None is counted across a gap, or from well to well.
    mean_thickness_m
        Of each facies' beds.
    shares
        Each facies' share of thickness in a long run of the chain.

    Notes
    -----
    These are the two forms in Geohorizons (June 2010). Half a contact is added to each row, so
    that one never seen is rare but possible. With ``n`` the counts and ``K`` facies::

        embedded      q[i, j] is proportional to n[i, j] + 0.5 / (K - 1), and q[i, i] = 0
        fixed step    p[i, i] = n[i, i] / sum(n[i]), and p[i, j] = (1 - p[i, i]) q[i, j]

    Examples
    --------
    >>> chain = count_transitions([0, 1, 1, 1, 1, 0, 0, 1, 1, 1, 1, 0, 0], step_m=0.5)
    >>> chain.matrix
    array([[0.5 , 0.5 ],
           [0.25, 0.75]])
    >>> chain.mean_thickness_m
    array([1., 2.])
    """
    (values,), nodes = together(facies=_padded(facies))
    dimension = nodes.find(DEPTH_NAMES, LATERAL_NAMES | TIME_NAMES - {"sample"}, "facies")
    if (depth := nodes.coordinate(dimension)) is not None:
        spacing = even_step(physical(depth, "depth_m"), f"Coordinate {dimension}", DEPTH_ROUNDING)
        step_m = spacing if step_m is None else step_m
    if step_m is None:
        raise InputError("facies has no depth coordinate. Give step_m, the samples' spacing.")
    logs = nodes.rows(values, dimension)
    codes = np.unique(logs[~np.isnan(logs)])
    is_whole = np.isfinite(codes) & (codes >= 0) & (codes == np.round(codes))
    if not is_whole.all() or not 2 <= len(codes) <= MOST_FACIES:
        raise InputError(
            f"facies holds {len(codes)} different value(s), starting with {codes[:3].tolist()}. "
            f"Give 2 to {MOST_FACIES} whole codes from zero up, with NaN in gaps."
        )
    states = np.where(np.isnan(logs), markov.GAP, np.searchsorted(codes, logs))
    step_m, codes = positive(step_m, "step_m"), codes.astype(int)
    chain = markov.count_transitions(states, len(codes), embedded, step_m=step_m)
    if not (chain.counts - np.diag(chain.counts.diagonal())).any():
        raise InputError("facies has no contact along its depth axis, a plain array's last.")
    label = nodes.bare().label
    return Transitions(
        codes=label(codes, "codes", facies=codes),
        matrix=label(chain.matrix, "matrix", below=codes, above=codes),
        counts=label(chain.counts, "counts", below=codes, above=codes),
        mean_thickness_m=label(chain.mean_thickness_m, "mean_thickness_m", "m", facies=codes),
        shares=label(chain.stationary, "shares", facies=codes),
    )


def _padded(facies: ArrayLike) -> ArrayLike:
    """A list of logs as rows of one length, with NaN below the shorter ones."""
    if not isinstance(facies, list | tuple):
        return facies
    logs = [physical(each, "facies") for each in facies if hasattr(each, "__len__")]
    if not logs or len(logs) < len(facies) or any(log.ndim != 1 for log in logs):
        return facies
    longest = max(map(len, logs))
    return np.array([np.pad(log, (0, longest - len(log)), constant_values=np.nan) for log in logs])


def simulate_facies(
    matrix: ArrayLike,
    *,
    step_m: float,
    gross_m: float,
    well_count: int = 1,
    mean_thickness_m: ArrayLike | None = None,
    seed: Seed = None,
) -> Array:
    """Draw facies logs from a first-order Markov chain.

    Parameters
    ----------
    matrix
        Square, with rows that sum to one: ``matrix[i, j]`` is the chance that ``j`` lies next
        **above** ``i``, as `count_transitions` gives it.
    step_m
        The logs' sample spacing. For a fixed-step matrix, give the step that it was counted at.
    gross_m
        The logs' length, rounded to whole steps.
    well_count
        How many logs to draw.
    mean_thickness_m
        Of each facies' beds. Give it for an embedded matrix, whose diagonal is zero, and not
        otherwise.
    seed
        An integer or a NumPy Generator.

    Returns
    -------
    ``(wells, samples)``, top down: each sample's row of the matrix, or that row's label if it has
    one. Labelled, the dimensions are ``well`` and ``depth_m``. Every depth has the chain's
    long-run shares.

    Notes
    -----
    After Geohorizons (June 2010). A fixed-step matrix ``p`` makes beds a geometric number of
    steps thick, and an embedded one makes thickness exponential::

        mean thickness of facies i = step_m / (1 - p[i, i])

    Examples
    --------
    >>> matrix = [[0.5, 0.5], [0.25, 0.75]]
    >>> logs = simulate_facies(matrix, step_m=0.5, gross_m=50, well_count=400, seed=0)
    >>> logs.shape, float(logs.mean().round(1))  # two thirds is facies 1
    ((400, 100), 0.7)
    """
    labelled = matrix if isinstance(matrix, xarray.DataArray) else None
    if labelled is not None and set(labelled.dims) == {"below", "above"}:
        labelled = matrix = labelled.transpose("below", "above")
    probabilities = markov.transition_matrix(physical(matrix, "matrix"))
    codes = np.arange(len(probabilities))
    if labelled is not None:
        codes, columns = (labelled[key].to_numpy() for key in labelled.dims)
        if not np.array_equal(codes, columns):
            raise InputError("matrix must have the same labels, in order, on rows and columns.")
    step_m = positive(step_m, "step_m")
    sample_count = max(round(positive(gross_m, "gross_m") / step_m), 1)
    depth = (np.arange(sample_count) + 0.5) * step_m
    chain = _chain(probabilities, step_m, mean_thickness_m)
    start_m = step_m * np.ceil(DISCARDED_BEDS * chain.mean_thickness_m.max() / step_m)
    rows = _sample_beds(chain, start_m + depth, count(well_count, "well_count"), generator(seed))
    label = Nodes((), labelled).bare().label
    return label(codes[rows], "facies", well=np.arange(len(rows)), depth_m=depth)


def _chain(matrix: Floats, step_m: float, mean_thickness_m: ArrayLike | None) -> markov.MarkovChain:
    if (mean_thickness_m is None) != bool(matrix.diagonal().any()):
        raise InputError(
            "Give mean_thickness_m if the matrix is embedded, with zeros on its diagonal, and "
            "only then."
        )
    if mean_thickness_m is None:
        return markov.fixed_step_chain(matrix, step_m)
    means = physical(mean_thickness_m, "mean_thickness_m")
    if means.shape != (len(matrix),) or not (np.isfinite(means) & (means > 0)).all():
        raise InputError(f"Give mean_thickness_m as {len(matrix)} numbers above zero.")
    return markov.embedded_chain(matrix, means)


def _sample_beds(
    chain: markov.MarkovChain, depth_m: Floats, well_count: int, random: np.random.Generator
) -> Integers:
    """The facies at some depths in each well, with beds enough to reach the last."""
    bed_count = int(depth_m[-1] / (chain.bed_shares @ chain.mean_thickness_m)) + 1
    while True:
        bed_count *= 2
        beds = markov.simulate_beds(chain, well_count, bed_count, random)
        bases = beds.thickness_m.cumsum(axis=1)
        if bases[:, -1].min() > depth_m[-1]:
            pairs = zip(beds.facies, bases, strict=True)
            return np.array([facies[np.searchsorted(base, depth_m)] for facies, base in pairs])
