"""Distributions of rock properties, and extended elastic impedance."""

from dataclasses import dataclass

import numpy as np
import xarray
from numpy.typing import ArrayLike

from thinres.arrays import Floats
from thinres.errors import InputError
from thinres.geology.reflectivity import complete_rows
from thinres.geology.rock_statistics import RockDistribution, fit_rock
from thinres.physics import avo
from thinres.tools._arguments import Seed, count, generator, number, physical
from thinres.tools._labels import Array, Nodes, together
from thinres.wells.learning import FEWEST_ROCK_SAMPLES

GREATEST_K = 0.75
"""At a greater (vs / vp)**2, the bulk modulus would be negative."""


@dataclass(frozen=True, eq=False, kw_only=True)
class RockFit:
    """What `fit_rock_distribution` returns."""

    properties: tuple[str, ...]
    mean: Array
    covariance: Array

    def draw(self, draw_count: int, *, seed: Seed = None) -> Array:
        """Correlated rocks, ``(draws, properties)``, cut off at three deviations.

        Labelled, the dimensions are ``draw`` and ``property``. Porosity and Vshale are held
        within 0 and 1.
        """
        mean, size = np.asarray(self.mean), count(draw_count, "draw_count")
        rock = RockDistribution(mean, np.asarray(self.covariance), mean[None])
        rocks = mean + rock.scatter((size,), generator(seed))
        rocks[:, 3:] = np.clip(rocks[:, 3:], 0, 1)
        nodes = Nodes((), self.mean if isinstance(self.mean, xarray.DataArray) else None).bare()
        return nodes.label(rocks, "rocks", draw=np.arange(size), property=[*self.properties])


def fit_rock_distribution(
    vp_m_s: ArrayLike,
    vs_m_s: ArrayLike,
    density_kg_m3: ArrayLike,
    *,
    porosity: ArrayLike | None = None,
    vshale: ArrayLike | None = None,
) -> RockFit:
    """Fit a joint normal distribution to the log readings of one facies.

    Parameters
    ----------
    vp_m_s, vs_m_s, density_kg_m3
        Readings of any one shape. At least five must have every property; the rest are left out.
    porosity, vshale
        Fractions, to fit with them.

    Returns
    -------
    properties
        The names of the arguments given, in order.
    mean, covariance
        In their units. Labelled, the dimensions are ``property`` and ``other_property``.
    draw(draw_count, *, seed=None)
        A method that gives random rocks, ``(draws, properties)``, with the same correlations.

    Notes
    -----
    Steps 2 and 3 of Connolly and Kemper (2007). Readings whose velocity or density is over about
    four deviations from the median are left out, as bad hole. With ``z`` standard normal::

        rock = mean + root(covariance) z

    Examples
    --------
    >>> vp = np.array([2500, 2600, 2700, 2800, 2900])
    >>> sand = fit_rock_distribution(vp, vp / 2 + [9, -9, 0, 9, -9], [2100, 2180, 2150, 2220, 2250])
    >>> sand.mean
    array([2700., 1350., 2180.])
    >>> vp, vs, density = sand.draw(1000, seed=0).T
    """
    given = {"vp_m_s": vp_m_s, "vs_m_s": vs_m_s, "density_kg_m3": density_kg_m3}
    optional = {"porosity": porosity, "vshale": vshale}
    given |= {name: each for name, each in optional.items() if each is not None}
    logs, nodes = together(**given)
    _check_velocities(logs[0], logs[1])
    rows = np.column_stack([log.ravel() for log in logs])
    rock = fit_rock(complete_rows(rows, "the rock", FEWEST_ROCK_SAMPLES))
    label, names = nodes.bare().label, list(given)
    return RockFit(
        properties=tuple(names),
        mean=label(rock.mean, "mean", property=names),
        covariance=label(rock.covariance, "covariance", property=names, other_property=names),
    )


