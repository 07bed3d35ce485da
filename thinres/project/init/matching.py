"""Which logs, checkshots, deviation surveys and tops belong to which well."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from thinres.io.file_report import Report
from thinres.io.las.curves import Curve, recognise
from thinres.io.wells.well_rows import holds_name, matching_wells, same_well
from thinres.project.init.inventory import Inventory

KINDS = ("checkshots", "deviation", "tops")
_NAME_HINTS = {
    "checkshots": r"check|shot|vsp|time|(?<![a-z])(t.?d|cs|tz|tdr)(?![a-z])",
    "deviation": r"dev|survey|path|traj|trace|direction",
}
_NO_NAME = re.compile(r"\W*(unknown|well( name)?|none|n/?a|any well)?\W*", re.IGNORECASE)
_PART_OF_LOGS = re.compile(
    r"([\W_]+((run|part|suite|pass)[\W_]*\d+|logs?|sonic|density|gamma|composite|cpi|upper|lower))+$",
    re.IGNORECASE,
)
_WORTH_ADDING_M = 3
# In the unit of the coordinates. Files of one name whose heads are further apart are two wells'.
_SAME_HEAD = 100.0


@dataclass(eq=False)
class WellFiles:
    """One well's files.

    Attributes
    ----------
    logs, rival_logs
        The files to merge, the best first; and those that could as well stand in its place.
    files, doubtful
        By kind: those that are this well's, and those that might be.
    """

    name: str
    logs: list[Path]
    rival_logs: list[Path] = field(default_factory=list)
    files: dict[str, list[Path]] = field(default_factory=lambda: defaultdict(list))
    doubtful: dict[str, list[Path]] = field(default_factory=lambda: defaultdict(list))


def match_wells(inventory: Inventory) -> list[WellFiles]:
    """Gather files by the well names inside them, then by their own names, then by folder."""
    logs = inventory.of_kind("log")
    wells = _logged_wells(logs)
    tables = [(kind, *item) for kind in KINDS for item in inventory.of_kind(kind).items()]
    timed = [("timed", path, report) for path, report in logs.items() if report["has_time_curve"]]
    unclaimed = []
    for kind, path, report in tables + timed:
        names = [name for name in dict.fromkeys(report["wells"]) if not _NO_NAME.fullmatch(name)]
        owners = [well for well in wells if _is_among(well, names, wells)]
        if not owners and len(names) < 2:
            owners = _by_file_name(path, wells) or ([] if names else _by_folder(path, wells))
        for well in owners:
            well.files[kind].append(path)
        if not owners:
            unclaimed.append(("checkshots" if kind == "timed" else kind, path, names))
    for kind, path, names in unclaimed:
        inventory.left_out[path] = f"{kind}, but of no well that has a sonic log here."
        for well in wells:
            if _may_be(well, names, path.stem, wells):
                well.doubtful[kind].append(path)
    for path in inventory.unreadable:
        for kind, hint in _NAME_HINTS.items():
            is_plain = kind.rstrip("s") in f"{path.parent.name}/{path.name}".lower()
            if is_plain or re.search(hint, path.name, re.IGNORECASE):
                for well in _by_file_name(path, wells) or (wells if is_plain else []):
                    well.doubtful[kind].append(path)
    for well in wells:
        well.files["checkshots"] = well.files["checkshots"] or well.files["timed"]
    used = {
        path for well in wells for path in well.logs + well.rival_logs + well.files["checkshots"]
    }
    for path, report in logs.items():
        if path in used:
            continue
        is_known = any(_is_among(well, report["wells"], wells) for well in wells)
        if _has_sonic(report) or (is_known and report["logs"]):
            inventory.left_out[path] = "other files have as much of this well's logs."
        else:
            causes = (each.removeprefix(f"{path.name}: ") for each in report["warnings"][-1:])
            inventory.left_out[path] = " ".join(["it has no usable sonic log.", *causes])
            inventory.unreadable.append(path)
    return wells


def _has_sonic(report: Report) -> bool:
    """Also true where the logs are refused as they stand, since a setting may mend that."""
    named = (recognise(Curve(name, "", "", np.empty(0))) for name in report["curves"])
    return "vp" in (report["logs"] or {found[0] for found in named if found})


def _logged_wells(logs: dict[Path, Report]) -> list[WellFiles]:
    """Each well that has a sonic, with the files that add to its logs."""
    groups: dict[str, list[Path]] = {}
    for path in sorted(logs, key=lambda path: not _stated_names(path, logs[path])):
        by_stem = [name for name in groups if holds_name(path.stem, name)]
        stem = _PART_OF_LOGS.sub("", path.stem) or path.stem
        for name in _stated_names(path, logs[path]) or [max(by_stem, key=len, default=stem)]:
            known = next((each for each in groups if same_well(each, name)), name)
            groups.setdefault(known, []).append(path)
    wells = [
        _with_best_logs(name, paths, logs)
        for name, paths in groups.items()
        if any(_has_sonic(logs[path]) for path in paths)
    ]
    return sorted(wells, key=lambda well: list(logs).index(well.logs[0]))


def _stated_names(path: Path, report: Report) -> list[str]:
    return [name for name in report["wells"] if name != path.stem and not _NO_NAME.fullmatch(name)]


def _with_best_logs(name: str, paths: list[Path], logs: dict[Path, Report]) -> WellFiles:
    """A well with its best file, then each that has another log or more depths of one."""

    def worth(path: Path) -> tuple[bool, bool, bool, int, int]:
        cover = logs[path]["cover"]
        length = round(sum(base - top for top, base in cover.values()) / _WORTH_ADDING_M)
        has_shale = bool(cover.keys() & {"gamma_ray", "vshale"})
        return _has_sonic(logs[path]), has_shale, "density" in cover, len(cover), length

    def adds(path: Path) -> bool:
        # A file with a time curve is a velocity survey's, whose logs are edited and filled in.
        if logs[path]["has_time_curve"] and not logs[well.logs[0]]["has_time_curve"]:
            return bool(logs[path]["cover"].keys() - logs[well.logs[0]]["cover"].keys())
        for log, (top, base) in logs[path]["cover"].items():
            depths = np.arange(top, base, 1.0)
            for upper, lower in (logs[each]["cover"].get(log, (0, 0)) for each in well.logs):
                depths = depths[(depths < upper) | (depths > lower)]
            if depths.size > _WORTH_ADDING_M:
                return True
        return False

    best, *others = sorted(paths, key=worth, reverse=True)
    stated = _stated_names(best, logs[best])
    well = WellFiles(stated[0] if len(stated) == 1 else name, [best])
    for path in others:
        heads = np.array([[logs[each]["x"], logs[each]["y"]] for each in (best, path)], float)
        is_elsewhere = np.hypot(*np.diff(heads, axis=0)[0]) > _SAME_HEAD
        if adds(path) and not is_elsewhere:
            well.logs.append(path)
        elif worth(path) == worth(best) or (is_elsewhere and _has_sonic(logs[path])):
            well.rival_logs.append(path)
    return well


def _is_among(well: WellFiles, names: list[str], wells: list[WellFiles]) -> bool:
    """Whether one of a file's names is this well's, and fits no other well as closely."""
    matching = matching_wells(well.name, names)
    everyone = [each.name for each in wells]
    return len(matching) == 1 and matching_wells(matching[0], everyone) == [well.name]


def _digits(name: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", name)]


def _may_be(well: WellFiles, names: list[str], stem: str, wells: list[WellFiles]) -> bool:
    """Whether a file that matched no well could be this one's, under another spelling."""
    if names:
        own = _digits(well.name)[-1:]
        return any(not own or _digits(name)[-1:] in ([], own) for name in names)
    # A name that is like the wells' but for its numbers, as W-7 is like W-1, is another well's.
    return not any(
        holds_name(re.sub(r"\d+", "1", stem), re.sub(r"\d+", "1", each.name)) for each in wells
    )


def _by_file_name(path: Path, wells: list[WellFiles]) -> list[WellFiles]:
    """The one well whose name, or else whose log's file name, is within a file's name."""
    for aliases in ([well.name for well in wells], [well.logs[0].stem for well in wells]):
        lengths = [len(alias) * holds_name(path.stem, alias) for alias in aliases]
        longest = max(lengths, default=0)
        if longest and lengths.count(longest) == 1:
            return [wells[lengths.index(longest)]]
    return []


def _by_folder(path: Path, wells: list[WellFiles]) -> list[WellFiles]:
    """The well that a folder is named for or has to itself, unless the file may name another."""
    for folder in () if _digits(path.stem) else path.parents:
        within = [well for well in wells if well.logs[0].is_relative_to(folder)]
        if within:
            return within if len(within) == 1 else []
        if named := _by_file_name(folder / folder.name.replace(".", " "), wells):
            return named
        if _digits(folder.name):
            break
    return []
