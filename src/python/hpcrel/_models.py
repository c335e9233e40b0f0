"""A path, a text or a dict as what the tool reads."""

from __future__ import annotations

import json
import numbers
import os
import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from ._functions import inputs_of
from ._scipy import from_scipy, is_scipy
from .errors import InputError, ModelError, ModelFault

Model = str | os.PathLike[str] | Mapping[str, Any]
"""The path of a model file, its text, or a dict with its structure."""

LONGEST_QUOTE = 200


class Source(NamedTuple):
    """`operand` is a path, or "-" for `content`. `label` is what errors call the model."""

    operand: str
    label: str
    content: bytes = b""
    functions: Mapping[str, Callable[..., Any]] = {}

    def faults(self, said: str) -> list[ModelFault]:
        """The faults of this model among the tool's messages."""
        name = "<stdin>" if self.operand == "-" else self.operand
        found = re.findall(rf"^{re.escape(name)}(?::(\d+))?: (.*)$", said, re.MULTILINE)
        lines = self._lines() if found else {}
        return [ModelFault(self.label, int(k) if k else None, message, lines.get(k)) for k, message in found]

    def _lines(self) -> dict[str, str]:
        content = self.content
        if self.operand != "-" and os.path.isfile(self.operand):
            with open(self.operand, "rb") as file:
                content = file.read(1 << 23)

        # The tool reads more encodings than UTF-8. A line in one of those is not quoted.
        lines = (line.decode("utf-8-sig", "replace").strip()[:LONGEST_QUOTE] for line in content.splitlines())
        return {str(k): line for k, line in enumerate(lines, 1) if line.isprintable() and "\ufffd" not in line}


def source_of(model: Model) -> Source:
    if isinstance(model, Mapping):
        return _Translation(model).source()
    if isinstance(model, str) and ("\n" in model or model.lstrip().startswith("{")):
        return Source("-", "<text>", model.encode())
    if isinstance(model, (str, os.PathLike)):
        return Source(path_of(model), path_of(model))
    raise TypeError(f"A model is a path, a text or a dict, not {type(model).__name__}.")


def path_of(path: str | os.PathLike[str]) -> str:
    return os.path.expanduser(os.fspath(path))


class _Translation:
    """A dict as JSON, with SciPy's distributions as keys and each function as a table [external]."""

    def __init__(self, model: Mapping[str, Any]) -> None:
        self.model = {key: dict(value) if isinstance(value, Mapping) else value for key, value in model.items()}
        self.functions: dict[str, Callable[..., Any]] = {}
        self.faults: list[ModelFault] = []
        self.names = {_stem(key) for name in ("parameters", "variables", "define") for key in self._table(name)}
        for solver in self._table("external").values():
            self.names |= set(map(_stem, solver.get("outputs", []))) if isinstance(solver, Mapping) else set()

    def source(self) -> Source:
        definitions, limit_states = self._table("define"), self._table("limit_states")
        for key in [key for key, value in definitions.items() if _is_function(value)]:
            self._add_solver(key, definitions.pop(key), key)
        for key in [key for key, value in limit_states.items() if _is_function(value)]:
            limit_states[key] = self._add_limit_state(key, limit_states[key])

        plain = self._plain(self.model, "")
        if self.faults:
            raise ModelError(self.faults)
        return Source("-", "<dict>", _layout(plain).encode(), self.functions)

    def _table(self, name: str) -> dict[str, Any]:
        tables = (table for key, table in self.model.items() if re.sub("[- ]", "_", str(key).lower()) == name)
        return next((table for table in tables if isinstance(table, dict)), {})

    def _add_limit_state(self, key: str, function: Callable[..., Any]) -> str:
        """Returns its formula, which is the name of the function's output."""
        output = _free(re.sub(r"^(?=\d)|\W", "_", _stem(key)) + "_value", self.names)
        self.names.add(output)
        family = re.fullmatch(r"[^\[]*(\[\s*(?:(\w+)\s*=)?.*\.\..*\])\s*", key)
        self._add_solver(key, function, output + family[1] if family else output)
        return f"{output}[{family[2] or 'i'}]" if family else output

    def _add_solver(self, key: str, function: Callable[..., Any], output: str) -> None:
        solvers = self._table("external") or self.model.setdefault("external", {})
        name = _free(re.sub(r"[^\w-]", "_", _stem(key)), solvers)
        try:
            solvers[name] = {"inputs": inputs_of(function, self.names), "outputs": [output]}
            self.functions[name] = function
        except InputError as error:
            self._refuse(key, str(error))

    def _plain(self, value: Any, place: str) -> Any:
        if value is None or isinstance(value, (str, bool, int, float)):
            return value
        if is_scipy(value):
            try:
                return from_scipy(value)
            except InputError as error:
                return self._refuse(place, str(error))
        if isinstance(value, Mapping):
            return self._plain_table(value, place)
        if hasattr(value, "to_numpy"):
            return self._refuse(place, "pandas' labels would be lost; give .to_numpy() in the order that you mean")
        if hasattr(value, "tolist"):
            return self._plain(value.tolist(), place)
        if isinstance(value, (numbers.Real, Decimal)):
            return float(value)
        if isinstance(value, (list, tuple, range)):
            return [self._plain(part, place) for part in value]
        if callable(value):
            return self._refuse(place, "only a limit state or a definition may be a function")
        return self._refuse(place, f"a model cannot hold a value of type {type(value).__name__}")

    def _plain_table(self, table: Mapping[Any, Any], place: str) -> dict[str, Any]:
        plain = {str(key): self._plain(value, f"{place}.{key}".lstrip(".")) for key, value in table.items()}
        if not is_scipy(table.get("dist")):
            return plain

        # {"dist": frozen, "unit": "MPa"} adds keys to those of the distribution.
        own = plain.pop("dist") or {}
        for key in own.keys() & plain.keys():
            self._refuse(place, f"the SciPy distribution already gives '{key}'")
        return {**own, **plain}

    def _refuse(self, place: str, cause: str) -> None:
        self.faults.append(ModelFault("<dict>", None, f"in '{place}': {cause}"))


def _is_function(value: object) -> bool:
    return callable(value) and not is_scipy(value)


def _stem(key: object) -> str:
    return str(key).partition("[")[0].strip()


def _free(name: str, taken: Iterable[str]) -> str:
    return _free(name + "_", taken) if name in taken else name


def _layout(value: Any, depth: int = 0) -> str:
    """JSON with a line for each variable, formula and correlation, so that an error's line shows just that."""
    if depth < 2 and value and isinstance(value, dict):
        lines, brackets = [f"{_layout(key)}: {_layout(part, depth + 1)}" for key, part in value.items()], "{}"
    elif depth < 2 and value and isinstance(value, list):
        lines, brackets = [_layout(part, depth + 1) for part in value], "[]"
    else:
        return json.dumps(value, ensure_ascii=False)

    indent = "\n" + "  " * depth
    return brackets[0] + ",".join(f"{indent}  {line}" for line in lines) + indent + brackets[1]
