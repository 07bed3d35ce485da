"""Depths that are measured from anywhere, as measured depths along a well."""

from dataclasses import dataclass

import numpy as np

from thinres.arrays import Floats
from thinres.errors import InputError
from thinres.wells.records import Trajectory
from thinres.wells.trajectory import along_path

DEPTH_KINDS = {
    "md": "measured depth",
    "tvd": "vertical depth below the well's datum",
    "tvdss": "vertical depth below sea level",
    "tvdsd": "vertical depth below the seismic datum",
    "tvdgl": "vertical depth below the ground",
    "mdss": "measured depth from sea level",
    "mdgl": "measured depth from the ground",
}


@dataclass(frozen=True, eq=False)
class DepthFrame:
    """A well's path, and the heights in metres above sea level that depths are measured from.

    Without a ``trajectory`` the well is vertical. A height is None where no file gives it.
    """

    name: str
    trajectory: Trajectory | None = None
    datum_elevation_m: float | None = None
    ground_elevation_m: float | None = None
    seismic_datum_m: float = 0.0

    def vertical_depth(self, measured_depth: Floats) -> Floats:
        """Metres below the well's datum."""
        path = self.trajectory
        if path is None:
            return measured_depth
        return along_path(measured_depth, path.measured_depth, path.vertical_depth)

    def zero_below_datum(self, kind: str, what: str) -> float:
        """Metres from the well's datum down to the zero of a kind of depth."""
        heights = {"ss": 0.0, "sd": self.seismic_datum_m, "gl": self.ground_elevation_m}
        if kind[-2:] not in heights:
            return 0.0
        if (height := heights[kind[-2:]]) is None:
            raise InputError(
                f"Well {self.name}: its {what} are in {DEPTH_KINDS[kind]}, but its logs' header "
                "does not give the ground's elevation. Add EGL to it, or export measured depths "
                "from the well's datum."
            )
        if self.datum_elevation_m is None:
            raise InputError(
                f"Well {self.name}: its {what} are in {DEPTH_KINDS[kind]}, but no file gives the "
                "height of the well's datum. Set datum_elevation_m under [[wells]]."
            )
        return self.datum_elevation_m - height

    def measured_depth(self, depth: Floats, kind: str, what: str) -> Floats:
        """Where the hole first reaches depths of a kind. Errors call them ``what``."""
        depth = depth + self.zero_below_datum(kind, what)
        if kind.startswith("md") or self.trajectory is None:
            return depth
        vertical = self.trajectory.vertical_depth
        deeper = np.append(True, vertical[1:] > np.maximum.accumulate(vertical)[:-1])
        return along_path(depth, vertical[deeper], self.trajectory.measured_depth[deeper])

    def below_sea(self, depth: Floats, kind: str, what: str) -> Floats:
        """Depths of one of `DEPTH_KINDS` as vertical metres below sea level."""
        vertical = self.vertical_depth(self.measured_depth(depth, kind, what))
        return vertical - self.zero_below_datum("tvdss", what)
