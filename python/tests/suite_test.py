"""Python and SciPy methods in a suite, and run, load and report.

QDLAB_HOST names the program of host.cc.
"""

import os
import shutil
import subprocess
import time
import unittest

import h5py
import numpy as np
from command_method_test import is_running
from harness import ROOT, CommandTest
from pandas.testing import assert_frame_equal

import qdlab

HOST = os.path.abspath(os.environ["QDLAB_HOST"])
CB2 = '[[problem]]\nname = "cb2"\n'
OUTCOME = [
    "problem",
    "replicate",
    "seed",
    "start_hash",
    "status",
    "limit",
    "message",
    "f",
    "violation",
    "iterations",
    "f_evals",
    "grad_evals",
    "access",
]

# Evaluates cb2 at (1, 1), where f is 2, and then misbehaves.
FAULTY = """import os, signal, sys, time
import qdlab

def act(oracle, x0, seed, how):
    print(os.getpid(), file=open("pids", "a"), flush=True)
    oracle.value_and_subgradient([1, 1])
    if how == "raise": 1 / 0
    if how == "crash": os.kill(os.getpid(), signal.SIGSEGV)
    if how == "exit": sys.exit(4)
    if how == "hang": time.sleep(1000)
    if how == "spin":
        while True: oracle.value([1, 1])
    if how == "nan": oracle.value([float("nan"), 1])
    if how == "short":
        try: oracle.value([1])
        except Exception: return "all is well"
    if how == "print": print("done\\n" * 20000); os.write(1, b"finished\\n"); sys.stdin.read()
    if how == "decline": raise qdlab.NotApplicable("not my kind")
    while how == "deaf":
        try: oracle.value([2, time.time()])
        except Exception: time.sleep(0.01)
"""


