"""Draw the pictures of docs/tools.md, by running its examples on the example survey."""

import contextlib
import io
import re
import shutil
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
from PIL import Image

ROOT = Path(__file__).resolve().parents[1]
DOTS_PER_INCH = 80
COLOURS = 256
"""A palette keeps each picture to a few tens of kilobytes."""


def main() -> None:
    page = (ROOT / "docs" / "tools.md").read_text("utf-8")
    plt.switch_backend("agg")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(ROOT / "example_survey", "demo", ignore=shutil.ignore_patterns("results"))
        exec("".join(re.findall(r"^```python\n(.*?)^```", page, re.MULTILINE | re.DOTALL)), {})
    names = re.findall(r"\]\((images/[^)]+)\)", page)
    for number, name in zip(plt.get_fignums(), names, strict=True):
        drawn = io.BytesIO()
        plt.figure(number).savefig(drawn, dpi=DOTS_PER_INCH)
        picture = Image.open(drawn).convert("RGB").quantize(COLOURS, Image.Quantize.MAXCOVERAGE)
        picture.save(ROOT / "docs" / name, optimize=True)


if __name__ == "__main__":
    main()
