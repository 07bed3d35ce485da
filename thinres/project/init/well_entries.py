"""The ``[[wells]]`` tables of a drafted project file."""

import os

import numpy as np

from thinres.arrays import METRES_PER_UNIT
from thinres.project.init.draft import Draft
from thinres.project.init.inventory import Inventory
from thinres.project.init.matching import match_wells
from thinres.project.init.placing import PlacedWell, place_well, site_of
from thinres.project.init.reservoir_tops import Pair, choose_tops
from thinres.project.init.surfaces import Surface

_WITHOUT = {"checkshots": "it has none", "deviation": "the well is vertical"}


def draft_wells(
    draft: Draft, inventory: Inventory, horizons: tuple[Surface, Surface] | None
) -> None:
    """Write a table for each well that has a sonic log."""
    site = site_of(inventory)
    wells = [place_well(files, inventory, site) for files in match_wells(inventory)]
    if not wells:
        draft.table("[[wells]]")
        draft.ask("No file with a sonic log was found. Which file has a well's logs?", "las")
    chosen = choose_tops(wells, horizons)
    is_one_trace = [report["count"] for report in inventory.of_kind("seismic").values()] == [1]
    is_for_maps = inventory.of_kind("horizon").keys() - inventory.left_out.keys()
    for well in wells:
        draft.table("[[wells]]")
        _draft_files(draft, well, inventory)
        if not (well.is_located or is_one_trace):
            _draft_position(draft, well)
        if well in chosen:
            _draft_tops(draft, well, *chosen[well])
        elif is_for_maps:
            _ask_tops(draft, well)


def _draft_files(draft: Draft, well: PlacedWell, inventory: Inventory) -> None:
    name, logs, rivals = well.files.name, well.files.logs, well.files.rival_logs
    unreadable = inventory.unreadable
    draft.set(name=name)
    if not rivals:
        draft.set(las=logs[0] if len(logs) == 1 else logs)
    else:
        draft.ask(
            f"Which of these files has the logs of {name} to use? List several to merge them. If "
            "they are different wells, correct WELL in each, and start again.",
            "las",
            choices=[draft.spell(path) for path in logs + rivals],
        )
    for kind, otherwise in _WITHOUT.items():
        own, doubtful = well.files.files[kind], well.files.doubtful[kind]
        if len(own) == 1:
            draft.set(**{kind: own[0]})
        elif own or doubtful:
            draft.ask(
                f"Which file has the {kind} of {name}? Delete the line if {otherwise}.",
                kind,
                choices=[
                    draft.spell(path) + (" (unreadable as it is)" if path in unreadable else "")
                    for path in own or doubtful
                ],
            )
        elif kind == "checkshots":
            draft.comment("No checkshots were found, so the sonic will be hung from the horizons.")
    if well.problem:
        problem = well.problem.replace(f"{draft.folder}{os.sep}", "")
        draft.ask(f"Can you mend this, which stops {name} from being read? {problem}")


def _draft_position(draft: Draft, well: PlacedWell) -> None:
    if well.head_from_tops:
        draft.comment("The position is from the coordinates of its tops.")
        draft.set(x=well.head_from_tops[0], y=well.head_from_tops[1])
    else:
        question = f"Where is the well head of {well.files.name}, in the seismic's coordinates?"
        draft.ask(question, "x", "y")


def _project_unit(well: PlacedWell) -> str:
    return well.depth_unit if well.depth_unit in METRES_PER_UNIT else "m"


def _draft_tops(draft: Draft, well: PlacedWell, pair: Pair, why: str) -> None:
    """By name, so that a later export takes effect; by depth where a name would not be enough."""
    top, base = pair
    draft.comment(why)
    names = [marker.name.casefold() for marker in well.markers]
    if top.path == base.path and all(names.count(each.name.casefold()) == 1 for each in pair):
        draft.set(tops=top.path, top=top.name, base=base.name)
        return
    draft.comment(f"They are {top.name} and {base.name}.")
    unit = _project_unit(well)
    depths = [each.measured_depth_m / METRES_PER_UNIT[unit] for each in pair]
    draft.set(depth_unit=unit, top=depths[0], base=depths[1])


def _ask_tops(draft: Draft, well: PlacedWell) -> None:
    unit = _project_unit(well)
    paths = {marker.path for marker in well.markers}
    by_name = len(paths) == 1
    or_names = ", or two of these names" if by_name else ""
    draft.set(tops=paths.pop() if by_name else None, depth_unit=unit)
    draft.ask(
        f"Where are the reservoir's top and base in {well.files.name}? Give measured depths in "
        f"{unit}, without quotes{or_names}. Delete both lines to use "
        "the well only for its tie.",
        "top",
        "base",
        choices=[
            f"{draft.spell(marker.name)}: {marker.measured_depth_m / METRES_PER_UNIT[unit]:.1f} "
            f"{unit}{f', {marker.time_ms:.0f} ms' if np.isfinite(marker.time_ms) else ''}"
            for marker in well.markers
        ],
    )
