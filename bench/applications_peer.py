"""Prints, for each case of applications/minima.csv, the fastest peer that reaches its minimum.

Each line is the peer's name and its seconds, or `none nan`. Clarabel and HiGHS get the convex cases
through cvxpy, and only their own time counts. Ipopt gets the others in epigraph form, with exact
Hessians from CasADi, and building them is free.
"""

import csv
import os
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["RAYON_NUM_THREADS"] = "1"

import casadi  # noqa: E402
import cvxpy as cp  # noqa: E402
import numpy as np  # noqa: E402

Result = tuple[str, float, float]  # A peer, its seconds and its value.
REPEATS = 2  # A peer's first call may be slow, and it gets the least of its times.


def uniform(count: int) -> Any:
    """The models' U."""
    prime, k = 1000003, np.arange(1, count + 1)
    square = ((7919 * k + 1009) % prime) ** 2 % prime
    return ((square * ((104729 * k + 17) % prime) + k) % prime + 0.5) / prime


def logistic(count: int) -> Any:
    """The models' G."""
    u = uniform(count)
    return 0.5513 * np.log(u / (1 - u))


def sparse_signal(m: int, n: int, support: Any, noise: float) -> tuple[Any, Any]:
    g = logistic(m * n + m + n)
    a = g[: m * n].reshape(m, n) / np.sqrt(m)
    return a, a @ (support * g[m * n: m * n + n]) + noise * g[m * n + n:]


