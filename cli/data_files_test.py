"""Models whose data are in files of their own: on the command line, in suites and in results."""

import shutil
import unittest

from harness import CommandTest

# The least sum of deviations is that from the median.
MODEL = "set I; param y{I}; param c; var x; minimize f: c + sum{i in I} abs(y[i] - x);"
METHOD = 'method = [{ name = "fast" }]\n'


class DataFilesTest(CommandTest):
    def setUp(self):
        super().setUp()
        (self.folder / "in").mkdir()
        self.write("in/m.mod", MODEL)
        self.write("in/c.dat", "param c := 100;")
        self.write("in/y.dat", "param: I: y := 1 3  2 4  3 9;")
        self.write("in/a.dat", "param c := 0; param: I: y := 1 3  2 4  3 9;")
        self.write("in/b.dat", "param c := 0; param: I: y := 1 0  2 2  3 2;")

    def values(self, keys, warning=None):
        self.write("in/s.toml", METHOD + f'[[problem]]\nfile = "m.mod"\n{keys}')
        message = self.qdlab("run", "in/s.toml", "-o", "r.h5", "--discard").stderr
        self.assertIn(warning or "", message)
        self.assertEqual("warning" in message, warning is not None)
        return {row["problem"]: round(float(row["f"]), 6) for row in self.export("r.h5")}

    def test_solve_and_check_take_data_files(self):
        self.assertAlmostEqual(self.json("solve", "in/m.mod", "in/a.dat")["f"], 6)
        self.assertAlmostEqual(self.json("solve", "in/m.mod", "in/c.dat", "in/y.dat")["f"], 106)
        self.assertEqual(self.json("check", "in/m.mod", "in/b.dat")["f"], 4)
        self.refuses(["solve", "cb2", "in/a.dat"], "only a model file")
        self.assertIn("in/no.dat", self.qdlab("solve", "in/m.mod", "in/no.dat", status=2).stderr)

    def test_a_list_is_a_grid_and_an_inner_list_is_read_together(self):
        self.assertEqual(self.values('dat = "a.dat"'), {"m-a": 6})
        shutil.copy(self.folder / "in/a.dat", self.folder / "in/m.dat")
        self.assertEqual(self.values('dat = "m.dat"'), {"m": 6})
        self.assertEqual(self.values('dat = "a.dat"\nlabel = "L"'), {"L": 6})
        self.assertEqual(self.values('dat = ["a.dat", "b.dat"]'), {"m-a": 6, "m-b": 2})
        self.assertEqual(self.values('dat = [["c.dat", "y.dat"], "b.dat"]\nlabel = "L"'),
                         {"L-b": 2, "L-c-y": 106})
        self.assertEqual(self.values('dat = ["c.dat", "y.dat"]', "only together"), {"m-c-y": 106})

    def test_a_result_holds_every_file_and_an_edit_of_any_is_noticed(self):
        self.write("in/m.mod", 'include "part.mod"; table T IN "CSV" "y.csv": I <- [i], y;')
        self.write("in/part.mod", MODEL)
        self.write("in/y.csv", "i,y\n1,3\n2,4\n3,9\n")
        self.assertEqual(self.values('dat = "c.dat"'), {"m-c": 106})
        for name, old, new in [("part.mod", "c +", "2 * c +"), ("y.csv", "9", "8"),
                               ("c.dat", "100", "1")]:
            text = (self.folder / "in" / name).read_text()
            self.write(f"in/{name}", text.replace(old, new))
            self.refuses(["run", "in/s.toml", "-o", "r.h5"], "--discard")
            self.write(f"in/{name}", text)
        shutil.rmtree(self.folder / "in")
        # Files of these names, where the command runs, are not the result's.
        for name in ("part.mod", "y.csv", "c.dat"):
            self.write(name, "not this one")
        self.assertIn("every bit agrees", self.qdlab("replay", "r.h5").stdout)
        run = self.export("r.h5")[0]["run_id"]
        self.assertAlmostEqual(self.json("solve", "--from", "r.h5", "--run", run)["f"], 106)

    def test_a_result_holds_only_the_columns_that_a_model_or_a_fit_reads(self):
        self.write("in/m.mod", MODEL + 'table T IN "CSV" "y.csv": I <- [i], y;')
        self.write("in/y.csv", "who,i,y,z,pay\nAnn,1,3,0,70\nBo,2,4,1,80\nCy,3,9,5,60\n")
        keys = 'dat = "c.dat"\n[[problem]]\ndata = "y.csv"\nresponse = "z"\npredictors = "y"'
        self.assertEqual(self.values(keys)["m-c"], 106)
        self.assertIn("0 runs computed", self.qdlab("run", "in/s.toml", "-o", "r.h5").stderr)
        self.assertIn("every bit agrees", self.qdlab("replay", "r.h5").stdout)
        self.qdlab("extract", "r.h5", "-o", "out")
        self.assertEqual((self.folder / "out/y.csv").read_text(), "i,y,z\n1,3,0\n2,4,1\n3,9,5\n")
        self.qdlab("run", *(self.folder / "out").glob("*.toml"), "-o", "again.h5")
        self.assertEqual(self.export("again.h5"), self.export("r.h5"))

    def test_dat_needs_a_model_file(self):
        self.write("s.toml", METHOD + '[[problem]]\nname = "cb2"\ndat = "in/a.dat"')
        self.refuses(["run", "s.toml", "-o", "r.h5"], "s.toml:4", "needs 'file'")


if __name__ == "__main__":
    unittest.main()
