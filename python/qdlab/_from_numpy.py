"""A problem from a function that is written with NumPy, and the ranked sums that NumPy lacks."""

import inspect
import reprlib
from collections.abc import Mapping
from typing import Any, Callable, Optional

import numpy as np

from . import _core
from ._arguments import real_array, real_number, whole_number
from ._array_functions import reduce
from ._bounds import box_of
from ._errors import InputError
from ._recording import Recording, Rows, Variables
from ._symbols import Comparison, Symbols, current, is_complex, nodes_of, operand


def _holds_symbols(values: Any) -> bool:
    return current.get(None) is not None and isinstance(operand(values), Symbols)


def _ranked(operation: str, values: Any, k: int, axis: Optional[int]) -> Any:
    symbolic = _holds_symbols(values)
    values = operand(values) if symbolic else real_array(values, "the values")
    count = values.size if axis is None else values.shape[axis]
    k = whole_number("k", k, 0 if operation == "sum_largest" else 1, count)
    if symbolic:
        return reduce(operation, values, axis, k=k)
    falling = -np.sort(np.moveaxis(-values, axis, 0) if axis is not None else -values.ravel(), 0)
    ranked = falling[:k].sum(axis=0) if operation == "sum_largest" else falling[k - 1]
    return ranked + np.where(np.isnan(falling[-1]), np.nan, 0)


def sum_largest(values: Any, k: int, axis: Optional[int] = None) -> Any:
    """The sum of the k largest values, along an axis or of all. For numbers and in from_numpy."""
    return _ranked("sum_largest", values, k, axis)


def sum_smallest(values: Any, k: int, axis: Optional[int] = None) -> Any:
    """The sum of the k smallest values, along an axis or of all. For numbers and in from_numpy."""
    values = operand(values) if _holds_symbols(values) else real_array(values, "the values")
    return -_ranked("sum_largest", -values, k, axis)


def kth_largest(values: Any, k: int, axis: Optional[int] = None) -> Any:
    """The kth largest value, along an axis or of all. For numbers and in from_numpy."""
    return _ranked("kth_largest", values, k, axis)


def _entry_names(name: str, shape: tuple[int, ...]) -> list[str]:
    if not shape:
        return [name]
    return [f"{name}[{','.join(map(str, index))}]" for index in np.ndindex(*shape)]


def _variables(starts: dict[str, Any], bounds: dict[str, Any]) -> Variables:
    for name in bounds.keys() - starts.keys():
        raise InputError(f"bounds has the key {name!r}, which start lacks")
    for name, start in starts.items():
        if not np.isfinite(start).all():
            raise InputError(f"the start of {name} is not finite")
    if not any(start.size for start in starts.values()):
        raise InputError("the start is empty")
    lower, upper = zip(*(box_of(bounds.get(name), start.shape) for name, start in starts.items()))
    return Variables(
        [entry for name, start in starts.items() for entry in _entry_names(name, start.shape)],
        np.concatenate([start.ravel() for start in starts.values()]),
        np.concatenate(lower),
        np.concatenate(upper),
    )


def _call_with_symbols(function: Callable[..., Any], starts: dict[str, Any], named: bool) -> Any:
    symbols = {}
    first = 1
    for name, start in starts.items():
        symbols[name] = Symbols(first + np.arange(start.size).reshape(start.shape))
        first += start.size
    recording = current.get()
    try:
        result = function(**symbols) if named else function(*symbols.values())
        result = list(result) if inspect.isgenerator(result) else result
    except (TypeError, ValueError, IndexError, SystemError) as error:
        # NumPy puts errors of its own in the place of some refusals.
        if recording.refusal is None or error is recording.refusal:
            raise
        raise recording.refusal from error
    if recording.branched and recording.refusal is not None:
        raise recording.refusal
    return result


def _objective(result: Any) -> int:
    if result is None or isinstance(result, Comparison):
        kind = "None" if result is None else "a comparison"
        raise InputError(f"the function returned {kind}, but must return one real number")
    nodes = nodes_of(result)
    if is_complex(nodes):
        raise InputError("the function's value is complex; return its np.abs or its .real")
    if nodes.size != 1:
        raise InputError(f"the function's value has the shape {nodes.shape}, but must be a number")
    return int(nodes.item())


def _rows(constraints: Any, name: str) -> list[Rows]:
    """Of a comparison, or of lists and dicts of them."""
    if isinstance(constraints, Mapping):
        return [rows for key, entry in constraints.items() for rows in _rows(entry, str(key))]
    if isinstance(constraints, (list, tuple)):
        return [rows for k, entry in enumerate(constraints) for rows in _rows(entry, f"{name}{k}.")]
    name = name.rstrip(".")
    if not isinstance(constraints, Comparison):
        raise InputError(
            f"the constraint {name} must compare an expression of the variables, as x.sum() == 1 "
            f"does, but is {reprlib.repr(constraints)}"
        )
    relation, nodes = constraints.relation, constraints.difference.nodes
    if relation not in ("<=", ">=", "=="):
        raise InputError(f"the constraint {name} uses {relation}; write <=, >= or ==")
    if is_complex(nodes):
        if relation != "==":
            raise InputError(f"the constraint {name} orders complex values; compare their np.abs")
        nodes = np.stack((nodes.real, nodes.imag), axis=-1)
    return [Rows(nodes, relation[0], constraints.place, _entry_names(name, nodes.shape))]


def from_numpy(
    f: Callable[..., Any],
    start: Any,
    constraints: Optional[Callable[..., Any]] = None,
    *,
    bounds: Any = None,
    maximize: bool = False,
    best_known: Optional[float] = None,
    name: str = "numpy",
) -> _core.Problem:
    """The problem of minimizing f(x), where f is written with NumPy.

    f is called once, with symbols of the start's shape. From what it does with them, qdlab learns
    the derivatives and the pieces inside each abs, max and min. `constraints` is called likewise,
    and returns a list of comparisons:

        from_numpy(lambda x: np.abs(A @ x - b).max(), np.zeros(20), lambda x: [x.sum() == 1])

    If `start` is a dict of arrays, both functions get them as keywords, and `bounds` is a dict with
    the same keys. A branch on a variable, or a function that qdlab lacks, raises InputError.
    """
    if constraints is not None and not callable(constraints):
        raise InputError("constraints must be a function, such as lambda x: [x.sum() == 1]")
    named = isinstance(start, Mapping)
    if named and not isinstance(bounds, (Mapping, type(None))):
        raise InputError("with a dict as the start, bounds must be a dict with the same keys")
    given = start if named else {"x": start}
    starts = {key: real_array(value, f"the start of {key}") for key, value in given.items()}
    variables = _variables(starts, (bounds or {}) if named else {"x": bounds})
    known = None if best_known is None else real_number(best_known, "best_known")

    recording = Recording(variables.start.size)
    token = current.set(recording)
    try:
        objective = _objective(_call_with_symbols(f, starts, named))
        listed = [] if constraints is None else _call_with_symbols(constraints, starts, named)
        rows = _rows(listed, "c")
    finally:
        current.reset(token)
    return problem_of_recording(name, recording.finish(variables, objective, maximize, rows, known))


def problem_of_recording(name: str, recording: bytes) -> _core.Problem:
    return _core.read_recording(name, recording, lambda: (problem_of_recording, (name, recording)))
