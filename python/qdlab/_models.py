"""Problems by name, arrays as a model's data, and results by the names of the variables."""

import itertools
import os
import re
from collections.abc import Mapping
from typing import Any, NamedTuple, Optional, Sequence, Union

import numpy as np

from . import _core
from ._arguments import Path, Vector, real_array, real_number, seed_of
from ._errors import InputError


class Axis(NamedTuple):
    size: int
    labels: list[Union[float, str]]  # Tuple after tuple; empty where positions count.


class Data(NamedTuple):
    """As ArrayData in model/array_data.h."""

    name: str
    axes: list[Axis]
    values: Vector


def _labelled_axis(keys: Any, name: str) -> Axis:
    tuples = [key if isinstance(key, (tuple, list)) else (key,) for key in keys]
    if len(set(map(len, tuples))) > 1:
        raise InputError(f"the keys of {name} differ in their number of subscripts")
    labels: list[Union[float, str]] = [
        label if isinstance(label, str) else real_number(label, f"a label of {name}")
        for label in itertools.chain.from_iterable(tuples)
    ]
    return Axis(len(tuples), labels)


def _pandas_axis(index: Any, name: str) -> Axis:
    # The index that pandas makes up when it is given none holds positions, and no labels.
    made_up = (getattr(index, "start", None), getattr(index, "step", None)) == (0, 1)
    return Axis(len(index), []) if made_up else _labelled_axis(index, name)


def _data(name: str, value: Any) -> Data:
    if isinstance(value, Mapping):
        values = real_array(list(value.values()), name)
        if values.ndim != 1:
            raise InputError(f"{name} must have one number for each key; write keys as (i, j)")
        return Data(name, [_labelled_axis(value, name)], values)
    if hasattr(value, "axes"):
        axes = [_pandas_axis(index, name) for index in value.axes]
        return Data(name, axes, real_array(value.to_numpy(), name).flatten())
    if isinstance(value, (set, frozenset)):
        raise InputError(f"{name} must be a list, since the order of its members counts")
    if hasattr(value, "tocsr"):
        value = value.toarray()
    if np.iterable(value) and any(_is_member(entry) for entry in value):
        return Data(name, [_labelled_axis(value, name)], np.empty(0))
    values = real_array(value, name)
    return Data(name, [Axis(size, []) for size in values.shape], values.flatten())


def _is_member(entry: Any) -> bool:
    """Whether it can only be a member of a set: a word, or a tuple that holds one."""
    return isinstance(entry, str) or (isinstance(entry, tuple) and any(map(_is_member, entry)))


def _built_in(*arguments: Any) -> _core.Problem:
    name, settings, seed = arguments
    return _core.built_in_problem(name, settings, seed, lambda: (_built_in, arguments))


def _from_model(source: tuple[Any, ...], settings: dict[str, Any], seed: int) -> _core.Problem:
    def recipe() -> Any:
        # The source has gained the files' bytes, and a pickle may be passed on, as in a result.
        _core.reduce_tables(source)
        return _from_model, (source, settings, seed)

    return _core.model_problem(source, settings, seed, recipe)


def problems(problem_class: Optional[str] = None) -> list[str]:
    """The names of the built-in problems, or of those in one class, such as "dc"."""
    names = _core.problem_names(problem_class or "")
    if not names:
        raise InputError(f"unknown class {problem_class!r}; `qdlab list` shows the classes")
    return names


def problem(
    name: Path,
    /,
    *,
    dat: Union[Path, Sequence[Path]] = (),
    seed: int = 0,
    encoding: str = "",
    **settings: Any,
) -> _core.Problem:
    """A built-in problem, or the one in a model file.

    `dat` names the model's data files, and `seed` draws random data, as `qdlab solve --seed` does.
    `encoding` is that of files which are not UTF-8. Other keywords set the problem's parameters:
    problem("joki10", n=20). A model's indexed parameters take arrays, Series, DataFrames or dicts,
    and its sets take lists: problem("m.mod", y=array, A=matrix).
    """
    text = os.fspath(name)
    files = [os.fsencode(file) for file in ([dat] if isinstance(dat, (str, os.PathLike)) else dat)]
    if text in problems() or not ("." in text or "/" in text or os.path.isfile(text)):
        if files or encoding:
            raise InputError("'dat' and 'encoding' go with a model file")
        return _built_in(os.fsencode(text), settings, seed_of(seed))
    scalars = {k: v for k, v in settings.items() if isinstance(v, str) or not np.iterable(v)}
    arrays = []
    if len(scalars) < len(settings):
        # The scalars go along, since the arrays' subscripts may depend on them.
        arrays = [_data(key, value) for key, value in settings.items()]
    return _from_model((os.fsencode(text), files, encoding, {}, arrays), scalars, seed_of(seed))


_SUBSCRIPT = re.compile(r"'((?:[^']|'')*)'|([^,]+)")


def _subscripts(text: str) -> tuple[Any, ...]:
    """Of an entry's name such as x[1,'a'], from what stands between its brackets."""
    numbers_or_words = (
        float(number) if number else word.replace("''", "'")
        for word, number in _SUBSCRIPT.findall(text)
    )
    return tuple(int(s) if isinstance(s, float) and s.is_integer() else s for s in numbers_or_words)


def _gathered(entries: dict[tuple[Any, ...], float]) -> Any:
    keys = list(entries)
    if keys == [()]:
        return entries[()]
    if all(isinstance(subscript, int) for key in keys for subscript in key):
        ranges = [range(first, last + 1) for first, last in zip(keys[0], keys[-1])]
        shape = [len(axis) for axis in ranges]
        if np.prod(shape) == len(keys) and keys == list(itertools.product(*ranges)):
            return np.reshape(list(entries.values()), shape)
    return {key[0] if len(key) == 1 else key: value for key, value in entries.items()}


def by_name(names: Sequence[str], x: Vector) -> dict[str, Any]:
    """The variables: a number, an array where the subscripts are full ranges, or else a dict."""
    variables: dict[str, dict[tuple[Any, ...], float]] = {}
    for entry, value in zip(names, x.tolist()):
        name, _, rest = entry.partition("[")
        variables.setdefault(name, {})[_subscripts(rest[:-1])] = value
    return {name: _gathered(entries) for name, entries in variables.items()} or {"x": x.copy()}
