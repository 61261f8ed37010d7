"""What release 1 computed must still open whole, and today's published methods must repeat it."""

import shutil
import unittest

from harness import TESTDATA, CommandTest


class ReleaseOneTest(CommandTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(TESTDATA, self.folder, dirs_exist_ok=True)

    def test_it_exports_what_release_one_exported(self):
        expected = (TESTDATA / "release1" / "runs.csv").read_text()
        self.assertEqual(self.qdlab("export", "release1/runs.h5").stdout, expected)

    def test_replay_names_the_commit_of_the_runs_whose_last_bits_have_changed(self):
        message = self.qdlab("replay", "release1/runs.h5", status=1).stderr
        self.assertIn("was version 1 and is now version 3; commit e0ee8c1", message)
        self.assertIn("145 other runs came out as stored", message)

    def test_run_keeps_the_file_and_names_the_version(self):
        self.refuses(["run", "release1/suite.toml", "-o", "release1/runs.h5"], "version 1",
                     "--discard")
        self.qdlab("diff", "release1/runs.h5", TESTDATA / "release1" / "runs.h5")

    def test_merge_carries_it_into_the_newest_format(self):
        self.qdlab("merge", "release1/runs.h5", "-o", "new.h5")
        self.assertEqual({row["access"] for row in self.export("new.h5")}, {"pieces"})
        self.qdlab("diff", "new.h5", "release1/runs.h5")

    def test_the_runs_that_it_saved_before_an_interruption_are_kept(self):
        self.assertIn("2 runs replayed", self.qdlab("replay", "release1/unfinished.h5").stdout)
        self.qdlab("merge", "release1/unfinished.h5", "-o", "new.h5", "--allow-gaps")
        self.assertIn("2 runs replayed", self.qdlab("replay", "new.h5").stdout)


if __name__ == "__main__":
    unittest.main()
