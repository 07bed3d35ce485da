"""Warnings grouped by cause, and ranked.

Warnings of one cause come from one sentence with other names and numbers in it, so their plain
words tell the cause, and the place that warns need not.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from enum import Enum
from typing import NamedTuple

_SUBJECT = re.compile(
    r"(?:Well|Polygon|Location) (?P<name>.+?)(?:'s|:|,)? (?=[a-z]+\b)|(?P<file>[^\n]+?\.\w+): "
)
_PLAIN_WORD = re.compile(r"[a-z']+[.,;:]?")
_PUBLISHED_METHODS = re.compile("published methods|Connolly's and Brown's")
MOST_SUBJECTS = 12
"""Named after a cause's first warning. The report and the summary have every warning whole."""


class Topic(Enum):
    """What a warning bears on, gravest first."""

    ALARM = "Alarms"
    RESULT = "The ties, the rocks and the maps"
    INPUT = "The input files"
    OUTPUT = "The files written"
    PUBLISHED = "Connolly's and Brown's methods"


STAGE_TOPICS = {"Reading": Topic.INPUT, "Writing": Topic.OUTPUT}


class Cause(NamedTuple):
    """Warnings that differ only in their well or file and their numbers, in the order raised."""

    topic: Topic
    messages: list[str]

    @property
    def likewise(self) -> str:
        """A sentence that stands for all the warnings after the first; empty if there are none."""
        if not (others := self.messages[1:]):
            return ""
        subjects = list(dict.fromkeys(_parts(message)[0] for message in others))
        named = ", ".join(subjects[:MOST_SUBJECTS])
        if len(subjects) > MOST_SUBJECTS:
            named += " and others"
        return f"{len(others)} more like this: {named}."

    @property
    def words(self) -> str:
        return f"{self.messages[0]} {self.likewise}".rstrip()


def _parts(message: str) -> tuple[str, tuple[str, ...]]:
    """The well or file that a warning opens with, and the plain words after it."""
    if not (found := _SUBJECT.match(message)):
        return "", (message,)
    plain = tuple(filter(_PLAIN_WORD.fullmatch, message[found.end() :].split()))
    return found["name"] or found["file"], plain


def _topic(message: str, alarms: Collection[str], stage: str) -> Topic:
    if message in alarms:
        return Topic.ALARM
    if _PUBLISHED_METHODS.search(message):
        return Topic.PUBLISHED
    return STAGE_TOPICS.get(stage, Topic.RESULT)


def by_cause(
    messages: Iterable[str], alarms: Collection[str] = (), stages: Mapping[str, str] | None = None
) -> list[Cause]:
    """Causes in the order of `Topic`, and within one as raised. ``stages`` is by message."""
    causes: dict[tuple[Topic, tuple[str, ...]], Cause] = {}
    for message in messages:
        topic = _topic(message, alarms, (stages or {}).get(message, ""))
        causes.setdefault((topic, _parts(message)[1]), Cause(topic, [])).messages.append(message)
    return sorted(causes.values(), key=lambda cause: list(Topic).index(cause.topic))
