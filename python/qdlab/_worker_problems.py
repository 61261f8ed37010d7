"""The worker that has a Python problem, and makes the runs on it.

experiments/outside/problem_worker.h tells why. After each `ready`, the harness sends `describe`,
`record` or `run`. The reply is `answer` or `refused`, and after a run also `finished` or `slowed`.
"""

from typing import Any

from . import _core
from ._errors import InputError
from ._remote import Link
from ._worker_brief import Brief, ignores_first_argument
from ._worker_forks import Forker

_binding: Any = _core


class ProblemWorker:
    def __init__(self, link: Link, brief: Brief) -> None:
        if not brief.same_code:
            raise InputError("the Python module is of another version or build than the program")
        self._link = link
        self._brief = brief
        self._function = brief.problem_function(brief.program)
        facts = brief.facts
        self._server = _binding.worker.ProblemServer(brief, facts["watch"], facts["in_place"])
        self._forker = Forker()

    def _sample(self, options: str, seed: int) -> tuple[_core.Problem, str]:
        """An instance, and enough of its values to tell it from another."""
        problem = self._brief.make_problem(self._brief.program, options, seed)
        values: list[object] = [problem.start.tolist(), problem.best_known]
        try:
            values += [problem.value(x) for x in (problem.start, problem.random_start(0))]
        except Exception:
            pass  # That costs the runs that meet it, and no more.
        return problem, repr(values)

    def _describe(self, request: str) -> str:
        word, _, options = request.partition(" ")
        seed = int(word)
        problem, values = self._sample(options, seed)
        if self._sample(options, seed)[1] != values:
            raise InputError(
                "it comes out otherwise each time; draw only from its seed, as with "
                "numpy.random.default_rng(seed)"
            )
        # It may also draw from the global generators, which we seed.
        fixed = ignores_first_argument(self._function) and self._sample(options, 0)[1] == values
        return f"{problem.n} {problem.maximize:d} {not fixed:d} {bool(problem.recording):d}"

    def _record(self, request: str) -> str:
        """An instance's recording in hexadecimal. Empty if it has none that fits."""
        room, seed, options = request.split(" ", 2)
        try:
            recording = self._brief.make_problem(self._brief.program, options, int(seed)).recording
        except Exception:
            return ""  # That costs the runs on this instance, and no more.
        return recording.hex() if recording and len(recording) <= int(room) else ""

    def _run(self, request: str) -> str:
        cell, replicate, ignore_clock, alone, _ = map(int, request.split())
        return str(self._server.run(cell, replicate, bool(ignore_clock), bool(alone)))

    def _answer(self, word: str, request: str) -> None:
        replies = {"describe": self._describe, "record": self._record, "run": self._run}
        try:
            answer = replies[word](request)
        except BaseException as error:
            return self._link.send("refused", self._brief.sources.describe(error))
        self._link.send("answer", answer)

    def serve(self) -> None:
        while not self._forker.spent:
            self._link.send("ready", "1")
            word, request = self._link.receive()
            if word not in ("describe", "record", "run"):
                break
            slowed = False
            if word != "run" or request.endswith("1"):
                forked = self._forker.call(lambda: self._answer(word, request))
                slowed = self._forker.import_for(forked)
            else:
                self._answer(word, request)
            if word == "run":
                self._link.send("slowed" if slowed else "finished")
        del self._server  # It lets the processes of outside methods exit.
