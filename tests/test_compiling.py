"""Compiled loops work whether or not their machine code can be kept."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import thinres

KERNEL = """
from thinres.compiling import compiled
print(compiled()(lambda value: 2 * value)(21))
"""


@pytest.mark.parametrize("is_writable", [True, False])
def test_a_loop_runs_and_is_cached_only_where_it_can_be(tmp_path, is_writable):
    (tmp_path / "kernel.py").write_text(KERNEL)
    home = tmp_path / "home"
    if not is_writable:
        # A file in a folder's place stops even an administrator, whom permissions would not.
        home.touch()
        (tmp_path / "__pycache__").touch()
    folders = ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR")
    environment = os.environ | dict.fromkeys(folders, str(home))
    done = subprocess.run(
        [sys.executable, tmp_path / "kernel.py"], env=environment, capture_output=True, text=True
    )
    assert done.stdout == "42\n", done.stderr
    assert any(tmp_path.rglob("*.nbi")) == is_writable


def test_no_module_compiles_by_itself():
    sources = Path(thinres.__file__).parent.rglob("*.py")
    using = [path.name for path in sources if "import numba" in path.read_text("utf-8")]
    assert using == ["compiling.py"]
