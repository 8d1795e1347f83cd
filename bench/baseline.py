"""Vectorised NumPy versions of the default mechanism and of a design, to time bfm against.

    baseline.py auction FILE BUDGET MU
    baseline.py design FILE COUNT MU

FILE has an id first and a cost last. Each step updates every leverage with one matrix-vector
product, and each replay starts from its winner's own step.
"""

import json
import sys

import numpy as np


def read(path):
    with open(path) as file:
        width = file.readline().count(",") + 1
    table = np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(1, width))
    features = table[:, :-1]
    return features / max(1, np.linalg.norm(features, axis=1).max()), table[:, -1].copy()


class Growing:
    """A set, with its inverse information and everyone's leverage."""

    def __init__(self, x, inverse=None, leverages=None, value=0.0):
        self.x, self.value = x, value
        self.inverse = np.eye(x.shape[1]) if inverse is None else inverse.copy()
        self.leverages = np.einsum("ij,ij->i", x, x) if leverages is None else leverages.copy()

    def copy(self):
        return Growing(self.x, self.inverse, self.leverages, self.value)

    def add(self, row, sign=1):
        direction = self.inverse @ self.x[row]
        factor = 1 + sign * self.leverages[row]
        self.value += np.log(factor) / 2
        self.inverse -= sign / factor * np.outer(direction, direction)
        self.leverages -= sign / factor * (self.x @ direction) ** 2


def greedy_steps(state, costs, budget):
    """Yields the gains and the best row before each step, the stopping one included."""
    while np.isfinite(costs).any():
        gains = np.log1p(state.leverages) / 2
        best = int(np.argmax(gains / costs))
        fits = costs[best] <= budget / 2 * gains[best] / (state.value + gains[best])
        yield gains, best, fits
        if not fits:
            return
        state.add(best)
        costs[best] = np.inf


def auction(x, bids, budget, mu):
    x = x * np.sqrt(mu)
    state, costs = Growing(x), np.where(bids <= budget, bids, np.inf)
    best_single = np.log1p(state.leverages[np.isfinite(costs)].max()) / 2
    payments = {}
    for _, winner, fits in greedy_steps(state, costs, budget):
        if not fits:
            break
        replay, others = state.copy(), costs.copy()
        others[winner] = np.inf
        payments[winner + 1] = max(
            min(
                others[rival] * gains[winner] / gains[rival],
                budget / 2 * gains[winner] / (replay.value + gains[winner]),
            )
            for gains, rival, _ in greedy_steps(replay, others, budget)
        )
    # The greedy set is feasible for the relaxation. If it clears the branch test without i* and
    # any one winner, no relaxation need be solved, which only makes this baseline faster.
    if mu != 1 or state.value < (25.1857 + 2) * best_single:
        sys.exit("this baseline handles only markets far above the branch test, at mu = 1")
    return payments


def design(x, count, mu):
    state, chosen = Growing(x * np.sqrt(mu)), []
    free = np.ones(len(x), dtype=bool)
    for _ in range(count):
        chosen.append(int(np.argmax(np.where(free, state.leverages, -1))))
        state.add(chosen[-1])
        free[chosen[-1]] = False
    while True:
        cross = state.x @ (state.inverse @ state.x[chosen].T)
        inside = state.leverages[chosen]
        growth = np.outer(state.leverages, 1 - inside) - inside + cross**2
        growth[~free] = 0
        row, place = np.unravel_index(np.argmax(growth), growth.shape)
        if growth[row, place] < 1e-9:
            return {"value": state.value}
        state.add(row)
        state.add(chosen[place], -1)
        free[row], free[chosen[place]], chosen[place] = False, True, row


if __name__ == "__main__":
    job, path, amount, mu = sys.argv[1:]
    features, bids = read(path)
    if job == "auction":
        print(json.dumps(auction(features, bids, float(amount), float(mu))))
    else:
        print(json.dumps(design(features, int(amount), float(mu))))
