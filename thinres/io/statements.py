"""What a file's free text says of its coordinate system, and of the heights of its datums."""

import re
from contextlib import suppress
from functools import cache

from thinres.io.units import METRES_PER_LENGTH_UNIT, length_unit

HEIGHT = r"[-+]? ?(?:[1-9],\d{3}\.\d+|(?:[1-9] (?=\d{3}\b))?\d*[.,]?\d+(?:[eE][-+]?\d+)?)"
"""The pattern of a number that `height_m` reads."""
# Few wells stand higher, so "5,280" is thousands of feet, but has a decimal comma in metres.
_HIGHEST_DATUM_M = 3000.0
_SEISMIC_DATUM = re.compile(
    r"\b(?:srd|seismic (?:reference )?datum|(?:final|processing) datum)\b"
    r"(?: ?\(srd\)| elevation| height| is| at| of)*(?: ?[(\[](?P<headed>m|ft)[)\]])?[ \t:=,;\"]*"
    r"(?:(?P<sea>msl|(?:mean )?sea level)\b(?! ?[-+] ?\d)"
    rf"|(?:msl ?)?(?P<number>{HEIGHT})"
    r"[ \t,;(]*(?P<unit>[a-z']*(?:/s)?)\)?[ \t]*(?P<below>below)?)",
    re.IGNORECASE,
)
# Each spelling of a geodetic datum, and the EPSG code of its latitude and longitude.
_DATUMS = {
    r"wgs\W?(19)?84": 4326,
    r"wgs\W?(19)?72": 4322,
    r"ed\W?(19)?50|european\W(datum\W)?1950": 4230,
    r"ed\W?87": 4231,
    r"etrs\W?(19)?89|euref\W?89": 4258,
    r"nad\W?(19)?27|north\Wamerican\W(datum\W)?(of\W)?1927": 4267,
    r"nad\W?(19)?83|north\Wamerican\W(datum\W)?(of\W)?1983": 4269,
    r"gda\W?(19)?94": 4283,
    r"gda\W?2020": 7844,
    r"agd\W?66": 4202,
    r"agd\W?84": 4203,
    r"sad\W?69": 4618,
    r"sirgas\W?2000": 4674,
    r"nzgd\W?2000": 4167,
    r"nzgd\W?49": 4272,
    r"osgb\W?(19)?36": 4277,
}
_EPSG = re.compile(r"\bepsg\W{0,3}(?:code|id|no)?\W{0,20}(\d{4,5})\b", re.IGNORECASE)
_UTM = re.compile(
    r"\b(utm|mga)\W{0,20}(?:zone\W{0,20}|z)?(\d{1,2})(?![\d.])[ -]?(n(?:orth)?\b|s(?:outh)?\b)?",
    re.IGNORECASE,
)
# A place's name, such as the Southern North Sea, says nothing of the hemisphere.
_SOUTHERN_HEMISPHERE = re.compile(
    r"\bsouth(ern)?\W*hemi|(?<!ern )\bhemi\w*[ .:=]+s(outh(ern)?)?\b"
    r"|\b(utm|zone)[\W\d]+south\b(?! +[a-z])"
    r"|\bfalse northing\W+10\W?000\W?000",
    re.IGNORECASE,
)
_SOUTHERN_DATUMS = (4283, 7844, 4202, 4203, 4167, 4272)


def height_m(written: str, unit: str) -> float:
    """A number that matches `HEIGHT`, in metres. Its comma may mark thousands or decimals."""
    plain, metres = written.replace(" ", ""), METRES_PER_LENGTH_UNIT[unit]
    if re.fullmatch(r"[-+]?[1-9],\d{3}(\.\d+)?", plain):
        grouped = float(plain.replace(",", "")) * metres
        if "." in plain or abs(grouped) < _HIGHEST_DATUM_M:
            return grouped
    return float(plain.replace(",", ".")) * metres


def stated_seismic_datum_m(text: str, default_unit: str = "m") -> float | None:
    """The height above sea level of the seismic reference datum, if some text gives it."""
    for found in _SEISMIC_DATUM.finditer(text):
        if found["sea"]:
            return 0.0
        if not re.fullmatch(r"ms|msec|s|sec|\w+/s", found["unit"], re.IGNORECASE):
            unit = length_unit(found["unit"]) or length_unit(found["headed"] or "") or default_unit
            height = height_m(found["number"], unit)
            return -abs(height) if found["below"] else height
    return None


def stated_datum(text: str) -> str | None:
    """The code of latitude and longitude on the one geodetic datum that some text names."""
    plain = text.replace("_", " ")
    codes = {code for form, code in _DATUMS.items() if re.search(rf"\b({form})(?!\d)", plain, re.I)}
    return f"EPSG:{codes.pop()}" if len(codes) == 1 else None


def stated_system(text: str) -> str | None:
    """The one coordinate system that some text names, in a form that pyproj takes.

    That is an EPSG code, or a datum with a UTM zone. A datum alone gives its latitude and
    longitude.
    """
    plain = text.replace("_", " ")
    codes, datum, zone = _EPSG.findall(plain), stated_datum(plain), _UTM.search(plain)
    if not (codes or (datum and zone)):
        return datum
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    known = {}
    for code in codes:
        try:
            known[f"EPSG:{code}"] = CRS.from_epsg(code)
        except CRSError:
            continue  # Headers also give the codes of ellipsoids, units and transformations.
    if projected := [code for code, system in known.items() if system.is_projected]:
        return projected[0] if len(projected) == 1 else None
    datum = datum or next((code for code, system in known.items() if system.is_geographic), None)
    if not (datum and zone and 1 <= int(zone[2]) <= 60):
        return datum
    is_southern = int(datum[5:]) in _SOUTHERN_DATUMS or _SOUTHERN_HEMISPHERE.search(plain)
    hemisphere = (zone[3] or ("S" if is_southern else "N"))[0].upper()
    return _utm_system(datum, zone[2], hemisphere)


@cache
def _utm_system(datum: str, zone: str, hemisphere: str) -> str:
    """A zone's code if it has one, else its WKT. The search by name is slow, and each file asks."""
    from pyproj import CRS
    from pyproj.crs import ProjectedCRS
    from pyproj.crs.coordinate_operation import UTMConversion
    from pyproj.exceptions import CRSError

    name = f"{CRS(datum).name} / UTM zone {zone}{hemisphere}"
    with suppress(CRSError):
        if (listed := CRS.from_user_input(name)).name == name:
            return f"EPSG:{listed.to_epsg()}"
    conversion = UTMConversion(zone, hemisphere)
    return str(ProjectedCRS(conversion, name=name, geodetic_crs=CRS(datum)).to_wkt())
