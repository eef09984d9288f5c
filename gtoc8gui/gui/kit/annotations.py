"""What a setting's declaration says of its values, and those values as text."""

import contextlib
from datetime import date, datetime
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from gtoc8gui.gui.kit.numbers import number_words, plain_number, split_list


def title_of_field(key: str, field: FieldInfo) -> str:
    return field.title or (field.alias or key).replace("_", " ").capitalize()


def bounds(field: FieldInfo) -> tuple[Any, Any]:
    def first(*names: str) -> Any:
        found = (getattr(item, name, None) for item in field.metadata for name in names)
        return next((value for value in found if value is not None), None)

    return first("ge", "gt"), first("le", "lt")


def alternatives(annotation: Any) -> list[Any]:
    """The members of a union, or else the one type, without what `Annotated` adds."""
    if get_origin(annotation) is Annotated:
        return alternatives(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [each for member in get_args(annotation) for each in alternatives(member)]
    return [annotation]


def kinds_in(annotation: Any) -> set[Any]:
    """Every type in an annotation, so that `tuple[int, ...] | None` has tuple, int and None."""
    kinds = set()
    for each in alternatives(annotation):
        kinds.add(origin := get_origin(each) or each)
        if origin is not Literal:
            kinds = kinds.union(*map(kinds_in, get_args(each)))
    return kinds


def text_of(value: object) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(text_of, value))
    if isinstance(value, dict):
        return ", ".join(f"{key} = {text_of(item)}" for key, item in value.items())
    return f"{value:.12g}" if isinstance(value, float) else "" if value is None else str(value)


def value_of(text: str, annotation: Any) -> Any:
    """The inverse of `text_of`. Raises `ValueError`; the model has the last word on the value."""
    text, options = text.strip(), alternatives(annotation)
    if not text and type(None) in options:
        return None
    for option in options:
        if get_origin(option) is dict:
            key_type, item_type = get_args(option)
            pairs = (entry.partition("=") for entry in split_list(text, decimals=True))
            return {value_of(key, key_type): value_of(item, item_type) for key, _, item in pairs}
    kinds = kinds_in(annotation)
    if tuple in kinds:
        words = text.split(",") if str in kinds else number_words(text, float in kinds)
        values = tuple(_single(word.strip(), kinds) for word in words if word.strip())
        may_be_single = any(get_origin(x) is not tuple and x is not type(None) for x in options)
        return values[0] if len(values) == 1 and may_be_single else values
    return _single(text, kinds)


def _single(text: str, kinds: set[Any]) -> Any:
    numbers = (int, float) if kinds & {int, float} else ()
    readers: list[Any] = [lambda text, kind=kind: kind(plain_number(text)) for kind in numbers]
    readers += [kind.fromisoformat for kind in (date, datetime) if kind in kinds]
    for read in readers:
        with contextlib.suppress(ValueError):
            return read(text)
    if not readers or kinds & {str, Literal}:
        return text
    wanted = "a number" if kinds & {int, float} else "a date such as 2031-06-30"
    raise ValueError(f"“{text}” is not {wanted}" if text else f"{wanted} is needed")
