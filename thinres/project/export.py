"""An interval's maps labelled, and painted into SEG-Y for interpretation software."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import xarray

from thinres import __version__
from thinres.arrays import Floats, Integers
from thinres.estimators.evidence import Estimator
from thinres.io.export.layer import MapLayer
from thinres.io.export.netcdf import maps_dataset
from thinres.io.export.segy import painted, write_cube
from thinres.mapping.blocks import PICK_MAPS, Outputs
from thinres.mapping.depth import DEPTH_MAPS
from thinres.mapping.distribution import Censored
from thinres.mapping.pay_volume import PayVolume
from thinres.mapping.recommended import RECOMMENDED_MAPS
from thinres.project.formats import in_length_unit
from thinres.project.tables import OutputSettings
from thinres.runtime.scheduling import Scheduler
from thinres.seismic.geometry import Geometry
from thinres.seismic.quality import Quality
from thinres.seismic.region import Region
from thinres.seismic.stacks import Stacks
from thinres.ties.stack_tie import StackTie

PAINTED_MAPS = ("net_pay", "net_pay_sd", "net_to_gross", "net_to_gross_sd")


GRIDDED_MAPS = (
    *PAINTED_MAPS,
    "net_pay_low",
    "net_pay_high",
    "wells_only_net_pay",
    "connolly_net_pay",
    "connolly_net_pay_sd",
    "seismic_net_to_gross",
    "seismic_net_to_gross_sd",
    *DEPTH_MAPS,
    "top_time",
    "base_time",
    "quality",
)


SEGY_MARGIN_MS = 40.0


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


def write_cubes(
    folder: Path,
    geometry: Geometry,
    maps: xarray.Dataset,
    trace_numbers: Integers,
    stacks: Stacks,
    seismic: StackTie,
    volume: PayVolume,
    output: OutputSettings,
    scheduler: Scheduler,
) -> None:
    """The main maps painted between the picks, the impedance and the share of pay.

    All are cut to the reservoir's times.
    """
    top, base = (np.asarray(maps[name], np.float32) for name in ("top_time", "base_time"))
    operator = seismic.operator
    first, time = stacks.samples_between(
        min(float(np.nanmin(top)) - SEGY_MARGIN_MS, volume.time_range_ms[0]),
        max(float(np.nanmax(base)) + SEGY_MARGIN_MS, volume.time_range_ms[1]),
    )
    axis = float(time[0]), operator.interval_ms, len(time)
    margin = operator.half_length

    def impedance(rows: Integers, columns: Integers) -> Floats:
        windows = stacks.windows(
            trace_numbers[rows, columns], first - margin, len(time) + 2 * margin
        )
        return operator.apply(seismic.projection.apply(windows), margin)

    def job(
        name: str, live: np.ndarray, traces: Callable[..., Floats], text: str
    ) -> Callable[[], None]:
        description = [f"thinres {__version__}: {name}", text]
        return partial(
            write_cube, folder / f"{name}.sgy", geometry, live, *axis, traces, description
        )

    jobs = [job("impedance", trace_numbers >= 0, impedance, "Relative impedance; negative is soft")]
    text = "Expected share of pay in each sample, from 0 to 1"
    jobs.append(job("pay_probability", np.isfinite(top), partial(volume.at, time_ms=time), text))
    for name in PAINTED_MAPS:
        layer = in_length_unit(layer_of(maps[name]), output.length_unit)
        text = f"{layer.description}; unit: {'fraction' if layer.unit == '1' else layer.unit}"
        traces = painted(np.asarray(layer.values, np.float32), top, base, *axis)
        jobs.append(job(name, np.isfinite(layer.values), traces, text))
    scheduler.local.map(lambda write: write(), jobs)
