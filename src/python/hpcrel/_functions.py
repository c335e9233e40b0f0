"""A Python function as a solver: from a batch of inputs to its outputs."""

from __future__ import annotations

import functools
import importlib
import importlib.util
import inspect
import numbers
import sys
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any, ParamSpec, TypeVar

from .errors import InputError

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

# A function on arrays is tried on single samples again whenever a batch is this much larger than any before.
CHECK_GROWTH = 8

# Wide enough for single precision, relative to the batch's largest output.
SAME_OUTPUT = 1e-4


def vectorized(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Marks a function that takes NumPy arrays, with one entry for each sample, and returns such an array.

    A family arrives with the shape (members, samples). If all of a model's functions are marked, `max_calls`
    defaults to ten million, so that they are sampled directly and not through a surrogate.
    """

    @functools.wraps(function)
    def marked(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Returned:
        return function(*arguments, **keywords)

    marked.__dict__["takes_arrays"] = True
    return marked


def takes_arrays(function: object) -> bool:
    while isinstance(function, functools.partial):
        function = function.func
    return getattr(function, "takes_arrays", False) is True


def inputs_of(function: Callable[..., Any], known: Collection[str]) -> list[str]:
    """The arguments that the model must supply. One with a default keeps it, unless the model has that name."""
    bound = function.keywords if isinstance(function, functools.partial) else {}
    spelt = {_identifier(name): name for name in known}
    names = [
        spelt.get(each.name, each.name)
        for each in _parameters(function)
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
        and each.name not in bound
        and (each.default is each.empty or each.name in spelt)
    ]
    if not names:
        raise InputError("the function's arguments must name its inputs, as in 'lambda strength, load: ...'")
    return names


class Function:
    """Calls a function with its inputs by name, and turns what it returns into rows of numbers."""

    def __init__(self, name: str, function: Callable[..., Any]) -> None:
        self.name = name
        self.function = function
        self.largest_checked = 0
        self.positional = [each.name for each in _parameters(function) if each.kind == each.POSITIONAL_ONLY]

    def answers(self, names: Sequence[str], rows: Sequence[Sequence[float]]) -> Iterator[list[list[float]]]:
        """The rows of outputs, in groups as they become known."""
        columns = _columns(names)
        if takes_arrays(self.function):
            yield self._on_arrays(columns, rows)
            return

        has_families = any(isinstance(place, list) for place in columns.values())
        family = importlib.import_module("numpy").array if has_families and importlib.util.find_spec("numpy") else list
        for row in rows:
            inputs = {
                name: row[place] if isinstance(place, int) else family([row[k] for k in place])
                for name, place in columns.items()
            }
            yield [self._numbers(self._call(inputs, describe=True))]

    def _call(self, inputs: Mapping[str, Any], *, describe: bool = False) -> Any:
        keywords = dict(inputs)
        arguments = [keywords.pop(name) for name in self.positional if name in keywords]
        try:
            return self.function(*arguments, **keywords)
        except StopIteration as error:
            raise RuntimeError(f"The function '{self.name}' raised StopIteration.") from error
        except Exception as error:
            if describe and sys.version_info >= (3, 11):
                error.add_note(f"hpcrel called '{self.name}' with {inputs}.")
                if isinstance(error, (TypeError, AttributeError)):
                    error.add_note("If it needs NumPy arrays, mark it with @hpcrel.vectorized.")
            raise

    def _numbers(self, value: Any) -> list[float]:
        if hasattr(value, "tolist"):
            value = value.tolist()
        if isinstance(value, (list, tuple)):
            return [number for part in value for number in self._numbers(part)]
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise self._not_a_number(repr(value))
        return [float(value)]

    def _not_a_number(self, what: str) -> TypeError:
        # True would count as g = 1, which is safe: the opposite of what 'load > strength' means.
        return TypeError(
            f"The function '{self.name}' returned {what}. It must return a real number; failure is g <= 0."
        )

    def _on_arrays(self, columns: Mapping[str, int | list[int]], rows: Sequence[Sequence[float]]) -> list[list[float]]:
        np = importlib.import_module("numpy")

        def evaluate(samples: Sequence[Sequence[float]]) -> Any:
            table = np.array(samples).T.copy()
            returned = self._call({name: table[place] for name, place in columns.items()})
            parts = [np.asarray(part) for part in (returned if isinstance(returned, (list, tuple)) else [returned])]
            for part in parts:
                if part.dtype.kind not in "fiu":
                    raise self._not_a_number(f"values of type {part.dtype}")
                if part.shape[-1:] != (len(samples),):
                    raise ValueError(
                        f"The function '{self.name}' returned the shape {part.shape} for a batch of {len(samples)}. "
                        "The last axis must run over the samples."
                    )
            return np.vstack([part.reshape(-1, len(samples)) for part in parts]).astype(float)

        outputs = evaluate(rows)

        # np.max([a, b]) in place of np.maximum(a, b) gives the right shape and a wrong Pf.
        if len(rows) > max(CHECK_GROWTH * self.largest_checked, 1):
            self.largest_checked = len(rows)
            sizes = np.abs(np.where(np.isfinite(outputs), outputs, 0)).max(axis=1)
            for k in (0, -1):
                alone = evaluate([rows[k]])[:, 0]
                if not np.isclose(alone, outputs[:, k], rtol=0, atol=SAME_OUTPUT * sizes, equal_nan=True).all():
                    raise ValueError(
                        f"The function '{self.name}' gives {outputs[:, k]} for a sample among others, and {alone} for "
                        "it alone. Does a sum or a maximum run over the samples? Give it axis=0."
                    )

        answers: list[list[float]] = outputs.T.tolist()
        return answers


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    try:
        # np.vectorize keeps the signature only in the function that it wraps.
        return list(inspect.signature(getattr(function, "pyfunc", function)).parameters.values())
    except ValueError:
        return []


def _identifier(name: str) -> str:
    """A name as Python reads it in source code, where the micro sign is a Greek mu."""
    return unicodedata.normalize("NFKC", name)


def _columns(names: Sequence[str]) -> dict[str, int | list[int]]:
    """Each input's column, or those of a family's members in the order of their indices."""
    columns: dict[str, int | list[int]] = {}
    members: dict[str, dict[int, int]] = {}
    for place, name in enumerate(map(_identifier, names)):
        family, _, index = name.removesuffix("]").partition("[")
        if index.lstrip("-").isdigit():
            members.setdefault(family, {})[int(index)] = place
        else:
            columns[name] = place
    return columns | {family: [places[index] for index in sorted(places)] for family, places in members.items()}
