"""One interval from calibration to its maps and its summary."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray

from thinres.arrays import TWO_WAY_MS_PER_S, Floats
from thinres.errors import InputError
from thinres.estimators.connolly import Connolly
from thinres.io.calibration_file import write_calibration
from thinres.io.export.layer import MapLayer
from thinres.io.records import to_plain
from thinres.mapping.distribution import exceedance
from thinres.project.settings import CALIBRATION_FILE
from thinres.runtime.cache import Cache
from thinres.runtime.journal import Journal
from thinres.runtime.scheduling import Scheduler
from thinres.seismic.geometry import Geometry
from thinres.seismic.quality import Quality
from thinres.workflow import appraisal, export
from thinres.workflow.assumptions import judge_assumptions
from thinres.workflow.blind_wells import blind_wells
from thinres.workflow.calibration import Calibration, calibrate_interval
from thinres.workflow.description import describe_reservoir
from thinres.workflow.mapping import PICK_MAPS, Mapper, map_blocks
from thinres.workflow.picks import find_picks
from thinres.workflow.preparation import Prepared
from thinres.workflow.recommending import (
    RECOMMENDED_MAPS,
    Recommendation,
    fallback_reason,
    recommend,
)
from thinres.workflow.region import Region
from thinres.workflow.reservoir import Reservoir
from thinres.workflow.survey import Interval
from thinres.workflow.tying import WILD_AMPLITUDE, tie_summary

INTERNAL_MAPS = ("connolly_gross", "waveform_gross", "waveform_net_to_gross")
FLAG_WARNINGS = {
    Quality.NO_CROSSING: "have no zero crossing near a horizon",
    Quality.TOO_THICK: "are thicker than half a cycle of the lowest frequency",
    Quality.UNLIKE_PSEUDO_WELLS: "resemble no pseudo-well",
    Quality.NEAR_TRACE_END: "have the reservoir too near an end of the trace to invert well",
}
FLAG_WARNING_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class MappedInterval:
    """A finished interval, with all that its report shows.

    ``maps`` and ``geometry`` cover the run's region; the interval's horizons, the
    calibration's well nodes and the recommendation are on the whole survey.
    ``summary`` is plain data.
    """

    prepared: Prepared
    interval: Interval
    reservoir: Reservoir
    calibration: Calibration
    recommendation: Recommendation
    geometry: Geometry
    maps: xarray.Dataset
    summary: dict[str, Any]


def _flag_counts(quality: np.ndarray, mapped: int, journal: Journal) -> dict[str, int]:
    counts = {flag: int(np.count_nonzero(quality & flag.value)) for flag in Quality}
    for flag, meaning in FLAG_WARNINGS.items():
        if counts[flag] > FLAG_WARNING_SHARE * mapped:
            journal.warn(
                f"{counts[flag] / mapped:.0%} of the mapped traces {meaning}. They are flagged in "
                "the quality map; trust them less."
            )
    return {"mapped": mapped} | {flag.label: count for flag, count in counts.items()}


def _well_rows(
    prepared: Prepared, interval: Interval, calibration: Calibration, maps: Mapping[str, Floats]
) -> dict[str, dict[str, Any]]:
    """What each well found, and what the maps say there. A mistie is the map less the well."""
    geometry = prepared.survey.seismic.geometry
    rows: dict[str, dict[str, Any]] = {
        each.well.name: {
            "x": each.well.at(each.well.x, each.middle),
            "y": each.well.at(each.well.y, each.middle),
            "top_md_m": each.top,
            "base_md_m": each.base,
            "net_m": each.net_m,
            "gross_m": each.gross_m,
        }
        for each in interval.crossings
    }
    for name, (row, column) in zip(calibration.well_names, calibration.well_nodes, strict=True):
        rows[name] |= {"iline": geometry.ilines[row], "xline": geometry.xlines[column]}
        for key in ("net_pay", "connolly_net_pay", "apparent_thickness", "mean_impedance"):
            rows[name][key] = maps[key][row, column]
        rows[name]["mistie_m"] = rows[name]["net_pay"] - rows[name]["net_m"]
        rows[name]["connolly_mistie_m"] = rows[name]["connolly_net_pay"] - rows[name]["net_m"]
    return rows


def _method(
    calibration: Calibration, recommendation: Recommendation, reason: str | None, journal: Journal
) -> dict[str, Any]:
    if reason:
        journal.warn(f"net_pay is the published method's, without neighbours or kriging: {reason}.")
    if len(calibration.well_names) == 1:
        journal.warn(
            f"One well ({calibration.well_names[0]}) cannot establish how rock properties, bedding "
            "and amplitude vary across the area, separate phase from time shift, or test the maps "
            "blind. The maps match it by construction; away from it they rest on the model."
        )
    connolly, kriging = calibration.estimator(Connolly), recommendation.krigings["net_pay"]
    return {
        "net_pay": "published" if reason else "posterior",
        "fallback_reason": reason,
        "self_calibrated": connolly.self_calibrated,
        "connolly_factor": connolly.factor,
        "connolly_factor_relative_sd": connolly.factor_sd,
        "sand_velocity_m_s": TWO_WAY_MS_PER_S * connolly.metres_per_ms,
        "pseudo_well_gross_max_m": calibration.gross_max_m,
        "scale_to_wells": kriging.scale_factor,
        "error_correlation_length_m": kriging.field.length_m,
        "error_inflation": np.sqrt(kriging.inflation),
    }


def _layers(
    maps: Mapping[str, Floats], calibration: Calibration, exceeds_m: tuple[float, ...]
) -> dict[str, MapLayer]:
    specifications = RECOMMENDED_MAPS | PICK_MAPS
    for estimator in calibration.estimators:
        specifications |= estimator.MAPS
    layers = {
        name: MapLayer(maps[name], *specification)
        for name, specification in specifications.items()
        if name.removesuffix("_sd") not in INTERNAL_MAPS
    }
    for thickness in exceeds_m:
        layers[f"probability_over_{thickness:g}m".replace(".", "p")] = MapLayer(
            exceedance(maps["net_pay"], maps["net_pay_sd"], thickness),
            "1",
            f"Probability that net pay exceeds {thickness:g} m",
        )
    return layers


def run_interval(
    prepared: Prepared,
    number: int,
    region: Region,
    polygons: Mapping[str, Floats],
    folder: Path,
    scheduler: Scheduler,
    cache: Cache,
    journal: Journal,
) -> MappedInterval:
    """Calibrate, map and tie an interval to its wells, and write all but its report and summary."""
    survey, stack, seismic = prepared.survey, prepared.stack, prepared.seismic
    interval, reservoir = survey.intervals[number], prepared.reservoirs[number]
    project, cube = survey.project, survey.seismic
    picks, quality = find_picks(interval, cube)
    if not region.wanted.ravel()[picks.nodes].any():
        raise InputError("The region holds no trace on which both horizons are picked.")
    with journal.stage("Calibrating"):
        calibration = calibrate_interval(
            survey,
            interval,
            picks,
            stack,
            reservoir.statistics,
            seismic,
            scheduler.local,
            cache,
            journal,
        )
        description = describe_reservoir(reservoir, stack.chi_deg)
    with journal.stage("Mapping"):
        picks = picks.take(
            np.flatnonzero(region.with_support(calibration.well_nodes).ravel()[picks.nodes])
        )
        mapper = Mapper(stack, calibration.probe, calibration.estimators)
        maps, quality = map_blocks(
            mapper, picks, quality, project.run.block_traces, scheduler, cache, journal
        )
    if np.isnan(maps["top_time"][region.wanted]).all():
        raise InputError("Every picked trace in the region is dead. Choose another region.")
    with journal.stage("Tying maps to wells"):
        reason = fallback_reason(project, reservoir.statistics, calibration, seismic.tie)
        recommendation = recommend(
            maps, quality, cube.geometry, calibration, seismic.tie, bool(reason)
        )
        maps |= recommendation.maps
        if wild := np.count_nonzero(maps["novelty"] > WILD_AMPLITUDE):
            journal.warn(
                f"{wild} trace(s) are far stronger or stranger than sand could make them. They "
                "are flagged, and their net pay means little; they are still in the volumes."
            )
        quality[recommendation.published] |= Quality.PUBLISHED_METHOD.value
        wells = _well_rows(prepared, interval, calibration, maps)
        net_pay = [
            np.where(region.wanted, maps[name], np.nan) for name in ("net_pay", "net_pay_sd")
        ]
        summary = tie_summary(survey, seismic)
        summary |= {
            "interval": interval.name,
            "wells": [row | wells.get(row["name"], {}) for row in summary["wells"]],
            "method": _method(calibration, recommendation, reason, journal),
            "traces": _flag_counts(quality[region.wanted], np.isfinite(net_pay[0]).sum(), journal),
            "blind_wells": blind_wells(calibration, recommendation),
            "volumes": appraisal.volumes(
                project, interval, recommendation, cube.geometry, region.wanted, polygons, journal
            ),
            "locations": appraisal.locations(project, cube, net_pay[0], net_pay[1], journal),
            "reservoir": description,
        }
        summary["assumptions"] = judge_assumptions(
            prepared, interval, reservoir.statistics, calibration, summary
        )
    with journal.stage("Writing"):
        geometry, output = region.crop_geometry(cube.geometry), project.output
        maps = {name: region.crop(values) for name, values in maps.items()}
        layers = _layers(maps, calibration, project.net_pay.exceeds_m)
        layers["quality"] = export.quality_layer(region.crop(quality, Quality.UNPICKED.value))
        dataset = export.write_dataset(folder, geometry, layers, output)
        gridded = [
            *export.GRIDDED_MAPS,
            *(name for name in layers if name.startswith("probability")),
        ]
        export.write_grids(
            folder / "grids", geometry, {name: layers[name] for name in gridded}, output, journal
        )
        draws = appraisal.realisations(
            recommendation, cube.geometry, project.volumes.realisations, project.run.seed
        )
        export.write_realisations(
            folder / "realisations", geometry, map(region.crop, draws), output, journal
        )
        if output.segy:
            numbers = region.crop(cube.trace_numbers, -1)
            export.write_cubes(
                folder / "segy",
                geometry,
                layers,
                numbers,
                stack,
                seismic.operator,
                output,
                scheduler,
            )
        # A run that reads a calibration has nothing to add to it, and must not overwrite it.
        if not project.calibration:
            write_calibration(folder / CALIBRATION_FILE, reservoir.learnt, description)
    return MappedInterval(
        prepared,
        interval,
        reservoir,
        calibration,
        recommendation,
        geometry,
        dataset,
        to_plain(summary),
    )
