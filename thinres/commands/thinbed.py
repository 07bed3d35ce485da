"""Single-bed inversion."""

from pathlib import Path

import xarray

from thinres.commands.common import Overrides, opened
from thinres.workflow.thinbed import invert_thin_bed


def thinbed(
    project: str | Path,
    out: str | Path | None = None,
    *,
    overrides: Overrides = None,
    quiet: bool = False,
) -> xarray.Dataset:
    """Map the thickness of one thin bed below the top horizon, with its uncertainty.

    Takes the arguments of `run`, and needs no base horizon, checkshots or gamma ray. Returns the
    maps, among them ``thin_bed_thickness`` and ``thin_bed_thickness_sd`` in metres. An earlier
    `run` in the same folder keeps its results, and its maps are returned too.
    """
    with opened(project, out, overrides, quiet) as (loaded, results, journal):
        maps = invert_thin_bed(loaded, results, journal)
        thickness, sd = maps["thin_bed_thickness"], maps["thin_bed_thickness_sd"]
        journal.say(
            f"The bed is {float(thickness.min()):.1f} to {float(thickness.max()):.1f} m thick on "
            f"{int(thickness.count())} traces, with a median standard deviation of "
            f"{float(sd.median()):.2f} m.\nResults are in {results.folder}"
        )
        return maps
