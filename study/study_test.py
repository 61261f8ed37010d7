"""The committed page against its claims, and the study's scripts. QDLAB names the program."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import check_claims
from report_numbers import Results

ROOT = Path(__file__).resolve().parent.parent
QDLAB = os.path.abspath(os.environ["QDLAB"])


class Claims(unittest.TestCase):
    def setUp(self):
        self.results = Results(ROOT / "results")
        self.page = (ROOT / "results/README.md").read_text(encoding="utf-8")
        self.readme = (ROOT / "README.md").read_text(encoding="utf-8")

    def test_the_committed_page_bears_out_its_sentences_and_the_readme(self):
        self.assertEqual(check_claims.main(ROOT), 0)

    def test_a_reversed_comparison_is_named(self):
        for row in self.results.files["draw-all-sizes.csv"]:
            if (row["problem"], row["method"]) == ("kinks n=20", "one"):
                row["charged_seconds (time)_low"] = "0.9"
        (fault,) = check_claims.page_faults(self.results, self.page)
        self.assertIn("do not bear out: `two` is cheaper than `one` at every size", fault)

    def test_escapes_that_break_the_law_are_named(self):
        for row in self.results.files["needle.data.csv"]:
            row["x"] = 2 * float(row["x"])
        (fault,) = check_claims.page_faults(self.results, self.page)
        self.assertIn("this law", fault)

    def test_a_finding_that_was_edited_or_added_is_named(self):
        edited = self.readme.replace("of the runs with it", "of the runs by it")
        gone, untested = check_claims.readme_faults(self.results, edited)
        self.assertIn("no longer says: solves", gone)
        self.assertIn("no claim tests: - The random direction", untested)

    def test_a_long_page_and_an_exhibit_that_nothing_cites_are_named(self):
        longer = "**Figure 99.**" + " word" * check_claims.MOST_WORDS + "\n" + self.page
        too_long, uncited = check_claims.page_faults(self.results, longer)
        self.assertIn("words of prose", too_long)
        self.assertIn("Figure 99", uncited)

    def test_a_setting_that_did_not_win_the_tuning_is_named(self):
        method = {"label": "two", "study": "kinks", "delta_concave": 77, "restart": True}
        (fault,) = check_claims.untuned_methods(self.results, {"name": "s", "method": [method]})
        self.assertIn("s should have two delta_concave=", fault)

    def test_every_method_has_a_share_at_every_size_of_the_leading_figure(self):
        rows = self.results.files["sizes.data.csv"]
        shares = [row for row in rows if int(row["panel"]) % 2 == 1 and 0 <= float(row["y"]) <= 1]
        self.assertEqual(len(shares), 4 * 6 * 4)


class RunBeside(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)
        self.suite = self.folder / "suite.toml"
        self.suite.write_text('problem = [{ name = "cb2" }]\nmethod = [{ name = "dca" }]\n')

    def run_beside(self):
        command = [ROOT / "study/run_beside.sh", QDLAB, self.suite, self.folder / "paper"]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    def test_a_file_of_release_1_stays_as_it_is(self):
        released = ROOT / "cli/testdata/release1/runs.h5"
        old = shutil.copy(released, self.folder / "paper.h5")
        for _ in range(2):
            self.assertEqual(self.run_beside().stdout, f"{self.folder}/paper-2.h5\n")
        self.assertEqual(old.read_bytes(), released.read_bytes())

    def test_a_free_name_is_used(self):
        self.assertEqual(self.run_beside().stdout, f"{self.folder}/paper.h5\n")

    def test_another_error_ends_it(self):
        self.suite.write_text("no_such_key = 1\n")
        result = self.run_beside()
        self.assertNotEqual(result.returncode, 0)
        self.assertIn("no_such_key", result.stderr)


if __name__ == "__main__":
    unittest.main()
