"""Scenarios as TOML, with messages that name the line and suggest the key that was meant."""

import difflib
import re
import tomllib
import typing
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from gtoc8gui.core.bundled import resource_path
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.settings import Settings
from gtoc8gui.files.saving import save_file
from gtoc8gui.files.text import MEGABYTE, decode, read_bytes, shown
from gtoc8gui.studies.telescope.model.scenario import Scenario

SettingsModels = Mapping[Any, type[Settings]]
"""Each strategy's settings by its name: `search.registry.SETTINGS_MODELS`."""

MAX_BYTES, MAX_VALUES = MEGABYTE, 110_000

Key = tuple[str, ...]


def preset_paths() -> list[Path]:
    """The scenarios that come with the product, the official one first."""
    paths = resource_path("scenarios").glob("*.toml")
    return sorted(paths, key=lambda path: (path.stem != "official", path.stem))


def read_scenario(path: Path, settings_models: SettingsModels) -> Scenario:
    """A catalogue named by a relative path is looked for beside the scenario."""
    scenario = parse_scenario(read_bytes(path, MAX_BYTES), path, settings_models)
    if scenario.catalogue in ("", "official", "practice") or scenario.catalogue.startswith("~"):
        return scenario
    beside = path.absolute().parent / scenario.catalogue.replace("\\", "/")
    return scenario.model_copy(update={"catalogue": str(beside)})


def parse_scenario(content: bytes, path: Path | str, settings_models: SettingsModels) -> Scenario:
    text = decode(content, path)
    table = _parse_toml(text, path)
    prefix: Key = ()
    try:
        scenario = Scenario.model_validate(table)
        for name, values in scenario.settings.items():
            prefix = ("settings", name)
            settings_models[name].model_validate(values)
    except ValidationError as error:
        problem = error.errors()[0]
        key = prefix + tuple(str(part) for part in problem["loc"] if _is_key(part))
        cause = _explain(key, problem, settings_models)
        raise InputError(cause, path, _line_of(key, text)) from None
    return scenario


def write_scenario(scenario: Scenario, path: Path) -> None:
    """Writes only what differs from the defaults."""
    table = scenario.model_dump(mode="json", exclude_defaults=True)
    if scenario.formation:
        table["formation"] = [orbit.model_dump() for orbit in scenario.formation]
    import tomlkit  # slow to import, and only writing needs it

    save_file(path, tomlkit.dumps(_without_none(table)).encode())


def _without_none(table: dict[str, Any]) -> dict[str, Any]:
    return {
        key: _without_none(value) if isinstance(value, dict) else value
        for key, value in table.items()
        if value is not None
    }


def _is_key(part: int | str) -> bool:
    return isinstance(part, str) and part != "[key]"


def _parse_toml(text: str, path: Path | str) -> dict[str, Any]:
    if sum(map(text.count, ",=[")) > MAX_VALUES:
        raise InputError(f"has more than the limit of {MAX_VALUES:,} values", path)
    lines = text.rstrip("\n").split("\n")
    for number, line in enumerate(lines, 1):
        if re.match(r"\s*\[*(?:[^.=#\[]*\.){9}", line):  # the parser is quadratic in depth
            raise InputError("the key is nested too deeply", path, number)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("values are nested too deeply", path) from None
    except ValueError as error:
        match = re.fullmatch(r"(.*) \(at (?:line (\d+).*|end of document)\)", str(error), re.S)
        number = min(int(match[2]), len(lines)) if match and match[2] else len(lines)
        cause = (match[1] if match else str(error))[:100]
        raise InputError(f"not TOML: {cause}{_hint(lines[number - 1])}", path, number) from None


def _hint(line: str) -> str:
    hints = {
        r"[\u201c\u201d\u2018\u2019]": 'use straight quotes (")',
        r"\xa0": "replace the no-break space with a plain one",
        r'=\s*"[^"]*\\': "put a Windows path in single quotes",
        r"=\s*-?\d+,\d": "write numbers with a decimal point and no commas",
        r"=\s*-?[\d.]+\s*[A-Za-z]": "leave out the unit, which is in the key's name",
        r"=\s*(True|False|TRUE|FALSE)": "write true and false in small letters",
        r"=\s*[A-Za-z]": "put text in quotes",
    }
    return next((f"; {hint}" for pattern, hint in hints.items() if re.search(pattern, line)), "")


def _explain(key: Key, problem: ErrorDetails, settings_models: SettingsModels) -> str:
    name, message = ".".join(key)[:100], problem["msg"].removeprefix("Value error, ")
    if problem["type"] == "extra_forbidden" or "[key]" in problem["loc"]:
        return f"unknown key {name}{_suggestion(key, settings_models)}"
    if problem["type"] == "value_error":
        return f"{name}: {message}"
    if problem["type"] in ("model_type", "dict_type"):
        return f"{name} must be a table, headed [{name}]"
    if key == ("formation",):
        return "formation must be three tables, each headed [[formation]]"
    return f"{name} is {shown(problem['input'])}, but {message.replace('Input ', '', 1)}"


def _keys(model: type[BaseModel], prefix: Key = ()) -> Iterator[Key]:
    for name, field in model.model_fields.items():
        yield (*prefix, name)
        kinds = [field.annotation]
        for kind in kinds:
            kinds.extend(typing.get_args(kind))
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                yield from _keys(kind, (*prefix, name))


def _suggestion(key: Key, settings_models: SettingsModels) -> str:
    known = list(_keys(Scenario))
    for name, model in settings_models.items():
        known += [("settings", name), *_keys(model, ("settings", name))]
    siblings = [other[-1] for other in known if other[:-1] == key[:-1]]
    word = key[-1][:100].lower()
    elsewhere = [other for other in known if other[-1] == word and word not in siblings]
    if elsewhere:
        table = ".".join(elsewhere[0][:-1])
        return f"; it belongs under [{table}]" if table else "; it belongs above the first table"
    if close := difflib.get_close_matches(word, siblings, 1, 0.5):
        return f"; did you mean {close[0]}?"
    if close := difflib.get_close_matches(word, [other[-1] for other in known], 1):
        return f"; did you mean {next('.'.join(k) for k in known if k[-1] == close[0])}?"
    return f"; the keys there are {', '.join(dict.fromkeys(siblings)) or 'none'}"


def _line_of(key: Key, text: str) -> int | None:
    """The line that sets the key or, failing that, the table nearest to it."""
    table: Key = ()
    best_depth, best_line = 0, None
    for number, line in enumerate(text.split("\n"), 1):
        match = re.match(r"\s*(\[*)([^=\]#]*)[=\]]", line)
        if not match:
            continue
        parts = tuple(part.strip(" \t\"'") for part in match[2].split("."))
        table = parts if match[1] else table
        full = table if match[1] else table + parts
        depth = min(len(full), len(key))
        if full[:depth] == key[:depth] and depth > best_depth:
            best_depth, best_line = depth, number
    return best_line
