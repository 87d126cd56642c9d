"""Records and messages as JSON text, for the database.

This is written out, and not left to pydantic, because a message must keep its code, and because
`status` and the app start much sooner without that library.
"""

import json
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from datetime import date
from enum import Enum
from functools import cache
from operator import attrgetter, methodcaller
from types import NoneType, UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

from rig.wording.stored import pack, unpack
from rig.wording.translate import is_message

Record = TypeVar("Record")
Reader = Callable[[Any], Any]

_PLAIN = frozenset({str, int, float, bool, NoneType})


def to_json(record: Any) -> str:
    return json.dumps(_plain(record))


def from_json(kind: type[Record], text: str) -> Record:
    """Unknown keys are ignored, and missing ones take their defaults."""
    record: Record = _reader(kind)(json.loads(text))  # type: ignore[arg-type]
    return record


def to_text(text: str) -> str:
    """For a column that holds plain text and messages alike."""
    return json.dumps(pack(text)) if is_message(text) else storable(text)


def from_text(stored: str) -> str:
    if stored.startswith('{"text": '):
        with suppress(ValueError, LookupError, AttributeError, TypeError):
            message: str = unpack(json.loads(stored))
            return message
    return stored


def storable(text: str) -> str:
    """SQLite takes no lone surrogates, which a file name or an argument may hold."""
    return text.encode(errors="replace").decode()


def _plain(value: Any) -> Any:
    kind: Any = type(value)
    return value if kind in _PLAIN else _writer(kind)(value)


@cache
def _writer(kind: Any) -> Callable[[Any], Any]:
    if hasattr(kind, "__dataclass_fields__"):
        names = _names(kind)
        return lambda value: {name: _plain(getattr(value, name)) for name in names}
    if issubclass(kind, Enum):
        return attrgetter("value")
    if issubclass(kind, list | tuple | deque | set | frozenset):
        return lambda value: list(map(_plain, value))
    if issubclass(kind, dict):
        return lambda value: {key: _plain(each) for key, each in value.items()}
    return methodcaller("isoformat") if issubclass(kind, date) else pack


@cache
def _names(kind: Any) -> tuple[str, ...]:
    return tuple(each.name for each in fields(kind) if each.init)


@cache
def _reader(kind: Any) -> Reader:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        kinds = [each for each in arguments if each is not NoneType]
        read = _reader(kinds[0] if len(kinds) == 1 else Any)
        return lambda value: None if value is None else read(value)
    if origin is dict:
        read = _reader(arguments[1])
        return lambda value: {key: read(each) for key, each in value.items()}
    if origin is tuple and arguments[-1] is not ...:
        return lambda value: tuple(_each(arguments, value))
    if origin in (tuple, list, deque, set, frozenset):
        read = _reader(arguments[0])
        return lambda value: origin(map(read, value))
    return _class_reader(kind) if isinstance(kind, type) else lambda value: value


def _class_reader(kind: Any) -> Reader:
    if hasattr(kind, "__dataclass_fields__"):
        hints = get_type_hints(kind)
        readers = {name: _reader(hints[name]) for name in _names(kind)}
        return lambda value: kind(**{k: readers[k](v) for k, v in value.items() if k in readers})
    if issubclass(kind, tuple):
        kinds = tuple(get_type_hints(kind).values())
        return lambda value: kind(*_each(kinds, value))
    if issubclass(kind, Enum) or kind is float:
        return lambda value: kind(value)
    if kind is date:
        return date.fromisoformat
    return unpack if issubclass(kind, str) else lambda value: value


def _each(kinds: tuple[Any, ...], values: list[Any]) -> list[Any]:
    return [_reader(kind)(value) for kind, value in zip(kinds, values, strict=False)]
