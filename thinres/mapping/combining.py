"""One estimate at each trace from those of all the estimators that contribute."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from thinres.arrays import Floats
from thinres.estimators.evidence import Estimator


class TraceEstimate(NamedTuple):
    """A mean and a standard deviation of one shape and unit."""

    mean: Floats
    sd: Floats


def combine(
    estimators: Sequence[Estimator], outputs: Mapping[str, Floats], quantity: str
) -> TraceEstimate:
    """The mixture of what the estimators declare of a quantity, by their precision times trust.

    All saw the same traces, so their errors do not average out, and disagreement widens the result.
    """
    declared = [part for each in estimators if (part := each.CONTRIBUTIONS.get(quantity))]
    if len(declared) == 1:
        return TraceEstimate(outputs[declared[0].name], outputs[f"{declared[0].name}_sd"])
    means = np.array([outputs[each.name] for each in declared])
    variances = np.array([outputs[f"{each.name}_sd"] ** 2 for each in declared])
    weights = np.array([each.trust / own for each, own in zip(declared, variances, strict=True)])
    weights /= weights.sum(axis=0)
    mean = (weights * means).sum(axis=0)
    return TraceEstimate(mean, np.sqrt((weights * (variances + (means - mean) ** 2)).sum(axis=0)))
