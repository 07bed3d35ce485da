from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import segyio
from reader_files import (
    SAMPLE_TYPES,
    band_limited,
    cube_fields,
    ibm_words,
    mentions,
    survey,
    write_segy,
)

from thinres.errors import InputError
from thinres.io.segy import (
    SegyOptions,
    create_like,
    filter_traces,
    mapping,
    open_segy,
    read_layout,
    read_windows,
    rewrite,
)
from thinres.io.segy.samples import decode, ibm_to_float

GEOMETRY = survey()
COUNT = GEOMETRY.x.size
TRACES = band_limited(COUNT)
FIELDS = cube_fields(GEOMETRY)
TEXT_BLOCK = "((SEG: Notes))".ljust(3200).encode("cp037")


@pytest.fixture
def written(tmp_path):
    def write(fields=None, traces=TRACES, **keywords):
        return write_segy(tmp_path / "cube.sgy", traces, FIELDS | (fields or {}), **keywords)

    return write


def all_samples(layout):
    return read_windows(layout, np.arange(layout.trace_count), 0, layout.sample_count)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("code", [1, *SAMPLE_TYPES])
def test_every_format_is_read_and_rewritten(written, tmp_path, code, order):
    traces = TRACES if code in (1, 2, 3, 5, 6, 9) else np.abs(TRACES) % 127
    layout = read_layout(written({109: ("i2", 1700)}, traces, code=code, order=order))
    np.testing.assert_array_equal(all_samples(layout), traces)
    target = tmp_path / "out.sgy"
    create_like(layout, target, ["Twice the input"])
    filter_traces(layout, target, 0, COUNT, lambda block: 2 * block)
    with segyio.open(target) as file:
        np.testing.assert_array_equal(file.trace.raw[:], 2 * traces)
        np.testing.assert_array_equal(file.xlines, GEOMETRY.xlines)
        np.testing.assert_array_equal(file.attributes(185)[:], FIELDS[185][1])
        assert file.samples[:2].tolist() == [1700, 1704] and b"Twice the input" in file.text[0]


@pytest.mark.parametrize("order", ["big", "little"])
def test_compiled_decoders_match_numpy_on_any_bits(order):
    words = np.random.default_rng(0).integers(0, 2**32, (50, 1001), dtype=np.uint32)
    stored = words.astype(">u4" if order == "big" else "<u4").view(np.uint8)
    with np.errstate(over="ignore"):
        expected = {"ibm": ibm_to_float(words).astype(np.float32), "ieee": words.view(np.float32)}
    for name, values in expected.items():
        out = np.empty((50, 1000), np.float32)
        decode(stored, 4, name, order, out)
        normal = np.isfinite(values) & (np.abs(values) >= np.finfo(np.float32).tiny)
        np.testing.assert_array_equal(out, np.where(normal, values, 0)[:, 1:])


def test_known_ibm_words():
    words = np.array([0xC276A000, 0x42010000, 0x40000000], np.uint32)
    assert ibm_to_float(words).tolist() == [-118.625, 1, 0]


def test_unnormalised_ibm_stays_ibm(written):
    layout = read_layout(written(code=1, words=ibm_words(TRACES, unnormalised=True)))
    np.testing.assert_array_equal(all_samples(layout), TRACES)
    assert not layout.warnings


@pytest.mark.parametrize(("label", "words"), [(1, TRACES.view(np.uint32)), (5, ibm_words(TRACES))])
def test_mislabelled_floats_are_read_for_what_they_are(written, label, words):
    path = written(code=label, words=words)
    layout = read_layout(path)
    np.testing.assert_array_equal(all_samples(layout), TRACES)
    assert mentions(layout.warnings, "sample_format")
    assert read_layout(path, SegyOptions(sample_format=label)).sample_format != layout.sample_format


def test_windows_in_any_order_and_off_either_end(written, monkeypatch):
    monkeypatch.setattr(mapping, "_STRETCH_BYTES", 9000)
    layout, random = read_layout(written(code=1)), np.random.default_rng(1)
    traces, firsts = random.integers(-1, COUNT, 3000), random.integers(-40, 80, 3000)
    padded = np.pad(TRACES, ((0, 1), (100, 100)))
    expected = padded[traces[:, None], firsts[:, None] + 100 + np.arange(25)]
    with ThreadPoolExecutor(3) as pool:
        for windows in pool.map(lambda _: read_windows(layout, traces, firsts, 25), range(3)):
            np.testing.assert_array_equal(windows, expected)
    assert not read_windows(layout, np.array([-1]), 0, 5).any()
    assert read_windows(layout, np.array([], int), 0, 5).shape == (0, 5)


@pytest.mark.parametrize("code", [5, 6])
def test_samples_that_are_not_finite_become_zero(written, code):
    traces = TRACES.copy()
    traces[3, :3] = np.nan, np.inf, -np.inf
    assert not all_samples(read_layout(written(traces=traces, code=code)))[3, :3].any()


