"""The wavelet attributes' posterior, learnt from the survey's own pseudo-wells."""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from thinres.arrays import Floats
from thinres.estimators import wavelet_bayes
from thinres.estimators.evidence import Contribution, Evidence, MapParts, MapSpecification
from thinres.seismic.blocks import TraceBlock

LIKELIHOOD_WELLS = 6000


@dataclass(frozen=True, eq=False)
class WaveletPosterior:
    """A likelihood of slope and intercept, and a prior, on ``wavelet_bayes.NET_TO_GROSS``."""

    MAPS: ClassVar[dict[str, MapSpecification]] = {
        "wavelet_slope": MapSpecification("1", "Slope of log2 wavelet variance on log2 scale"),
        "wavelet_intercept": MapSpecification("1", "Log2 wavelet variance at the middle scale"),
        "wavelet_net_to_gross": MapSpecification("1", "Net-to-gross from wavelet attributes"),
        "wavelet_net_to_gross_sd": MapSpecification(
            "1", "Standard deviation of net-to-gross from wavelet attributes"
        ),
    }
    CONTRIBUTIONS: ClassVar[dict[str, Contribution]] = {}

    likelihood: wavelet_bayes.WaveletLikelihood
    prior: Floats

    @classmethod
    def fit(cls, evidence: Evidence, map_parts: MapParts = map) -> Self:
        # The attributes describe the layering of a package; a lone thin bed has none to describe.
        gross = evidence.pseudo.gross_m
        packages = np.flatnonzero(gross > 0.15 * gross.max())[:LIKELIHOOD_WELLS]
        pseudo = evidence.pseudo.take(packages)
        likelihood = wavelet_bayes.fit_wavelet_likelihood(
            pseudo.measured.slope, pseudo.measured.intercept, pseudo.net_to_gross
        )
        return cls(likelihood, wavelet_bayes.uniform_prior()).with_wells(evidence)

    def with_wells(self, evidence: Evidence) -> Self:
        choice, known = evidence.choices.attribute_prior, evidence.wells.net_to_gross
        if not isinstance(choice, str):
            prior = wavelet_bayes.prior_from_moments(*choice)
        elif choice == "uniform" or np.isnan(known).all():
            prior = wavelet_bayes.uniform_prior()
        elif choice == "thinning":
            prior = wavelet_bayes.prior_from_thinning(known)
        else:
            prior = wavelet_bayes.prior_from_wells(known)
        return replace(self, prior=prior)

    def blind(self, evidence: Evidence) -> Self:
        return self.fit(evidence)

    def estimate(self, traces: TraceBlock) -> dict[str, Floats]:
        measured = traces.measured
        attributes = measured.slope, measured.intercept
        posterior = wavelet_bayes.posterior(self.likelihood, self.prior, *attributes)
        return dict(zip(self.MAPS, (*attributes, *posterior), strict=True))
