"""Filling the HTML templates. Everything put into them is escaped."""

import base64
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from thinres.io.atomic import atomic_path
from thinres.report import wording

PAGE = "report.html"


def write_page(folder: Path, template: str, **context: Any) -> None:
    """Write ``report.html`` from a template."""
    environment = Environment(
        loader=PackageLoader("thinres.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "number": wording.number,
        "percent_change": wording.percent_change,
        "gain": wording.gain_words,
        "least_seismic_error": wording.least_seismic_error,
        "reasons": wording.reasons,
        "millions": wording.millions,
        "setting_lines": wording.setting_lines,
        "base64": lambda content: base64.b64encode(content).decode("ascii"),
    }
    with (
        atomic_path(folder / PAGE) as partial,
        partial.open("w", encoding="utf-8", errors="replace") as file,
    ):
        file.writelines(environment.get_template(template).generate(context))
