"""Black boxes, DC pairs, compose, a method's own counts, and arrays as a model's data."""

import pickle
import unittest

import numpy as np
import pandas
import scipy.sparse
from harness import CommandTest
from numpy.testing import assert_allclose, assert_array_equal

import qdlab


def l1(x):
    return np.abs(x - 1).sum(), np.sign(x - 1)


def square(x):
    return x @ x, 2 * x


def identity(x):
    return x


class BlackBoxTest(unittest.TestCase):
    def test_one_call_gives_the_value_and_the_subgradient(self):
        calls = []

        def method(oracle, x0, seed):
            self.assertEqual((oracle.offers, oracle.value(x0)), ("subgradients", 5))
            assert_array_equal(oracle.subgradient(x0), [1, -1])
            oracle.value([1, 1])

        p = qdlab.blackbox(lambda x: calls.append(x) or l1(x), [3, -2], bounds=(-5, 5))
        r = qdlab.minimize(p, method=method)
        self.assertEqual((r.f, r.f_evals, r.grad_evals, len(calls)), (0, 2, 1, 2))

    def test_a_method_that_needs_more_says_what_it_lacks(self):
        values = qdlab.blackbox(lambda x: l1(x)[0], [3, -2], subgradient=False)
        for p, method, lack in [
            (qdlab.blackbox(l1, [3, -2]), "fast", "pieces"),
            (qdlab.blackbox(l1, [3, -2]), lambda oracle, x0, seed: oracle.dc_parts(x0), "convex"),
            (qdlab.dc(square, l1, [3, -2]), "slsqp", "pieces"),
            (values, qdlab.scipy_method("BFGS"), "subgradients"),
        ]:
            r = qdlab.minimize(p, method=method)
            self.assertEqual(r.status, "not_applicable")
            self.assertIn(lack, r.message)
        self.assertRaisesRegex(qdlab.NotApplicable, "only values", values.subgradient, [0, 0])
        self.assertLess(qdlab.minimize(values).f, 1e-3)

    def test_the_default_method_on_a_black_box_is_counted_by_its_calls(self):
        calls = []
        r = qdlab.minimize(qdlab.blackbox(lambda x: calls.append(x) or l1(x), [3, -2]))
        assert_allclose(r.x, [1, 1], atol=1e-6)
        self.assertEqual((r.access, r.f_evals + r.stop_evals), ("subgradients", len(calls)))

    def test_a_wrong_result_is_named(self):
        for fg, cause in [
            (lambda x: 1.0, "subgradient=False"),
            (lambda x: (x, x), "must be a number"),
            (lambda x: (1.0, x[:1]), "1 entries"),
            (lambda x: (1j, x), "complex"),
            (lambda x: (1.0, None), "real numbers"),
        ]:
            p = qdlab.blackbox(fg, [1, 2])
            self.assertRaisesRegex(qdlab.InputError, cause, p.value, [1, 2])
        self.assertEqual(qdlab.blackbox(lambda x: (np.inf, None), [1]).value([1]), np.inf)

    def test_the_parts_of_a_pair_and_of_a_built_in_problem(self):
        p = qdlab.dc(square, l1, [0, 0], bounds=(-9, 9))
        (f1, g1), (f2, g2) = p.dc_parts([3, 0])
        self.assertEqual((f1, list(g1), f2, list(g2)), (9, [6, 0], 3, [1, -1]))
        self.assertEqual((p.value([3, 0]), list(p.subgradient([3, 0]))), (6, [5, 1]))
        # The sum of the squares, less that of the absolute differences of neighbours.
        (f1, g1), (f2, g2) = qdlab.problem("joki10", n=3).dc_parts([1, 4, 2])
        self.assertEqual((f1, list(g1), f2, list(g2)), (21, [2, 8, 4], 5, [-1, 2, -1]))

    def test_every_problem_of_the_dc_class_splits_into_convex_parts(self):
        for name in qdlab.problems("dc"):
            p = qdlab.problem(name)
            for seed in range(5):
                x, y = p.random_start(seed), p.random_start(seed + 9)
                for (f, g), (other, _) in zip(p.dc_parts(x), p.dc_parts(y)):
                    self.assertGreaterEqual(other + 1e-9 * abs(other), f + g @ (y - x) - 1e-9, name)

    def test_own_counts_are_kept_and_limited(self):
        def method(oracle, x0, seed):
            while True:
                oracle.count("qps")
                oracle.count("null_steps", np.int64(2))

        p = qdlab.problem("cb2")
        r = qdlab.minimize(p, method=method, max_qps=3)
        self.assertEqual((r.status, r.qps, r.own_counts), ("budget", 3, {"null_steps": 6}))
        r = qdlab.minimize(p, method=method, max_counts={"null_steps": 5})
        self.assertEqual((r.qps, r.own_counts), (3, {"null_steps": 4}))
        with self.assertRaisesRegex(qdlab.InputError, "whole"):
            qdlab.minimize(p, method=lambda oracle, x0, seed: oracle.count("steps", 0.5))