def basis_pursuit(n: int) -> Any:
    a, b = sparse_signal(2 * n // 5, n, np.arange(1, n + 1) % 10 == 0, 0)
    x = cp.Variable(n)
    return cp.Problem(cp.Minimize(cp.norm1(x)), [a @ x == b])


def lasso(n: int) -> Any:
    a, b = sparse_signal(2 * n // 5, n, np.arange(1, n + 1) % 10 == 0, 0.05)
    x = cp.Variable(n)
    return cp.Problem(cp.Minimize(cp.sum_squares(a @ x - b) / 2 + 0.05 * cp.norm1(x)))


def group_lasso(n: int) -> Any:
    a, b = sparse_signal(n // 2, n, np.arange(n) // 4 % 5 == 0, 0.05)
    x = cp.Variable(n)
    norms = cp.norm(cp.reshape(x, (n // 4, 4), order="C"), axis=1)
    return cp.Problem(cp.Minimize(cp.sum_squares(a @ x - b) / 2 + 0.3 * cp.sum(norms)))


def control_linear(n: int) -> Any:
    h, p, v, u = 10 / n, cp.Variable(n + 1), cp.Variable(n + 1), cp.Variable(n)
    rows = [p[1:] == p[:-1] + h * (v[:-1] + v[1:]) / 2,
            v[1:] == v[:-1] + h * (u - (p[:-1] + p[1:]) / 2 - 0.05 * (v[:-1] + v[1:])),
            p[0] == 1, v[0] == 0, p[n] == 0, v[n] == 0]
    return cp.Problem(cp.Minimize(cp.norm_inf(u) + 0.1 * cp.norm_inf(v)), rows)


def cvar(n: int) -> Any:
    count, j = 20 * n, np.arange(1, n + 1)
    g, mu = logistic(count * n + count), 0.02 + 0.1 * j / n
    shocks = 0.6 * g[count * n:, None] + 0.8 * g[: count * n].reshape(count, n)
    returns = mu + (0.05 + 0.2 * j / n) * shocks
    w, t = cp.Variable(n, nonneg=True), cp.Variable()
    loss = t + cp.sum(cp.pos(-returns @ w - t)) / (0.05 * count)
    return cp.Problem(cp.Minimize(loss), [cp.sum(w) == 1, mu @ w >= 0.08])


def low_pass(n: int) -> tuple[Any, Any]:
    """The frequencies, and the response that is wanted at each."""
    w = np.pi * np.concatenate([np.linspace(0, 0.4, 4 * n), np.linspace(0.4 + 3 / n, 1, 4 * n)])
    return w, np.repeat([1.0, 0.0], 4 * n)


def fir(n: int) -> Any:
    w, wanted = low_pass(n)
    error = np.cos(np.outer(w, np.arange(n))) @ cp.Variable(n) - wanted
    return cp.Problem(cp.Minimize(cp.norm_inf(error)))


def fir_complex(n: int) -> Any:
    w, wanted = low_pass(n)
    h, angles = cp.Variable(n), np.outer(w, np.arange(n))
    parts = [np.cos(angles) @ h - wanted * np.cos(n / 4 * w),
             np.sin(angles) @ h - wanted * np.sin(n / 4 * w)]
    return cp.Problem(cp.Minimize(cp.max(cp.norm(cp.vstack(parts), axis=0))))


def svm(n: int) -> Any:
    m = 10 * n
    y = np.resize([-1.0, 1.0], m)
    a = logistic(m * n).reshape(m, n) + y[:, None] / np.sqrt(n)
    w, c = cp.Variable(n), cp.Variable()
    hinges = cp.pos(1 - cp.multiply(y, a @ w + c))
    return cp.Problem(cp.Minimize(0.005 * cp.sum_squares(w) + cp.sum(hinges) / m))


def tv1d(n: int) -> Any:
    x, y = cp.Variable(n), 10 * np.arange(n) // n % 3 + 0.3 * logistic(n)
    return cp.Problem(cp.Minimize(cp.sum_squares(x - y) / 2 + 2 * cp.norm1(cp.diff(x))))


def denoising(n: int, norm: int) -> Any:
    squares = (2 * np.arange(1, n + 1) - n) ** 2
    y = (squares[:, None] + squares <= 0.4 * n * n) + 0.2 * logistic(n * n).reshape(n, n)
    x = cp.Variable((n, n))
    slopes = [cp.vec(part - x[:-1, :-1], order="C") for part in (x[1:, :-1], x[:-1, 1:])]
    stacked = cp.vstack(slopes)
    variation = cp.sum(cp.abs(stacked) if norm == 1 else cp.norm(stacked, axis=0))
    return cp.Problem(cp.Minimize(cp.sum_squares(x - y) / 2 + 0.2 * variation))


def weber(n: int, heavy: int = 0) -> Any:
    m = 50 * n
    anchors, weights = logistic(m * n).reshape(m, n), 0.5 + uniform(m * n + m)[m * n:]
    if heavy:
        weights[0] = m
    offsets = np.ones((m, 1)) @ cp.Variable((1, n)) - anchors
    return cp.Problem(cp.Minimize(weights @ cp.norm(offsets, axis=1)))


def convex_peers(problem: Any) -> Iterator[Result]:
    for peer in ("Clarabel", "HiGHS") if problem.is_lp() else ("Clarabel",):
        for _ in range(REPEATS):
            value = problem.solve(solver=peer.upper(), warm_start=False)
            yield peer, problem.solver_stats.solve_time, value


def ipopt(program: dict[str, Any], **arguments: Any) -> Iterator[Result]:
    options = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes"}}
    solver = casadi.nlpsol("peer", "ipopt", program, options)
    for _ in range(REPEATS):
        began = time.perf_counter()
        value = float(solver(**arguments)["f"])
        yield "Ipopt", time.perf_counter() - began, value


def control_vdp(n: int) -> Iterator[Result]:
    h, z = 5 / n, casadi.SX.sym("z", 3 * n + 3)
    p, v, u, peak = z[: n + 1], z[n + 1: 2 * n + 2], z[2 * n + 2: -1], z[-1]
    force = (1 - p**2) * v - p
    equal = casadi.vertcat(p[1:] - p[:-1] - h * (v[:-1] + v[1:]) / 2,
                           v[1:] - v[:-1] - h * (u + (force[:-1] + force[1:]) / 2),
                           p[0] - 1, v[0], p[n], v[n])
    limit = np.concatenate([np.full(2 * n + 2, np.inf), np.full(n, 1.5), [np.inf]])
    rows = casadi.vertcat(equal, v - peak, -v - peak)
    return ipopt({"x": z, "f": peak + 0.1 * h * casadi.sumsqr(u), "g": rows},
                 x0=np.concatenate([np.linspace(1, 0, n + 1), np.zeros(2 * n + 2)]),
                 lbx=-limit, ubx=limit, ubg=0,
                 lbg=np.concatenate([np.zeros(2 * n + 4), np.full(2 * n + 2, -np.inf)]))


def phase(n: int) -> Iterator[Result]:
    m = 8 * n
    g = logistic(m * n + 2 * n)
    a, signal = g[: m * n].reshape(m, n), g[m * n: m * n + n] / np.sqrt(n)
    outliers = 10 * uniform(m * n + 2 * n + m)[m * n + 2 * n:]
    b = np.where(np.arange(1, m + 1) % 10 == 0, outliers, (a @ signal) ** 2)
    start = signal + 0.5 * g[m * n + n:] / np.sqrt(n)
    x, levels = casadi.MX.sym("x", n), casadi.MX.sym("u", m)
    errors = casadi.mtimes(a, x) ** 2 - b
    return ipopt({"x": casadi.vertcat(x, levels), "f": casadi.sum1(levels) / m,
                  "g": casadi.vertcat(errors - levels, -errors - levels)},
                 x0=np.concatenate([start, abs((a @ start) ** 2 - b)]), ubg=0)


CONVEX: dict[str, Callable[..., Any]] = {
    "basis_pursuit": basis_pursuit, "control_linear": control_linear, "cvar": cvar, "fir": fir,
    "fir_complex": fir_complex, "group_lasso": group_lasso, "lasso": lasso, "svm": svm,
    "tv1d": tv1d, "tv2d": lambda n: denoising(n, 1), "tv2d_iso": lambda n: denoising(n, 2),
    "weber": weber,
}
NONCONVEX: dict[str, Callable[..., Iterator[Result]]] = {"control_vdp": control_vdp, "phase": phase}


def main() -> None:
    with open(Path(__file__).parent / "applications" / "minima.csv", encoding="utf-8") as file:
        cases = list(csv.DictReader(file))
    for case in cases:
        name, minimum = case["model"].removesuffix(".mod"), float(case["minimum"])
        sizes = {word.split("=")[0]: int(word.split("=")[1]) for word in case["set"].split()}
        results = (convex_peers(CONVEX[name](**sizes)) if name in CONVEX
                   else NONCONVEX[name](**sizes))
        times = [(seconds, peer) for peer, seconds, value in results
                 if abs(value - minimum) <= 1e-5 * (1 + abs(minimum))]
        seconds, peer = min(times, default=(float("nan"), "none"))
        print(peer, seconds, flush=True)


if __name__ == "__main__":
    main()
