"""What thinres makes of any input file, recognised by its content."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from thinres.arrays import Floats
from thinres.errors import InputError
from thinres.io.findings import Explained, Findings
from thinres.io.las.file import parse_las, select_logs
from thinres.io.las.header import is_las
from thinres.io.segy import open_segy
from thinres.io.surfaces.columns import VALUE_ROLES, infer_columns
from thinres.io.surfaces.grids import IRAP_BINARY_OPENING, Grid, parse_grid, read_irap_binary
from thinres.io.surfaces.horizons import HORIZON_NULLS, horizon_names
from thinres.io.surfaces.points import depth_evidence, parse_points
from thinres.io.surfaces.polygons import parse_polygons
from thinres.io.tables.layout import is_comment
from thinres.io.tables.table import Table
from thinres.io.text import is_binary, mask_stray_nulls, read_opening, read_text
from thinres.io.units import DEEPEST_M
from thinres.io.wells import well_rows
from thinres.io.wells.checkshots import checkshot_columns
from thinres.io.wells.deviation import bare_survey_roles, deviation_columns
from thinres.io.wells.tops import tops_in

Report = dict[str, Any]

_MOST_HORIZON_COLUMNS = 60
_MOST_BARE_LABELS = 2
_MOST_TITLE_LINES = 10
_POLYGON_MARKS = re.compile(
    r"^FFASCI\b|^[ \t]*999\.0*[ \t]+999\.0*[ \t]+999\.0*|^@[^\n]*,\s*(POLY|VERT|FALT|LINE)",
    re.MULTILINE,
)


def inspect_file(path: Path | str) -> Report:
    """Describe an input file, ready for JSON.

    Returns
    -------
    dict
        ``kind``: "seismic", "log", "horizon", "checkshots", "tops", "deviation" or "polygons".
        ``count``: all traces, data rows, or defined points. ``range``: the first and last sample
        in ms; the least and greatest measured depth in metres; the least and greatest horizon
        value as the file has it; None for polygons. Always also ``format``, ``wells`` (names),
        ``notes`` and ``warnings``, and then details of that kind of file.
    """
    findings = Findings(Path(path))
    opening = read_opening(findings)
    if opening.startswith(IRAP_BINARY_OPENING):
        report = _grid(read_irap_binary(findings))
    elif is_binary(opening):
        report = _seismic(findings)
    else:
        report = _text_file(read_text(findings), findings)
    wells = report.pop("wells", [])
    return report | {"wells": wells, "notes": findings.notes, "warnings": findings.warnings}


def _report(kind: str, format_name: str, values: Floats, **details: Any) -> Report:
    defined = values[np.isfinite(values)]
    span = [float(defined.min()), float(defined.max())] if defined.size else None
    return {"kind": kind, "format": format_name, "count": defined.size, "range": span} | details


def _adopt(result: Explained, findings: Findings) -> None:
    findings.notes += result.notes
    findings.warnings += result.warnings


def _seismic(findings: Findings) -> Report:
    volume = open_segy(findings.path)
    layout, geometry = volume.layout, volume.geometry
    _adopt(volume, findings)
    return _report(
        "seismic",
        "SEG-Y",
        np.array(layout.time_range_ms),
        count=layout.trace_count,
        live_traces=int(np.sum(volume.trace_numbers >= 0)),
        samples=layout.sample_count,
        sample_interval_ms=layout.sample_interval_ms,
        shape=list(geometry.shape),
        inlines=geometry.ilines[[0, -1]].tolist(),
        crosslines=geometry.xlines[[0, -1]].tolist(),
        x=[float(geometry.x.min()), float(geometry.x.max())],
        y=[float(geometry.y.min()), float(geometry.y.max())],
        xy_unit=geometry.xy_unit,
        spacing_m=list(geometry.spacing_m),
    )


def _grid(grid: Grid) -> Report:
    return _report(
        "horizon",
        grid.format,
        mask_stray_nulls(grid.values, HORIZON_NULLS),
        shape=list(grid.values.shape),
        origin=grid.origin.tolist(),
        spacing=np.hypot(*grid.steps).tolist(),
        rotation_deg=float(np.degrees(np.arctan2(grid.steps[1, 0], grid.steps[0, 0]))),
    )


def _text_file(text: str, findings: Findings) -> Report:
    if is_las(text):
        return _log(text, findings)
    grid = parse_grid(text, findings)
    if grid:
        return _grid(grid)
    if _POLYGON_MARKS.search(text[:200_000]):
        return _polygons(text, findings)
    format_name, table = parse_points(text, findings)
    kind = _kind_of_table(table) if format_name in ("table", "Petrel") else "horizon"
    if kind == "polygons":
        return _polygons(text, Findings(findings.path))
    if kind == "horizon":
        return _points(format_name, table)
    if kind == "tops":
        return _tops(format_name, table)
    if kind == "deviation":
        table, column = deviation_columns(table)
    else:
        column = checkshot_columns(table)[0][0]
    key = "deviation_unit" if kind == "deviation" else "checkshot_depth_unit"
    depths = well_rows.to_metres(
        table, column, well_rows.depth_unit_of(table, column, None, "m", key)
    )
    heading = table.headings[column]
    if heading.role in ("tvd", "tvdss", "z"):
        findings.note(f"it has no measured depths, so the range is that of {heading.text}.")
        depths = -depths if np.nanmedian(depths) < 0 else depths
    return _report(
        kind,
        format_name,
        depths,
        wells=well_rows.well_names(table),
        columns={heading.text: heading.role for heading in table.headings if heading.role},
    )


def _tops(format_name: str, table: Table) -> Report:
    tops = tops_in(table, "m").tops
    return _report(
        "tops",
        format_name,
        np.array([top.measured_depth_m for top in tops]),
        wells=list(dict.fromkeys(top.well for top in tops if top.well)),
        names=list(dict.fromkeys(top.name for top in tops)),
    )


def _log(text: str, findings: Findings) -> Report:
    las = parse_las(text, findings)
    sources = {}
    try:
        selected = select_logs(las)
        _adopt(selected, findings)
        sources = dict(selected.sources)
    except InputError as error:
        findings.warn(findings.cause(error))
    return _report(
        "log",
        f"LAS {las.version:.1f}",
        las.measured_depth,
        wells=[las.well_name],
        depth_unit=las.depth_unit,
        curves=[curve.mnemonic for curve in las.curves],
        logs=sources,
        has_time_curve=well_rows.las_table(las, findings).find(*well_rows.TIME_ROLES) is not None,
        x=las.x,
        y=las.y,
        datum_elevation_m=las.datum_elevation_m,
    )


def _polygons(text: str, findings: Findings) -> Report:
    polygons = parse_polygons(text, findings).polygons
    count = sum(len(vertices) for vertices in polygons.values())
    return _report("polygons", "table", np.empty(0), count=count, names=list(polygons))


def _points(format_name: str, table: Table) -> Report:
    if len(table.numbers) > _MOST_HORIZON_COLUMNS:
        raise table.findings.error(
            f"it has {len(table.numbers)} columns of numbers, like traces saved as text. Export "
            "seismic as SEG-Y, and a horizon as one time for each position."
        )
    table = infer_columns(table, None)
    column = table.find(*VALUE_ROLES)
    if column is None:
        raise table.findings.error("it has no defined picks. Export it again.")
    evidence, names = depth_evidence(table, column), horizon_names(table)
    if evidence:
        table.findings.warn(f"it is in depth, and thinres needs two-way time: {evidence}.")
    return _report(
        "horizon",
        format_name,
        mask_stray_nulls(table.column(column), HORIZON_NULLS),
        names=[] if names is None else [name for name in dict.fromkeys(names) if name],
        in_depth=evidence is not None,
    )


def _kind_of_table(table: Table) -> str:
    """By the title where it says, else by the headings, else by the shape of the numbers."""
    roles = {heading.role for heading in table.headings}
    title = re.search(r"petrel (?:well )?(tops|checkshots)", table.preamble.lower())
    if title:
        return title[1]
    if any(re.match(r"poly", heading.text, re.IGNORECASE) for heading in table.headings):
        return "polygons"
    has_depth = bool(roles & {*well_rows.DEPTH_ROLES})
    has_time = bool(roles & {*well_rows.TIME_ROLES})
    is_placed = {"x", "y"} <= roles or {"inline", "crossline"} <= roles
    is_well = bool(roles & {"md", "well"}) or not is_placed
    names = table.names("name")
    names_run_on = names is not None and len(table) > 1 and np.mean(names[1:] == names[:-1]) > 0.5
    if (is_well and "inclination" in roles) or bare_survey_roles(table):
        return "deviation"
    if is_well and has_depth and names is not None and ("well" in roles or not names_run_on):
        return "tops"
    if is_well and has_depth and has_time:
        return "checkshots"
    if "md" in roles and roles & {"tvd", "tvdss", "z"}:
        return "deviation"
    if is_placed and not is_well and (names is None or names_run_on):
        is_outline = not roles & {*VALUE_ROLES, "inline"} and len(_filled_columns(table)) == 2
        return "polygons" if is_outline else "horizon"
    kind = None if is_placed or _is_mostly_prose(table) else _kind_of_numbers(table)
    if kind is None:
        raise table.findings.error(
            "it is no horizon, checkshots, tops, deviation survey or polygon: "
            f"{table.describe_columns()}. If it is one, head them, for example, X, Y, TWT or MD."
        )
    return kind


def _is_mostly_prose(table: Table) -> bool:
    """Whether the rows are a few lines of a document that happen to hold numbers."""
    prose = [line for line in table.preamble.split("\n") if line.strip() and not is_comment(line)]
    return len(prose) > max(len(table), _MOST_TITLE_LINES)


def _filled_columns(table: Table) -> list[Floats]:
    """The defined values of each column that has any."""
    columns = (table.column(index) for index in list(table.numbers)[:_MOST_HORIZON_COLUMNS])
    return [values[np.isfinite(values)] for values in columns if np.isfinite(values).any()]


def _kind_of_numbers(table: Table) -> str | None:
    if len(table.labels) > _MOST_BARE_LABELS:
        return None
    columns = _filled_columns(table)
    if len(columns) < 2:
        return "tops" if columns and table.labels else None
    if all(np.median(np.abs(values)) > DEEPEST_M for values in columns[:2]):
        return "polygons" if len(columns) == 2 else "horizon"
    roles = {heading.role for heading in table.headings if heading.text}
    if len(columns) > 2:
        return None if roles else "horizon"
    trends = [
        np.abs(np.sign(np.diff(values)).sum()) / max(values.size - 1, 1) for values in columns
    ]
    is_named = not roles or roles & {*well_rows.DEPTH_ROLES, *well_rows.TIME_ROLES}
    return "checkshots" if is_named and min(trends) > 0.5 else None
