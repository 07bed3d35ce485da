"""The example survey."""

from pathlib import Path

from thinres.errors import InputError
from thinres.synthetic.survey import EXAMPLE, write_survey


def example(folder: str | Path) -> Path:
    """Write a small synthetic survey, with its truth, into a new or empty folder.

    Returns the path of its project file.
    """
    folder = Path(folder)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} is not empty, and nothing is overwritten. Name a new folder.")
    return write_survey(folder, EXAMPLE)
