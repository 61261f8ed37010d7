"""The report, on results that are worked by hand."""

import csv
import html
import re
import shutil
import unittest
from pathlib import Path

from harness import QDLAB, TESTDATA, CommandTest

NO_GNUPLOT = {"PATH": ""}


class ReportTest(CommandTest):
    def report(self, rows, *flags):
        """Rows are (problem, method, replicate, evaluations[, status of a failure])."""
        lines = ["problem,method,replicate,f_start,best_known,f,f_evals,status"]
        for problem, method, replicate, cost, *status in rows:
            outcome = f"{int(bool(status))},{cost},{''.join(status)}"
            lines.append(f"{problem},{method},{replicate},1,0,{outcome}")
        self.write("runs.csv", "\n".join(lines))
        return self.qdlab("report", "runs.csv", "-o", "out", *flags, env=NO_GNUPLOT)

    def table(self, name):
        return list(csv.DictReader((self.folder / "out" / name).read_text().splitlines()))

    def share(self, method, at, figure="performance-profile-evals"):
        points = [p for p in self.table(figure + ".data.csv") if p["series"] == method]
        return round([float(p["y"]) for p in points if float(p["x"]) <= at][-1], 12)

    def test_threads_change_no_file(self):
        rows = [(problem, method, replicate, 1 + (7 * replicate + ord(method) * ord(problem)) % 23)
                for problem in "pqr" for method in "ABC" for replicate in range(9)]
        reports = []
        for jobs in (1, 4):
            self.report(rows, "--jobs", jobs)
            reports.append({file.name: file.read_text().replace(f"--jobs {jobs}", "")
                            for file in (self.folder / "out").glob("[!.]*")})
        self.assertIn("ratios-evals-by-problem.csv", reports[0])
        self.assertEqual(reports[0], reports[1])

    def test_the_gould_scott_case(self):
        costs = [(1, 2, 3)] * 3 + [(2, 3, 1)] * 2
        rows = [(f"p{p}", m, 0, c) for p, three in enumerate(costs) for m, c in zip("ABC", three)]
        self.assertIn("apt-get install gnuplot", self.report(rows).stderr)
        self.assertEqual([self.share(m, 1) for m in "ABC"], [0.6, 0, 0.4])
        self.assertEqual([self.share(m, 2) for m in "ABC"], [1, 0.6, 0.4])
        self.report(rows, "--methods", "B,C")
        self.assertEqual([self.share(m, 1) for m in "BC"], [0.6, 0.4])

    def test_ties_zero_costs_and_a_problem_that_nobody_solves(self):
        self.report([("tie", "A", 0, 5), ("tie", "B", 0, 5), ("zero", "A", 0, 0),
                     ("zero", "B", 0, 4), ("one", "A", 0, 9, "budget"), ("one", "B", 0, 7),
                     ("none", "A", 0, 9, "budget"), ("none", "B", 0, 2, "stalled")])
        self.assertEqual([self.share("A", at) for at in (1, 1e9)], [0.5, 0.5])
        self.assertEqual([self.share("B", at) for at in (1, 3.9, 4, 1e9)], [0.5, 0.5, 0.75, 0.75])
        self.assertEqual([self.share("B", at, "ecdf-evals") for at in (4, 5, 7)], [0.25, 0.5, 0.75])

    def test_ert_charges_failures_and_marks_a_capped_run(self):
        self.report([("p", "A", 0, 10), ("p", "A", 1, 30), ("p", "A", 2, 100, "budget"),
                     ("p", "B", 0, 20), ("p", "B", 1, 1, "enumeration_limit"),
                     ("p", "C", 0, 5, "stalled")])
        costs = [(row["ert"], row["ert_is_lower_bound"], row["median"])
                 for row in self.table("costs-evals.csv")]
        self.assertEqual(costs, [("70", "false", "30"), ("21", "true", "inf"),
                                 ("inf", "false", "inf")])
        ratio = self.table("ratios-evals.csv")[0]
        self.assertAlmostEqual(float(ratio["ratio"]), 2)
        self.assertEqual([ratio[key] for key in ("lower", "equal", "higher")], ["0", "1", "1"])

    def test_a_local_minimum_is_higher_however_far_the_start(self):
        lines = ["problem,method,start,f_start,best_known,f,f_evals"]
        for start, end in enumerate([1.618, 1.618, 1.618, 0.618, 0.618]):
            lines += [f"p,A,{start},1e5,0.618,0.618,9", f"p,B,{start},1e5,0.618,{end},9"]
        self.write("runs.csv", "\n".join(lines))
        self.qdlab("report", "runs.csv", "-o", "out", env=NO_GNUPLOT)
        ratio = self.table("ratios-evals.csv")[0]
        self.assertEqual([ratio[key] for key in ("both_solved", "lower", "equal", "higher")],
                         ["5", "0", "2", "3"])

    def test_labels_that_look_alike_get_a_warning(self):
        self.assertIn("'A' and 'a' are taken as two methods",
                      self.report([("p", "a", 0, 1), ("p", "A", 1, 1)]).stderr)

    def test_a_method_equals_itself_and_labels_stay_text(self):
        label = "<script>x_1 & '`touch pwned`' 100% \\input{a}"
        self.write("s.toml", f"""replicates = 5
start = "random"
problem = [{{ name = "cb2" }}]
method = [{{ name = "random" }}, {{ name = "random", label = '''{label}''' }}]""")
        self.qdlab("run", "s.toml", "-o", "r.h5")
        for folder in ("out", "again"):
            self.qdlab("report", "r.h5", "-o", folder, "--cost", "qps")
        ratio = self.table("ratios-qps.csv")[0]
        self.assertEqual([ratio[key] for key in ("ratio", "ratio_low", "ratio_high", "equal")],
                         ["1", "1", "1", "5"])
        curves = [[(p["x"], p["y"]) for p in self.table("ecdf-qps.data.csv") if p["series"] == name]
                  for name in ("random", label)]
        self.assertEqual(curves[0], curves[1])

        for path in (self.folder / "out").iterdir():
            if path.suffix in (".svg", ".gp", ".csv", ".md", ".tex"):
                again = self.folder / "again" / path.name
                self.assertEqual(path.read_bytes(), again.read_bytes())
        self.assertEqual(list(self.folder.rglob("pwned")), [])
        self.assertNotIn("\\input", (self.folder / "out" / "methods.tex").read_text())
        page = (self.folder / "out" / "index.html").read_text()
        self.assertNotIn("<script", page)
        self.assertIn(label, html.unescape(page))
        for link in re.findall(r'(?:src|href)="([^"#]+)"', page):
            self.assertGreater((self.folder / "out" / link).stat().st_size, 0, link)

    def test_identical_runs_are_one_observation(self):
        self.write("s.toml", 'replicates = 9\n[[problem]]\nname="cb2"\n[[method]]\nname="full"')
        self.qdlab("run", "s.toml", "-o", "r.h5")
        self.qdlab("report", "r.h5", "-o", "out", env=NO_GNUPLOT)
        self.assertEqual(self.table("methods.csv")[0]["runs"], "1")
        self.qdlab("report", "r.h5", "-o", "out", "--reference", 1, env=NO_GNUPLOT)
        self.assertEqual(self.table("methods.csv")[0]["solved"], "0")

    def test_unlike_oracles_are_named_whatever_the_caption(self):
        self.write("runs.csv", "problem,method,f,f_evals,access\np,A,0,1,pieces\np,B,0,9,values\n")
        self.write("l.toml", 'figure = [{ kind = "profile", caption = "Mine." }]')
        for flags in ([], ["--layout", "l.toml"]):
            self.qdlab("report", "runs.csv", "-o", "out", *flags, env=NO_GNUPLOT)
            self.assertIn("A saw every piece and its gradient; B saw only values of f",
                          (self.folder / "out" / "index.html").read_text())

    def test_an_outside_method_is_run_again_only_with_trust(self):
        mark = self.folder / "ran"
        self.write("method", f"""#!/bin/sh
: > '{mark}'
while echo ready 1; do
  while read -r key rest || exit 0; [ "$key" != go ]; do :; done
  echo value 1 1; read -r reply; read -r f
  echo done
done
""")
        (self.folder / "method").chmod(0o755)
        self.write("s.toml", """problem = [{ name = "cb2" }]
method = [{ name = "fast" }, { label = "theirs", command = ["./method"] }]
figure = [{ kind = "path" }]""")
        self.qdlab("run", "s.toml", "-o", "r.h5")
        mark.unlink()
        for flags, drawn in (([], {"fast"}), (["--trust"], {"fast", "theirs"})):
            self.qdlab("report", "r.h5", "-o", "out", *flags, env=NO_GNUPLOT)
            self.assertEqual(mark.exists(), bool(flags))
            self.assertEqual({row["series"] for row in self.table("path.data.csv")}, drawn)
        self.assertIn("theirs saw only values", (self.folder / "out" / "index.html").read_text())

    def test_the_page_says_what_a_person_would(self):
        lines = ["problem,method,replicate,f_start,best_known,f,f_evals,status,message"]
        for start in range(28):
            rough, fine = f"p,rough,{start},1,0,1e-4,10,,", f"p,fine,{start},1,0,0,30,,"
            lines += [rough, fine if start < 21 else f"p,fine,{start},1,0,1,30,,"]
        lines[-1] = "p,fine,27,1,0,1,1,evaluation_error,log of -1"
        self.write("runs.csv", "\n".join(lines + ["q,rough,0,1,0,-0.5,10,,"]))
        self.qdlab("report", "runs.csv", "-o", "out", env=NO_GNUPLOT)
        page = html.unescape((self.folder / "out" / "index.html").read_text())
        for sentence in ("runs from 75% (fine) to 100% (rough)",
                         "By the paired test, rough solves more often than fine",
                         "at 10⁻⁶ the lead goes to fine (75%)",
                         "fine needed 3 times as many evaluations as rough",
                         "1 run beat the stated reference value: rough on q",
                         "The first said: log of -1"):
            self.assertIn(sentence, page)
        opening = page[:page.index("<nav>")]
        self.assertEqual((opening.count("<table>"), opening.count("<figure style")), (1, 1))
        self.assertEqual(self.table("failures.csv")[0]["message"], "log of -1")

    def test_settings_are_chosen_on_one_part_and_shown_on_the_rest(self):
        rows = [f"{study},{problem},{method},0,{cost}" for study, problem, costs in
                (("train", "p", (9, 3, 5)), ("test", "q", (1, 8, 4)))
                for method, cost in zip(("A step=1", "A step=2", "B"), costs)]
        self.write("runs.csv", "\n".join(["study,problem,method,f,f_evals", *rows]))
        self.qdlab("report", "runs.csv", "-o", "out", "--tune", "train", "--study", "test",
                   env=NO_GNUPLOT)
        self.assertEqual([(row["method"], row["chosen"]) for row in self.table("tuning.csv")],
                         [("A step=1", "false"), ("A step=2", "true")])
        self.assertEqual([(row["problem"], row["method"], row["ert"])
                          for row in self.table("test-costs-evals.csv")],
                         [("q", "A step=2", "8"), ("q", "B", "4")])
        self.assertIn("chosen on the problems tagged train",
                      (self.folder / "out" / "summary.md").read_text())
        self.refuses(["report", "runs.csv", "-o", "out", "--tune", "tran"], "'tran'")

    def test_own_counts_are_costs_measures_and_columns(self):
        # It counts two null steps before its one evaluation, which solves cb2, and one after.
        self.write("method", """#!/bin/sh
while echo ready 1; do
  while read -r key rest || exit 0; [ "$key" != go ]; do :; done
  echo count null_steps 2
  echo value 1.13904 0.89956; read -r reply; read -r f
  echo count null_steps 1
  echo done
done
""")
        (self.folder / "method").chmod(0o755)
        self.write("s.toml", """problem = [{ name = "cb2" }]
method = [{ label = "mine", command = ["./method"] }, { name = "fast" }]
[[table]]
kind = "methods"
columns = ["null_steps", { y = "ert", cost = "null_steps" }, "hessians",
           { y = "solved", budget = { null_steps = 1 } }]""")
        self.qdlab("run", "s.toml", "-o", "r.h5")
        self.qdlab("report", "r.h5", "-o", "out", "--all", "--cost", "null_steps", env=NO_GNUPLOT)
        page = (self.folder / "out" / "methods.md").read_text()
        self.assertIn("| mine | 3 | 2 | 0 | 0 / 1 |", page)
        self.assertIn("| fast | – | – |", page)
        self.assertEqual(self.share("mine", 2, "ecdf-null-steps"), 1)
        self.refuses(["report", "r.h5", "-o", "out", "--cost", "nul_steps"], "'null_steps'")

    def test_a_table_of_ratios_alone_has_no_row_for_the_baseline(self):
        self.write("runs.csv", "problem,method,f,f_evals\np,A,0,10\np,B,0,30\n")
        for columns, methods in (('["ratio"]', ["B"]), ('["ratio", "solved"]', ["A", "B"])):
            self.write("s.toml", f'[[table]]\nkind = "methods"\ncolumns = {columns}')
            self.qdlab("report", "runs.csv", "-o", "out", "--layout", "s.toml", env=NO_GNUPLOT)
            rows = (self.folder / "out" / "methods.csv").read_text().splitlines()[1:]
            self.assertEqual([row.split(",")[0] for row in rows], methods)
            self.assertAlmostEqual(float(rows[-1].split(",")[1]), 3)

    def test_a_finding_claims_no_more_than_its_test(self):
        rows = [("p", "A", start, 10) for start in range(4)]
        self.report(rows + [("p", "B", start, 30 + start) for start in range(3)]
                    + [("p", "B", 3, 9, "stalled")])
        page = (self.folder / "out" / "report.md").read_text()
        self.assertIn("The paired test does not confirm a difference", page)
        self.assertIn("the difference in evaluations between B and A is not clear", page)
        self.assertNotRegex(page, "times as many|more often|ended at a better")

    def test_no_output_holds_an_absolute_path(self):
        private = self.folder / "my private folder"
        private.mkdir()
        (private / "s.toml").write_text("""problem = [{ name = "cb2" }]
method = [{ name = "fast" }]
[[table]]
name = "none"
kind = "methods"
problems = "cb2"
methods = "fast"
where = { delta = 77 }""")
        (private / "runs.csv").write_text(
            "problem,method,f,f_evals,colour,status,message\n"
            f"cb2,fast,9,1,red,evaluation_error,cannot read '{private}/data.txt'\n")
        self.qdlab("run", private / "s.toml", "-o", private / "r.h5")
        for layout in ([], [f"--layout={private}/s.toml"]):
            self.qdlab("report", private / "r.h5", private / "runs.csv", "-o", private / "out",
                       "--all", *layout, env=NO_GNUPLOT)
            for path in (private / "out").iterdir():
                self.assertNotRegex(path.read_text(), f"private|{self.folder.name}", path.name)
                self.assertNotIn(str(Path(QDLAB).parent), path.read_text())
        self.assertIn("cannot read 'data.txt'", (private / "out" / "failures.csv").read_text())

    def test_a_method_keeps_one_style_and_shares_it_with_none(self):
        self.write("l.toml", """style.labels = { "B of old" = "B" }
figure = [{ name = "one", kind = "ecdf", methods = ["A", "B"] },
          { name = "two", kind = "ecdf", methods = ["C", "B of old"] }]""")
        self.report([("p", method, 0, 5) for method in ("A", "B", "B of old", "C")],
                    "--layout", "l.toml")
        one, two = (re.findall(r"with steps ls (\d+)", (self.folder / "out" / name).read_text())
                    for name in ("one.gp", "two.gp"))
        self.assertEqual(one[1], two[1])
        self.assertEqual(len({*one, *two}), 3)


