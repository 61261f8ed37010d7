"""Ctrl-C, SIGTERM and a lack of memory in `solve` and `fit`."""

import json
import resource
import signal
import subprocess
import time
import unittest
from pathlib import Path

from harness import QDLAB, TESTDATA, CommandTest


def catches(pid, number):
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.split("SigCgt:")[1].split()[0], 16) >> (number - 1) & 1


def cpu_ticks(pid):
    return int(Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11])


class InterruptTest(CommandTest):
    def interrupt(self, number, *words):
        """Sends the signal once the command has done some work, and returns what it printed."""
        process = subprocess.Popen([QDLAB, *map(str, words), "--json", "--jobs", "1"], text=True,
                                   stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.addCleanup(process.kill)
        since = None
        while since is None or cpu_ticks(process.pid) < since + 15:
            self.assertIsNone(process.poll())
            if since is None and catches(process.pid, number):
                since = cpu_ticks(process.pid)
            time.sleep(0.01)
        process.send_signal(number)
        output, message = process.communicate(timeout=60)
        self.assertEqual(process.returncode, 1)
        self.assertIn("interrupted", message)
        return json.loads(output)

    def test_solve_prints_its_best_point(self):
        # It goes on for many seconds, so that the signal comes first on any machine.
        problem = ["gen-maxq", "--set", "n=300", "--method", "random"]
        run = self.interrupt(signal.SIGINT, "solve", *problem, "--max-iterations", 10**9)
        self.assertEqual((run["status"], run["message"]), ("budget", "cancelled"))
        again = self.json("solve", *problem, "--max-iterations", run["iterations"])
        self.assertEqual(run["x"], again["x"])

    def test_solve_prints_the_minima_of_the_starts_that_it_made(self):
        run = self.interrupt(signal.SIGTERM, "solve", "joki10", "--starts", 50_000)
        self.assertEqual((run["status"], run["message"]), ("budget", "cancelled"))
        self.assertAlmostEqual(run["f"], run["minima"][0]["f"])
        self.assertGreater(run["unfinished"], 0)

    def test_fit_prints_its_best_fit(self):
        table = ["fit", TESTDATA / "decay.csv", "--loss", "kmeans", "--k", 3]
        fit = self.interrupt(signal.SIGINT, *table, "--starts", 1_000_000)
        self.assertEqual((fit["status"], fit["search_end"]), ("budget", "cancelled"))
        again = self.json(*table, "--starts", fit["starts"])
        self.assertEqual(fit["objective"], again["objective"])


class MemoryTest(CommandTest):
    def test_a_problem_that_does_not_fit_is_named(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))

        if subprocess.run([QDLAB, "--version"], preexec_fn=limit, capture_output=True).returncode:
            self.skipTest("a sanitizer's build does not start under a limit on memory")
        self.write("s.toml", 'method = [{ name = "dca" }]\n'
                   'problem = [{ name = "l1-fit", set = { m = 100000, n = 1000 } }]')
        for words in (["solve", "l1-fit", "--set", "m=100000,n=1000"],
                      ["run", "s.toml", "--dry-run"]):
            message = self.qdlab(*words, status=1, preexec_fn=limit).stderr
            self.assertIn("out of memory for the problem l1-fit m=100000 n=1000", message)


if __name__ == "__main__":
    unittest.main()
