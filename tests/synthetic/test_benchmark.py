"""The accuracy benchmark's scores, on maps whose errors are known, and its family of surveys."""

import benchmark_accuracy as benchmark
import numpy as np
import pytest
from _scores import relative_error


def test_a_flat_map_scores_one_and_no_answer_counts_as_no_pay():
    truth = np.array([[0.0, 2.0], [6.0, 12.0]])
    assert relative_error(np.full((2, 2), 5.0), truth) == pytest.approx(1)
    assert relative_error(np.where(truth < 3, np.nan, truth), truth) == pytest.approx(21**-0.5)


def test_verdicts_are_counted_by_error():
    runs = [(0.2, "holds"), (0.39, "holds"), (0.5, "doubtful"), (0.9, "fails"), (1.2, "holds")]
    table = benchmark.verdict_table([({"`net_pay`": error}, level) for error, level in runs])
    assert table.splitlines()[2:] == [
        "| under 0.4 | 2 | 0 | 0 |",
        "| 0.4 to 0.7 | 0 | 1 | 0 |",
        "| over 0.7 | 1 | 0 | 1 |",
    ]


def test_without_logs_the_family_is_invented(monkeypatch):
    monkeypatch.delenv("THINRES_TEST_DATA", raising=False)
    designs = [benchmark.family_member(seed, benchmark.rock_columns())[1] for seed in range(36)]
    assert not any(design.column for design in designs)
    assert len({design.geology for design in designs}) == 5
    assert sum(design.troubles is None for design in designs) == 3


def test_with_logs_half_of_the_family_is_grown(shared):
    columns = benchmark.rock_columns()
    grown = [benchmark.family_member(seed, columns)[1].column for seed in range(36)]
    assert grown.count(None) == 18
    assert set(grown) == {None, *columns.values()}