class CasesTest(CommandTest):
    """Inputs that once led to a wrong conclusion."""

    def report(self, suite, *more, status=0):
        shutil.copytree(TESTDATA / "report", self.folder, dirs_exist_ok=True)
        self.qdlab("run", suite + ".toml", "-o", "r.h5", "-j", 1)
        return self.qdlab("report", "r.h5", *more, "-o", "out", "--cost", "evals", env=NO_GNUPLOT,
                          status=status).stderr

    def rows(self, name):
        rows = csv.DictReader((self.folder / "out" / name).read_text().splitlines())
        return {row["method"]: row for row in rows}

    def page(self):
        return html.unescape((self.folder / "out" / "index.html").read_text())

    def test_three_problems_do_not_tell_a_method_from_its_equal(self):
        self.qdlab("report", TESTDATA / "report" / "few-problems.csv", "-o", "out", "--cost",
                   "evals", "--baseline", "base", env=NO_GNUPLOT)
        for row in self.rows("ratios-evals.csv").values():
            self.assertLess(float(row["ratio_low"]), 1)
            self.assertGreater(float(row["ratio_high"]), 1)
        self.assertNotIn("times as many", self.page())

    def test_the_page_states_the_test_that_it_applies(self):
        self.report("infeasible-start", "infeasible-start.csv")
        self.assertEqual(self.rows("methods.csv")["theirs"]["solved"], "0")
        self.assertIn("within 10⁻³ times 1 + |f*| of", self.page())
        self.assertNotIn("f(x₀)", self.page())

    def test_methods_and_the_baseline_follow_the_suite(self):
        self.report("baseline-order")
        self.assertEqual(list(self.rows("methods.csv")), ["fast", "random"])
        self.assertEqual(self.rows("ratios-evals.csv")["random"]["baseline"], "fast")

    def test_an_old_file_has_the_order_of_its_suite_too(self):
        self.qdlab("report", TESTDATA / "format2.h5", "-o", "out", env=NO_GNUPLOT)
        names = [label.split()[0] for label in self.rows("methods.csv")]
        self.assertEqual(list(dict.fromkeys(names)), ["random", "dca", "idle.sh"])

    def test_a_plain_table_of_costs_gives_a_profile(self):
        for cost, flags in (("cost", []), ("evals", ["--cost", "evals"])):
            self.qdlab("report", TESTDATA / "report" / "costs_in_wide_table.csv", "-o", "out",
                       *flags, env=NO_GNUPLOT)
            data = (self.folder / "out" / f"performance-profile-{cost}.data.csv").read_text()
            steps = [(row["series"], float(row["x"]), round(3 * float(row["y"]), 9))
                     for row in csv.DictReader(data.splitlines())]
            self.assertEqual(steps, [("alpha", 1, 2), ("alpha", 2, 3), ("alpha", 4, 3),
                                     ("beta", 1, 1), ("beta", 2, 2), ("beta", 4, 2)])
            self.assertNotRegex((self.folder / "out" / "report.md").read_text(),
                                "tolerance|reference")

    def test_a_file_without_rows_is_refused(self):
        self.assertRegex(self.report("pair", "header-only.csv", status=2),
                         "header-only.csv has.* no row")

    @unittest.skipUnless(shutil.which("gnuplot"), "needs gnuplot")
    def test_a_label_with_a_percent_sign_is_drawn_whole(self):
        for suite, label in (("percent_label", "trimmed 20% (δ=0.1, ε=10⁻⁶)"),
                             ("percent_label_cut", "top 10%, α=1, β=0.5, ε=0.01")):
            self.qdlab("run", TESTDATA / "report" / f"{suite}.toml", "-o", f"{suite}.h5")
            self.qdlab("report", f"{suite}.h5", "-o", "out")
            svg = (self.folder / "out" / "prof.svg").read_text()
            self.assertIn(label, " ".join(re.sub("<[^>]*>", " ", svg).split()))
            self.assertRegex((self.folder / "out" / "prof-latex.tex").read_text(), r"-6|=0\.01")

    def test_a_run_that_diverges_has_failed(self):
        self.assertIn("5 runs diverged", self.report("diverges"))
        full = self.rows("methods.csv")["full"]
        self.assertEqual((full["solved"], full["unsolved_statuses"]), ("0", "5 diverged"))

    def test_a_profile_of_one_start_says_so(self):
        warnings = self.report("base", "one-start.csv")
        self.assertIn("'mine' has no run from 9 of the 10 starts", warnings)
        self.assertIn("over 1 start on 1 problem", (self.folder / "out/index.html").read_text())

    def test_other_starts_and_a_misspelt_column_are_refused(self):
        self.assertIn("f_start", self.report("base", "other-starts.csv", status=2))
        (self.folder / "r.h5").unlink()
        self.assertIn("'violaton'", self.report("pair", "misspelt-column.csv", status=2))

    def test_seeds_are_runs_and_an_unused_reference_is_named(self):
        self.assertIn("'CB2'; did you mean 'cb2'",
                      self.report("pair", "seed-column.csv", "--reference", "references.csv"))
        bundle = self.rows("methods.csv")["bundle"]
        self.assertEqual((bundle["solved"], bundle["runs"]), ("1", "4"))

    def test_doubling_sizes_get_a_logarithmic_axis_and_math_is_read(self):
        self.report("sizes")
        for name in ("sweep-n.gp", "sweep-tuples.gp"):
            script = (self.folder / "out" / name).read_text()
            self.assertNotIn("unset logscale x", script)
            self.assertIn("either('Kiwiel B-full', 'Kiwiel $\\mathcal{B}$-full')", script)


if __name__ == "__main__":
    unittest.main()
