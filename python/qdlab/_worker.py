"""The process in which a suite's Python code runs, so that a crash or a hang costs one run.

The harness first sends a Brief. A Python problem's worker is in _worker_problems.py. A method's
imports the method, and then speaks the protocol of docs/outside.md with one addition. In place of
`run`, the harness first offers `delegate`: the worker makes the whole run on an oracle in its own
memory. It answers `forked` once the run can begin. Then comes `finished`, or `slowed` if imports
took some of the run's time, or `lacking` if it cannot build the problem.
experiments/outside/journal.h describes the memory through which the order and the result pass.
"""

import faulthandler
import functools
import json
import os
import platform
import sys
import traceback
from typing import Any

import numpy as np

from . import _core, _scipy
from ._arguments import Vector
from ._errors import InputError
from ._remote import Link, RemoteOracle
from ._solving import Method, call_method
from ._sources import Sources, one_line
from ._worker_brief import Brief, seed_global_generators
from ._worker_forks import Forker
from ._worker_problems import ProblemWorker

_binding: Any = _core


def _take_streams() -> Link:
    """Keeps the standard streams for the harness. What a method prints goes to standard error."""
    link = Link(open(os.dup(0), "rb"), open(os.dup(1), "wb"))
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return link


def _versions() -> str:
    versions = [f"Python {platform.python_version()}", f"NumPy {np.__version__}"]
    if "scipy" in sys.modules:
        versions.append(f"SciPy {sys.modules['scipy'].__version__}")
    return ", ".join(versions)


class _MethodWorker:
    def __init__(self, link: Link, brief: Brief) -> None:
        self._link = link
        self._sources = brief.sources
        self._failed_before = False
        if brief.facts["scipy"]:
            for options in brief.grid(brief.program):
                _scipy.check_options(brief.entry(brief.program), options)
            self._method: Method = _scipy.scipy_method(brief.entry(brief.program))
        else:
            self._method = brief.function(brief.program, ["oracle", "x0", "seed"])
        self._server: Any = None
        if brief.same_code:
            for program in brief.facts["problems"]:
                brief.problem_function(program)
            self._server = _binding.worker.MethodServer(brief, brief.facts["journal"])
        self._forker = Forker()

    def _run(
        self, options: dict[str, Any], oracle: object, x0: Vector, seed: int
    ) -> tuple[str, str]:
        seed_global_generators(seed)
        try:
            word, text = call_method(self._method, options, oracle, x0, seed)
            return word, one_line(text)
        except BaseException as error:
            if not self._failed_before and not isinstance(error, InputError):
                traceback.print_exc()
            self._failed_before = True
            return "fail", self._sources.describe(error)

    def _drain(self) -> None:
        self._link.send("full")
        self._link.receive()

    def _make_run(self, options: dict[str, Any], prepared: bool) -> tuple[bool, bool]:
        """In a fork. Returns whether the run was made here, and whether any has failed."""
        self._link.send("forked")
        made = prepared and self._server.run(functools.partial(self._run, options), self._drain)
        if not made:
            self._link.send("lacking")
            self._link.receive()
            oracle = RemoteOracle(self._link)
            oracle.serve(lambda: self._run(oracle.options, oracle, oracle.start, oracle.seed))
        return made, self._failed_before

    def serve(self) -> None:
        while not self._forker.spent:
            self._link.send("ready", "1")
            word, options = self._link.receive()
            if word != "delegate":
                return
            prepared = self._server is not None and self._server.prepare()
            forked = self._forker.call(lambda: self._make_run(json.loads(options), prepared))
            made, self._failed_before = forked.result
            if self._server is not None:
                self._server.set_busy(True)
            slowed = self._forker.import_for(forked)
            if made:
                self._link.send("slowed" if slowed else "finished")


def main() -> None:
    link = _take_streams()
    faulthandler.enable()
    sources = Sources()
    try:
        brief = Brief(link, sources)
        is_problem = brief.program in brief.facts["problems"]
        worker: Any = (ProblemWorker if is_problem else _MethodWorker)(link, brief)
    except BaseException as error:
        return link.send("unusable", sources.describe(error))
    link.send("imported", _versions())
    worker.serve()
