"""A survey saved again in the ways that other programs would, without thinres's own writers.

Each way takes a folder with the files of `write_survey`, and changes them in place.
"""

import re
import tomllib
from functools import cache, partial

import lasio
import numpy as np
import segyio
from reader_files import cps3_text, cube_fields, irap_binary, irap_text, write_segy, zmap_text
from scipy.interpolate import LinearNDInterpolator

from thinres.seismic.geometry import Geometry

FOOT = 0.3048
HORIZONS = ("top.txt", "base.txt")


def edit_project(folder, pattern, replacement):
    path = folder / "survey.toml"
    path.write_text(re.sub(pattern, replacement, path.read_text(), flags=re.MULTILINE))


def well_entries(folder):
    return tomllib.loads((folder / "survey.toml").read_text())["wells"]


_parsed = cache(lasio.read)


def read_log(folder, entry):
    """A well's LAS file as lasio reads it. The result is shared, so it must not be changed."""
    return _parsed((folder / entry["las"]).read_text("utf-8"))


def read_cube(folder):
    """The geometry, the traces in inline order, and the first time."""
    with segyio.open(folder / "seismic.sgy") as file:
        shape = len(file.ilines), len(file.xlines)
        scalar = file.header[0][71]
        scale = 1 / -scalar if scalar < 0 else scalar
        x, y = (scale * file.attributes(byte)[:].reshape(shape) for byte in (181, 185))
        timing = int(file.samples[0]), round(1000 * (file.samples[1] - file.samples[0]))
        return Geometry(file.ilines, file.xlines, x, y), file.trace.raw[:], timing


def read_picks(path):
    """Rows of inline, crossline, x, y and time."""
    return np.loadtxt(path, usecols=(2, 5, 6, 7, 8))


def on_nodes(geometry, picks):
    times = np.full(geometry.shape, np.nan)
    times[geometry.ilines.searchsorted(picks[:, 0]), geometry.xlines.searchsorted(picks[:, 1])] = (
        picks[:, 4]
    )
    return times


def cube(folder, *, code=5, order=">", by_crossline=False, picked_only=False, feet=False, **bytes_):
    geometry, traces, (first_ms, interval_us) = read_cube(folder)
    kept = np.arange(len(traces)).reshape(geometry.shape)
    if picked_only:
        kept = kept[np.isfinite(on_nodes(geometry, read_picks(folder / "top.txt")))]
    if code in (2, 3):
        traces = np.rint(traces * (2e9 if code == 2 else 32000) / np.abs(traces).max())
    fields = cube_fields(geometry, **bytes_) | {109: ("i2", first_ms), 117: ("u2", interval_us)}
    if feet:
        fields |= {byte: ("i4", np.rint(fields[byte][1] / FOOT / 10)) for byte in (181, 185)}
        fields[71] = "i2", -10
    binary = {3217: ("H", interval_us), 3255: ("h", 2 if feet else 1)}
    kept = (kept.T if by_crossline else kept).ravel()
    write_segy(
        folder / "seismic.sgy", traces, fields, code=code, order=order, binary=binary, kept=kept
    )


def coordinates_in_feet(folder):
    cube(folder, feet=True)
    points(folder, "{il:.0f} {xl:.0f} {x:.2f} {y:.2f} {t}", metres=FOOT)
    edit_project(folder, r"^([xy]) = (.*)", lambda at: f"{at[1]} = {float(at[2]) / FOOT}")


def points(folder, row, header="", encoding="utf-8", metres=1.0, comma=False):
    """``t`` is time in ms, ``s`` in seconds, and ``e`` and ``es`` their negatives."""
    for name in HORIZONS:
        rows = "".join(
            row.format(il=il, xl=xl, x=x / metres, y=y / metres, t=t, s=t / 1e3, e=-t, es=-t / 1e3)
            + "\n"
            for il, xl, x, y, t in read_picks(folder / name).tolist()
        )
        text = header + (rows.replace(".", ",") if comma else rows)
        (folder / name).write_bytes(text.encode(encoding))


def rotated_grids(folder, writer):
    geometry = read_cube(folder)[0]
    along, across = (complex(*geometry.step(axis)) for axis in (1, 0))
    order = slice(None, None, 1 if (across / along).imag > 0 else -1)
    origin = geometry.x[order][0, 0], geometry.y[order][0, 0]
    for name in HORIZONS:
        times = on_nodes(geometry, read_picks(folder / name))[order].T
        content = writer(times, origin, (abs(along), abs(across)), np.degrees(np.angle(along)))
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


