"""The project's seismic: one volume, or a weighted sum of two that projects to a chi angle."""

from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np

from thinres.arrays import Floats, Integers
from thinres.errors import InputError
from thinres.io.segy import (
    SegyLayout,
    SegyOptions,
    SegyVolume,
    open_segy,
    read_windows,
    volume_from_arrays,
    volume_to_arrays,
)
from thinres.physics.avo import projection_weights
from thinres.project.tables import SeismicSettings
from thinres.runtime.cache import Cache, fingerprint


@dataclass(frozen=True)
class Stack:
    """Files that hold the same traces in the same order, and the weight of each. It is small."""

    layouts: tuple[SegyLayout, ...]
    weights: tuple[float, ...]
    chi_deg: float = 0.0

    @property
    def layout(self) -> SegyLayout:
        return self.layouts[0]

    def windows(
        self, trace_numbers: Integers, first_samples: Integers | int, length: int
    ) -> Floats:
        """Float32 ``(traces, length)``, zero beyond a trace's ends."""
        parts = [read_windows(each, trace_numbers, first_samples, length) for each in self.layouts]
        if len(parts) == 1:
            return parts[0]
        # Half a projection is no projection: a trace that is dead in one file is dead in all.
        live = np.all([part.any(axis=1) for part in parts], axis=0)
        return live[:, None] * (self.weights[0] * parts[0] + self.weights[1] * parts[1])

    def samples_between(self, start_ms: float, end_ms: float) -> tuple[int, Floats]:
        """The first sample number, and the times, of the samples within a span."""
        origin, step = self.layout.first_time_ms, self.layout.sample_interval_ms
        first = max(int(np.ceil((start_ms - origin) / step)), 0)
        last = int(np.floor((min(end_ms, self.layout.time_range_ms[1]) - origin) / step + 1e-9))
        return first, origin + step * np.arange(first, last + 1)


def _open(path: Path, options: SegyOptions, cache: Cache, name: str) -> SegyVolume:
    arrays = cache.reuse(
        name,
        fingerprint(path, options),
        dict[str, np.ndarray],
        lambda: volume_to_arrays(open_segy(path, options)),
    )
    return volume_from_arrays(arrays)


def open_volumes(seismic: SeismicSettings, cache: Cache) -> list[SegyVolume]:
    """Index the project's one or two volumes, or reuse the index."""
    options = SegyOptions(
        **{each.name: getattr(seismic, each.name) for each in fields(SegyOptions)}
    )
    paths = seismic.path, seismic.near, seismic.far, seismic.intercept, seismic.gradient
    volumes = [
        _open(path, options, cache, f"index-{number}") for number, path in enumerate(paths) if path
    ]
    first, last = volumes[0], volumes[-1]
    both_live = np.array_equal(first.trace_numbers.shape, last.trace_numbers.shape) and np.all(
        (first.trace_numbers == last.trace_numbers)
        | (np.minimum(first.trace_numbers, last.trace_numbers) < 0)
    )
    if not (
        both_live
        and np.array_equal(first.geometry.ilines, last.geometry.ilines)
        and np.array_equal(first.geometry.xlines, last.geometry.xlines)
        and first.layout.trace_count == last.layout.trace_count
        and first.layout.sample_count == last.layout.sample_count
        and first.layout.time_range_ms == last.layout.time_range_ms
    ):
        raise InputError(
            f"{first.layout.path} and {last.layout.path} differ in their traces, order or times. "
            "Export both over the same lines and time range."
        )
    return volumes


def combine(seismic: SeismicSettings, volumes: list[SegyVolume], chi_deg: float) -> Stack:
    """Weigh the volumes so that their sum is the projection to ``chi_deg``."""
    weights: tuple[float, ...] = (1.0,)
    if seismic.near_angle_deg is not None and seismic.far_angle_deg is not None:
        weights = projection_weights(chi_deg, seismic.near_angle_deg, seismic.far_angle_deg)
    elif seismic.intercept:
        weights = float(np.cos(np.radians(chi_deg))), float(np.sin(np.radians(chi_deg)))
    return Stack(tuple(volume.layout for volume in volumes), weights, chi_deg)
