"""One estimate at each trace from those of all the estimators that contribute."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from thinres.arrays import Floats
from thinres.estimators.evidence import Estimator

ERROR_SCALE = 0.95
"""Hand-set factor on the leading deviation, since the combination is a little better than it."""


class TraceEstimate(NamedTuple):
    """A mean and a standard deviation of one shape and unit, and a `Contribution`'s trust."""

    mean: Floats
    sd: Floats
    trust: float = 1.0


def contributions(
    estimators: Sequence[Estimator], outputs: Mapping[str, Floats], quantity: str
) -> list[TraceEstimate]:
    """What the estimators declare of a quantity, in their order."""
    declared = [each.CONTRIBUTIONS.get(quantity) for each in estimators]
    return [
        TraceEstimate(outputs[each.name], outputs[f"{each.name}_sd"], each.trust)
        for each in declared
        if each is not None
    ]


def combine(estimates: Sequence[TraceEstimate], unfamiliar: Floats) -> TraceEstimate:
    """Mix estimates of one quantity. Disagreement between them widens the deviation.

    Each after the first has its share of the total precision, times its trust. The first leads: it
    has the rest, and gives the deviation, since all saw the same traces and their errors do not
    average out. As ``unfamiliar`` rises from zero to one, the others take over both.
    """
    lead, *others = estimates
    if not others:
        return lead
    precision = sum(each.sd**-2 for each in estimates)
    earned = [each.trust * each.sd**-2 / precision for each in others]
    familiar = 1 - unfamiliar
    shares = [familiar * (1 - sum(earned))]
    variance = familiar * (ERROR_SCALE * lead.sd) ** 2
    for each, share in zip(others, earned, strict=True):
        taken_over = unfamiliar * share / sum(earned)
        shares.append(familiar * share + taken_over)
        variance = variance + taken_over * each.sd**2
    weights, means = np.array(shares), np.array([each.mean for each in estimates])
    mean = (weights * means).sum(axis=0)
    return TraceEstimate(mean, np.sqrt(variance + (weights * (means - mean) ** 2).sum(axis=0)))
