"""A suite or a layout that is given as a dict, as the text of its file."""

import functools
import hashlib
import json
import os
import pathlib
import tempfile
from collections.abc import Mapping
from typing import Any

from . import _core
from ._errors import InputError
from ._standalone import standalone_source

# In the current folder. Like __pycache__, it can be deleted whenever no suite is running.
_FOLDER = "__qdlab__"


def _given_problem(problem: _core.Problem, seed: int) -> _core.Problem:
    return problem


def _saved(function: Any) -> str:
    """Writes a function into a file, and returns its "FILE:FUNCTION"."""
    if isinstance(function, _core.Problem):
        name, function = function.name, functools.partial(_given_problem, function)
    else:
        name = getattr(getattr(function, "func", function), "__name__", "")
    name = name if name.isidentifier() else "function"
    source = standalone_source(function, name).encode()
    # The name follows the text, so suites that run at the same time do not disturb each other.
    path = pathlib.Path(_FOLDER, hashlib.sha256(source).hexdigest()[:16], f"{name}.py")
    if not path.is_file() or path.read_bytes() != source:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as file:
            file.write(source)
        os.replace(file.name, path)
    return f"{path}:{name}"


def _text(text: str) -> str:
    # TOML's escapes are JSON's, but it also wants one for the character DEL.
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(key: Any) -> str:
    return key if str(key).isascii() and str(key).isidentifier() else _text(str(key))


def _entry(key: Any, value: Any) -> str:
    return f"{_key(key)} = {_value(value, key)}"


def _value(value: Any, key: Any) -> str:
    if key == "python" and (callable(value) or isinstance(value, _core.Problem)):
        return _text(_saved(value))
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, (bool, int, float)):
        return repr(value).lower()
    if isinstance(value, (str, os.PathLike)):
        return _text(os.fspath(value))
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_entry(*entry) for entry in value.items())} }}"
    if isinstance(value, (list, tuple, range)):
        return f"[{', '.join(_value(entry, key) for entry in value)}]"
    raise InputError(
        f"'{key}' must be text, a number, a list or a dict, got {value!r}; "
        "a suite's function goes under the key 'python'"
    )


def suite_text(suite: Mapping[str, Any]) -> str:
    lines, tables = [], []
    for key, value in suite.items():
        is_list = isinstance(value, (list, tuple)) and len(value) > 0
        if is_list and all(isinstance(table, Mapping) for table in value):
            for table in value:
                tables += ["", f"[[{_key(key)}]]", *(_entry(*e) for e in table.items())]
        else:
            lines.append(_entry(key, value))
    return "\n".join(lines + tables) + "\n"
