"""What problems from Python functions share: their start and bounds, and checked results."""

import functools
import sys
from typing import Any, Callable, NamedTuple, Optional

import numpy as np

from ._arguments import Vector, real_array, real_number
from ._bounds import box_of
from ._errors import InputError


class Frame(NamedTuple):
    """All of such a problem but its functions."""

    name: str
    start: Vector
    lower: Vector
    upper: Vector
    best_known: Optional[float]
    recipe: Callable[[], Any]  # For pickle.


def frame_of(
    make: Callable[..., Any], start: Any, bounds: Any, best_known: Any, name: str, **others: Any
) -> Frame:
    """Checks the arguments of `make`, one of the package's functions that make a problem."""
    x0 = np.array(real_array(start, "the start"), ndmin=1)
    if x0.ndim != 1 or x0.size == 0:
        raise InputError(f"the start must be a vector with entries, but has the shape {x0.shape}")
    lower, upper = box_of(bounds, x0.shape)
    known = None if best_known is None else real_number(best_known, "best_known")
    box = {"lower": lower, "upper": upper}
    again = functools.partial(make, start=x0, bounds=box, best_known=known, name=name, **others)
    return Frame(name, x0, lower, upper, known, lambda: (again, ()))


def checked_vector(values: Any, size: int, what: str) -> Vector:
    vector = np.atleast_1d(real_array(values, what))
    if vector.shape != (size,):
        raise InputError(f"{what} has the shape {vector.shape}, but ({size},) is needed")
    return vector


def differences(
    function: Callable[[Vector], Vector], x: Vector, lower: Any, upper: Any, precision: float
) -> Vector:
    """The Jacobian by central differences, from two calls for each variable.

    From inside the bounds they do not step outside, where the function may have no value.
    """
    # The cube root balances rounding against the error of the formula.
    step = precision ** (1 / 3) * np.maximum(1, np.abs(x))
    inside = (lower <= x) & (x <= upper) & (lower < upper)
    highs = np.where(inside, np.minimum(x + step, upper), x + step)
    lows = np.where(inside, np.maximum(x - step, lower), x - step)

    def at(k: int, entry: float) -> Vector:
        moved = x.copy()
        moved[k] = entry
        return np.array(function(moved))  # A copy, since a function may reuse its result's memory.

    columns = [(at(k, highs[k]) - at(k, lows[k])) / (highs[k] - lows[k]) for k in range(x.size)]
    return np.column_stack(columns)


def precision_of(values: Any) -> float:
    """The rounding in a function's values, as their type shows it."""
    single = getattr(values, "dtype", None) == np.float32
    return 2.0**-23 if single else sys.float_info.epsilon


def pair_of(functions: Any, what: str) -> tuple[Any, Any]:
    """A function and its derivative, which may be left out."""
    pair = (functions, None) if callable(functions) else functions
    if not (isinstance(pair, (tuple, list)) and len(pair) == 2):
        raise InputError(f"{what} must be a function, or the pair of a function and its derivative")
    if not (callable(pair[0]) and (pair[1] is None or callable(pair[1]))):
        raise InputError(f"{what} must hold functions of x, got {functions!r}")
    return pair[0], pair[1]


class Function:
    """A smooth function of x with a vector of values, as python/binding/compose.cc calls it."""

    def __init__(self, functions: Any, frame: Frame, name: str) -> None:
        self._values, self._jacobian = pair_of(functions, name)
        self._frame = frame
        self._name = name
        self.by_differences = self._jacobian is None
        first = self._values(np.clip(frame.start, frame.lower, frame.upper))
        self.size = real_array(first, f"the value of {name}").size
        if self.size == 0:
            raise InputError(f"{name} has no values")
        self._precision = precision_of(first)
        # The oracle may ask twice for what it has charged once.
        self._last_differences: Optional[tuple[Vector, Vector]] = None

    def values(self, x: Vector) -> Vector:
        self._last_differences = None
        return checked_vector(self._values(x), self.size, f"the value of {self._name}")

    def jacobian(self, x: Vector) -> Any:
        """An array; or for a sparse matrix, where its rows start, its columns and its values."""
        if self.by_differences:
            return self._differences(x)
        what = f"the derivative of {self._name}"
        matrix = self._jacobian(x)
        sparse = hasattr(matrix, "tocsr")
        matrix = matrix.tocsr(copy=True) if sparse else np.atleast_2d(real_array(matrix, what))
        if matrix.shape != (needed := (self.size, x.size)):
            raise InputError(f"{what} has the shape {matrix.shape}, but {needed} is needed")
        if not sparse:
            return matrix
        matrix.check_format()
        matrix.sum_duplicates()
        return matrix.indptr, matrix.indices, real_array(matrix.data, what)

    def _differences(self, x: Vector) -> Vector:
        last = self._last_differences
        if last is None or not np.array_equal(last[0], x):
            frame = self._frame
            last = x, differences(self.values, x, frame.lower, frame.upper, self._precision)
            self._last_differences = last
        return last[1]
