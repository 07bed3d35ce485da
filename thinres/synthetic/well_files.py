"""The files of a synthetic well."""

from pathlib import Path

from thinres.arrays import METRES_PER_UNIT, Floats
from thinres.io.export.text import Column, table_rows, write_text
from thinres.synthetic.drilling import KELLY_BUSHING_M, LOG_STEP_M, Borehole

_LABEL = "# Synthetic data"
_NULL = "-999.25"
# Unit, decimals and description.
_CURVES = {
    "GR": ("GAPI", 1, "Gamma ray"),
    "DT": ("US/F", 2, "Compressional slowness"),
    "DTS": ("US/F", 2, "Shear slowness"),
    "RHOB": ("G/C3", 3, "Bulk density"),
    "VSH": ("V/V", 3, "Shale volume"),
    "PHIE": ("V/V", 3, "Effective porosity"),
    "SW": ("V/V", 3, "Water saturation"),
}


def write_well(folder: Path, well: Borehole, depth_unit: str) -> list[str]:
    """Write a well's files under ``folder/wells``, and return its lines of the project file."""
    metres = METRES_PER_UNIT[depth_unit]
    files = {"las": f"wells/{well.name}.las", "checkshots": f"wells/{well.name}_checkshots.csv"}
    _write_las(folder / files["las"], well, depth_unit)
    _write_table(folder / files["checkshots"], "TWT (ms)", well.checkshots, depth_unit)
    if well.deviation is not None:
        files["deviation"] = f"wells/{well.name}_deviation.csv"
        names = "Inclination (deg),Azimuth (deg)"
        _write_table(folder / files["deviation"], names, well.deviation, depth_unit)
    return [
        "[[wells]]",
        *(f'{key} = "{name}"' for key, name in files.items()),
        f"x = {well.x:.1f}",
        f"y = {well.y:.1f}",
        f"top = {well.top / metres:.2f}",
        f"base = {well.base / metres:.2f}",
    ]


def write_tops(folder: Path, wells: list[Borehole], depth_unit: str) -> None:
    """Write the depths of the project file again as ``folder/wells/tops.csv``."""
    rows = [
        f"{well.name},{name},{depth / METRES_PER_UNIT[depth_unit]:.2f}"
        for well in wells
        for name, depth in (("Top Sand", well.top), ("Base Sand", well.base))
    ]
    write_text(folder / "wells/tops.csv", [_LABEL, f"Well,Surface,MD ({depth_unit})", *rows])


def _write_table(path: Path, names: str, rows: Floats, depth_unit: str) -> None:
    """Write rows that start with a measured depth in metres. ``names`` heads the other columns."""
    lines = [
        ",".join(f"{value:.2f}" for value in (depth / METRES_PER_UNIT[depth_unit], *others))
        for depth, *others in rows
    ]
    write_text(path, [_LABEL, f"MD ({depth_unit}),{names}", *lines])


def _write_las(path: Path, well: Borehole, depth_unit: str) -> None:
    metres, unit = METRES_PER_UNIT[depth_unit], depth_unit.upper()
    depth = well.depth / metres
    header = [
        "~Version",
        "VERS. 2.0 : CWLS log ASCII standard",
        "WRAP. NO : One line for each depth",
        "~Well",
        f"STRT.{unit} {depth[0]:.4f} : First depth",
        f"STOP.{unit} {depth[-1]:.4f} : Last depth",
        f"STEP.{unit} {LOG_STEP_M / metres:.4f} : Step",
        f"NULL. {_NULL} : Null value",
        f"WELL. {well.name} : Well",
        "FLD . Synthetic : Field",
        f"XCOORD.M {well.x:.1f} : Easting of the well head",
        f"YCOORD.M {well.y:.1f} : Northing of the well head",
        "~Parameter",
        f"EKB .{unit} {KELLY_BUSHING_M / metres:.2f} : Kelly bushing above sea level",
        "~Curve",
        f"DEPT.{unit} : Measured depth",
        *(f"{name}.{_CURVES[name][0]} : {_CURVES[name][2]}" for name in well.curves),
        "~Other",
        "Synthetic data, made by thinres.",
        "~ASCII",
    ]
    logs = (Column(log, _CURVES[name][1], null=_NULL) for name, log in well.curves.items())
    write_text(path, header, table_rows([Column(depth, 4), *logs]))
