"""The base of everything a user can set. Editors build their forms from these declarations."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field


class Settings(BaseModel):
    """Immutable, checked on creation, and strict about unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def setting(
    default: Any,
    title: str,
    description: str,
    *,
    unit: str = "",
    group: str = "",
    automatic: bool = False,
    **bounds: Any,
) -> Any:
    """Declare a field. `bounds` are pydantic's: `ge`, `gt`, `le`, `lt`, `max_length`.

    `unit` and `group`, the heading under which an editor lists it, go in `json_schema_extra`.
    So does `automatic`, which says that 0 leaves the number to the search.
    """
    if isinstance(default, int | float):
        bounds["strict"] = True  # refuses "0.1" and true, which are likely mistakes
    extra: dict[str, Any] = {"unit": unit, "group": group, "automatic": automatic}
    return Field(default, title=title, description=description, json_schema_extra=extra, **bounds)
