"""Make the checkout's ``.venv`` and run things in it, with the standard library alone.

This file and the scripts that use it keep to syntax that an old Python can parse, so that it gets
a plain message in place of a syntax error.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def run_module(*arguments: str) -> int:
    """Run ``python -m`` in the environment, from the top of the checkout; return its status."""
    return subprocess.call([str(PYTHON), "-m", *arguments], cwd=ROOT)


def _has_working_pip() -> bool:
    """False also for an environment that was left half made, or whose Python is gone."""
    check = f"import pip, sys; sys.exit(sys.version_info < {OLDEST_PYTHON})"
    try:
        return subprocess.call([str(PYTHON), "-c", check], stderr=subprocess.DEVNULL) == 0
    except OSError:
        return False


def prepare(extra: str = "") -> None:
    """Install thinres, editable and with an optional extra, unless that is done already.

    It is done again when ``pyproject.toml`` changes or the checkout moves. Exits on failure.
    """
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(
            f"thinres needs Python {OLDEST_PYTHON[0]}.{OLDEST_PYTHON[1]} or later, and this is "
            f"{sys.version.split()[0]}. Install a newer one from python.org and run this with it."
        )
    if not _has_working_pip():
        print(f"Making {ENVIRONMENT}", flush=True)
        if subprocess.call([sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)]):
            sys.exit("Could not make .venv. On Debian or Ubuntu, install python3-venv first.")

    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}"
    if stamp.is_file() and stamp.read_text() == wanted:
        return
    print("Installing thinres and what it needs. This takes a few minutes, once.", flush=True)
    target = f".[{extra}]" if extra else "."
    # Most of the libraries' modules are never imported, and compiling them all takes a minute.
    options = "--quiet", "--disable-pip-version-check", "--no-compile"
    if run_module("pip", "install", *options, "--editable", target):
        sys.exit("Could not install thinres. See pip's message above, and run this again.")
    for installed in {"base", extra or "base"}:
        (ENVIRONMENT / f"installed-{installed}").write_text(wanted)
