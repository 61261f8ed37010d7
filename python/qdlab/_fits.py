"""Fits of arrays, data frames and table files under a nonsmooth loss."""

import dataclasses
import os
import warnings
from typing import Any, Optional, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import Vector, jobs_of, seed_of, whole_number
from ._errors import InputError
from ._fits_columns import Columns, as_array, paired_with, read_columns

# These choose columns of a file, or say how to read it.
_OPTIONS_OF_A_FILE = (
    "response", "predictors", "columns", "categorical", "na", *_core.table_options
)


@dataclasses.dataclass(frozen=True, eq=False)
class FitResult:
    """A fit. For clusters, `coefficients`, `low` and `high` have a row for each centre."""

    names: list[str]  # Of the coefficients, or of a centre's coordinates.
    coefficients: Vector
    objective: float
    status: str
    starts: int  # 0 for a convex fit, whose minimum is global.
    hits: int  # The starts that ended at this objective.
    collinear: list[str]  # Coefficients that the data leave open. They are 0.
    low: Optional[Vector]  # The bootstrap's 95% intervals.
    high: Optional[Vector]
    counts: dict[str, int]
    seconds: float
    # The rows that were used, from 0. The next two have an entry for each.
    rows: NDArray[np.int32] = dataclasses.field(repr=False)
    fitted: NDArray[Any] = dataclasses.field(repr=False)  # Or the number of the cluster, from 0.
    residuals: Optional[Vector] = dataclasses.field(repr=False)  # None for clusters.
    # A column of dates counts days from its earliest one, which is given here under its name.
    origins: dict[str, str] = dataclasses.field(default_factory=dict)


@dataclasses.dataclass
class Table:
    """What python/binding/fits.cc reads. An absent y or weights is empty."""

    x: Vector
    names: list[str]
    y: Vector
    weights: Vector
    rows: NDArray[Any]
    origins: dict[str, str]


def _by_row(values: Any, x: Any, rows: int, what: str) -> Columns:
    if values is None:
        return read_columns(np.ones(rows), what)
    column = read_columns(paired_with(x, values, what), what)
    if column.values.shape != (rows, 1):
        raise InputError(f"{what} has the shape {np.shape(values)}, but x has {rows} rows")
    return column


def _predictors(
    x: Any, names: Optional[Sequence[str]], options: dict[str, Any]
) -> tuple[Columns, list[str]]:
    """The columns that the fit uses, with their names."""
    if names is None:
        names = getattr(x, "columns", None)
    x = as_array(x, "x")
    labels = _labels(x, names, x.shape[1] if x.ndim > 1 else 1)
    if "formula" not in options:
        return read_columns(x, "x"), labels
    start = options.get("start")
    if not isinstance(start, dict):
        raise InputError("a formula needs a first value for each coefficient: start={'b1': 500}")
    used = [name for name in _core.formula_names(options["formula"]) if name not in start]
    if x.ndim == 1 and names is None and used == ["x"]:
        labels = used  # A lone vector also answers to x.
    for name in used:
        if labels.count(name) != 1:
            raise InputError(
                f"the formula's {name!r} must be in start, or name one of the columns {labels}"
            )
    return read_columns(x, "x", [labels.index(name) for name in used]), used


def _labels(x: Any, names: Optional[Sequence[str]], count: int) -> list[str]:
    if names is None and x.ndim == 1:
        own = getattr(x, "name", None)
        return [own if isinstance(own, str) else "x"]
    if names is None:
        return [f"x{j + 1}" for j in range(count)]
    if len(names) != count:
        raise InputError(f"there are {len(names)} names, but x has {count} columns")
    return [str(name) for name in names]