class ComposeTest(unittest.TestCase):
    def test_vector_constraints(self):
        for jacobian in (np.eye(3)[:2], scipy.sparse.eye(2, 3)):
            p = qdlab.compose(
                [5, 5, 5],
                smooth=(lambda x: x @ x, lambda x: 2 * x),
                inequalities=[(lambda x: [1, -2] - x[:2], lambda x: -jacobian)],
                equalities=[lambda x: x[2:] - 3],
            )
            assert_array_equal(p.equalities, [False, False, True])
            assert_allclose(qdlab.minimize(p).x, [1, 0, 3], atol=1e-6)

    def test_a_norm_and_a_sum_of_the_largest(self):
        # The pull of the linear term is weaker than the norm's, so the minimum is at its tip.
        norm = qdlab.Norm(lambda x: x - [3, 4], lambda x: np.eye(2), weight=2)
        p = qdlab.compose([0, 0], [norm], smooth=(np.sum, np.ones_like))
        self.assertEqual((p.value([0, 0]), p.check_derivatives([1, 7])), (10, ""))
        assert_allclose(qdlab.minimize(p).x, [3, 4], atol=1e-6)

        largest = qdlab.SumLargest(lambda x: x * [1, 2, 3], lambda x: np.diag([1, 2, 3]), k=2)
        p = qdlab.compose([1, 1, 1], largest, bounds=(0, None), equalities=[lambda x: x.sum() - 11])
        self.assertEqual(p.value([1, 1, 1]), 5)
        self.assertAlmostEqual(qdlab.minimize(p).f, 11, places=6)

    def test_differences_are_counted_and_keep_the_budget_and_the_bounds(self):
        calls = []

        def residuals(x):
            calls.append(x)
            return np.sqrt(x) - [1, 2, 3]

        p = qdlab.compose([4, 4, 4], [qdlab.Abs(residuals)], bounds=(0, 4))
        for method, budget in [("fast", 10_000), ("fast", 20), (qdlab.scipy_method("SLSQP"), 30)]:
            calls.clear()
            r = qdlab.minimize(p, method=method, max_evals=budget)
            self.assertEqual(len(calls), r.f_evals + r.stop_evals)
            self.assertTrue(6 * r.grad_evals < len(calls) and r.f_evals <= budget)
            self.assertLessEqual(np.max(calls), 4 + 1e-9)
        assert_allclose(qdlab.minimize(p).x, [1, 4, 4], atol=1e-6)

    def test_differences_of_an_outer_function(self):
        p = qdlab.compose([3], qdlab.Abs(identity), outer=lambda x, y: y[0] ** 2 + x[0] * y[0])
        assert_allclose(p.subgradient([3]), [12])


MODEL = """param n default 1; set J; param y{1..n}; param A{1..n, J}; param w{J} default 0;
var x{J}; var z{0..1, 1..2} := 1; var t;
minimize f: sum{i in 1..n} abs(sum{j in J} A[i, j] * x[j] - y[i]) + sum{j in J} w[j] * x[j]
    + abs(t - 7);"""


