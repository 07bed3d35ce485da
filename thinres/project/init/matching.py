"""Which logs, checkshots, deviation surveys and tops belong to which well."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from thinres.io.inspection import Report
from thinres.io.las.curves import Curve, recognise
from thinres.io.wells.well_rows import matching_wells, same_well
from thinres.project.init.inventory import Inventory

KINDS = ("checkshots", "deviation", "tops")
_NAME_HINTS = {
    "checkshots": r"check|shot|vsp|time|(?<![a-z])(t.?d|cs|tz|tdr)(?![a-z])",
    "deviation": r"dev|survey|path|traj|trace|direction",
}
_NO_NAME = re.compile(r"\W*(unknown|well( name)?|none|n/?a|any well)?\W*", re.IGNORECASE)
_SIDETRACK = re.compile(r"[^\W\d]|\d\d?|st", re.IGNORECASE)


@dataclass(eq=False)
class WellFiles:
    """One well's files.

    Attributes
    ----------
    logs
        Its LAS files with the most of the logs that thinres uses: one, unless they are equal.
    files, doubtful
        By kind: those that are this well's, and those that might be.
    """

    name: str
    logs: list[Path]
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
        names = [name for name in report["wells"] if not _NO_NAME.fullmatch(name)]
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
    used = {path for well in wells for path in well.logs + well.files["checkshots"]}
    for path, report in logs.items():
        if path in used:
            continue
        if _has_sonic(report):
            inventory.left_out[path] = "another file has more of this well's logs."
        else:
            causes = (each.removeprefix(f"{path.name}: ") for each in report["warnings"][-1:])
            inventory.left_out[path] = " ".join(["it has no usable sonic log.", *causes])
            inventory.unreadable.append(path)
    return wells


def _has_sonic(report: Report) -> bool:
    """Also true where the logs are refused as they stand, since a setting may mend that."""
    named = (recognise(Curve(name, "", "", np.empty(0))) for name in report["curves"])
    return "vp" in (report["logs"] or dict(filter(None, named)))


def _logged_wells(logs: dict[Path, Report]) -> list[WellFiles]:
    def worth(path: Path) -> tuple[bool, bool, int]:
        found = logs[path]["logs"].keys()
        return bool(found & {"gamma_ray", "vshale"}), "density" in found, len(found)

    wells: list[WellFiles] = []
    for path, report in logs.items():
        if _has_sonic(report):
            name = path.stem if _NO_NAME.fullmatch(report["wells"][0]) else report["wells"][0]
            known = next((well for well in wells if same_well(well.name, name)), None)
            if known is None:
                wells.append(WellFiles(name, [path]))
            elif worth(path) > worth(known.logs[0]):
                known.name, known.logs = name, [path]
            elif worth(path) == worth(known.logs[0]):
                known.logs.append(path)
    return wells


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
        _holds_name(re.sub(r"\d+", "1", stem), re.sub(r"\d+", "1", each.name)) for each in wells
    )


def _holds_name(text: str, name: str) -> bool:
    """Whether a name stands in some text, and not as the start of a sidetrack's."""
    words = [*re.findall(r"\d+|[^\W\d_]+", text), ""]
    return any(
        same_well(" ".join(words[start:stop]), name) and not _SIDETRACK.fullmatch(words[stop])
        for stop in range(len(words))
        for start in range(stop)
    )


def _by_file_name(path: Path, wells: list[WellFiles]) -> list[WellFiles]:
    """The one well whose name, or else whose log's file name, is within a file's name."""
    for aliases in ([well.name for well in wells], [well.logs[0].stem for well in wells]):
        lengths = [len(alias) * _holds_name(path.stem, alias) for alias in aliases]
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
