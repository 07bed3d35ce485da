"""What every table of the project file has in common."""

import difflib
import os
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator


def _beside_project(value: Any, info: ValidationInfo) -> Any:
    if not isinstance(value, str):
        return value
    folder = (info.context or {}).get("folder", Path())
    return folder / os.path.expanduser(value.replace("\\", "/"))  # noqa: PTH111 (never raises)


ProjectPath = Annotated[Path, BeforeValidator(_beside_project)]
Positive = Annotated[float, Field(gt=0)]
Fraction = Annotated[float, Field(ge=0, le=1)]


class SettingsTable(BaseModel):
    """An immutable table that refuses unknown keys and suggests the nearest known one."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        known = list(cls.model_fields)
        problems = []
        for key in data if isinstance(data, dict) else ():
            if key not in known:
                nearest = difflib.get_close_matches(key.lower(), known, n=1, cutoff=0.5)
                hint = f"Did you mean '{nearest[0]}'?" if nearest else f"Known: {', '.join(known)}."
                problems.append(f"unknown key '{key}'. {hint}")
        if problems:
            raise ValueError(" ".join(problems))
        return data