def _table(x: Any, y: Any, weights: Any, names: Any, options: dict[str, Any]) -> Table:
    for option in _OPTIONS_OF_A_FILE:
        if option in options:
            raise InputError(f"{option!r} applies to a file; with arrays, pass the columns to use")
    clusters = options.get("loss") == "kmeans"
    if clusters != (y is None):
        raise InputError("kmeans takes no y" if clusters else "a regression needs y")
    predictors, labels = _predictors(x, names, options)
    matrix = predictors.values
    responses = _by_row(y, x, len(matrix), "y")
    response = responses.values.ravel()
    if not hasattr(x, "iloc") and hasattr(y, "iloc") and hasattr(weights, "iloc"):
        if not y.index.equals(weights.index):
            raise InputError("y and weights have different indexes, and x has none to pair them by")
    weighting = _by_row(weights, x, len(matrix), "weights")
    weight = weighting.values.ravel()
    if weighting.dates:
        raise InputError("the weights are dates")
    if (weight < 0).any():
        raise InputError("a weight is negative")

    complete = ~(np.isnan(matrix).any(axis=1) | np.isnan(response) | np.isnan(weight))
    rows = np.flatnonzero(complete & (weight > 0))
    if rows.size == 0:
        raise InputError("there is no complete row with a positive weight")
    if not complete.all():
        warnings.warn(f"dropped {(~complete).sum()} of {complete.size} rows with NaN", stacklevel=3)
    matrix, origins = predictors.from_origins(rows, labels)
    observed, origin_of_y = responses.from_origins(rows, ["y"])
    if not isinstance(options.get("intercept", True), bool):
        raise InputError(f"intercept must be True or False, got {options['intercept']!r}")
    if options.get("intercept", not clusters and "formula" not in options):
        matrix = np.column_stack((np.ones(rows.size), matrix))
        labels = [_core.intercept_name, *labels]
    if not labels and "formula" not in options:
        raise InputError("x has no columns")

    # The options are checked as those of a file, in which these would name columns.
    if not clusters:
        options["response"] = "y"
    if weights is not None:
        options["weights"] = "weights"
    none = np.empty(0)
    return Table(
        matrix,
        labels,
        none if clusters else observed.ravel(),
        none if weights is None else weight[rows],
        rows,
        origins | origin_of_y,
    )


def fit(
    x: Any,
    y: Optional[ArrayLike] = None,
    *,
    weights: Any = None,
    names: Optional[Sequence[str]] = None,
    seed: int = 0,
    starts: Optional[int] = None,
    bootstrap: Optional[int] = None,
    jobs: Optional[int] = None,
    **options: Any,
) -> FitResult:
    """Fits y to the columns of x, or with loss="kmeans", clusters the rows of x.

    x is an array or a DataFrame, and `weights` has an entry for each row. Dates count days from the
    earliest one, and durations count days. Rows with NaN or NaT are dropped, with a warning. Where
    x has an index, y and `weights` are paired with it by theirs. The columns are called x1, x2,
    ..., and a lone vector x, unless they have names or `names` gives them.

    Other keywords are the options of `qdlab fit`, with _ for -:

        fit(x, y, loss="quantile", tau=0.9, bootstrap=200)
        fit(x, y, loss="trimmed", keep=40, intercept=False)
        fit(x, y, formula="b1*(1-exp(-b2*x))", start={"b1": 500, "b2": 1e-4})

    x may also be the path of a table file. Then `response`, `predictors` and `weights` name its
    columns.
    """
    options = {
        name: value.tolist() if hasattr(value, "tolist") else value  # NumPy's scalars and arrays.
        for name, value in options.items()
        if value is not None
    }
    source: object
    if isinstance(x, (str, os.PathLike)):
        if y is not None or names is not None or not isinstance(weights, (str, int, type(None))):
            raise InputError("with a file, name its columns: response='y', weights='w'")
        source = os.fsencode(x)
        if weights is not None:
            options["weights"] = weights
    else:
        source = _table(x, y, weights, names, options)
    resamples = 0 if bootstrap is None else whole_number("bootstrap", bootstrap, 2, 100_000)
    start_count = 0 if starts is None else whole_number("starts", starts, 1, 1_000_000)
    found = _core.fit(source, options, seed_of(seed), start_count, jobs_of(jobs), resamples)

    found["origins"] = source.origins if isinstance(source, Table) else dict(found["origins"])
    for warning in found.pop("warnings"):
        warnings.warn(warning, stacklevel=2)
    response = found.pop("y")
    clusters = response.size == 0
    for name in ("coefficients", "low", "high"):
        values = found[name].reshape(-1, len(found["names"])) if clusters else found[name]
        found[name] = values if values.size else None
    found["collinear"] = [found["names"][j] for j in found["collinear"]]
    found["rows"] -= 1
    found["residuals"] = None if clusters else response - found["fitted"]
    found["fitted"] = found["fitted"].astype(int if clusters else float)
    return FitResult(**found)
