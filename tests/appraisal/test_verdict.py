import numpy as np
import pytest

from thinres.appraisal.assumptions import Judgement
from thinres.appraisal.blind_wells import BlindWells, score
from thinres.appraisal.verdict import judge_run


def verdict(error=1.0, alarms=(), assumption="holds", ties=(0.9, 0.9, 0.9, 0.9)):
    found = np.full(4, 30.0)
    scores = {"net_pay": score(found, found + error * np.array([1, -1, 1, -1]), np.ones(4))}
    blind = BlindWells(tuple("ABCD"), found, found / 60, scores, True, "", "")
    return judge_run(alarms, [Judgement("Sand is soft", assumption, 0, "")], None, ties, blind)


def test_nothing_against_it():
    assert (verdict().level, verdict().reasons) == ("holds", [])


@pytest.mark.parametrize(
    ("change", "level", "words"),
    [
        ({"error": 3.0}, "doubtful", "3.0 times what the error bars promise"),
        ({"ties": (0.3, 0.9, 0.9, 0.9)}, "doubtful", "at 1 of 4 wells"),
        ({"ties": ()}, "doubtful", "No well is tied"),
        ({"assumption": "doubtful"}, "doubtful", "Sand is soft"),
        ({"assumption": "fails"}, "fails", "Sand is soft"),
        ({"alarms": ["Clipped."]}, "fails", "Clipped."),
    ],
)
def test_each_reservation(change, level, words):
    found = verdict(**change)
    assert found.level == level
    assert words in " ".join(found.reasons)