def north_up_grids(folder, writer):
    step = min(read_cube(folder)[0].spacing_m) / 2
    for name in HORIZONS:
        picks = read_picks(folder / name)
        x, y = (np.arange(column.min(), column.max() + step, step) for column in picks[:, 2:4].T)
        times = LinearNDInterpolator(picks[:, 2:4], picks[:, 4])(*np.meshgrid(x, y, indexing="ij"))
        (folder / name).write_text(writer(times, (x[0], y[0]), (step, step)))


def logs(folder, *, version=2.0, wrap=False, encoding="utf-8", descending=False, units=None):
    """``units`` gives, by mnemonic, a new mnemonic and unit and the conversion to it."""
    for entry in well_entries(folder):
        las = read_log(folder, entry)
        names, columns = [], []
        for curve in las.curves:
            same = curve.mnemonic, curve.unit, lambda values: values
            mnemonic, unit, convert = (units or {}).get(curve.mnemonic, same)
            names.append(f"{mnemonic}.{unit} : mesuré à 20 °C")
            columns.append(convert(curve.data))
        rows = np.nan_to_num(np.column_stack(columns), nan=-999.25)[:: -1 if descending else 1]
        between = "," if version == 3 else " "
        data = [
            f"{row[0]!r}{chr(10) if wrap else between}{between.join(map(repr, row[1:]))}"
            for row in rows.tolist()
        ]
        well = las.well["WELL"].value
        lines = [
            *("~Version", f"VERS. {version} :", f"WRAP. {'YES' if wrap else 'NO'} :"),
            *(["DLM . COMMA :"] if version == 3 else []),
            *("~Well", "NULL. -999.25 :"),
            f"WELL. WELL : {well}" if version < 2 else f"WELL. {well} : WELL",
            *("~Parameter", f"EKB.M {las.params['EKB'].value} :"),
            *("~Log_Definition" if version == 3 else "~Curve", *names),
            *("~Log_Data | Log_Definition" if version == 3 else "~ASCII", *data, ""),
        ]
        (folder / entry["las"]).write_bytes("\r\n".join(lines).encode(encoding))


def logs_in_feet(folder):
    logs(folder, units={"DEPT": ("DEPT", "FT", lambda depth: depth / FOOT)})
    edit_project(folder, r"^(top|base) = (\d.*)", lambda at: f"{at[1]} = {float(at[2]) / FOOT}")


def shot_rows(folder, entry, row):
    """``md`` and ``ft`` are depth, ``ss`` is below sea level, and times are as in `points`."""
    las, text = read_log(folder, entry), ""
    for line in (folder / entry["checkshots"]).read_text().splitlines():
        if line[0].isdigit():
            md, t = map(float, line.split(","))
            ss = md - las.params["EKB"].value
            values = {"md": md, "ft": md / FOOT, "ss": ss, "z": -ss, "t": t, "s": t / 1e3}
            values |= {"e": -t, "owt": t / 2, "well": las.well["WELL"].value}
            text += row.format(**values, **entry) + "\n"
    return text


def checkshots(folder, row, header="", encoding="utf-8", comma=False):
    for entry in well_entries(folder):
        rows = shot_rows(folder, entry, row)
        text = header + (rows.replace(".", ",") if comma else rows)
        (folder / entry["checkshots"]).write_bytes(text.encode(encoding))


def petrel_header(title, *columns):
    lines = f"# Petrel {title}", "# Unit in depth: m", "VERSION 1", "BEGIN HEADER", *columns
    return "\n".join([*lines, "END HEADER", ""])


def petrel_checkshots(folder):
    row = '{x} {y} {z:.2f} {e} {md} "{well}"'
    rows = "".join(shot_rows(folder, entry, row) for entry in well_entries(folder))
    for entry in well_entries(folder):
        (folder / entry["checkshots"]).unlink()
    header = petrel_header("checkshots format", "X", "Y", "Z", "TWT picked", "MD", "Well")
    (folder / "all shots").write_text(header + rows)
    edit_project(folder, r"^checkshots = .*", 'checkshots = "all shots"')


def named_tops(folder, row, header, others=()):
    """``others`` are more tops, as a name and metres below the reservoir's top."""
    for entry in well_entries(folder):
        well = read_log(folder, entry).well["WELL"].value
        depths = {"Top Sand": entry["top"], "Base Sand": entry["base"]}
        for name, md in (depths | {name: entry["top"] + below for name, below in others}).items():
            header += row.format(well=well, name=name, md=md, ft=md / FOOT, **entry) + "\n"
    (folder / "wells/tops.csv").write_text(header)
    edit_project(folder, r"^(top|base) = \d.*", lambda at: f'{at[1]} = "{at[1].title()} Sand"')
    edit_project(folder, r"\Z", '\n[tops]\npath = "wells/tops.csv"\n')


