"""Examples for the estimators: pseudo-wells and a wedge, modelled, picked and measured."""

from dataclasses import dataclass

import numpy as np

from thinres.arrays import Floats
from thinres.geology.facies import Facies
from thinres.geology.pseudo_wells import Prior, PseudoWells, draw_pseudo_wells
from thinres.geology.statistics import WellStatistics
from thinres.seismic.probe import Measurements, Probe
from thinres.simulation.examples import Examples
from thinres.simulation.synthetics import SeismicModel, interpret, measure_synthetics, synthesize
from thinres.simulation.wedge import WEDGE_STEPS


@dataclass(frozen=True, eq=False)
class Simulator:
    """A geology, a survey's view of it, and the probe that measures its real traces."""

    statistics: WellStatistics
    prior: Prior
    model: SeismicModel
    probe: Probe

    def pseudo_wells(
        self, count: int, generator: np.random.Generator, repeat: bool = False
    ) -> tuple[Examples, Measurements]:
        """Draw and measure pseudo-wells; to ``repeat`` is to measure each with other noise too."""
        probe = self.probe
        wells = draw_pseudo_wells(self.statistics, self.prior, count, generator)
        synthetics = synthesize(
            wells, self.statistics, self.model, probe.sample_count, probe.interval_ms, generator
        )
        horizons = interpret(probe, synthetics, generator)
        first = measure_synthetics(probe, synthetics.signal + synthetics.noise, *horizons)
        second = first.take(slice(0))
        if repeat:
            other = np.roll(synthetics.noise, 1, axis=0)
            second = measure_synthetics(probe, synthetics.signal + other, *horizons)
        return Examples(first, wells.net_m, wells.gross_m), second

    def wedge(self, thickest_m: float) -> Examples:
        """One average sand in uniform shale, from very thin to ``thickest_m``, without noise."""
        probe = self.probe
        thickness: Floats = thickest_m * np.arange(1, WEDGE_STEPS + 1) / WEDGE_STEPS
        sand = np.full((WEDGE_STEPS, 1), Facies.PAY_SAND, np.int8)
        properties = np.tile(self.statistics.rocks["sand"].mean, (WEDGE_STEPS, 1, 1))
        synthetics = synthesize(
            PseudoWells(thickness[:, None], sand, properties),
            self.statistics,
            SeismicModel(self.model.wavelet, chi_deg=self.model.chi_deg),
            probe.sample_count,
            probe.interval_ms,
            np.random.default_rng(0),
        )
        measured = measure_synthetics(probe, synthetics.signal, *interpret(probe, synthetics))
        return Examples(measured, thickness, thickness)