class SuiteTest(CommandTest):
    def run_suite(self, text, **options):
        self.write("s.toml", text)
        qdlab.run(self.folder / "s.toml", self.folder / "r.h5", **{"jobs": 1, **options})
        return qdlab.load(self.folder / "r.h5")

    def host(self, *words):
        finished = subprocess.run([HOST, *map(str, words)], cwd=self.folder, capture_output=True)
        self.assertEqual(finished.returncode, 0, finished.stderr)

    def outcomes(self, name):
        """For each method, its runs and their histories, without the times."""
        runs = qdlab.load(self.folder / name, points=True)
        runs["point"] = runs["point"].map(tuple)
        steps = qdlab.load_histories(self.folder / name)
        return {
            method: (
                rows[[*OUTCOME, "point"]].reset_index(drop=True),
                steps[steps.method == method][
                    ["problem", "f", "iterations", "f_evals", "grad_evals"]
                ].reset_index(drop=True),
            )
            for method, rows in runs.groupby("method")
        }

    def test_one_method_in_three_languages_gives_the_same_runs(self):
        # The wrapper kills the harness once, on its last problem, when some runs are saved.
        shutil.copy(ROOT / "python/tests/walk.py", self.folder)
        self.write(
            "wrapper.py",
            """import os, time, walk
def run(oracle, x0, seed, step):
    if oracle.equalities.size and os.path.exists("kill"):
        time.sleep(2.5)
        os.remove("kill")
        # This is a fork of the worker, whose parent is the harness.
        os.kill(int(open(f"/proc/{os.getppid()}/stat").read().split()[3]), 9)
        time.sleep(100)
    walk.walk(oracle, x0, seed, step)
""",
        )
        self.write("m.mod", "var x{1..3}; maximize f: -max(abs(x[1] - abs(x[2])), (x[3] - 1) ^ 2);")
        self.write("d.csv", "y,t\n1,0\n3,1\n9,2\n7,3\n")
        self.write(
            "s.toml",
            f"""replicates = 4
start = "random"
target = 0.02
budget = {{ evals = 70 }}
problem = [{{ name = ["cb2", "max-difference", "own"] }}, {{ file = "m.mod" }},
           {{ data = "d.csv", response = "y" }}]
method = [{{ label = "c++", name = "walk", step = 0.5 }},
          {{ label = "python", python = "wrapper.py:run", step = 0.5 }},
          {{ label = "command", command = ["{HOST}", "serve"], step = 0.5 }},
          {{ label = "c++ again", name = "walk", step = 0.5, restart.evals = 20 }},
          {{ label = "python again", python = "walk.py:walk", step = 0.5, restart.evals = 20 }}
]""",
        )
        self.host("run", "s.toml", "-o", "one.h5", "--jobs", 1)
        self.host("run", "s.toml", "-o", "two.h5", "--jobs", 2)
        self.write("kill", "")
        killed = subprocess.run(
            [HOST, "run", "s.toml", "-o", "resumed.h5", "--jobs", "1"], cwd=self.folder
        )
        self.assertEqual(killed.returncode, -9)
        with self.assertWarns(UserWarning):
            self.assertIn("python", set(qdlab.load(self.folder / "resumed.h5").method))
        self.host("run", "s.toml", "-o", "resumed.h5", "--jobs", 2)

        expected = self.outcomes("one.h5")
        self.assertEqual(set(expected["c++"][0].status), {"budget", "target", "returned"})
        for name in ("one.h5", "two.h5", "resumed.h5"):
            for method, tables in self.outcomes(name).items():
                for table, wanted in zip(
                    tables, expected["c++ again" if "again" in method else "c++"]
                ):
                    with self.subTest(name, method=method):
                        assert_frame_equal(table, wanted, check_exact=True)

    def test_a_problem_of_a_users_program_answers_every_call(self):
        self.write(
            "mine.py",
            """def ask(oracle, x0, seed):
    lists = lambda arrays: [array.tolist() for array in arrays]
    assert (oracle.n, oracle.max_evals, x0.tolist()) == (2, 9, [3, 4])
    assert lists(oracle.bounds) == [[-1e999, -1e999], [8, 1e999]]
    assert (oracle.groups[1], oracle.ranks[1]) == (slice(2, 4, 1), (1, True))
    assert oracle.equalities.tolist() == [False]
    assert (oracle.value(x0), oracle.subgradient(x0).tolist()) == (14, [1, 2])
    assert oracle.pieces(x0)[:4].tolist() == [2, -2, 6, -6]
    assert oracle.jacobian(x0)[:4].toarray().tolist() == [[1, 0], [-1, 0], [0, 1], [0, -1]]
    assert (oracle.jacobian(x0, dense=True) == oracle.jacobian(x0).toarray()).all()
    assert lists(oracle.outer_gradient(x0)) == [[0, 0], [1, 2, 0, 0]]
    assert lists([oracle.constraints(x0), oracle.constraint_jacobian(x0)]) == [[-2], [[1, 1]]]
    return type(oracle).__name__
""",
        )
        self.write(
            "s.toml",
            'budget = { evals = 9 }\nproblem = [{ name = "own" }]\n'
            'method = [{ python = "mine.py:ask" }]',
        )
        self.host("run", "s.toml", "-o", "r.h5")
        (row,) = self.export("r.h5")
        self.assertEqual(
            (row["message"], row["f_evals"], row["grad_evals"]), ("RemoteOracle", "1", "1")
        )

    def test_a_worker_evaluates_in_its_own_memory_and_a_long_history_arrives_whole(self):
        self.write(
            "mine.py",
            """def creep(oracle, x, seed, count, rate, word, flag, sizes):
    assert (type(count), rate, word, flag, sizes) == (int, 1e999, 'a "b"\\n', True, [1, 2.0])
    for k in range(1, count):
        oracle.value([k / count, 0])
    return type(oracle).__name__
""",
        )
        self.write(
            "s.toml",
            f"""history_limit = 100000
budget = {{ evals = 100000 }}
{CB2}x0 = [0, 0]
[[method]]
python = "mine.py:creep"
count = 20000
rate = inf
word = "a \\"b\\"\\n"
flag = true
sizes = [[1, 2.0]]""",
        )
        self.qdlab("run", "s.toml", "-o", "r.h5")
        self.assertEqual(self.export("r.h5")[0]["message"], "Oracle")
        steps = qdlab.load_histories(self.folder / "r.h5")
        self.assertEqual(list(steps.f_evals), list(range(1, 20001)))
        np.testing.assert_allclose(steps.f, (2 - np.arange(20000) / 20000) ** 2 + 4)

    def test_each_failure_costs_one_run_which_keeps_its_counts_and_says_why(self):
        error = "evaluation_error"
        expected = {
            "raise": (error, "faulty.py:7: ZeroDivisionError"),
            "crash": (error, "signal 11"),
            "exit": (error, "SystemExit: 4"),
            "hang": (error, "hung"),
            "spin": ("stalled", "again and again"),
            "nan": (error, "is NaN"),
            "short": (error, "has 1 values"),
            "print": ("returned", ""),
            "decline": ("not_applicable", "not my kind"),
            "deaf": ("budget", "9 evaluations"),
            "fine": ("returned", ""),
        }
        self.write("faulty.py", FAULTY)
        self.write(
            "s.toml",
            f'budget = {{ evals = 9 }}\n{CB2}[[method]]\npython = "faulty.py:act"\n'
            f"timeout = 1\nhow = {list(expected)}",
        )
        self.qdlab("run", "s.toml", "-o", "r.h5", "--jobs", 2, status=1)
        rows = self.export("r.h5")
        self.assertEqual(len(rows), len(expected))
        for row in rows:
            with self.subTest(row["how"]):
                self.assertEqual(row["status"], expected[row["how"]][0])
                self.assertIn(expected[row["how"]][1], row["message"])
                self.assertEqual(
                    (row["f"], row["f_evals"], row["grad_evals"], row["access"]),
                    ("2", "9" if row["how"] == "deaf" else "2", "1", "subgradients"),
                )
        self.assertFalse(any(map(is_running, (self.folder / "pids").read_text().split())))

    def test_the_time_of_a_fork_is_not_the_methods(self):
        self.write("slow.py", """import os, time
os.register_at_fork(after_in_child=lambda: time.sleep(0.3))

def step(oracle, x0, seed):
    oracle.value(x0 + 1)
""")
        runs = self.run_suite("budget = { evals = 4 }\n" + CB2
                              + '[[method]]\npython = "slow.py:step"\nrestart = true')
        self.assertEqual(list(runs.restarts), [1])
        self.assertLess(runs.seconds[0], 0.3)

    def test_ctrl_c_ends_a_suite_and_its_worker(self):
        def interrupt(done, total):
            if (self.folder / "pids").exists() and (self.folder / "pids").read_text():
                os.kill(os.getpid(), 2)
                time.sleep(60)

        self.write("faulty.py", FAULTY)
        with self.assertRaises(KeyboardInterrupt):
            self.run_suite(
                f'{CB2}[[method]]\npython = "faulty.py:act"\nhow = "hang"\ntimeout = inf',
                progress=interrupt,
            )
        self.assertFalse(is_running((self.folder / "pids").read_text().strip()))

    def test_the_source_and_its_imports_are_stored_and_keyed(self):
        (self.folder / "kit").mkdir()
        self.write("mine.py", "from kit.where import POINT\ndef go(o, x0, seed): o.value(POINT)\n")
        self.write("kit/where.py", "POINT = [1, 1]\n")
        suite = f'{CB2}[[method]]\npython = "mine.py:go"'
        first = self.run_suite(suite)
        self.assertEqual(qdlab.run(self.folder / "s.toml", self.folder / "r.h5"), (0, 1))
        self.write("kit/where.py", "POINT = [1, 0.5]\n")
        self.assertRaisesRegex(qdlab.InputError, "discard", self.run_suite, suite)
        second = self.run_suite(suite, discard=True)
        self.assertEqual((first.f[0], second.f[0]), (2, 3.25))
        self.assertNotEqual(first.run_id[0], second.run_id[0])

        shutil.rmtree(self.folder / "kit")
        (self.folder / "mine.py").unlink()
        self.refuses(["replay", "r.h5"], "--trust")
        self.qdlab("replay", "r.h5", "--trust")
        self.assertIn("NumPy", self.qdlab("info", "r.h5").stdout)

    def test_a_method_that_cannot_be_called_is_refused_before_any_run(self):
        self.write("mine.py", "def go(oracle, x0, seed, step): pass\n")
        self.write("broken.py", "import absent\n")
        for definition, cause in [
            ('python = "mine.py:og"', "defines no 'og'"),
            ('python = "mine.py:go"\nstpe = 1', "'step'"),
            ('python = "broken.py:go"', "broken.py:1: .*'absent'"),
            ('scipy = "Nelder-Mead"\nxtol = 1', "xtol"),
        ]:
            with self.subTest(cause):
                self.assertRaisesRegex(
                    qdlab.InputError, cause, self.run_suite, f"{CB2}[[method]]\n{definition}"
                )
        self.assertFalse((self.folder / "r.h5").exists())

    def test_a_result_loads_and_goes_on_while_h5py_has_it_open(self):
        self.write("s.toml", 'problem = [{ name = "cb2" }]\nmethod = [{ name = "dca" }]')
        suite, result = self.folder / "s.toml", self.folder / "r.h5"
        qdlab.run(suite, result)
        with h5py.File(result):
            self.assertEqual(len(qdlab.load(result)), 1)
            self.assertEqual(qdlab.run(suite, result).kept, 1)

    def test_the_examples_solve_classic_problems_and_are_reported(self):
        shutil.copytree(ROOT / "examples/outside", self.folder, dirs_exist_ok=True)
        suite = (self.folder / "suite.toml").read_text()
        runs = self.run_suite(
            suite.replace('class = ["minimax", "dc"]', 'name = ["cb2", "cb3", "lq"]')
        )
        self.assertEqual(list(runs.status), ["target"] * 15)
        self.assertEqual(
            dict(zip(runs.method, runs.access)),
            {
                "fast": "pieces",
                "BFGS": "subgradients",
                "gradient sampling": "subgradients",
                "r-algorithm": "subgradients",
                "Nelder-Mead": "values",
            },
        )
        with h5py.File(self.folder / "r.h5") as file:
            self.assertEqual(set(runs.columns), set(file["runs"]))
            np.testing.assert_array_equal(runs.f_evals, file["runs/f_evals"])

        self.write("layout.toml", '[[table]]\nname = "t"\nkind = "problems"\ncolumns = ["f"]')
        page = qdlab.report(
            self.folder / "r.h5",
            self.folder / "report",
            cost=["evals"],
            layout=self.folder / "layout.toml",
        )
        self.assertIn("r-algorithm", page.read_text())
        self.assertRaisesRegex(
            qdlab.InputError, "absent.h5", qdlab.report, "absent.h5", self.folder / "no"
        )


if __name__ == "__main__":
    unittest.main()
