"""Which files in a folder are which kind of input."""

import re
import stat
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from thinres.errors import InputError
from thinres.io.findings import Findings
from thinres.io.inspection import Report, inspect_file
from thinres.io.segy import read_layout
from thinres.io.surfaces.grids import IRAP_BINARY_OPENING
from thinres.io.text import is_binary, read_opening
from thinres.runtime.results import MAPS_FILE, WORK_FOLDER

_DOCUMENTS = {".toml", ".md", ".rst", ".json", ".html", ".xml", ".py", ".ipynb", ".pdf", ".docx"}
_PICTURES_AND_ARRAYS = {".png", ".jpg", ".jpeg", ".gif", ".tif", ".tiff", ".nc", ".npy", ".npz"}
_RESULTS_MARKS = (WORK_FOLDER, MAPS_FILE)
# A project's paths take a leading tilde for a home folder, and a backslash for a separator.
_UNSPELLABLE = re.compile(r"^~|[\\\ud800-\udfff]")
_LARGEST_TEXT_BYTES = 1 << 30


@dataclass
class Inventory:
    """What `inspect` says of each recognised file, and why each of the others is left out.

    ``unreadable`` are those left out that may be inputs all the same.
    """

    reports: dict[Path, Report] = field(default_factory=dict)
    left_out: dict[Path, str] = field(default_factory=dict)
    unreadable: list[Path] = field(default_factory=list)

    def of_kind(self, kind: str) -> dict[Path, Report]:
        return {path: report for path, report in self.reports.items() if report["kind"] == kind}


def take_inventory(folder: Path) -> Inventory:
    """Look at every file under a folder that is neither hidden nor among results."""
    inventory = Inventory()
    for path in _files(folder, inventory, {folder.resolve()}):
        if path.suffix.lower() in _DOCUMENTS | _PICTURES_AND_ARRAYS:
            inventory.left_out[path] = "not a kind of file that thinres maps from."
            continue
        try:
            inventory.reports[path] = _recognise(path)
        except InputError as error:
            inventory.left_out[path] = Findings(path).cause(error)
            inventory.unreadable.append(path)
    return inventory


def _files(folder: Path, inventory: Inventory, visited: set[Path]) -> Iterator[Path]:
    for path in sorted(folder.iterdir(), key=lambda path: (path.name.casefold(), path.name)):
        try:
            if _is_hidden(path):
                continue
            if _UNSPELLABLE.search(path.name):
                inventory.left_out[path] = "a project file cannot hold this name. Rename it."
                inventory.unreadable.append(path)
            elif path.is_file():
                yield path
            elif any((path / mark).exists() for mark in _RESULTS_MARKS):
                inventory.left_out[path] = "a folder of results."
            elif path.is_dir() and path.resolve() not in visited:
                visited.add(path.resolve())
                yield from _files(path, inventory, visited)
        except OSError as error:
            inventory.left_out[path] = f"it cannot be opened ({error.strerror})."
            inventory.unreadable.append(path)


def _is_hidden(path: Path) -> bool:
    if path.name.startswith((".", "~$")) or path.name == "__MACOSX":
        return True
    return bool(getattr(path.stat(), "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_HIDDEN)


def _recognise(path: Path) -> Report:
    """As `inspect_file`, but without reading through a cube's trace headers."""
    findings = Findings(path)
    opening = read_opening(findings)
    if is_binary(opening) and not opening.startswith(IRAP_BINARY_OPENING):
        layout = read_layout(path)
        return {"kind": "seismic", "count": layout.trace_count, "range": layout.time_range_ms}
    if path.stat().st_size > _LARGEST_TEXT_BYTES:
        raise findings.error("it is over 1 GiB and no SEG-Y, so it was not read.")
    return inspect_file(path)