def test_pieces_written_by_threads_keep_every_header_byte(written, tmp_path, monkeypatch):
    monkeypatch.setattr(rewrite, "_BATCH_SAMPLES", 500)
    source, target = written({233: ("i4", np.arange(COUNT))}), tmp_path / "out.sgy"
    layout = read_layout(source)
    create_like(layout, target, [])
    with ThreadPoolExecutor(3) as pool:
        starts = range(0, COUNT, 37)[::-1]
        list(pool.map(lambda first: filter_traces(layout, target, first, 37, np.copy), starts))
    assert target.read_bytes()[3600:] == source.read_bytes()[3600:]


def test_unusual_line_bytes_survive_a_change_of_byte_order(tmp_path):
    source = write_segy(tmp_path / "in.sgy", TRACES, cube_fields(GEOMETRY, (91, 95)), order="<")
    layout = open_segy(source).layout
    create_like(layout, tmp_path / "out.sgy", [])
    filter_traces(layout, tmp_path / "out.sgy", 0, COUNT, np.copy)
    np.testing.assert_array_equal(open_segy(tmp_path / "out.sgy").geometry.ilines, GEOMETRY.ilines)


@pytest.mark.parametrize(
    ("delay", "scalar", "first"),
    [(15005, -10, 1500.5), (150, 10, 1500), (1500, 37, 1500), (-100, 0, -100)],
)
def test_delay_and_its_scalar(written, delay, scalar, first):
    path = written({109: ("i2", delay), 215: ("i2", scalar)})
    assert read_layout(path).first_time_ms == open_segy(path).layout.first_time_ms == first


def test_each_trace_keeps_its_own_delay(written):
    path = written({109: ("i2", 1000 + 8 * (np.arange(COUNT) == 7))})
    layout = open_segy(path).layout
    assert layout.time_range_ms == (1000, 1244)
    np.testing.assert_array_equal(
        read_windows(layout, np.array([6, 7]), 2, 9), [TRACES[6, 2:11], TRACES[7, :9]]
    )
    path = written({109: ("i2", 1000 + (np.arange(COUNT) == 7))})
    with pytest.raises(InputError, match="trace 8 starts at 1001 ms"):
        open_segy(path)
    assert open_segy(path, SegyOptions(first_time_ms=0)).layout.time_range_ms == (0, 236)


@pytest.mark.parametrize(
    ("in_file", "in_trace", "interval"),
    [
        (0, 2000, 2),
        (2000, 0, 2),
        (40000, 40000, 40),
        (0, 0, None),
        (2000, 4000, None),
        (4, 4, None),
    ],
)
def test_sample_interval_is_never_assumed(written, in_file, in_trace, interval):
    path = written({117: ("u2", in_trace)}, binary={3217: ("H", in_file)})
    if interval is None:
        with pytest.raises(InputError, match="sample_interval_ms"):
            read_layout(path)
    assert read_layout(
        path, SegyOptions(sample_interval_ms=None if interval else 3)
    ).sample_interval_ms == (interval or 3)


@pytest.mark.parametrize(
    "keywords",
    [
        {"between": 2 * TEXT_BLOCK, "binary": {3505: ("h", 2)}},
        {"between": 3 * TEXT_BLOCK},
        {"between": bytes(3200), "binary": {3505: ("h", 1)}},
        {"between": TEXT_BLOCK + b"((SEG: EndText))".ljust(3200), "binary": {3505: ("h", -1)}},
        {"binary": {3505: ("h", 3)}},
        {"binary": {3221: ("H", 0)}},
        {"binary": {3221: ("H", 1500)}},
        {"fields": {115: ("u2", 462)}},
        {"binary": {3501: ("B", 2), 3507: ("i", 7), 3269: ("i", 77), 3529: ("i", 5)}},
    ],
)
def test_size_settles_wrong_counts(written, keywords):
    np.testing.assert_array_equal(all_samples(read_layout(written(**keywords))), TRACES)


def test_unknown_or_wrong_format_code_asks(written):
    path = written(code=3, order="<", binary={3225: ("h", 0)})
    with pytest.raises(InputError, match="sample_format"):
        read_layout(path)
    np.testing.assert_array_equal(
        all_samples(read_layout(path, SegyOptions(sample_format="int16"))), TRACES
    )
    with pytest.raises(InputError, match='would fit sample_format = "int8"'):
        read_layout(written(traces=TRACES % 100, code=8, binary={3225: ("h", 6)}))


def test_truncated_file_is_refused_before_and_after_opening(written):
    path = written()
    layout = read_layout(path)
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(InputError, match=r"truncated.*380 bytes into trace 204"):
        read_layout(path)
    with pytest.raises(InputError, match="shrunk"):
        all_samples(layout)
