"""A well's path from its directional survey."""

import numpy as np

from thinres.arrays import Floats
from thinres.wells.records import Trajectory


def minimum_curvature(
    measured_depth: Floats, inclination: Floats, azimuth: Floats, longest_step: float = np.inf
) -> Trajectory:
    """Join survey stations with circular arcs.

    Parameters
    ----------
    measured_depth
        Metres, strictly ascending. The hole is taken as vertical at depth zero, and as one arc
        from there to a first station that lies deeper.
    inclination, azimuth
        Degrees from vertical, and clockwise from grid north.
    longest_step
        Metres. Points are added along the arcs so that none are further apart, which lets the
        path be interpolated linearly.

    Examples
    --------
    A quarter circle of radius 100 m, heading east:

    >>> path = minimum_curvature(np.array([0, 50 * np.pi]), np.array([0, 90]), np.array([90, 90]))
    >>> round(float(path.vertical_depth[-1]), 6), round(float(path.east[-1]), 6)
    (100.0, 100.0)
    """
    depth = np.asarray(measured_depth, float)
    tilt, bearing = np.radians(inclination), np.radians(azimuth)
    if depth[0] > 0:
        depth, tilt, bearing = (np.append(0.0, values) for values in (depth, tilt, bearing))
    tangents = np.column_stack(
        [np.cos(tilt), np.sin(tilt) * np.sin(bearing), np.sin(tilt) * np.cos(bearing)]
    )
    if np.isfinite(longest_step) and depth.size > 1:
        depth, tangents = _subdivided(depth, tangents, longest_step)
    half_dogleg = _doglegs(tangents) / 2
    # tan(a) / a, by way of sinc, which is exact on a straight stretch.
    ratio = np.sinc(half_dogleg / np.pi) / np.cos(half_dogleg)
    chords = (np.diff(depth) * ratio / 2)[:, None] * (tangents[:-1] + tangents[1:])
    down, east, north = np.vstack([np.zeros(3), np.cumsum(chords, axis=0)]).T
    return Trajectory(depth, down + depth[0], east, north)


def _doglegs(tangents: Floats) -> Floats:
    """Radians between consecutive unit vectors."""
    return 2 * np.arcsin(np.minimum(np.linalg.norm(np.diff(tangents, axis=0), axis=1) / 2, 1))


def _subdivided(depth: Floats, tangents: Floats, longest_step: float) -> tuple[Floats, Floats]:
    """Depths and tangents at the stations and at even steps along the arcs between them."""
    counts = np.ceil(np.diff(depth) / longest_step).astype(int)
    arc = np.repeat(np.arange(counts.size), counts)
    along = (np.arange(arc.size) - (np.cumsum(counts) - counts)[arc]) / counts[arc]
    turn = _doglegs(tangents)[arc] / np.pi
    before, after = (part * np.sinc(part * turn) / np.sinc(turn) for part in (1 - along, along))
    between = before[:, None] * tangents[arc] + after[:, None] * tangents[arc + 1]
    depths = depth[arc] + along * np.diff(depth)[arc]
    return np.append(depths, depth[-1]), np.vstack([between, tangents[-1]])


def along_path(depth: Floats, stations: Floats, values: Floats) -> Floats:
    """Interpolate between stations, and continue the end segments beyond them."""
    upper = np.clip(np.searchsorted(stations, depth), 1, len(stations) - 1)
    slope = np.diff(values) / np.diff(stations)
    return values[upper] + slope[upper - 1] * (depth - stations[upper])
