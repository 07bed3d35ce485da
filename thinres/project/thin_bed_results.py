"""Thin-bed inversion of a survey: its warnings, its maps and its entries in the summary."""

from typing import Any

import numpy as np

from thinres.arrays import Floats
from thinres.io.export.layer import MapLayer
from thinres.project.settings import Settings
from thinres.project.thin_bed_inputs import BedInputs
from thinres.runtime.journal import Journal
from thinres.seismic.geometry import Geometry
from thinres.seismic.region import Region
from thinres.thin_bed.extent import find_pinch_outs, outline, presence_probability
from thinres.thin_bed.inversion import ThinBedResult, best_well_fit, invert_bed
from thinres.ties.tie import wrap_degrees

POOR_FIT_CORRELATION = 0.85


GREATEST_PHASE_MISFIT_DEG = 30.0


def invert_survey(project: Settings, inputs: BedInputs, journal: Journal) -> ThinBedResult:
    with journal.progress("Inverting", 100) as advance:
        shown = 0

        def show(share: float) -> None:
            nonlocal shown
            while shown < int(100 * share):
                shown += 1
                advance()

        wells = list(inputs.controls.values())
        method = project.thinbed.method
        result = invert_bed(
            inputs.traces, wells, inputs.prior, inputs.wavelet, inputs.thickest_m, method, show
        )
    _warn_of_doubts(inputs, result, journal)
    return result


def _warn_of_doubts(inputs: BedInputs, result: ThinBedResult, journal: Journal) -> None:
    stated = inputs.wavelet.phase_deg
    if stated is not None:
        wells, free = list(inputs.controls.values()), inputs.wavelet._replace(phase_deg=None)
        found = best_well_fit(inputs.traces, wells, inputs.prior, free).phase_deg
        if abs(wrap_degrees(found - stated)) > GREATEST_PHASE_MISFIT_DEG:
            journal.warn(
                f"[wavelet] phase_deg is {stated:g}, but the bed at the wells suggests {found:.0f} "
                "degrees. A wrong phase gives wrong thicknesses; try without it."
            )
    for name, control in inputs.controls.items():
        correlation, mapped = result.correlation[control.trace], result.thickness_m[control.trace]
        missed = abs(mapped - control.thickness_m) > 2 * result.thickness_sd_m[control.trace]
        if missed or (control.thickness_m and correlation < POOR_FIT_CORRELATION):
            journal.warn(
                f"Well {name} has {control.thickness_m:.1f} m; its trace gives {mapped:.1f} m, at "
                f"a correlation of {correlation:.2f}. Check the well's top, base and position, and "
                "that the horizon follows this bed."
            )
    if result.coherent_share > 0.3 and np.median(result.correlation) < 0.995:
        journal.warn(
            f"{result.coherent_share:.0%} of what one bed cannot explain carries from trace to "
            "trace: other reflectors, or coherent noise. The standard deviations allow for it only "
            "roughly."
        )
    if not result.settled:
        journal.warn(
            "The thin-bed inversion did not settle, so trust neither its thicknesses nor their "
            "deviations. One uniform bed may not describe these traces."
        )
    if count := np.count_nonzero(result.thickness_m > 0.95 * inputs.thickest_m):
        journal.warn(
            f"{count} traces reach the {inputs.thickest_m:.0f} m that was searched. Raise "
            "thickest_m under [thinbed]."
        )


