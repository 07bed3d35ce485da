import numpy as np
import pytest

from thinres.mapping.combining import TraceEstimate, combine


def estimate(mean, sd, trust=1.0):
    return TraceEstimate(np.array([mean], float), np.array([sd], float), trust)


def test_trusted_estimates_are_weighted_by_their_precision():
    combined = combine([estimate(10, 1), estimate(20, 2), estimate(40, 4)], np.zeros(1))
    assert combined.mean == pytest.approx(np.average([10, 20, 40], weights=[1, 1 / 4, 1 / 16]))


def test_trust_scales_a_share():
    assert combine([estimate(10, 1), estimate(20, 1, 0.5)], np.zeros(1)).mean == pytest.approx(12.5)


def test_agreement_keeps_the_deviation_and_disagreement_widens_it():
    assert combine([estimate(10, 2), estimate(10, 2)], np.zeros(1)).sd == pytest.approx(2, rel=0.06)
    assert combine([estimate(0, 2), estimate(20, 2)], np.zeros(1)).sd > 10


def test_the_others_take_over_an_unfamiliar_trace():
    combined = combine([estimate(10, 0.1), estimate(20, 3, 0.5)], np.ones(1))
    assert (combined.mean, combined.sd) == (pytest.approx(20), pytest.approx(3))


def test_one_estimate_stands_alone():
    assert combine([estimate(10, 2)], np.ones(1)).mean == 10
