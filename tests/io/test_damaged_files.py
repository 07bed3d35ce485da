"""Whatever happens to a file, a reader answers or raises InputError: no traceback, no warning."""

import contextlib
import gc
import json
import warnings

import numpy as np
import pytest
import reader_files as files
from export_surveys import SAMPLE_GEOMETRY, SAMPLES
from hypothesis import given, settings
from hypothesis import strategies as st

from thinres.errors import InputError
from thinres.io.inspection import inspect_file
from thinres.io.las.file import select_logs
from thinres.io.segy import open_segy, read_windows
from thinres.io.surfaces.horizons import read_horizon
from thinres.io.surfaces.polygons import read_polygons
from thinres.io.tables.layout import find_layout
from thinres.io.wells.checkshots import read_checkshots
from thinres.io.wells.deviation import read_deviation
from thinres.io.wells.logs import read_logs
from thinres.io.wells.tops import read_tops

pytestmark = pytest.mark.filterwarnings("error")

GRID_SUFFIXES = (".cps3", ".gri", ".irap", ".zmap", ".points")
ORIGINALS = sorted(
    [*SAMPLES.glob("input/*"), *(p for p in SAMPLES.glob("output/*") if p.suffix in GRID_SUFFIXES)]
)
INSERTS = [
    b"",
    b"\n",
    b" ",
    b",",
    b";",
    b'"',
    b"-",
    b"~",
    b"\0",
    b"\xff",
    b"e308",
    b"nan",
    b"99999999999",
    b"\x7f\xff\xff\xff",
    b"0",
]
READERS = (
    lambda path: json.dumps(inspect_file(path), allow_nan=False),
    lambda path: read_windows(open_segy(path).layout, np.array([0]), -2, 9),
    lambda path: select_logs(read_logs(path)),
    lambda path: read_horizon(path, SAMPLE_GEOMETRY, (0, 4000)),
    lambda path: read_horizon(path, files.survey((1, 9)), (0, 4000)),
    lambda path: read_checkshots(path, "W-1", default_depth_unit="m", time="two-way"),
    lambda path: read_deviation(path, "W-1", default_depth_unit="m"),
    lambda path: read_tops(path, default_depth_unit="m"),
    read_polygons,
)


@pytest.fixture(scope="module", autouse=True)
def _without_earlier_litter():
    """OpenZGY leaves a damaged file open, and the warning would fall on one of these tests."""
    with warnings.catch_warnings(action="ignore"):
        gc.collect()


@pytest.fixture(scope="module", autouse=True)
def _each_layout_found_once():
    """Seven readers start by finding the same table's layout, which is most of their work."""
    outcomes = {}

    def remembered(lines, later, findings):
        key = tuple(lines), tuple(later)
        if key not in outcomes:
            try:
                outcomes[key] = find_layout(lines, later, findings)
            except InputError as error:
                outcomes[key] = str(error)
        if isinstance(outcomes[key], str):
            raise InputError(outcomes[key])
        return outcomes[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("thinres.io.tables.table.find_layout", remembered)
        yield


def damaged(content, seed):
    """Content that is cut, or has a few bytes replaced, inserted or removed."""
    random, content = np.random.default_rng(seed), bytearray(content)
    if random.random() < 0.25:
        return bytes(content[: random.integers(len(content))])
    for _ in range(random.integers(1, 6)):
        at, insert = random.integers(len(content) + 1), INSERTS[random.integers(len(INSERTS))]
        is_binary = b"\0\0\0" in content
        content[at : at + (len(insert) if is_binary else random.integers(12))] = insert
    return bytes(content)


def read_every_way(path):
    for read in READERS:
        with contextlib.suppress(InputError):
            read(path)


@pytest.mark.parametrize("original", ORIGINALS, ids=lambda path: path.name)
@settings(max_examples=15)
@given(seed=st.integers(0, 2**32))
def test_cut_and_corrupted_files(tmp_path_factory, original, seed):
    read_every_way(
        files.save(tmp_path_factory.getbasetemp(), damaged(original.read_bytes(), seed), "damaged")
    )


@given(seed=st.integers(0, 2**32))
def test_corrupted_segy_headers(tmp_path_factory, seed):
    content, random = (
        bytearray((SAMPLES / "input" / "seismic.sgy").read_bytes()),
        np.random.default_rng(seed),
    )
    for at in random.integers(3200, 3840, 40):
        content[at] = random.integers(256)
    read_every_way(files.save(tmp_path_factory.getbasetemp(), bytes(content), "damaged"))


@pytest.mark.parametrize(
    "content",
    [
        "1" * 3_000_000,
        "1 " * 500_000,
        '"' * 200_000,
        "1,000" * 40_000 + "x",
        "~A\n" * 50_000,
        "@" * 200_000,
        " " * 200_000 + "1",
        "a(" * 50_000 + "\n1 2 3",
    ],
    ids=lambda content: repr(content[:4]),
)
def test_degenerate_files_do_not_hang(tmp_path, content):
    read_every_way(files.save(tmp_path, content))
