"""The searches for f*, as outside methods of search.toml and real-data.toml.

None is a descent method on f. Each reads the instance's data from the oracle, searches among the
choices of pieces, and asks for f at the points that it finds.
"""

from itertools import combinations

import numpy as np
from numpy.typing import NDArray

import qdlab

Array = NDArray[np.float64]
Rows = NDArray[np.intp]

CHAINS = 100
TEMPERATURES = np.geomspace(1, 0.02, 25)
STEPS_IN_SWEEP = 5
STEPS_AT_END = 200
# The random subsets of an exchange search, times the number of variables.
SUBSET_EFFORT = 200


def onto_simplices(points: Array) -> Array:
    """The nearest points whose last axis is not negative and sums to 1."""
    sums = np.cumsum(-np.sort(-points), axis=-1)
    shift = ((sums - 1) / np.arange(1, points.shape[-1] + 1)).max(axis=-1, keepdims=True)
    return np.asarray(np.maximum(points - shift, 0))


def anneal(oracle: qdlab.Oracle, x0: Array, seed: int) -> str:
    """Simulated annealing over the tuples of max-difference, in many chains at once.

    With the slopes as the rows of A, the minimizer for a tuple is x = A'z. In a subtracted group z
    marks the tuple's piece, and in an added one it is minus the multipliers of the pieces.
    """
    rng = np.random.default_rng(seed)
    slopes, offsets = oracle.jacobian(0 * x0, dense=True), oracle.pieces(0 * x0)
    signs = oracle.outer_gradient(0 * x0)[1]
    gram = slopes @ slopes.T
    pieces = len(offsets) // len(signs)
    added = slice(0, pieces * int((signs > 0).sum()))
    step = 1 / np.linalg.norm(gram[added, added], 2)
    choices = np.eye(pieces)
    z = choices[rng.integers(pieces, size=(CHAINS, len(signs)))].reshape(CHAINS, -1)
    z[:, added] *= -1

    def improve_multipliers(steps: int) -> None:
        for _ in range(steps):
            moved = step * (z @ gram[:, added] + offsets[added]) - z[:, added]
            z[:, added] = -onto_simplices(moved.reshape(CHAINS, -1, pieces)).reshape(CHAINS, -1)

    for temperature in TEMPERATURES:
        improve_multipliers(STEPS_IN_SWEEP)
        for group in oracle.groups[added.stop // pieces:]:
            z[:, group] = 0
            gains = z @ gram[:, group] + offsets[group] + gram.diagonal()[group] / 2
            z[:, group] = choices[(gains + temperature * rng.gumbel(size=gains.shape)).argmax(1)]
    improve_multipliers(STEPS_AT_END)
    for x in z @ slopes:
        oracle.value(x)
    return "annealed"


def exchanged(design: Array, response: Array, kept: Rows) -> Array:
    """The least-squares fit to some rows, once no exchange of one for another row improves it."""
    while True:
        inverse = np.linalg.inv(design[kept].T @ design[kept])
        fit = inverse @ (response[kept] @ design[kept])
        errors = response - design @ fit
        smallest = np.argsort(errors**2)[:len(kept)]
        if (errors[smallest] ** 2).sum() < (1 - 1e-9) * (errors[kept] ** 2).sum():
            kept = smallest
            continue
        # The change of the sum of squares if row i leaves and row j enters, by two updates of
        # rank one. h is the hat matrix.
        left_out = np.setdiff1d(np.arange(len(response)), kept)
        spread = design @ inverse
        leverage = (spread * design).sum(axis=1)
        e_i, h_i = errors[kept, None], leverage[kept, None]
        e_j, h_j = errors[left_out], leverage[left_out]
        h_ij = spread[kept] @ design[left_out].T
        change = (e_j**2 * (1 - h_i) - e_i**2 * (1 + h_j) + 2 * e_i * e_j * h_ij) / (
            (1 - h_i) * (1 + h_j) + h_ij**2
        )
        if change.min() > -1e-9:
            return np.asarray(fit)
        i, j = np.unravel_index(change.argmin(), change.shape)
        kept[i] = left_out[j]


def exchange(oracle: qdlab.Oracle, x0: Array, seed: int) -> str:
    """Exchanges rows of trimmed-fit, from the planted clean rows and from random ones."""
    rng = np.random.default_rng(seed)
    # At x = 0 a piece is -b^2 / 2 with the gradient b a, and (a, b) fits as (-a, -b) does.
    response = np.sqrt(-2 * oracle.pieces(0 * x0))
    design = oracle.jacobian(0 * x0, dense=True) / response[:, None]
    rows, kept = len(response), oracle.ranks[0][0]
    oracle.value(exchanged(design, response, np.arange(rows - kept, rows)))
    for _ in range(SUBSET_EFFORT // (len(x0) + 1)):
        oracle.value(exchanged(design, response, rng.permutation(rows)[:kept]))
    return "exchanged"


def vertices(oracle: qdlab.Oracle, x0: Array, seed: int) -> str:
    """Tries every point of a small piecewise-linear fit at which n convex kinks meet.

    Between those kinks f is concave, so one of these points is a global minimum.
    """
    slopes, offsets = oracle.jacobian(0 * x0, dense=True), oracle.pieces(0 * x0)
    pieces = np.column_stack([slopes, offsets])
    kinks = np.array([
        first - second
        for group, weight in zip(oracle.groups, oracle.outer_gradient(0 * x0)[1]) if weight > 0
        for first, second in combinations(pieces[group], 2)
    ])
    for chosen in combinations(kinks, len(x0)):
        system = np.array(chosen)
        if np.linalg.matrix_rank(system[:, :-1]) == len(x0):
            oracle.value(np.linalg.solve(system[:, :-1], -system[:, -1]))
    return "enumerated"
