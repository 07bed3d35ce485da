"""A map with its unit and meaning."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from thinres.arrays import Floats, Integers
from thinres.errors import InputError
from thinres.io.export.text import plain_text
from thinres.seismic.geometry import Geometry

_LONGEST_NAME = 64
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class MapLayer:
    """One map to export.

    Attributes
    ----------
    values
        Of the geometry's shape, with NaN where there is no answer. Times are positive down.
    unit
        As CF spells it: ``m``, ``ft``, ``ms``, or ``1`` for a ratio.
    attributes
        More NetCDF attributes. ``flag_masks`` or ``flag_values`` marks a map of codes, which is
        never interpolated.
    """

    values: Floats | Integers
    unit: str
    description: str
    attributes: Mapping[str, Any] = field(default_factory=dict)

    @property
    def holds_codes(self) -> bool:
        return "flag_masks" in self.attributes or "flag_values" in self.attributes

    def heading(self, name: str) -> str:
        """A column heading with no blanks, such as ``net_pay[m]``."""
        unit = re.sub(r"[^\w/%.-]+", "_", plain_text(self.unit))
        return name if unit in ("", "1") else f"{name}[{unit}]"


def safely_named(geometry: Geometry, layers: Mapping[str, MapLayer]) -> dict[str, MapLayer]:
    """Check the layers' shapes, and give them names that suit any file, column or variable.

    A name starts with a letter and holds only ASCII letters, digits and underscores.
    """
    named: dict[str, MapLayer] = {}
    for given, layer in layers.items():
        if layer.values.shape != geometry.shape:
            raise InputError(
                f"The map {given!r} has shape {layer.values.shape}, but the survey has "
                f"{geometry.shape}. Give one value for each inline and crossline."
            )
        name = re.sub(r"\W+", "_", plain_text(given)).strip("_")[:_LONGEST_NAME]
        if not name[:1].isalpha() or _WINDOWS_DEVICE.fullmatch(name):
            name = f"map_{name}"
        if name.lower() in (other.lower() for other in named):
            raise InputError(f"Two maps would both be written as {name!r}. Rename {given!r}.")
        named[name] = layer
    return named
