"""Running a suite, reading its results, and writing its report."""

import codecs
import os
import pathlib
import subprocess
import sys
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Callable, NamedTuple, Optional, Sequence, Union

from . import _core
from ._arguments import Path, jobs_of, whole_number
from ._dict_suite import suite_text
from ._errors import InputError

if TYPE_CHECKING:
    import pandas

# What messages and `extract` call a suite that was given as a dict.
_DICT_SUITE = "suite.toml"

# Runs the command line of the package in the folder that is the first argument.
_COMMAND_LINE = """import sys
folder = sys.argv.pop(1)
sys.path = [entry for entry in sys.path if entry]
if folder not in sys.path:
    sys.path.insert(0, folder)
from qdlab.__main__ import main
main()"""


class RunOutcome(NamedTuple):
    """How many runs a call of `run` made, and how many it found finished."""

    computed: int
    kept: int


class _ProgressLine:
    """One line of a notebook's cell, which is written again as the runs finish."""

    def __init__(self) -> None:
        self._done: Optional[int] = None

    def __call__(self, done: int, total: int) -> None:
        if done != self._done:
            self._done = done
            print(f"\r{done} of {total} runs", end="\n" if done == total else "", flush=True)


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def run(
    suite: Union[Path, Mapping[str, Any]],
    output: Path,
    *,
    jobs: Optional[int] = None,
    shard: tuple[int, int] = (0, 1),
    discard: bool = False,
    retry: bool = False,
    progress: Optional[Callable[[int, int], object]] = None,
) -> RunOutcome:
    """Runs a suite into a result file, as `qdlab run` does.

    The suite is a file, the name of a built-in one, or a dict with a suite file's keys. In a dict,
    `python` may be the function itself. Finished runs are saved as it goes, so after Ctrl-C or a
    crash the same call goes on from there. Runs that failed, or that a method declined, give a
    warning for each cause, and `retry` makes the failed runs of outside code again.

    `shard` is (i, n) for part i of n. With `discard`, finished runs of the output that the suite
    has no use for may be dropped. progress(done, total) is called several times a second; by
    default a notebook shows a line of progress.
    """
    count = whole_number("the number of shards", shard[1], 1, 2**31)
    index = whole_number("the shard", shard[0], 0, count - 1)
    name, text = (_DICT_SUITE, suite_text(suite)) if isinstance(suite, Mapping) else (suite, None)
    printed = codecs.getincrementaldecoder("utf-8")("replace")
    outcome = _core.run(
        suite=os.fsencode(name),
        text=text,
        output=os.fsencode(output),
        jobs=jobs_of(jobs),
        shard=(index, count),
        discard=bool(discard),
        retry=bool(retry),
        command=f"qdlab.run({os.fspath(name)!r}, {os.fspath(output)!r}, shard={index, count})",
        show=progress or (_ProgressLine() if _in_notebook() else lambda done, total: None),
        warn=lambda warning: warnings.warn(warning, stacklevel=3),
        echo=lambda data: print(printed.decode(data), end="", file=sys.stderr),
    )
    return RunOutcome(*outcome)


def _read(path: Path, points: bool, histories: bool) -> tuple["pandas.DataFrame", dict[str, Any]]:
    import pandas

    columns, history_columns, xs, missing = _core.read_results(os.fsencode(path), points, histories)
    if missing:
        warnings.warn(missing, stacklevel=3)
    runs = pandas.DataFrame(columns)
    if points:
        runs["point"] = pandas.Series(xs, dtype=object)
    return runs, history_columns


def load(path: Path, *, points: bool = False) -> "pandas.DataFrame":
    """The table /runs of a result file, with a row for each run.

    With `points`, the column `point` holds each run's final x. An unfinished file gives the runs
    that it has, and a warning. No code that the file names is run.
    """
    return _read(path, points, histories=False)[0]


def load_histories(path: Path) -> "pandas.DataFrame":
    """Each improvement of each run: its f, and the counts so far.

    The column `run` is the run's row in `load(path)`. Its run_id, problem and method come too.
    """
    import pandas

    runs, columns = _read(path, points=False, histories=True)
    return pandas.DataFrame(columns).join(runs[["run_id", "problem", "method"]], on="run")


def _flags(options: dict[str, Any]) -> list[str]:
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            words.append(flag)
        elif isinstance(value, dict):
            words.append(f"{flag}={','.join(f'{key}={entry}' for key, entry in value.items())}")
        elif isinstance(value, (list, tuple)):
            words.extend(f"{flag}={item}" for item in value)
        elif value is not None and value is not False:
            words.append(f"{flag}={value}")
    return words


def report(results: Union[Path, Sequence[Path]], folder: Path, **options: Any) -> pathlib.Path:
    """Writes the report of one or more result files into a folder, and returns its index.html.

    Keywords are the flags of `qdlab report`, with _ for -:

        report("out.h5", "report", cost="evals", methods=["fast", "mine"], budget={"evals": 500})
    """
    files = [results] if isinstance(results, (str, os.PathLike)) else results
    words = ["report", *_flags({"output": os.fspath(folder), **options}), "--", *files]
    # In a process of its own, Ctrl-C can end it at once.
    package_parent = pathlib.Path(__file__).absolute().parent.parent
    finished = subprocess.run(
        [sys.executable, "-c", _COMMAND_LINE, package_parent, *words],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        errors="replace",
    )
    errors = []
    for line in finished.stderr.splitlines():
        if line.startswith("warning: "):
            warnings.warn(line.removeprefix("warning: "), stacklevel=2)
        else:
            errors.append(line.removeprefix("qdlab: "))
    if finished.returncode != 0:
        message = "\n".join(errors) or f"the report ended with status {finished.returncode}"
        raise InputError(message) if finished.returncode == 2 else RuntimeError(message)
    return pathlib.Path(folder) / "index.html"