def extended_elastic_impedance(
    vp_m_s: ArrayLike,
    vs_m_s: ArrayLike,
    density_kg_m3: ArrayLike,
    *,
    chi_deg: ArrayLike,
    reference: tuple[float, float, float] | None = None,
    k: float | None = None,
) -> Array:
    """The impedance whose contrasts are an AVO projection.

    Parameters
    ----------
    vp_m_s, vs_m_s, density_kg_m3
        Logs of any one shape.
    chi_deg
        From -90 to 90. A stack at the incidence angle ``theta`` has ``tan(chi) = sin(theta)**2``.
        A list of angles adds a last dimension, ``chi_deg``.
    reference
        A typical vp, vs and density. By default, the logs' means.
    k
        A typical ``(vs / vp)**2``. By default, the logs' mean. **To compare separate calls, as
        for two wells or two fluids, give them the same** ``reference`` **and** ``k``.

    Returns
    -------
    Impedance in m/s times kg/m3, like the logs; NaN where one is NaN. At zero degrees it is
    acoustic impedance, even in a gap in vs.

    Notes
    -----
    After Whitcombe and others (2002), with ``vp0``, ``vs0`` and ``density0`` the reference::

        EEI = vp0 density0 (vp / vp0)**p (vs / vs0)**q (density / density0)**r
        p = cos(chi) + sin(chi)    q = -8 k sin(chi)    r = cos(chi) - 4 k sin(chi)

    Where contrasts are small, half the step in ``ln(EEI)`` is ``intercept cos(chi) + gradient
    sin(chi)``, which is equation 9 of Simm (2009).

    Examples
    --------
    >>> shale_over_sand = [3000, 2600], [1400, 1500], [2400, 2100]
    >>> (extended_elastic_impedance(*shale_over_sand, chi_deg=[0, 45]) / 1e6).round(1)
    array([[7.2, 7.3],
           [5.5, 5.4]])
    """
    (vp, vs, density), nodes = together(vp_m_s=vp_m_s, vs_m_s=vs_m_s, density_kg_m3=density_kg_m3)
    _check_velocities(vp, vs)
    chi = physical(chi_deg, "chi_deg")
    if chi.ndim > 1 or np.isnan(chi).any():
        raise InputError("chi_deg must be one angle or a list of angles, with no NaN.")
    constants = _reference(vp, vs, density, reference, k)
    impedance = avo.extended_elastic_impedance(
        vp[..., None], vs[..., None], density[..., None], chi, constants
    )
    angles = {"chi_deg": chi} if chi.ndim else {}
    return nodes.label(impedance, "extended_elastic_impedance", "kg m-2 s-1", **angles)


def _reference(
    vp: Floats, vs: Floats, density: Floats, given: ArrayLike | None, k: float | None
) -> avo.ElasticReference:
    if given is None and vp.size == 1:
        raise InputError("One rock cannot be its own reference. Give reference and k.")
    if given is None:
        usual = avo.ElasticReference.from_logs(vp, vs, density)
        rock = [usual.vp, usual.vs, usual.density]
    elif (values := physical(given, "reference")).shape == (3,):
        names = "vp_m_s", "vs_m_s", "density_kg_m3"
        rock = [number(v, f"reference's {name}") for v, name in zip(values, names, strict=True)]
    else:
        raise InputError("reference must be three numbers: vp, vs and density.")
    k = avo.ElasticReference.from_logs(vp, vs, density).k if k is None else number(k, "k")
    if not 0 < k < GREATEST_K:
        raise InputError(f"k is {k:g}. Give (vs / vp)**2, which is about 0.25.")
    return avo.ElasticReference(rock[0], rock[1], rock[2], k)


def _check_velocities(vp: Floats, vs: Floats) -> None:
    if wrong := np.count_nonzero(vs >= vp):
        raise InputError(
            f"vs_m_s is not below vp_m_s in {wrong} sample(s). Check their order and units, or "
            "set bad readings to NaN."
        )
