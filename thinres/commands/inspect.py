"""What thinres makes of one file."""

from pathlib import Path
from typing import Any

from thinres.io.inspection import inspect_file


def inspect(path: str | Path) -> dict[str, Any]:
    """Recognise an input file by its content.

    Returns at least ``kind``, ``count`` and ``range``, with ``notes`` on what was decided and why.
    """
    return dict(inspect_file(Path(path)))
