"""Numbers and settings as a report shows them."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray


def number(value: float | None, decimals: int = 1, signed: bool = False) -> str:
    """A number for a table; a dash where there is none."""
    if value is None or not np.isfinite(value):
        return "\N{EN DASH}"
    return f"{round(value, decimals) + 0.0:{'+' if signed else ''},.{decimals}f}"


def millions(value: float) -> str:
    """A volume or an area in millions, to three figures: more would claim too much."""
    scaled = value / 1e6
    return number(scaled, int(np.clip(2 - np.floor(np.log10(scaled)), 0, 6)) if scaled > 0 else 0)


def net_pay_figures(maps: xarray.Dataset) -> dict[str, float] | None:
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
