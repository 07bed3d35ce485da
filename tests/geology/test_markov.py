import numpy as np
import pytest
from _paper_methods import alternating_chain

from thinres.errors import InputError
from thinres.geology import markov


def sampled(beds, step_m):
    return [
        np.repeat(facies, np.rint(thickness / step_m).astype(int))
        for facies, thickness in zip(*beds, strict=True)
    ]


@pytest.mark.parametrize(("alternation", "sand"), [(0.45, 0.317), (0.95, 0.483)])
def test_the_published_table_has_the_published_sand_shares(alternation, sand):
    chain = alternating_chain(alternation)
    assert chain.stationary[0] == pytest.approx(sand, abs=5e-4)
    assert chain.stationary @ chain.matrix == pytest.approx(chain.stationary)


def test_counts_read_upward_and_skip_gaps():
    logs = [np.array([1, 1, 0, -1, 1]), np.array([0, 0])]
    assert markov.count_transitions(logs, 2, False, step_m=1).counts.tolist() == [[1, 1], [0, 1]]
    assert markov.count_transitions(logs, 2, True, step_m=1).counts.tolist() == [[0, 1], [0, 0]]


def test_fining_up_gets_shalier_towards_the_top():
    rng = np.random.default_rng(0)
    fining = markov.simulate_beds(markov.fining_up_chain(), 50, 100, rng).facies
    coarsening = markov.simulate_beds(markov.coarsening_up_chain(), 50, 100, rng).facies
    assert (np.diff(fining) == -1).mean() > 0.6 and (np.diff(coarsening) == 1).mean() > 0.6


@pytest.mark.parametrize(
    "chain", [markov.fining_up_chain(), markov.aggrading_chain(), alternating_chain(0.7)]
)
def test_counting_recovers_the_simulated_chain(chain):
    logs = sampled(markov.simulate_beds(chain, 200, 300, np.random.default_rng(1)), 0.5)
    fixed, embedded = (
        markov.count_transitions(logs, 4, form, step_m=0.5) for form in (False, True)
    )
    assert fixed.matrix == pytest.approx(chain.matrix, abs=0.02)
    assert embedded.matrix == pytest.approx(chain.bed_matrix, abs=0.03)
    assert embedded.stationary == pytest.approx(chain.stationary, abs=0.01)


def test_embedded_beds_are_exponential():
    chain = markov.embedded_chain([[0, 1], [1, 0]], [0.3, 0.5])
    facies, thickness = markov.simulate_beds(chain, 400, 100, np.random.default_rng(2))
    sands = thickness[facies == 0]
    assert (sands.mean(), sands.std()) == pytest.approx((0.3, 0.3), rel=0.04)
    assert chain.stationary == pytest.approx([0.375, 0.625])


@pytest.mark.parametrize("embedded", [False, True])
def test_unseen_contacts_stay_possible_and_absent_facies_stay_absent(embedded):
    chain = markov.count_transitions([np.tile([3, 3, 1, 0, 0], 9)], 4, embedded, step_m=0.2)
    assert 0 < chain.bed_matrix[0, 3] < 0.05 and chain.stationary[2] == 0
    assert chain.matrix.sum(axis=1) == pytest.approx(1)
    assert 2 not in markov.simulate_beds(chain, 50, 50, np.random.default_rng(3)).facies


@pytest.mark.parametrize("embedded", [False, True])
def test_a_well_of_one_facies_gives_only_that(embedded):
    chain = markov.count_transitions([np.ones(20, dtype=int)], 2, embedded, step_m=0.5)
    facies, thickness = markov.simulate_beds(chain, 3, 4, np.random.default_rng(4))
    assert chain.stationary.tolist() == [0, 1] and (facies == 1).all() and (thickness > 0).all()


def test_bad_input_is_refused():
    with pytest.raises(InputError, match="No log sample"):
        markov.count_transitions([np.full(4, -1)], 2, True, step_m=1)
    with pytest.raises(InputError, match="sum to one"):
        markov.fixed_step_chain([[0.5, 0.2], [0.5, 0.5]], 1)
