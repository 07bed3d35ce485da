"""How far to trust a run."""

from collections.abc import Sequence
from typing import NamedTuple

from thinres.appraisal.assumptions import DOUBTFUL, FAILS, HOLDS, Judgement
from thinres.appraisal.blind_wells import BlindWells
from thinres.ties.tie import POOR_CORRELATION

GREATEST_EXCESS = 1.5
"""Honest deviations leave four wells' errors this much too large about one time in sixteen."""


class Verdict(NamedTuple):
    """A ``level`` (holds, doubtful or fails), its advice, and the reasons for it."""

    level: str
    advice: str
    reasons: list[str]


def judge_run(
    alarms: Sequence[str],
    assumptions: Sequence[Judgement],
    fallback_reason: str | None,
    tie_correlations: Sequence[float],
    blind: BlindWells,
) -> Verdict:
    """An alarm or a failed assumption fails the run, and any other reservation casts doubt."""
    reasons = list(alarms)
    for level, opening in ((FAILS, "An assumption fails"), (DOUBTFUL, "An assumption is in doubt")):
        reasons += [
            f"{opening}: “{each.assumption}”." for each in assumptions if each.verdict == level
        ]
    if fallback_reason:
        reasons.append(f"Net pay is the published method's alone: {fallback_reason}.")
    if not tie_correlations:
        reasons.append("No well is tied to the seismic.")
    elif poor := sum(each < POOR_CORRELATION for each in tie_correlations):
        reasons.append(
            f"The tie is poor (under {POOR_CORRELATION}) at {poor} of {len(tie_correlations)} "
            "wells."
        )
    if not blind.enough_wells:
        reasons.append(blind.verdict)
    if blind.wells and (excess := blind.estimators["net_pay"].excess) > GREATEST_EXCESS:
        reasons.append(
            f"The errors at blind wells are {excess:.1f} times what the error bars promise, so "
            "every range here may be too narrow."
        )
    if alarms or any(each.verdict == FAILS for each in assumptions):
        return Verdict(FAILS, "Do not place a well on these results alone.", reasons)
    if reasons:
        return Verdict(DOUBTFUL, "Use the results with care.", reasons)
    return Verdict(HOLDS, "No check on this survey speaks against the method.", reasons)
