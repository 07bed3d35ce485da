from types import SimpleNamespace

import numpy as np
import pytest

from thinres.estimators.evidence import Contribution
from thinres.mapping.combining import combine


def combined(*estimates):
    """Each estimate is a mean, a deviation and perhaps a trust."""
    estimators, outputs = [SimpleNamespace(CONTRIBUTIONS={})], {}
    for number, (mean, sd, *trust) in enumerate(estimates):
        declared = {"net_pay": Contribution(str(number), *trust)}
        estimators.append(SimpleNamespace(CONTRIBUTIONS=declared))
        outputs |= {str(number): np.array([mean], float), f"{number}_sd": np.array([sd], float)}
    return combine(estimators, outputs, "net_pay")


def test_trusted_estimates_are_weighted_by_their_precision():
    expected = np.average([10, 20, 40], weights=[1, 1 / 4, 1 / 16])
    assert combined((10, 1), (20, 2), (40, 4)).mean == pytest.approx(expected)


def test_trust_scales_a_share():
    assert combined((10, 1), (20, 1, 0.25)).mean == pytest.approx(12)


def test_agreement_keeps_the_deviation_and_disagreement_widens_it():
    assert combined((10, 2), (10, 2)).sd == pytest.approx(2)
    assert combined((0, 2), (20, 2)).sd == pytest.approx(np.hypot(2, 10))


def test_one_estimate_stands_alone():
    assert combined((10, 2)) == (10, 2)
