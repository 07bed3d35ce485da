"""A posterior for net, gross and net-to-gross from the whole waveform around the picks."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from thinres.arrays import Floats
from thinres.estimators.evidence import Contribution, Evidence, MapSpecification
from thinres.estimators.network import Network, train
from thinres.seismic.blocks import TraceBlock
from thinres.seismic.quality import Quality
from thinres.simulation.examples import features, targets

EXAMPLES_PER_STEP = 90
DAMPING = 0.05
MEMBERS = 5
FEWEST_STEPS = 200
QUANTITIES = {"net_pay": "m", "gross": "m", "net_to_gross": "1"}
IMPORTANCE = np.array([1.0, 0.3, 0.3])


@dataclass(frozen=True, eq=False)
class Whitening:
    """Takes features to uncorrelated ones of unit variance among the pseudo-wells.

    Directions in which pseudo-wells hardly vary are damped: real traces differ there through
    details of the wavelet, which say nothing of the reservoir.
    """

    centre: Floats
    matrix: Floats

    @classmethod
    def of(cls, rows: Floats) -> "Whitening":
        scale = rows.std(axis=0, dtype=float)
        values, vectors = np.linalg.eigh(np.cov((rows / scale).T))
        matrix = (vectors / np.sqrt(values + DAMPING)) @ vectors.T / scale[:, None]
        return cls(rows.mean(axis=0, dtype=float).astype(np.float32), matrix.astype(np.float32))

    def __call__(self, rows: Floats) -> Floats:
        return (rows - self.centre) @ self.matrix


def _pooled(networks: tuple[Network, ...], inputs: Floats) -> tuple[Floats, Floats]:
    """The mean and deviation of the networks' mixture, which is wider where they disagree."""
    means, spreads = np.swapaxes([network(inputs) for network in networks], 0, 1)
    return means.mean(axis=0), np.sqrt((spreads**2).mean(axis=0) + means.var(axis=0))


@dataclass(frozen=True, eq=False)
class WaveformPosterior:
    """Trace by trace, before neighbours and wells have their say.

    Attributes
    ----------
    usual_distance
        The whitened distance from the centre within which nearly all pseudo-wells lie.
    noise_share
        For each quantity, the share of its error variance that other noise would change.
    """

    MAPS: ClassVar[dict[str, MapSpecification]] = {
        "waveform_net_pay": MapSpecification("m", "Mean of net pay from each waveform alone"),
        "waveform_net_pay_sd": MapSpecification(
            "m", "Standard deviation of net pay from each waveform alone"
        ),
        "novelty": MapSpecification("1", "Distance from the pseudo-wells; above 1 is unlike them"),
    }
    CONTRIBUTIONS: ClassVar[dict[str, Contribution]] = {
        name: Contribution(f"waveform_{name}") for name in QUANTITIES
    }

    whitening: Whitening
    networks: tuple[Network, ...]
    usual_distance: float
    noise_share: Floats

    @classmethod
    def fit(cls, evidence: Evidence) -> Self:
        pseudo = evidence.pseudo
        rows = features(pseudo.measured)
        whitening = Whitening.of(rows)
        inputs = whitening(rows)
        steps = max(len(inputs) // EXAMPLES_PER_STEP, FEWEST_STEPS)
        generator = np.random.default_rng([evidence.choices.seed, 1])
        known = targets(pseudo)
        networks = tuple(train(inputs, known, IMPORTANCE, steps, generator) for _ in range(MEMBERS))
        (first, spread), (again, _) = (
            _pooled(networks, whitening(features(each))) for each in evidence.repeats
        )
        noise_share = np.mean(((again - first) / spread) ** 2, axis=0) / 2
        usual = np.percentile(np.linalg.norm(inputs, axis=1), 99.5)
        return cls(whitening, networks, float(usual), np.minimum(noise_share, 1))

    def with_wells(self, evidence: Evidence) -> Self:
        return self

    def estimate(self, traces: TraceBlock) -> dict[str, Floats]:
        measured = traces.measured
        inputs = self.whitening(features(measured))
        mean, spread = _pooled(self.networks, inputs)
        novelty = np.linalg.norm(inputs, axis=1) / self.usual_distance
        maps = {"novelty": novelty, "quality": Quality.UNLIKE_PSEUDO_WELLS.value * (novelty > 1)}
        for column, (name, unit) in enumerate(QUANTITIES.items()):
            maps[f"waveform_{name}"] = np.clip(mean[:, column], 0, 1 if unit == "1" else None)
            maps[f"waveform_{name}_sd"] = spread[:, column]
        return maps
