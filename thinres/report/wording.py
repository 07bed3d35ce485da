"""The judgements and numbers with which a report opens."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray

from thinres.mapping.distribution import NINETIETH
from thinres.seismic.tie import POOR_CORRELATION
from thinres.workflow.assumptions import DOUBTFUL, FAILS, HOLDS

GREATEST_EXCESS = 1.5


def number(value: float | None, decimals: int = 1, signed: bool = False) -> str:
    """A number for a table; a dash where there is none."""
    if value is None or not np.isfinite(value):
        return "\N{EN DASH}"
    return f"{round(value, decimals) + 0.0:{'+' if signed else ''},.{decimals}f}"


def millions(value: float) -> str:
    """A volume or an area in millions, to three figures: more would claim too much."""
    scaled = value / 1e6
    return number(scaled, int(np.clip(2 - np.floor(np.log10(scaled)), 0, 6)) if scaled > 0 else 0)


def net_pay_figures(maps: xarray.Dataset) -> dict[str, Any] | None:
    """Statistics of the net pay map in metres, over every trace; None if it is empty."""
    net, sd, other = (
        maps[name].to_numpy() for name in ("net_pay", "net_pay_sd", "connolly_net_pay")
    )
    known = np.isfinite(net)
    if not known.any():
        return None
    thin, thick = np.percentile(net[known], [5, 95])
    return {
        "mean": net[known].mean(),
        "thin": thin,
        "thick": thick,
        "sd": np.median(sd[known]),
        "from_connolly": np.median(np.abs(net - other)[known]),
    }


def _blind_excess(scores: dict[str, Any]) -> float:
    """The RMS of the blind errors over the RMS of their standard deviations; ideally one."""
    error, low, high = (np.array(scores[key], float) for key in ("error", "low", "high"))
    promised = np.sqrt(np.nansum((high - low) ** 2)) / (2 * NINETIETH)
    return float(np.sqrt(np.nansum(error**2)) / promised) if promised else 0.0


def reservations(summary: dict[str, Any]) -> Iterator[str]:
    """The main reasons, if any, not to take the maps at face value."""
    yield from summary["alarms"]
    for level, opening in (
        (FAILS, "An assumption fails"),
        (DOUBTFUL, "An assumption is in doubt"),
    ):
        for each in summary["assumptions"]:
            if each["verdict"] == level:
                yield f"{opening}: “{each['assumption']}”."
    if reason := summary["method"]["fallback_reason"]:
        yield f"Net pay is the published method's alone: {reason}."
    ties = [each for well in summary["wells"] if (each := well["tie_correlation"]) is not None]
    if not ties:
        yield "No well is tied to the seismic."
    elif poor := sum(each < POOR_CORRELATION for each in ties):
        yield f"The tie is poor (under {POOR_CORRELATION}) at {poor} of {len(ties)} wells."
    blind = summary["blind_wells"]
    if not blind["enough_wells"]:
        yield blind["verdict"]
    excess = _blind_excess(blind["estimators"]["net_pay"]) if blind["wells"] else 0
    if excess > GREATEST_EXCESS:
        yield (
            f"The errors at blind wells are {excess:.1f} times what the error bars promise, so "
            "every range here may be too narrow."
        )


def verdict(summary: dict[str, Any]) -> dict[str, Any]:
    """How far to trust a run: a ``level`` (holds, doubtful or fails), its advice and reasons."""
    reasons = list(reservations(summary))
    if summary["alarms"] or any(each["verdict"] == FAILS for each in summary["assumptions"]):
        level, advice = FAILS, "Do not place a well on these results alone."
    elif reasons:
        level, advice = DOUBTFUL, "Use the results with care."
    else:
        level, advice = HOLDS, "No check on this survey speaks against the method."
    return {"level": level, "advice": advice, "reasons": reasons}


def setting_lines(settings: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Each table of the resolved project file as a heading and one line."""
    for name, value in settings.items():
        for table in value if isinstance(value, list) else [value]:
            pairs = [
                f"{key} = {json.dumps(item, ensure_ascii=False)}"
                for key, item in table.items()
                if item not in ([], {})
            ]
            if pairs:
                yield f"[[{name}]]" if isinstance(value, list) else f"[{name}]", ", ".join(pairs)