petrel_tops = partial(
    named_tops,
    row='{x} {y} {md} Horizon "{name}" "{well}"',
    header=petrel_header("well tops", "X", "Y", "MD", "Type", "Surface", "Well"),
)
OTHER_UNITS = {
    "DT": ("dtco", "US/M", lambda slowness: slowness / FOOT),
    "DTS": ("VS", "KM/S", lambda slowness: 1000 * FOOT / slowness),
    "RHOB": ("RHOZ", "KG/M3", lambda density: 1000 * density),
}
IESX_ROW = "{x:16.8E}{y:16.8E}  1   {t:9.3f}{xl:10.2f}{xl:10.2f}" + " " * 20 + "I{il:7.0f} Survey"
IESX_HEADER = "PROFILE Sand            TYPE 1  5 Survey  3d_ci7m.ifdf  m  ms\nSNAPPING 0\n"
PETREL_POINTS = "# Petrel Points with attributes\nVERSION 1\nBEGIN HEADER\nX\nY\nZ\nEND HEADER\n"
EARTHVISION = "# Type: scattered data\n# Field: 1 x\n# Field: 2 y\n# Field: 3 z\n# End:\n"

SAME_NUMBERS = {
    "little-endian": partial(cube, order="<"),
    "double precision": partial(cube, code=6),
    "other header bytes": partial(cube, lines=(9, 21), coordinates=(73, 77)),
    "odd header bytes": partial(cube, lines=(221, 17)),
    "sorted by crossline": partial(cube, by_crossline=True),
    "LAS 1.2": partial(logs, version=1.2, encoding="cp1252"),
    "LAS 3.0": partial(logs, version=3.0, encoding="utf-8-sig"),
    "LAS wrapped in UTF-16": partial(logs, wrap=True, encoding="utf-16"),
    "LAS descending": partial(logs, descending=True),
    "IESX": partial(points, row=IESX_ROW, header=IESX_HEADER),
    "OpendTect": partial(
        points, row="{il:.0f}\t{xl:.0f}\t{t}", header='# "Inline"\t"Crossline"\t"Z"\n'
    ),
    "DecisionSpace": partial(
        points, row="{il:.2f},{xl:.2f},{x},{y},{t}", header="@File_Version: 4\n"
    ),
    "EarthVision": partial(points, row="{x} {y} {t}", header=EARTHVISION),
    "Petrel points, negative": partial(points, row="{x} {y} {e}", header=PETREL_POINTS),
    "bare table in seconds": partial(points, row="{x} {y} {s:.7f}"),
    "negative seconds": partial(points, row="{il:.0f} {xl:.0f} {es:.7f}"),
    "spreadsheet horizons": partial(
        points, row="{x};{y};{t}", header="X;Y;TWT (ms)\n", encoding="utf-16", comma=True
    ),
    "IRAP ASCII": partial(rotated_grids, writer=irap_text),
    "one-way checkshots": partial(checkshots, row="{md},{owt}", header="MD (m),OWT (ms)\n"),
    "bare one-way checkshots": partial(checkshots, row="{md} {owt}"),
    "spreadsheet checkshots": partial(
        checkshots, row="{t};{md}", header="TWT [ms];MD [m]\n", encoding="utf-8-sig", comma=True
    ),
    "Petrel checkshots": petrel_checkshots,
    "tops by name": partial(named_tops, row="{well},{name},{md}", header="Well,Top,MD (m)\n"),
    "Petrel tops": petrel_tops,
}
CONVERTED = {
    "IBM floats": partial(cube, code=1),
    "32-bit integers": partial(cube, code=2),
    "16-bit integers": partial(cube, code=3, order="<"),
    "coordinates in feet": coordinates_in_feet,
    "LAS in feet": logs_in_feet,
    "LAS in other units": partial(logs, units=OTHER_UNITS),
    "IRAP binary": partial(rotated_grids, writer=irap_binary),
    "checkshots in feet and seconds": partial(checkshots, row="{ft} {s}", header="MD(ft) TWT(s)\n"),
    "checkshots below sea level": partial(
        checkshots, row="{ss},{t}", header="TVDSS (m),TWT (ms)\n"
    ),
    "tops in feet": partial(named_tops, row="{well},{name},{ft}", header="Well,Top,MD (ft)\n"),
}
RESAMPLED = {
    "unpicked traces dropped": partial(cube, picked_only=True),
    "ZMAP+": partial(north_up_grids, writer=zmap_text),
    "CPS-3": partial(north_up_grids, writer=cps3_text),
}
