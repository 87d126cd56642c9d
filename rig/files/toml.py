"""TOML files checked against a model, with one clear message for the first mistake."""

import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import PydanticCustomError

from assessment.errors import InputError, suggest
from assessment.message import Message, label
from rig.files import toml_text
from rig.files.text import read_text
from rig.files.toml_problems import first_mistake, message_of, syntax_problem
from rig.files.toml_text import Key, clipped

MOST_BYTES = 1_000_000

Model = TypeVar("Model", bound=BaseModel)


class TomlError(InputError):
    """A mistake at one `key` of a file. `problem` is the message without the place."""

    key: Key = ()
    problem: str = ""


class Section(BaseModel):
    """A table of a user's file: unknown keys and non-finite numbers are errors."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    # With extra="allow": the keys beside the fields that another reader checks.
    further_keys: ClassVar[frozenset[str]] = frozenset()

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, table: Any) -> Any:
        """Before the fields, because a misspelt key would otherwise be reported as missing."""
        if isinstance(table, dict) and (cls.further_keys or cls.model_config["extra"] == "forbid"):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            known += sorted(cls.further_keys)
            for key in table:
                if key not in known and key not in cls.model_fields:
                    context = {"key": key, "cure": suggest(key, known)}
                    raise PydanticCustomError("unknown_key", "unknown key {key}. {cure}", context)
        return table


@dataclass(frozen=True)
class TomlFile:
    source: str
    text: str
    content: dict[str, Any]

    @classmethod
    def read(cls, path: Path) -> "TomlFile":
        return cls.parse(read_text(path, MOST_BYTES), str(path))

    @classmethod
    def parse(cls, text: str, source: str) -> "TomlFile":
        code = toml_text.code_of(text)
        if line := toml_text.too_deep_at(code):
            problem = Message(
                "toml.too_deep",
                "nested more than {levels} levels deep. Is it the right file?",
                levels=toml_text.MOST_NESTING,
            )
            raise _error_at(source, line, (), problem)
        if line := toml_text.decimal_comma_in_list_at(code):
            problem = Message(
                "toml.decimal_commas",
                "are the commas in this list decimal commas? Write decimal points, and a space "
                "after every comma: [1.0, 1.15].",
            )
            raise _error_at(source, line, (), problem)
        try:
            return cls(source, text, tomllib.loads(text))
        except ValueError as error:
            line, explanation = syntax_problem(text, str(error))
            raise _error_at(source, line, (), explanation) from None

    def validate(self, model: type[Model], under: Key = ()) -> Model:
        """The file, or its table `under`, as `model`."""
        table: Any = self.content
        for part in under:
            table = table[part]
        try:
            checked = model.model_validate(table)
        except ValidationError as error:
            key, problem = first_mistake(error.errors(), table)
            raise self.error((*under, *key), problem) from None
        for key in _truth_values_read_as_numbers(table, checked, under):
            raise self.error(
                key,
                Message("toml.truth_as_number", "true and false are not numbers. Give a number."),
            )
        return checked

    def error(self, key: Key, problem: str) -> TomlError:
        """An error that names this file, the line and the key. Entries of lists count from 1."""
        return _error_at(self.source, toml_text.line_of(self.text, key), key, problem)

    @contextmanager
    def blaming(self, *key: str | int) -> Iterator[None]:
        """Adds this file, the line and the key to an InputError raised in the block."""
        try:
            yield
        except InputError as error:
            raise self.error(key, message_of(error)) from None

    def path(self, key: Key, name: str) -> Path:
        """The file that the value `name` of `key` means, relative to this file."""
        if not name.isprintable():
            raise self.error(
                key,
                Message(
                    "toml.backslash_in_path",
                    "\\ is an escape in double quotes. In a path write / for it.",
                ),
            )
        return Path(self.source).parent / name.replace("\\", "/")


def dotted(key: Key) -> str:
    """A key as messages name it: series[2].level."""
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{clipped(part)}" for part in key)
    return "".join(parts).removeprefix(".")


def _error_at(source: str, line: int | None, key: Key, problem: str) -> TomlError:
    place = source if line is None else label("{source}, line {line}", source=source, line=line)
    if key:
        place = label("{place}: {key}", place=place, key=dotted(key)) if place else dotted(key)
    placed = Message("toml.problem", "{place}: {problem}", place=place, problem=problem)
    error = TomlError(placed if place else problem)
    error.key, error.problem = key, problem
    return error


def _truth_values_read_as_numbers(given: Any, checked: Any, key: Key) -> Iterator[Key]:
    if isinstance(checked, BaseModel):
        fields = type(checked).model_fields
        checked = {field.alias or name: getattr(checked, name) for name, field in fields.items()}
    if isinstance(given, bool) and type(checked) in (int, float):
        yield key
    elif isinstance(given, dict) and isinstance(checked, dict):
        for name, value in given.items():
            yield from _truth_values_read_as_numbers(value, checked.get(name), (*key, name))
    elif isinstance(given, list) and isinstance(checked, list | tuple):
        for index, pair in enumerate(zip(given, checked, strict=False)):
            yield from _truth_values_read_as_numbers(*pair, (*key, index))
