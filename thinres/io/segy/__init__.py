"""Reading stacked SEG-Y files, and rewriting their samples, block by block."""

from thinres.io.segy.layout import SegyLayout, read_layout
from thinres.io.segy.opened import check_written, volume_from_segyio
from thinres.io.segy.rewrite import create_like, filter_traces
from thinres.io.segy.volume import SegyVolume, open_segy
from thinres.io.segy.windows import read_windows
from thinres.io.seismic_options import SegyOptions

__all__ = [
    "SegyLayout",
    "SegyOptions",
    "SegyVolume",
    "check_written",
    "create_like",
    "filter_traces",
    "open_segy",
    "read_layout",
    "read_windows",
    "volume_from_segyio",
]
