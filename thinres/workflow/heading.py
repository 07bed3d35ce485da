"""What every summary holds."""

from importlib import metadata
from typing import Any

from thinres import __version__
from thinres.project.settings import Settings
from thinres.runtime.journal import Journal

FORMAT_VERSION = 1


LIBRARIES = ("numpy", "scipy", "numba", "xarray", "dask", "PyWavelets")


def summary_heading(command: str, project: Settings, journal: Journal) -> dict[str, Any]:
    """What every summary holds."""
    return {
        "format_version": FORMAT_VERSION,
        "command": command,
        "project": project.path,
        "seed": project.run.seed,
        "versions": {"thinres": __version__} | {name: metadata.version(name) for name in LIBRARIES},
        "settings": project.model_dump(mode="json", exclude_none=True),
        "inputs": [
            {"path": path, "bytes": path.stat().st_size}
            for path in project.input_files
            if path.is_file()
        ],
        "warnings": journal.warnings,
        "alarms": journal.alarms,
        "notes": journal.notes,
        "seconds": journal.seconds,
    }