def bed_layers(
    inputs: BedInputs, result: ThinBedResult, geometry: Geometry, region: Region, thinnest_m: float
) -> dict[str, MapLayer]:
    def layer(values: Floats, unit: str, description: str) -> MapLayer:
        grid = np.full(geometry.shape, np.nan, dtype=np.float32)
        grid[tuple(inputs.traces.nodes.T)] = values
        return MapLayer(region.crop(grid), unit, description)

    estimates = {
        "thickness": (result.thickness_m, result.thickness_sd_m, "m"),
        "velocity": (result.velocity, result.velocity_sd, "m/s"),
    }
    # Away from normal incidence, the model's density is elastic impedance over velocity.
    if inputs.chi_deg == 0:
        estimates["density"] = result.density, result.density_sd, "kg/m3"
    layers = {}
    for name, (values, sd, unit) in estimates.items():
        layers[name] = layer(values, unit, f"Thin bed's {name}")
        layers[f"{name}_sd"] = layer(sd, unit, f"Standard deviation of the thin bed's {name}")
    probability = presence_probability(result.thickness_m, result.thickness_sd_m, thinnest_m)
    layers |= {
        "probability": layer(
            probability, "1", f"Probability that the bed exceeds {thinnest_m:g} m"
        ),
        "top_time": layer(inputs.horizon_ms + result.top_ms, "ms", "Two-way time of the bed's top"),
        "correlation": layer(result.correlation, "1", "Correlation of trace and synthetic"),
        "misfit": layer(result.misfit, "1", "Residual over the survey's noise"),
    }
    codes = {"flag_values": [0, 1], "flag_meanings": "elsewhere edge"}
    edge = outline(layers["probability"].values.astype(float)).astype(np.uint8)
    layers["outline"] = MapLayer(edge, "1", "Edge of the area where the bed is likely", codes)
    for name, values in ("upper", result.upper_m), ("lower", result.lower_m):
        if getattr(inputs.prior, name):
            layers[f"{name}_layer"] = layer(values, "m", f"Thickness of the {name} disturbance")
    return layers


def describe_bed(inputs: BedInputs, result: ThinBedResult, geometry: Geometry) -> dict[str, Any]:
    """The summary's ``wavelet``, ``bed`` and ``wells``."""
    wells = []
    for each in inputs.wells:
        well = each.well
        row: dict[str, Any] = {"name": well.name, "tie_correlation": None, "shift_ms": None}
        row["thickness_m"] = each.thickness_m
        if control := inputs.controls.get(well.name):
            trace, (down, across) = control.trace, inputs.traces.nodes[control.trace]
            row["iline"], row["xline"] = geometry.ilines[down], geometry.xlines[across]
            row["tie_correlation"] = result.correlation[trace]
            row["thin_bed_thickness"] = result.thickness_m[trace]
            if well.time is not None:
                top_ms = inputs.horizon_ms[trace] + result.top_ms[trace]
                row["shift_ms"] = top_ms - well.at(well.time, each.top_md_m)
        wells.append(row)
    return {
        "wavelet": {
            "phase_deg": result.wavelet.phase_deg,
            "phase_sd_deg": result.phase_sd_deg,
            "central_frequency_hz": result.wavelet.central_frequency,
            "amplitude_scale": result.wavelet.peak,
        },
        "bed": {
            "prior": inputs.prior,
            "thickest_m": inputs.thickest_m,
            "contact_error_m": inputs.prior.contact_error_m,
            "traces": len(inputs.traces),
            "noise_sd": result.noise_sd,
            "coherent_noise_share": result.coherent_share,
            "median_correlation": np.median(result.correlation),
            "median_top_below_horizon_ms": np.median(result.top_ms),
        },
        "wells": wells,
    }


def describe_extent(
    layers: dict[str, MapLayer], geometry: Geometry, thinnest_m: float
) -> dict[str, Any]:
    """A cube's area at three levels of probability, or a line's pinch-outs."""
    if not geometry.is_line:
        probability = layers["probability"].values
        return {
            "area_m2_by_probability": {
                f"{level:g}": np.count_nonzero(probability >= level) * geometry.cell_area_m2
                for level in (0.9, 0.5, 0.1)
            }
        }
    ilines, xlines = np.meshgrid(geometry.ilines, geometry.xlines, indexing="ij")
    places = {"iline": ilines, "xline": xlines, "x": geometry.x, "y": geometry.y}
    along = np.array([grid.ravel() for grid in places.values()], dtype=float)
    thickness, sd = (
        layers[name].values.ravel().astype(float) for name in ("thickness", "thickness_sd")
    )
    pinch_outs = []
    for found in find_pinch_outs(np.arange(float(len(sd))), thickness, sd, thinnest_m):
        before = int(np.clip(found.position, 0, len(sd) - 2))
        step = along[:, before + 1] - along[:, before]
        place = along[:, before] + (found.position - before) * step
        pinch_outs.append(
            dict(zip(places, place, strict=True))
            | {
                "sd_traces": found.sd,
                "sd_m": found.sd * np.hypot(*step[2:]) * geometry.metres_per_unit or None,
                "thins_towards": "higher numbers" if found.direction > 0 else "lower numbers",
            }
        )
    return {"pinch_outs": pinch_outs}
