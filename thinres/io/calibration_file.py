"""``calibration.json``: a reservoir's well statistics. docs/calibration-file.md has the format."""

import json
from pathlib import Path
from typing import Any

from thinres.errors import InputError
from thinres.geology.statistics import BACKGROUND_TIME, CHAIN_ROCKS, WellStatistics
from thinres.io.findings import Findings
from thinres.io.records import from_plain, write_json
from thinres.io.text import read_text

FORMAT = "thinres calibration"
FORMAT_VERSION = 1


def write_calibration(path: Path, statistics: WellStatistics, description: dict[str, Any]) -> None:
    """Save statistics, with a ``description`` that is for people and is not read back."""
    heading = {"format": FORMAT, "format_version": FORMAT_VERSION, "description": description}
    write_json(path, heading | {"statistics": statistics}, indent=1)


def read_calibration(path: Path) -> WellStatistics:
    remedy = "Write it again with thinres calibrate."
    try:
        content = json.loads(read_text(Findings(path)))
        if content["format"] != FORMAT:
            raise KeyError("format")
        if content["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{path}: format version {content['format_version']} is from a later thinres "
                f"than this one, which reads up to {FORMAT_VERSION}. Upgrade thinres."
            )
        statistics: WellStatistics = from_plain(WellStatistics, content["statistics"])
        missing = {"shale", *CHAIN_ROCKS[2], *CHAIN_ROCKS[4]} - set(statistics.rocks)
        if missing or statistics.backgrounds.shape[1:] != (len(BACKGROUND_TIME), 3):
            raise KeyError(*missing or ["backgrounds"])
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(
            f"{path}: not a whole thinres calibration ({type(error).__name__}: {error}). {remedy}"
        ) from None
    return statistics
