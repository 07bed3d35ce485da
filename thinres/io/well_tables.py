"""The readers of checkshots, deviation surveys, tops and polygons, under one name."""

from thinres.io.checkshots import CheckshotFile, read_checkshots
from thinres.io.deviation import DeviationFile, read_deviation
from thinres.io.polygons import PolygonFile, read_polygons
from thinres.io.tops import Top, TopsFile, read_tops
from thinres.io.well_rows import same_well

__all__ = [
    "CheckshotFile",
    "DeviationFile",
    "PolygonFile",
    "Top",
    "TopsFile",
    "read_checkshots",
    "read_deviation",
    "read_polygons",
    "read_tops",
    "same_well",
]
