"""Telling searches apart by the settings in which they differ."""

from collections.abc import Mapping, Sequence
from typing import Any

from gtoc8gui.core.settings import Settings, extra
from gtoc8gui.gui.kit.annotations import text_of, title_of_field

Phrases = Mapping[str, str]
"""For each setting, by its keys, a few words with its value."""


def phrases_of(settings: Settings, path: str = "", place: str = "") -> dict[str, str]:
    phrases = {}
    for key, field in type(settings).model_fields.items():
        value, title, here = getattr(settings, key), title_of_field(key, field), f"{path}/{key}"
        tables = [x for x in (value if isinstance(value, tuple) else (value,)) if _is_table(x)]
        if tables:
            phrases[here] = f"{place}With {title.lower()}"
            for number, table in enumerate(tables, 1):
                which = f"{title} {number}: " if isinstance(value, tuple) else place
                phrases |= phrases_of(table, f"{here}/{number}", which)
            phrases[here] += f" \N{MULTIPLICATION SIGN} {len(tables)}" * (len(tables) > 1)
        elif value in (None, "", (), {}):
            phrases[here] = f"{place}No {title.lower()}"
        else:
            phrases[here] = f"{place}{title} {text_of(value)} {extra(field, 'unit')}".rstrip()
    return phrases


def _is_table(value: Any) -> bool:
    return isinstance(value, Settings)


def differences(runs: Sequence[Phrases]) -> list[list[str]]:
    """For each run, its values of the settings that vary; first, those changed since the last."""
    values: dict[str, set[str]] = {}
    for run in runs:
        for key, phrase in run.items():
            values.setdefault(key, set()).add(phrase)
    found = []
    for index, run in enumerate(runs):
        neighbour = runs[index - 1 if index else min(1, len(runs) - 1)]
        varying = [key for key in run if len(values[key]) > 1]
        varying.sort(key=lambda key: (neighbour.get(key, run[key]) == run[key], key == "/name"))
        found.append([run[key] for key in varying])
    return found
