"""Opening a SEG-Y file: its layout, its geometry and the trace at each node."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from thinres.arrays import Booleans, Floats, Integers
from thinres.io.findings import Explained, Findings
from thinres.io.segy import fields
from thinres.io.segy.fields import FILE_HEADER_BYTES, TEXT_HEADER_BYTES, HeaderField
from thinres.io.segy.header_search import (
    STANDARD_LINES,
    HeaderSample,
    Pair,
    find_coordinates,
    find_line_numbers,
)
from thinres.io.segy.lattice import Traces, build_lattice, node_positions, number_line
from thinres.io.segy.layout import FileHeader, SegyLayout, read_layout, read_rows
from thinres.io.segy.mapping import open_traces, sample_headers, scan_fields
from thinres.io.segy.options import NO_OVERRIDES, SegyOptions
from thinres.io.segy.text_header import decode_text, stated_line_bytes, states_depth, states_feet
from thinres.seismic.geometry import Geometry

_GEOMETRY_ARRAYS = ("ilines", "xlines", "x", "y")
_ALWAYS_SCANNED = (
    fields.TRACE_KIND,
    fields.OFFSET,
    fields.COORDINATE_SCALAR,
    fields.DELAY,
    fields.TIME_SCALAR,
)
# By the code at byte 89: seconds of arc, degrees, and degrees with minutes and seconds.
_LARGEST_LONGITUDE = {2: 648_000, 3: 360, 4: 3_600_000}
_USUAL_SPACING_M = 1.0, 1000.0


@dataclass(frozen=True, eq=False)
class SegyVolume(Explained):
    """A stacked cube or line.

    ``trace_numbers`` has the shape of ``geometry`` and holds the position of each node's trace in
    the file, from 0, or -1 where it is missing or flagged dead. The notes and warnings include
    those of ``layout``.
    """

    layout: SegyLayout
    geometry: Geometry
    trace_numbers: Integers


def open_segy(path: Path | str, options: SegyOptions = NO_OVERRIDES) -> SegyVolume:
    """Read every trace header of a stacked SEG-Y file and work out where the traces lie."""
    layout = read_layout(path, options)
    findings = Findings(Path(path), list(layout.notes), list(layout.warnings))
    with open_traces(layout) as file:
        header = FileHeader(read_rows(file, [0], FILE_HEADER_BYTES), layout.byte_order)
    text = decode_text(header.content[0, :TEXT_HEADER_BYTES].tobytes())
    if states_depth(text):
        findings.warn("the text header speaks of depth, and thinres needs two-way time.")
    sample = _live_sample(layout)
    coordinates = find_coordinates(sample, options)
    lines: Pair | None
    if options.iline_byte and options.xline_byte:
        kind = options.line_number_type or "int32"
        lines = HeaderField(options.iline_byte, kind), HeaderField(options.xline_byte, kind)
    else:
        lines = find_line_numbers(sample, coordinates, stated_line_bytes(text), options, findings)
    numbering = lines or (*STANDARD_LINES, fields.RECORD_NUMBER, fields.CDP)
    values = scan_fields(layout, {*_ALWAYS_SCANNED, *numbering, *(coordinates or ())})
    live = _live_traces(values, numbering, coordinates or (), findings)
    x, y = _positions(values, coordinates, sample, options, findings)
    traces = Traces(live, x, y, values[fields.OFFSET])
    if lines:
        findings.note(f"inlines are at byte {lines[0].byte}, crosslines at byte {lines[1].byte}.")
        iline, xline = values[lines[0]], values[lines[1]]
    else:
        candidates = {
            "bytes 189 and 193": (values[STANDARD_LINES[0]], values[STANDARD_LINES[1]]),
            "bytes 9 and 21": (np.maximum(values[fields.RECORD_NUMBER], 1), values[fields.CDP]),
            "byte 21": (np.ones(live.size), values[fields.CDP]),
        }
        iline, xline = number_line(candidates, traces, findings)
    lattice = build_lattice(iline, xline, traces, findings)
    if options.first_time_ms is None:
        layout = _with_delays(layout, values, live, findings)
    del values, iline, xline
    geometry = Geometry(
        lattice.ilines,
        lattice.xlines,
        *node_positions(lattice, traces, findings),
        xy_unit=_xy_unit(header, text, options, findings),
    )
    _review(geometry, lattice.trace_numbers, live, findings)
    used = (*(lines or ()), *(coordinates or ()))
    layout = replace(layout, word_bytes=tuple(f.byte for f in used if f.type != "int16"))
    return SegyVolume(layout, geometry, lattice.trace_numbers, **findings.explanation())


def _live_sample(layout: SegyLayout) -> HeaderSample:
    sample = HeaderSample(sample_headers(layout), layout.byte_order, layout.trace_count)
    live = ~np.isin(sample.read(fields.TRACE_KIND), fields.DEAD_KINDS) & sample.headers.any(axis=1)
    return sample._replace(headers=sample.headers[live]) if live.any() else sample


def _live_traces(
    values: dict[HeaderField, Floats],
    numbering: Sequence[HeaderField],
    coordinates: Sequence[HeaderField],
    findings: Findings,
) -> Booleans:
    """Traces that are neither flagged dead nor padding, which has no number and no position."""
    live = ~np.isin(values[fields.TRACE_KIND], fields.DEAD_KINDS)
    if not live.any():
        findings.warn("byte 29 flags every trace as dead, so the flag was ignored.")
        live = ~live
    placed = np.logical_or.reduce([values[field] != 0 for field in (*numbering, *coordinates)])
    counts_from_zero = np.sum(~placed) == 1 and not all(values[f][placed].all() for f in numbering)
    return live & placed if (live & placed).any() and not counts_from_zero else live


def _positions(
    values: dict[HeaderField, Floats],
    coordinates: Pair | None,
    sample: HeaderSample,
    options: SegyOptions,
    findings: Findings,
) -> tuple[Floats, Floats]:
    nowhere = np.zeros(sample.trace_count)
    if coordinates is None:
        findings.warn(
            "the trace headers give no positions. If they do at other bytes, set x_byte and "
            "y_byte under [seismic]."
        )
        return nowhere, nowhere
    scalars = options.coordinate_scalar
    typical = scalars or float(
        np.quantile(sample.read(fields.COORDINATE_SCALAR), 0.5, method="nearest")
    )
    if scalars is None and typical and abs(typical) not in fields.POWERS_OF_TEN:
        findings.warn(
            f"the coordinate scalar at byte 71 is {typical:g}, not a power of ten. It was applied; "
            "to replace it, set coordinate_scalar under [seismic]."
        )
    x, y = (
        fields.scaled(
            values[field], values[fields.COORDINATE_SCALAR] if scalars is None else scalars
        )
        for field in coordinates
    )
    units = int(np.median(sample.read(fields.COORDINATE_UNITS)))
    largest = _LARGEST_LONGITUDE.get(units, -1)
    if options.xy_unit is None and np.abs(x).max() <= largest and np.abs(y).max() <= largest / 2:
        findings.warn(
            "byte 89 marks the coordinates as longitude and latitude, so they were left out. "
            "Export map coordinates or, if these are, set xy_unit under [seismic]."
        )
        return nowhere, nowhere
    findings.note(
        f"x and y are {coordinates[0].type} at bytes {coordinates[0].byte} and "
        f"{coordinates[1].byte}, with scalar {typical:g}."
    )
    return x, y


def _xy_unit(
    header: FileHeader, text: str, options: SegyOptions, findings: Findings
) -> Literal["m", "ft"]:
    if options.xy_unit:
        return "ft" if options.xy_unit == "ft" else "m"
    system = header.value(fields.MEASUREMENT_SYSTEM)
    says_metres = system == fields.MEASUREMENT_CODES["m"]
    if system == fields.MEASUREMENT_CODES["ft"] or (not says_metres and states_feet(text)):
        findings.note("the headers give the coordinates in feet.")
        return "ft"
    if not says_metres:
        findings.note(
            "no header gives the unit of the coordinates, so metres were taken. For feet, set "
            'xy_unit = "ft" under [seismic].'
        )
    elif states_feet(text):
        findings.warn(
            "byte 3255 gives the coordinates in metres and the text header in feet. Metres were "
            'taken; for feet, set xy_unit = "ft" under [seismic].'
        )
    return "m"


def _review(
    geometry: Geometry, trace_numbers: Integers, live: Booleans, findings: Findings
) -> None:
    """Report empty nodes, and a bin size that points to a wrong scalar."""
    empty = trace_numbers < 0
    if empty.any():
        findings.note(
            f"{empty.sum()} of {empty.size} nodes have no live trace; {np.sum(~live)} traces in "
            "the file are dead."
        )
        row, column = np.unravel_index(trace_numbers.argmax(), empty.shape)
        in_last_line = max(empty[row].sum(), empty[:, column].sum())
        if live.all() and not geometry.is_line and in_last_line == empty.sum():
            findings.warn("only its last line is incomplete: check that the file is not cut short.")
    if not geometry.is_line and max(empty.all(axis=0).mean(), empty.all(axis=1).mean()) > 0.3:
        findings.warn("many of its lines have no live trace: check for a stray line number.")
    spacing = max(geometry.spacing_m)
    if spacing and not _USUAL_SPACING_M[0] <= spacing <= _USUAL_SPACING_M[1]:
        findings.warn(
            f"the traces are {spacing:.3g} m apart, which is unlikely. Check coordinate_scalar and "
            "xy_unit under [seismic]."
        )


def _with_delays(
    layout: SegyLayout, values: dict[HeaderField, Floats], live: Booleans, findings: Findings
) -> SegyLayout:
    """The layout, with a time axis that holds every live trace."""
    stored = values[fields.DELAY][live], values[fields.TIME_SCALAR][live]
    if not (np.ptp(stored[0]) or np.ptp(stored[1])):
        stored = stored[0][:1], stored[1][:1]
    delays = fields.delays_ms(stored[0].astype(float), stored[1].astype(float))
    first, spread = float(delays.min()), float(np.ptp(delays))
    late = (delays - first) / layout.sample_interval_ms
    between = np.abs(late - np.rint(late)) > 0.01
    if between.any():
        raise findings.error(
            f"trace {np.flatnonzero(live)[between.argmax()] + 1} starts at "
            f"{delays[between.argmax()]:g} ms and another at {first:g} ms, which is not a whole "
            "number of samples apart. Export the traces on one time axis or, if byte 109 is "
            "wrong, set first_time_ms under [seismic]."
        )
    if spread:
        findings.warn(
            f"traces start at times from {first:g} to {first + spread:g} ms, and each was placed "
            "at its own. If byte 109 means something else, set first_time_ms under [seismic]."
        )
    return replace(layout, first_time_ms=first, delay_spread_ms=spread)


def volume_to_arrays(volume: SegyVolume) -> dict[str, NDArray[Any]]:
    """A volume as plain arrays, which :func:`numpy.savez` stores without pickling."""
    description = {
        "layout": asdict(volume.layout) | {"path": str(volume.layout.path)},
        "xy_unit": volume.geometry.xy_unit,
        "notes": volume.notes,
        "warnings": volume.warnings,
    }
    return {
        "description": np.array(json.dumps(description)),
        "trace_numbers": volume.trace_numbers,
        **{name: getattr(volume.geometry, name) for name in _GEOMETRY_ARRAYS},
    }


def volume_from_arrays(arrays: Mapping[str, NDArray[Any]]) -> SegyVolume:
    """The inverse of :func:`volume_to_arrays`."""
    description = json.loads(str(arrays["description"]))
    layout: dict[str, Any] = {
        key: tuple(value) if isinstance(value, list) else value
        for key, value in description["layout"].items()
    }
    layout["path"] = Path(layout["path"])
    nodes: dict[str, Any] = {name: arrays[name] for name in _GEOMETRY_ARRAYS}
    return SegyVolume(
        SegyLayout(**layout),
        Geometry(**nodes, xy_unit=description["xy_unit"]),
        arrays["trace_numbers"],
        notes=tuple(description["notes"]),
        warnings=tuple(description["warnings"]),
    )
