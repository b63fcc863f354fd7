"""Integers, shuffles and choices, which have numpy's values; and whole scripts that are made of them."""

import statistics
from functools import partial

import numpy as np
from timing import cells, paired, table, times

import exactrand

SCRIPTS = {}


def integers(rng):
    return rng.randint if hasattr(rng, "randint") else rng.integers


def calls(rng):
    draw, names, chances = integers(rng), ["north", "east", "south", "west"], [0.1, 0.2, 0.3, 0.4]
    found = {}
    for size, label in (10**3, "10^3"), (10**6, "10^6"):
        found[f"`integers(1, 7)`, {label} values"] = partial(draw, 1, 7, size)
        found[f"`integers(1000)`, {label} values"] = partial(draw, 0, 1000, size)
        found[f"`integers(10**12)`, {label} values"] = partial(draw, 0, 10**12, size)
        found[f"`integers(100)` as int8, {label} values"] = partial(draw, 0, 100, size, np.int8)
        found[f"`integers` up to an array of {label} bounds"] = partial(draw, 0, np.arange(1, size + 1))
        found[f"the same, with {label} bounds past 2^32"] = partial(draw, 0, np.arange(size) + 10**12)
        found[f"`shuffle`, {label} floats"] = partial(rng.shuffle, np.zeros(size))
    return found | {
        "`shuffle`, 10,000 rows of 8 floats": partial(rng.shuffle, np.zeros((10_000, 8))),
        "`shuffle`, a list of 1,000": partial(rng.shuffle, list(range(1000))),
        "one `integers(n)`": partial(draw, 52),
        "one `choice` from a list of 4": partial(rng.choice, names),
        "the same, with `p`": partial(rng.choice, names, p=chances),
        "`choice(1000, 10, replace=False)`": partial(rng.choice, 1000, 10, replace=False),
        "`random((2, 3))`, or `rand(2, 3)`": (
            partial(rng.rand, 2, 3) if hasattr(rng, "rand") else partial(rng.random, (2, 3))
        ),
    }


def single_calls():
    new, old = ([calls(getattr(x, face)(1)) for x in (exactrand, np.random)] for face in ("default_rng", "RandomState"))
    rows = []
    for name in new[0]:
        first, second = (paired(ours[name], theirs[name], seconds=0.2) for ours, theirs in (new, old))
        rows.append((name, *cells(first), times(second.speed_up)))
    remark = "The last column is for `RandomState`, with `randint` in place of `integers`."
    return table("Integers and shuffles", remark, ["Call", "exactrand", "numpy", "Speed-up", "Legacy speed-up"], rows)


def script(kind):
    return lambda function: SCRIPTS.setdefault(kind, function)


@script("a board game, die by die")
def board_game(rng, data):
    draw, jumps, turns = integers(rng), dict(data.integers(1, 100, (15, 2)).tolist()), 0
    place = 0
    for _ in range(1000):
        place += int(draw(1, 7))
        place, turns = (0, turns + 1) if place >= 100 else (jumps.get(place, place), turns)
    return turns


@script("the birthday problem")
def birthdays(rng, data):
    days = np.sort(integers(rng)(0, 365, (5000, 23)), axis=1)
    return (np.diff(days, axis=1) == 0).any(axis=1).mean()


@script("hands from a deck of cards")
def cards(rng, data):
    deck, flushes = [(rank, suit) for rank in range(13) for suit in "CDHS"], 0
    for _ in range(500):
        rng.shuffle(deck)
        flushes += len({suit for _, suit in deck[:5]}) == 1
    return flushes


@script("a permutation test")
def permutation_test(rng, data):
    pooled = data.normal(size=500)
    return [(x := rng.permutation(pooled))[:200].sum() - x[200:].sum() for _ in range(200)]


@script("a bootstrap of a correlation")
def bootstrap(rng, data):
    x, y = data.normal(size=(2, 1000))
    return [x[rows] @ y[rows] for rows in (integers(rng)(0, 1000, 1000) for _ in range(200))]


@script("minibatches, with dropout")
def minibatches(rng, data):
    x, weights = data.normal(size=(2000, 16)), np.ones(16)
    for _ in range(2):
        rng.shuffle(x)
        for batch in x.reshape(-1, 50, 16):
            kept = batch * (rng.random(batch.shape) < 0.8)
            weights -= 0.001 * (kept @ weights) @ kept
    return weights


