"""The maps that users get, with their units and descriptions."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray

from thinres import __version__
from thinres.estimators.evidence import Estimator
from thinres.io.export.layer import MapLayer
from thinres.io.export.netcdf import maps_dataset
from thinres.mapping.blocks import PICK_MAPS, Outputs
from thinres.mapping.depth import DEPTH_MAPS
from thinres.mapping.distribution import Censored
from thinres.mapping.recommended import RECOMMENDED_MAPS
from thinres.seismic.geometry import Geometry
from thinres.seismic.quality import Quality
from thinres.seismic.region import Region


def map_layers(
    values: Outputs, estimators: Sequence[Estimator], region: Region, exceeds_m: Sequence[float]
) -> dict[str, MapLayer]:
    """The maps that users get, cut to the region."""
    specifications = RECOMMENDED_MAPS | DEPTH_MAPS | PICK_MAPS
    for estimator in estimators:
        specifications |= estimator.MAPS
    maps = {name: region.crop(values[name]) for name in specifications}
    layers = {name: MapLayer(maps[name], *each) for name, each in specifications.items()}
    for thickness in exceeds_m:
        layers[f"probability_over_{thickness:g}m".replace(".", "p")] = MapLayer(
            Censored.of(maps["net_pay"], maps["net_pay_sd"]).exceedance(thickness).astype("f4"),
            "1",
            f"Probability that net pay exceeds {thickness:g} m",
        )
    quality = region.crop(values["quality"], Quality.UNPICKED.value)
    flags = {
        "flag_masks": np.array([flag.value for flag in Quality], quality.dtype),
        "flag_meanings": " ".join(flag.label for flag in Quality),
    }
    return layers | {"quality": MapLayer(quality, "1", "Quality flags", flags)}


def labelled_maps(
    geometry: Geometry, layers: Mapping[str, MapLayer], crs: str | None
) -> xarray.Dataset:
    """The contents of ``maps.nc``, always in metres."""
    attributes = {"title": "thinres maps", "source": f"thinres {__version__}"}
    attributes["history"] = "Mapped from seismic, horizons and wells by thinres"
    return maps_dataset(geometry, layers, crs, attributes)


def layer_of(values: xarray.DataArray) -> MapLayer:
    """A labelled map, as the exporters take it."""
    flags = {key: value for key, value in values.attrs.items() if key.startswith("flag_")}
    return MapLayer(values.to_numpy(), values.units, values.long_name, flags)
