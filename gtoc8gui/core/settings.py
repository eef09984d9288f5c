"""The base of everything a user can set. Editors build their forms from these declarations."""

from typing import Any, Literal, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field
from pydantic.fields import FieldInfo

Effort = Literal["quick", "standard", "thorough"]


def in_order(pair: tuple[Any, Any]) -> tuple[Any, Any]:
    if pair[0] > pair[1]:
        raise ValueError(f"it runs backwards, from {pair[0]} to {pair[1]}")
    return pair


IN_ORDER = AfterValidator(in_order)
"""For `Annotated`: a range must not run backwards."""
ANY_CASE = BeforeValidator(lambda name: name.strip().lower() if isinstance(name, str) else name)
"""For `Annotated`: a name may be written with capitals."""
ONE_OR_MORE = BeforeValidator(lambda value: (value,) if isinstance(value, str | int) else value)
"""For `Annotated`: a list of one may be written without its brackets."""


class Settings(BaseModel):
    """Immutable, checked on creation, and strict about unknown keys."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, populate_by_name=True
    )


SettingsT = TypeVar("SettingsT", bound=Settings)


def with_keys(settings: SettingsT, table: str, **values: Any) -> SettingsT:
    """A copy with other values in one of its tables. They are not checked."""
    return settings.model_copy(update={table: getattr(settings, table).model_copy(update=values)})


def setting(
    default: Any,
    title: str,
    description: str,
    *,
    unit: str = "",
    group: str = "",
    automatic: bool = False,
    blank: str = "automatic",
    file: bool = False,
    words: tuple[str, ...] = (),
    **bounds: Any,
) -> Any:
    """Declare a field. `bounds` are pydantic's: `ge`, `gt`, `le`, `lt`, `max_length`, `alias`.

    `unit` and `group`, the heading under which an editor lists it, go in `json_schema_extra`.
    So does `automatic`, which says that 0 leaves the number to the search, and `file`, which
    says that the text is a path unless it is empty or one of `words`. `blank` is what an editor
    shows for no value.
    """
    if isinstance(default, int | float):
        bounds["strict"] = True  # refuses "0.1" and true, which are likely mistakes
    extra: dict[str, Any] = {"unit": unit, "group": group, "automatic": automatic}
    extra |= {"file": file, "words": list(words), "blank": blank}
    return Field(default, title=title, description=description, json_schema_extra=extra, **bounds)


def extra(field: FieldInfo, key: str) -> Any:
    """What `setting` was given besides pydantic's own, such as the unit."""
    extras = field.json_schema_extra
    return extras.get(key, "") if isinstance(extras, dict) else ""


def choices_of(settings: Settings, key: str) -> tuple[Any, ...]:
    """The values that a `Literal` key may have; none if there is no such key."""
    field = type(settings).model_fields.get(key)
    return get_args(field.annotation) if field else ()


class SearchSettings(Settings):
    """What every search takes. A study adds its own keys in a subclass."""

    effort: Effort = setting("standard", "Effort", "More effort takes longer and finds more.")
    seed: int = setting(0, "Seed", "The same seed gives the same mission.", ge=0, le=2**31 - 1)