@script("the Ising model, spin by spin")
def ising(rng, data):
    draw, spins = integers(rng), rng.choice([-1, 1], (16, 16)).tolist()
    for _ in range(1000):
        i, j = draw(16), draw(16)
        field = spins[i - 1][j] + spins[i - 15][j] + spins[i][j - 1] + spins[i][j - 15]
        if rng.random() < 0.4 ** (spins[i][j] * field):
            spins[i][j] *= -1
    return spins


@script("a genetic algorithm")
def genetic(rng, data):
    draw, values = integers(rng), data.normal(size=64)
    genes = draw(0, 2, (200, 64), bool)
    for _ in range(20):
        fitness, rivals = genes @ values, draw(0, 200, (2, 200))
        parents = genes[np.where(fitness[rivals[0]] > fitness[rivals[1]], *rivals)]
        crossed = np.where(draw(0, 2, genes.shape, bool), parents, rng.permutation(parents))
        genes = crossed ^ (rng.random(genes.shape) < 0.01)
    return genes


@script("a Markov chain of words")
def markov_chain(rng, data):
    words, chances, state = ["sun", "cloud", "rain"], data.dirichlet([1, 1, 1], 3), 0
    for _ in range(500):
        state = words.index(rng.choice(words, p=chances[state]))
    return state


@script("lattice walks, in bulk")
def walks(rng, data):
    return np.abs(rng.choice([-1, 1], (500, 1000)).cumsum(axis=1)).max(axis=1).mean()


@script("annealing a tour")
def annealing(rng, data):
    cities, tour = data.random((30, 2)).tolist(), rng.permutation(30).tolist()
    for _ in range(500):
        i, j = sorted(rng.choice(30, 2, replace=False).tolist())
        gain = abs(cities[tour[i - 1]][0] - cities[tour[i]][0]) - abs(cities[tour[i - 1]][0] - cities[tour[j]][0])
        if gain > -0.01 * rng.exponential():
            tour[i : j + 1] = tour[i : j + 1][::-1]
    return tour


@script("cross-validation of a ridge regression")
def cross_validation(rng, data):
    x, y = data.normal(size=(600, 4)), data.normal(size=600)
    gram, moments, errors = x.T @ x + np.eye(4), x.T @ y, []
    for _ in range(20):
        for held in rng.permutation(600).reshape(5, -1):
            rows, targets = x[held], y[held]
            weights = np.linalg.solve(gram - rows.T @ rows, moments - rows.T @ targets)
            errors.append(np.mean((rows @ weights - targets) ** 2))
    return errors


@script("bagging of stumps")
def bagging(rng, data):
    x, labels, stumps = data.normal(size=(20, 500)) > 0, data.random(500) < 0.5, []
    for _ in range(100):
        rows, features = rng.choice(500, 500), rng.choice(20, 4, replace=False)
        stumps.append(features[(x[features][:, rows] == labels[rows]).sum(axis=1).argmax()])
    return stumps


@script("agents who trade, in a random order")
def agents(rng, data):
    draw, wealth, order = integers(rng), [1] * 100, list(range(100))
    for _ in range(10):
        rng.shuffle(order)
        for agent in order:
            if wealth[agent]:
                wealth[agent] -= 1
                wealth[draw(100)] += 1
    return wealth


@script("spike trains, and their shuffled surrogates")
def spike_trains(rng, data):
    spikes = rng.random((100, 2000)) < data.uniform(0, 0.05, (100, 1))
    counts = spikes.sum(axis=0)
    return [counts @ rng.permutation(counts) for _ in range(100)]


def measure(function, make):
    """`make` gives the generator from a module."""
    ours, theirs = (partial(function, make(x), np.random.default_rng(2)) for x in (exactrand.random, np.random))
    return paired(ours, theirs, seconds=0.3)


def summary(ratios):
    return f"geometric mean is {times(statistics.geometric_mean(ratios))}, and the least is {times(min(ratios))}"


def integer_scripts():
    pairs = {kind: measure(function, lambda x: x.default_rng(1)) for kind, function in SCRIPTS.items()}
    remark = f"From `bench/integers.py`. Of the speed-ups, the {summary([x.speed_up for x in pairs.values()])}."
    rows = [(kind, *cells(pair)) for kind, pair in pairs.items()]
    return table(
        "Scripts with dice, shuffles and resampling", remark, ["Script", "exactrand", "numpy", "Speed-up"], rows
    )
