"""Python problems and transformations in suites."""

import os
import shutil
import subprocess
import tempfile
import unittest

import numpy as np
from harness import ROOT, CommandTest

import qdlab

PROBLEMS = """import os, numpy as np, qdlab
SHIFT = float(open("shift.txt").read())

def centre(seed, n):
    return np.random.default_rng(seed).normal(size=n) + SHIFT

def distance(seed, n, fault="none"):
    c = centre(seed, n)
    calls = []
    def values(x):
        calls.append(x)
        if len(calls) > 6 and fault == "raise": 1 / 0
        if len(calls) > 6 and fault == "crash": os.abort()
        return (x - c)[:1] if len(calls) > 6 and fault == "shape" else x - c
    return qdlab.compose(np.zeros(n), qdlab.Abs(values, lambda x: np.eye(n)), best_known=0)

def fixed(seed):
    return distance(7, 2)

def unseeded(seed):
    return distance(None, 2)
"""
WALK = 'python = "walk.py:walk", step = 0.5'
BUILT = tempfile.TemporaryDirectory()
SHOR = f'command = ["{BUILT.name}/shor"], sources = "shor.c"'
RUN = ["run", "s.toml", "-o", "r.h5"]


def setUpModule():
    # The example's own script would compile it again in every process.
    unittest.addModuleCleanup(BUILT.cleanup)
    source = ROOT / "examples/outside/shor.c"
    subprocess.run(["cc", "-o", f"{BUILT.name}/shor", source, "-lm"], check=True)


class ProblemsInSuitesTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("problems.py", PROBLEMS)
        self.write("shift.txt", "0")
        for file in ("python/tests/walk.py", "examples/outside/shor.c"):
            shutil.copy(ROOT / file, self.folder)

    def suite(self, problem, methods, top=""):
        listed = ", ".join(f"{{ {method} }}" for method in methods)
        self.write("s.toml", f"{top}\nproblem = [{{ {problem} }}]\nmethod = [{listed}]")

    def test_every_kind_of_method_runs_resumes_merges_and_replays(self):
        problem = 'python = "problems.py:distance", set = { n = [2, 3] }'
        methods = ['name = "fast"', WALK, 'scipy = "Powell"', SHOR]
        top = "budget = { evals = 40 }\nreplicates = "
        self.suite(problem, methods, top + "1")
        self.qdlab(*RUN)
        self.suite(problem, methods, top + "2")
        self.assertIn("8 runs computed, 8 kept", self.qdlab(*RUN).stderr)
        rows = self.export("r.h5")
        self.assertEqual({row["problem"] for row in rows}, {"distance n=2", "distance n=3"})
        self.assertEqual(len({row["f_start"] for row in rows}), 4)
        for row in rows:
            self.assertLessEqual(int(row["f_evals"]), 40)
            solved = 1e-8 if row["method"] == "fast" else float(row["f_start"])
            self.assertLess(float(row["f"]), solved, row)

        self.qdlab("extract", "r.h5", "-o", "out")
        for k in (0, 1):
            self.qdlab("run", "out/suite.toml", "-o", f"{k}.h5", "--shard", f"{k}/2", "-j1")
        self.qdlab("merge", "0.h5", "1.h5", "-o", "merged.h5")
        self.assertEqual(self.export("merged.h5"), rows)

        self.write("shift.txt", "1")
        self.refuses(RUN, "shift.txt has changed")
        self.refuses(["replay", "r.h5", "--methods", "fast"], "--trust")
        self.qdlab("replay", "r.h5", "--trust", "-j1")

    def test_a_faulty_problem_costs_one_run_which_keeps_its_counts(self):
        causes = {"raise": "problems.py:12: ZeroDivisionError", "shape": "shape", "crash": "signal"}
        self.suite(
            f'python = "problems.py:distance", set = {{ n = 9, fault = {[*causes, "none"]} }}',
            ['name = "dca"', WALK, SHOR],
            "budget = { evals = 30 }",
        )
        self.qdlab(*RUN, "-j1")
        for row in self.export("r.h5"):
            with self.subTest(row["fault"], method=row["method"]):
                self.assertEqual(row["status"] == "evaluation_error", row["fault"] in causes)
                self.assertIn(causes.get(row["fault"], ""), row["message"])
                if row["fault"] != "crash":
                    self.assertGreaterEqual(int(row["f_evals"]), 5)

    def test_a_problem_that_cannot_be_made_is_refused_before_any_run(self):
        for problem, cause in [
            ('python = "problems.py:distance", set = { m = 2 }', "'n'"),
            ('python = "problems.py:centre", set = { n = 2 }', "must return a qdlab.Problem"),
            ('python = "problems.py:unseeded"', "draw only from its seed"),
            ('python = "problems.py:fixed", x0 = [1]', "2 variables"),
        ]:
            self.suite(problem, ['name = "fast"'])
            self.refuses(RUN, cause)

    def test_a_method_sees_the_transformed_problem_and_the_result_holds_the_true_one(self):
        self.write("peek.py", "def peek(oracle, x0, seed): return repr(oracle.value(x0))")
        self.suite(
            'name = "cb2", '
            "transform = { f_scale = [1, 10], rotate = [false, true], noise = [0, 0.1] }",
            ['name = "random"', WALK, SHOR, 'python = "peek.py:peek"'],
            'replicates = 2\nstart = "random"\nbudget = { evals = 60 }',
        )
        self.qdlab(*RUN)
        runs = qdlab.load(self.folder / "r.h5", points=True)
        self.assertEqual((runs.problem.nunique(), runs.start_hash.nunique()), (8, 2))
        self.assertEqual(runs.run_id.nunique(), len(runs))
        np.testing.assert_allclose(runs.f, runs.point.map(qdlab.problem("cb2").value), rtol=1e-12)
        peeks = runs[runs.method == "peek"]
        exact = np.isclose(peeks.message.astype(float), peeks.f_scale * peeks.f_start, rtol=1e-9)
        self.assertEqual(list(exact), list(peeks.noise == 0))

    def test_the_small_paper_runs_and_its_section_compiles(self):
        shutil.copytree(ROOT / "examples/paper", self.folder, dirs_exist_ok=True)
        suite = (self.folder / "paper.toml").read_text().replace("replicates = 3", "replicates = 1")
        suite = suite.replace('class = "dc"', 'name = "joki06"').replace("= 1000", "= 200")
        self.write("paper.toml", suite)
        self.qdlab("run", "paper.toml", "-o", "paper.h5")
        runs = qdlab.load(self.folder / "paper.h5")
        self.assertNotIn("evaluation_error", set(runs.status))
        mine = runs[runs.method == "aggregate"]
        self.assertEqual(len(mine), 12)
        self.assertTrue(((mine.null_steps > 0) & (mine.qps > 0) & (mine.f < mine.f_start)).all())
        self.qdlab("report", "paper.h5", "-o", "paper")
        self.assertIn("Numerical results", (self.folder / "paper/report.tex").read_text())
        if shutil.which("pdflatex") and shutil.which("gnuplot"):
            latex = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "report"]
            subprocess.run(latex, cwd=self.folder / "paper", check=True, capture_output=True)

    def test_a_problem_from_numpy_replays_without_trust_or_python(self):
        self.write(
            "traced.py",
            """import numpy as np, qdlab
def f(seed):
    c = np.random.default_rng(seed).normal(size=3)
    return qdlab.from_numpy(lambda x: np.abs(x - c).max(), np.zeros(3))
""",
        )
        self.suite('python = "traced.py:f"', ['name = "fast"'], "replicates = 2")
        self.qdlab(*RUN)
        self.assertEqual(len({row["f_start"] for row in self.export("r.h5")}), 2)
        (self.folder / "traced.py").unlink()
        self.qdlab("replay", "r.h5", env={**os.environ, "QDLAB_PYTHON": "false"})
        self.qdlab("replay", "r.h5", "--trust")


if __name__ == "__main__":
    unittest.main()
