"""The curves that show the state of the hole: a caliper, and the correction made to density."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from thinres.arrays import Floats
from thinres.io.las.curves import Curve, first_known, given_unit
from thinres.io.units import length_unit

_CALIPER = re.compile(r"(CAL[ISXY]?|HCAL|CALIPER)\d?")
# An arm of a dipmeter, but also methane on a mud log: only a unit of length tells.
_CALIPER_ARM = "C1"
_DENSITY_CORRECTION = re.compile(r"DRHO?|HDRA|ZCOR|DCOR|DENC")
_MILLIMETRES_PER_INCH = 25.4
# No bit is wider than this in inches, or narrower in millimetres.
_WIDEST_BIT_IN = 50.0
# A correction that is usually larger is in kg/m3, or is some other quantity, such as density.
_GREATEST_CORRECTION_G_CM3 = 1.0


def _filled(curves: Sequence[Curve], units: Mapping[str, str]) -> list[Curve]:
    """The curves that hold values, with the user's units."""
    return [
        curve._replace(unit=given_unit(units, curve.mnemonic) or curve.unit)
        for curve in curves
        if np.isfinite(curve.values).any()
    ]


def caliper_mm(curves: Sequence[Curve], units: Mapping[str, str]) -> Floats | None:
    """The hole's diameter, from each of a well's calipers in turn; None if it has none."""
    runs = []
    for curve in _filled(curves, units):
        unit = length_unit(curve.unit)
        if _CALIPER.fullmatch(curve.stem) or (curve.stem == _CALIPER_ARM and unit):
            by_size = _MILLIMETRES_PER_INCH if np.nanmedian(curve.values) < _WIDEST_BIT_IN else 1
            runs.append(curve.values * {"cm": 10, "m": 1000}.get(unit or "", by_size))
    return first_known(runs) if runs else None


def density_correction_kg_m3(curves: Sequence[Curve], units: Mapping[str, str]) -> Floats | None:
    """The correction, from each of a well's curves of it in turn; None if it has none."""
    runs = []
    for curve in _filled(curves, units):
        values = curve.values * (1 if "k" in curve.unit.lower() else 1000)
        is_small = np.nanmedian(np.abs(values)) < 1000 * _GREATEST_CORRECTION_G_CM3
        if _DENSITY_CORRECTION.fullmatch(curve.stem) and is_small:
            runs.append(values)
    return first_known(runs) if runs else None
