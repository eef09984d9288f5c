"""Scenarios as TOML, with messages that name the line and suggest the key that was meant."""

import difflib
import functools
import re
import tomllib
import typing
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from gtoc8gui.core.errors import InputError
from gtoc8gui.core.settings import Settings, extra
from gtoc8gui.core.study import MAIN_STUDY, ScenarioT, Study
from gtoc8gui.files.saving import save_file
from gtoc8gui.files.text import MEGABYTE, decode, read_bytes, shown

MAX_BYTES, MAX_VALUES = MEGABYTE, 110_000

Key = tuple[str, ...]
Place = tuple[str | int, ...]
"""A key with the index of each table that is one of several."""


def read_scenario(path: Path, studies: Mapping[str, Study[Any, Any]]) -> Any:
    """Of whichever of the studies it names. A relative path in it starts at its own folder."""
    scenario = parse_scenario(read_bytes(path, MAX_BYTES), path, studies)
    return _with_files_found(scenario, path.absolute().parent)


def read_scenario_of(study: Study[ScenarioT, Any], path: Path) -> ScenarioT:
    return read_scenario(path, {study.name: study})


def parse_scenario(content: bytes, path: Path | str, studies: Mapping[str, Study[Any, Any]]) -> Any:
    text = decode(content, path)
    return check_scenario(_parse_toml(text, path), studies, path, text)


def check_scenario(
    table: Mapping[str, Any],
    studies: Mapping[str, Study[Any, Any]],
    path: Path | str | None = None,
    text: str = "",
) -> Any:
    """The scenario with a file's keys. `path` and `text` let an error name the line."""
    table = dict(table)
    name = table.pop("study", MAIN_STUDY)
    if not isinstance(name, str) or name not in studies:
        cause = f"study is {shown(name)}, but should be {' or '.join(map(repr, studies))}"
        raise InputError(cause, path, _line_of(("study",), text))
    study = studies[name]
    prefix: Key = ()
    try:
        scenario = study.scenario_model.model_validate(table)
        for prefix, model in study.inner_settings().items():
            model.model_validate(functools.reduce(lambda x, key: x.get(key, {}), prefix, table))
    except ValidationError as error:
        problem = error.errors()[0]
        place = (*prefix, *(part for part in problem["loc"] if part != "[key]"))
        cause = _explain(place, problem, study)
        if problem["type"] == "extra_forbidden" and name == MAIN_STUDY:
            cause += _other_study_hint(str(place[0]), study, studies)
        line = _line_of(place, text) or _line_of(place[:-1], text)
        raise InputError(cause, path, line) from None
    return scenario


def write_scenario(study: Study[ScenarioT, Any], scenario: ScenarioT, path: Path) -> None:
    """Writes only what differs from the defaults."""
    import tomlkit  # slow to import, and only writing needs it

    named = {} if study.name == MAIN_STUDY else {"study": study.name}
    save_file(path, tomlkit.dumps(named | _as_toml(scenario)).encode())


def _as_toml(value: Any, in_full: bool = False) -> Any:
    """Tables that are one of several are written in full, so that none looks empty."""
    if isinstance(value, Settings):
        return {
            field.alias or key: _as_toml(item)
            for key, field in type(value).model_fields.items()
            if (item := getattr(value, key)) is not None
            and (in_full or item != field.get_default(call_default_factory=True))
        }
    if isinstance(value, dict):
        return {key: _as_toml(item) for key, item in value.items() if item is not None}
    if isinstance(value, tuple | list):
        return [_as_toml(item, in_full=True) for item in value]
    return value


def _with_files_found(value: Any, folder: Path) -> Any:
    if isinstance(value, tuple):
        return tuple(_with_files_found(item, folder) for item in value)
    if not isinstance(value, Settings):
        return value
    changes = {}
    for key in value.model_fields_set:
        field, item = type(value).model_fields[key], getattr(value, key)
        if not extra(field, "file"):
            changes[key] = _with_files_found(item, folder)
        elif item and item not in extra(field, "words") and not item.startswith("~"):
            changes[key] = str(folder / item.replace("\\", "/"))
    return value.model_copy(update=changes)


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


def _explain(place: Place, problem: ErrorDetails, study: Study[Any, Any]) -> str:
    key = tuple(part for part in place if isinstance(part, str))
    name, message = ".".join(key)[:100], problem["msg"].removeprefix("Value error, ")
    if problem["type"] == "extra_forbidden" or "[key]" in problem["loc"]:
        return f"unknown key {name}{_suggestion(key, study)}"
    if problem["type"] == "value_error":
        return f"{name}: {message}" if name else message
    repeated = dict(_keys(study.scenario_model)).get(key)
    if repeated and problem["type"] in ("missing", "too_long", "too_short"):
        return f"there is a wrong number of [[{name}]] tables"
    if repeated:
        return f"{name} must be tables, each headed [[{name}]]"
    if problem["type"] in ("model_type", "dict_type"):
        return f"{name} must be a table, headed [{name}]"
    if problem["type"] == "missing":
        return f"{name} has too few values" if isinstance(place[-1], int) else f"{name} is missing"
    return f"{name} is {shown(problem['input'])}, but {message.replace('Input ', '', 1)}"


def _other_study_hint(
    table: str, study: Study[Any, Any], studies: Mapping[str, Study[Any, Any]]
) -> str:
    """For a scenario that was meant for another study, but does not say so."""
    known = {name: dict(_keys(each.scenario_model)) for name, each in studies.items()}
    others = [name for name, keys in known.items() if (table,) in keys]
    if not others or study.name in others:
        return ""
    lines = " or ".join(f'study = "{name}"' for name in others)
    return f" (for a {' or '.join(others)} scenario, start the file with {lines})"


def _keys(model: type[BaseModel], prefix: Key = ()) -> Iterator[tuple[Key, bool]]:
    """Each key, and whether it holds several tables."""
    for name, field in model.model_fields.items():
        key, kinds = (*prefix, field.alias or name), [field.annotation]
        for kind in kinds:
            kinds.extend(typing.get_args(kind))
        tables = [kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)]
        yield key, bool(tables) and tuple in map(typing.get_origin, kinds)
        for table in tables:
            yield from _keys(table, key)


def _suggestion(key: Key, study: Study[Any, Any]) -> str:
    known = [("study",), *dict(_keys(study.scenario_model))]
    for prefix, model in study.inner_settings().items():
        known += [prefix, *dict(_keys(model, prefix))]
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


def _line_of(place: Place, text: str) -> int | None:
    """The line that sets the key or, failing that, the table nearest to it."""
    table: Place = ()
    repeats = Counter[Place]()
    best_depth, best_line = 0, None
    for number, line in enumerate(text.split("\n"), 1):
        match = re.match(r"\s*(\[*)([^=\]#]*)[=\]]", line)
        if not match:
            continue
        parts: Place = tuple(part.strip(" \t\"'") for part in match[2].split("."))
        if match[1] == "[[":
            table = (*parts, repeats[parts])
            repeats[parts] += 1
        elif match[1]:
            table = parts
        full = table if match[1] else table + parts
        depth = min(len(full), len(place))
        if full[:depth] == place[:depth] and depth > best_depth:
            best_depth, best_line = depth, number
    return best_line
