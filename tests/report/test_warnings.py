import pytest

from thinres.errors import Alarm, InputError
from thinres.runtime.causes import Topic, by_cause
from thinres.runtime.journal import Journal

NO_SHEAR = "Well {} has no shear log; it was predicted from the sonic."
NO_DENSITY = "Well {} has no density log; it was predicted from the sonic."
POOR_TIE = "Well {} has a poor tie (correlation {}), so it counts for less."
IMPOSSIBLE = "{}: {} impossible values of GR, such as -2.8, were read as missing."


def test_one_cause_is_one_sentence_with_other_names_and_numbers():
    names = ["15/9-F-1 B", "alpha", "Nord Øst 2"]
    files = ["a.las", "C:/my wells/b 2.las"]
    messages = [each.format(name) for name in names for each in (NO_SHEAR, NO_DENSITY)]
    messages += [IMPOSSIBLE.format(file, count) for count, file in enumerate(files)]
    shear, density, impossible = by_cause(messages)
    assert shear.messages == messages[0:6:2]
    assert density.words == f"{messages[1]} 2 more like this: alpha, Nord Øst 2."
    assert impossible.likewise == "1 more like this: C:/my wells/b 2.las."


def test_warnings_about_no_well_or_file_are_never_folded():
    messages = ["The Top horizon has 3 gaps.", "The Base horizon has 9 gaps."]
    assert [cause.words for cause in by_cause(messages)] == messages


def test_a_journal_ranks_causes_and_keeps_every_warning(capsys):
    journal = Journal()
    with journal.stage("Reading"):
        journal.warn(NO_SHEAR.format("A"), NO_SHEAR.format("B"))
    with journal.stage("Tying wells"):
        journal.warn("9% of the traces are too thick for the published methods.")
        journal.warn(POOR_TIE.format("A", 0.2), POOR_TIE.format("B", 0.4), Alarm("No well ties."))
    topics = [cause.topic for cause in journal.causes]
    assert topics == [Topic.ALARM, Topic.RESULT, Topic.INPUT, Topic.PUBLISHED]
    assert len(journal.warnings) == 6
    assert journal.alarms == ["No well ties."]
    assert capsys.readouterr().err.count("Warning: ") == 4


def test_a_stage_that_fails_still_shows_its_warnings(capsys):
    journal = Journal()
    with pytest.raises(InputError), journal.stage("Reading"):
        journal.warn(NO_SHEAR.format("A"))
        raise InputError("Refused.")
    journal.warn("Afterwards.")
    shown = capsys.readouterr().err.splitlines()[1:]
    assert shown == [f"Warning: {NO_SHEAR.format('A')}", "Warning: Afterwards."]


def test_the_whole_run_has_each_intervals_warnings_and_alarms(capsys):
    journal = Journal()
    journal.warn("Shared.")
    branches = {name: journal.branch() for name in ("Upper", "Lower")}
    for name, branch in branches.items():
        branch.warn("Thin.", *([Alarm("Off.")] if name == "Lower" else []))
        journal.take_over(branch, name)
    journal.warn()
    assert journal.warnings == ["Shared.", "Upper: Thin.", "Lower: Thin.", "Lower: Off."]
    assert journal.alarms == ["Lower: Off."]
    assert "Lower" not in capsys.readouterr().err
