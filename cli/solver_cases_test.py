"""Small problems on which a solver is tempted to a false claim, with their right results.

The values come from closed forms, or for the linear programs from HiGHS.
"""

import csv
import math
import time
import unittest

from harness import ROOT, TESTDATA, CommandTest

CASES = TESTDATA / "solver"
MINIMA = {
    "two-scales": 0,
    "far-start": 1,
    "fuel": 17.0422987872,
    "cone-tip": -0.25,
    "farthest": math.sqrt(2),
    "scaled-lp": -77 / 3,
    "circle": 1,
    "box-power": -1e18,
    "box-exp": math.exp(50),
    "crops": 100.0120624,
    "start-outside": 3,
    "three-equalities": 2,
    "profit-box": 1876875,
    "abs-log": 0,
    "rotated-cone-from-origin": math.sqrt(5),
    "product-from-origin": 200,
    "leverage-cap-slow": 1.09254941,
}


class SolverCasesTest(CommandTest):
    def solve(self, name, *words):
        return self.json("solve", CASES / f"{name}.mod", *words)

    def assert_solves(self, run, best):
        self.assertAlmostEqual(run["f"], best, delta=1e-8 * (1 + abs(best)))
        self.assertLessEqual(run.get("violation", 0), 1e-6)

    def test_fast_reaches_and_confirms_each_minimum(self):
        for name, best in MINIMA.items():
            with self.subTest(name):
                run = self.solve(name)
                self.assert_solves(run, best)
                self.assertEqual(run["status"], "stationary")

    def test_a_rotated_valley_is_followed_to_its_floor(self):
        for hessian in ("auto", "bfgs"):
            for sizes in ("n=2", "n=5 floor0=1 split=1", "n=10 soft=1", "n=20 draw=2"):
                with self.subTest(hessian=hessian, sizes=sizes):
                    sets = [word for size in sizes.split() for word in ("--set", size)]
                    run = self.solve("valley-quad", "--set", "c=12", *sets,
                                     "--option", f"hessian={hessian}")
                    self.assertEqual(run["status"], "stationary")
                    self.assertAlmostEqual(run["f"], 1, delta=1e-6)

    def test_a_cubic_in_calendar_years_is_claimed_only_at_its_minimum(self):
        self.assertAlmostEqual(self.solve("cubic-in-years")["f"], 3.2961666, delta=3e-6)
        run = self.solve("cubic-in-years", "--option", "hessian=bfgs")
        if run["status"] == "stationary":
            self.assertAlmostEqual(run["f"], 3.2961666, delta=3e-6)

    def test_gradients_alone_leave_a_saddle_at_the_origin(self):
        for name in ("rotated-cone-from-origin", "product-from-origin"):
            self.assert_solves(self.solve(name, "--option", "hessian=bfgs"), MINIMA[name])

    def test_an_infeasible_problem_is_not_unbounded_along_its_free_ray(self):
        self.assertEqual(self.solve("infeasible-with-free-ray")["status"], "infeasible")
        for method in ("random", "dca", "slsqp"):
            run = self.solve("infeasible-with-free-ray", "--method", method)
            self.assertNotIn(run["status"], ("unbounded", "stationary"), method)

    def test_a_contradiction_is_infeasible_in_any_units(self):
        for power in range(8):
            words = ("small-units-infeasible", "--set", f"rating=1e-{power}")
            self.assertEqual(self.solve(*words)["status"], "infeasible", power)
            self.assertNotEqual(self.solve(*words, "--method", "slsqp")["status"], "stationary")

    def test_slsqp_is_stationary_only_where_f_cannot_fall(self):
        far = self.solve("slsqp-far", "--method", "slsqp")
        self.assertEqual(far["status"], "stationary" if far["f"] < 1e-6 else "stalled")
        near = self.json("solve", "cb2", "--method", "slsqp", "--option", "tolerance=1e-8")
        self.assertEqual(near["status"], "stationary")

    def test_slsqp_takes_a_norm_of_either_sign_as_it_is_written(self):
        self.assertLess(self.json("solve", "spiral", "--method", "slsqp")["f"], 1e-6)
        self.assertAlmostEqual(self.json("solve", "steiner2", "--method", "slsqp")["f"],
                               16.703837554, delta=1e-6)

    def test_a_stiff_quadratic_with_a_kink_takes_few_steps_at_any_size(self):
        for n, best in ((300, 61.2171039), (301, 61.2409137), (1000, 48.5020920),
                        (3000, 137.5645041)):
            run = self.solve("smoother", "--set", f"n={n}")
            self.assert_solves(run, best)
            self.assertEqual(run["status"], "stationary")
            self.assertLessEqual(run["iterations"], 10)

    def test_no_size_falls_between_the_dense_and_the_sparse_metric(self):
        for n in range(20, 300, 20):
            self.assertLessEqual(self.solve("smoother", "--set", f"n={n}")["iterations"], 10, n)

    def test_each_application_ends_stationary_at_its_minimum(self):
        folder = ROOT / "bench" / "applications"
        with open(folder / "minima.csv", encoding="utf-8") as file:
            smallest = {case["model"]: case for case in reversed(list(csv.DictReader(file)))}
        self.assertEqual(len(smallest), 14)
        for model, case in smallest.items():
            with self.subTest(model):
                run = self.json("solve", folder / model, "--set", case["set"])
                self.assert_solves(run, float(case["minimum"]))
                self.assertEqual(run["status"], "stationary")

    def test_a_large_projection_is_confirmed(self):
        self.assertEqual(self.solve("projection", "--set", "n=1000")["status"], "stationary")

    def test_a_fit_in_tiny_units_reaches_its_minimum(self):
        run = self.json("fit", CASES / "peak.csv", "--response", "flux", "--formula",
                        "c+a*exp(-((wave-m)/w)^2/2)", "--start", "c=0,a=2e-9,m=6555,w=10")
        self.assertAlmostEqual(run["objective"] / 1.003594e-8, 1, delta=1e-6)

    def test_an_infinite_slope_at_the_minimum_is_named_and_not_certified(self):
        run = self.solve("sqrt-bound")
        self.assert_solves(run, 0)
        self.assertEqual(run["status"], "stalled")
        self.assertIn("sqrt-bound.mod:3", run["message"])

    def test_no_published_method_certifies_the_tip_of_a_cone(self):
        for method in ("full", "random", "dca"):
            run = self.solve("cone-tip", "--method", method)
            self.assertEqual(run["status"], "stalled", method)
            self.assertIn("cone-tip.mod:2", run["message"])

    def test_a_run_from_a_feasible_start_in_a_box_is_neither_infeasible_nor_unbounded(self):
        for name in ("box-power", "box-exp"):
            for method in ("random", "dca", "slsqp"):
                run = self.solve(name, "--method", method)
                self.assertNotIn(run["status"], ("infeasible", "unbounded"), (name, method))

    def test_slsqp_gets_real_bounds_and_does_not_stop_early(self):
        for name in ("three-equalities", "profit-box", "abs-log"):
            with self.subTest(name):
                self.assert_solves(self.solve(name, "--method", "slsqp"), MINIMA[name])

    def test_a_time_limit_ends_a_qp_that_would_take_minutes(self):
        for name, words in (("graph-smoothing", ["--set", "n=10000"]),
                            ("projection", ["--set", "n=1000", "--method", "slsqp"])):
            started = time.monotonic()
            run = self.solve(name, *words, "--max-seconds", 0.5)
            self.assertEqual(run["status"], "budget", name)
            self.assertLess(time.monotonic() - started, 30, name)


if __name__ == "__main__":
    unittest.main()
