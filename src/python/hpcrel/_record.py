"""JSON objects whose keys are attributes."""

from __future__ import annotations

import copy
import functools
import typing
from collections.abc import KeysView
from typing import TYPE_CHECKING, Any

LONGEST_SHOWN = 200


class Record:
    """An object of the tool's JSON. A subclass only annotates its keys; one that the JSON leaves out is None."""

    def __init__(self, data: dict[str, Any]) -> None:
        self._data = data

    # Hidden from type checkers, so that they report a misspelt attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, key: str) -> Any:
            kinds = _kinds(type(self))
            if key.startswith("_") or (key not in kinds and key not in self._data):
                raise AttributeError(f"{type(self).__name__} has no attribute '{key}'", name=key, obj=self)
            value = self.__dict__[key] = _typed(self._data.get(key), kinds.get(key))
            return value

    def __getitem__(self, key: str) -> Any:
        if key not in self._data:
            raise KeyError(key)
        return getattr(self, key)

    def __contains__(self, key: object) -> bool:
        return key in self._data

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *typing.get_type_hints(type(self)), *self._data})

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and other._data == self._data

    def __hash__(self) -> int:
        return hash(tuple(self._data))

    def __repr__(self) -> str:
        parts = (f"{key}={self[key]!r}" for key in self._data if key not in ("schema", "command"))
        shown = (part if len(part) <= LONGEST_SHOWN else part.partition("=")[0] + "=..." for part in parts)
        return f"{type(self).__name__}({', '.join(shown)})"

    def keys(self) -> KeysView[str]:
        return self._data.keys()

    def to_dict(self) -> dict[str, Any]:
        """The JSON object, as plain dicts and lists."""
        return copy.deepcopy(self._data)


@functools.cache
def _kinds(record: type) -> dict[str, type | None]:
    """Each annotated key, with the type that its innermost values must be turned into."""
    return {key: _kind_in(hint) for key, hint in typing.get_type_hints(record).items() if not key.startswith("_")}


def _kind_in(hint: Any) -> type | None:
    # JSON writes 3.0 as 3.
    if typing.get_origin(hint) is None:
        return hint if isinstance(hint, type) and issubclass(hint, (Record, float)) else None
    return next(filter(None, map(_kind_in, typing.get_args(hint))), None)


def _typed(value: Any, kind: type | None) -> Any:
    if kind is None or value is None:
        return copy.deepcopy(value)
    if isinstance(value, list):
        return [_typed(part, kind) for part in value]
    if isinstance(value, dict) and kind is float:
        return {key: _typed(part, kind) for key, part in value.items()}
    return kind(value)