class ModelDataTest(CommandTest):
    a = np.array([[1.0, 0], [1, 1], [1, 2]])

    def problem(self, **data):
        self.write("m.mod", MODEL)
        return qdlab.problem(self.folder / "m.mod", **data)

    def test_arrays_give_the_data_and_the_sizes(self):
        r = qdlab.minimize(self.problem(y=self.a @ [3, 5], A=self.a))
        assert_allclose([*r["x"], r["t"]], [3, 5, 7], atol=1e-9)
        assert_array_equal(r["z"], np.ones((2, 2)))

    def test_labels_are_matched_whatever_their_order(self):
        frame = pandas.DataFrame(self.a, columns=["it's", "b,c"])
        y = pandas.Series([13, 3, 8], index=[3, 1, 2])
        for data in [
            dict(A=frame, y=y),
            dict(A=frame, y=y.to_dict(), J=["b,c", "it's"], w={"b,c": 0.1}),
            dict(A=frame.set_axis([1, 2, 3]).stack(), y=[3, 8, 13]),
        ]:
            x = qdlab.minimize(self.problem(**data))["x"]
            assert_allclose([x["it's"], x["b,c"]], [3, 5], atol=1e-9)

    def test_data_that_do_not_fit_are_refused(self):
        for data, cause in [
            (dict(A=self.a.T, y=[1, 2, 3]), "needs 3 entries along axis 0, but was given 2"),
            (dict(A=self.a, y=[1, 2, 3], n=2), "needs 2 entries"),
            (dict(A=self.a.ravel(), y=[1, 2, 3]), "has 2 subscripts"),
            (dict(A=self.a, y=[1, np.nan, 3]), "NaN"),
            (dict(A=self.a, y=[1, 2j, 3]), "complex"),
            (dict(A=self.a, y=["a", "b", "c"]), "no values"),
            (dict(A=self.a, y={1: 1, 2: 2, 4: 3}), "4"),
            (dict(A=self.a, yy=[1, 2, 3]), "'y'"),
            (dict(A=self.a, y=1), "needs an array"),
        ]:
            with self.subTest(cause):
                self.assertRaisesRegex(qdlab.InputError, cause, self.problem, **data)

    def test_a_pickle_holds_only_the_columns_that_are_read(self):
        self.write("m.mod", "set I; param y{I}; var x; minimize f: sum{i in I} abs(x - y[i]);"
                            "table T IN 'CSV' 't.csv': I <- [RECNO], y;")
        self.write("t.csv", "who,y\nAnnabel,3\nBo,4\n")
        pickled = pickle.dumps(qdlab.problem(self.folder / "m.mod"))
        self.assertNotIn(b"Annabel", pickled)
        self.assertEqual(pickle.loads(pickled).value([0]), 7)

    def test_every_kind_of_problem_can_be_pickled(self):
        self.write("d.dat", "param w := 1 0.5;")
        problems = [
            self.problem(dat=self.folder / "d.dat", A=self.a, y=[1, 2, 4]),
            qdlab.problem("max-difference", seed=4, n=3),
            qdlab.blackbox(l1, [1, 2], bounds=[(0, 5), (0, 5)], best_known=0),
            qdlab.dc(square, l1, [1, 2], name="pair"),
            qdlab.compose([1, 2], [qdlab.SumLargest(identity, k=2)], inequalities=[identity]),
        ]
        pickles = pickle.dumps(problems)
        for file in self.folder.iterdir():
            file.unlink()
        for p, again in zip(problems, pickle.loads(pickles)):
            x = p.random_start(1)
            self.assertEqual(
                (again.name, again.value(x), again.best_known), (p.name, p.value(x), p.best_known)
            )
            assert_array_equal(again.bounds, p.bounds)


if __name__ == "__main__":
    unittest.main()
