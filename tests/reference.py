"""Answers worked out without the solver, and problems to try them on."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from scipy.special import erf

from survsearch import Problem, Searcher

DATA = Path(__file__).parent / "data"
PAPER_CASES = json.loads((DATA / "paper.json").read_text())
CHECK_CASES = json.loads((DATA / "checks.json").read_text())


def sample(name):
    """A file that another program wrote; the test is skipped where there are none."""
    folder = os.environ.get("SURVSEARCH_SAMPLES")
    if not folder:
        pytest.skip("SURVSEARCH_SAMPLES is not set")
    return Path(folder) / name


def problem_of(spec):
    return Problem(**{**spec, "searchers": [Searcher(**each) for each in spec["searchers"]]})


def random_spec(seed, *, laws=("exponential",), objects=False, n_periods=None, **searcher_extras):
    rng = np.random.default_rng(seed)
    n_paths, n_cells = rng.integers(2, 6), int(rng.integers(2, 5))
    n_periods = n_periods or rng.integers(2, 5)
    searchers = []
    for _ in range(rng.integers(1, 3)):
        shape = (n_periods, n_cells)
        searcher = {
            "detection_rate": rng.uniform(0.3, 2, shape) * (rng.random(shape) > 0.15),
            "cost": rng.uniform(0.3, 1.5, shape),
            "law": str(rng.choice(laws)),
            "ceiling": rng.choice([1, 0.8]),
            **searcher_extras,
        }
        limit = rng.uniform(0.3, 1.5, n_periods) * (rng.random(n_periods) > 0.15)
        if rng.random() < 0.5:
            searcher["budget"] = limit
        else:
            searcher |= {"capacity": limit, "cost": searcher["cost"] * (rng.random(shape) > 0.3)}
        if objects:
            searcher["object_factor"] = rng.uniform(0.1, 3, (n_periods, 2))
        searchers.append(searcher)
    return {
        "paths": rng.integers(-1, n_cells, (n_paths, n_periods)),
        "n_cells": n_cells,
        "probability": rng.dirichlet(np.ones(n_paths)),
        "initial_survival": rng.uniform(0.6, 1, n_paths),
        "death_rate": rng.uniform(0, 0.3, (n_periods, n_cells)),
        "value": np.sort(rng.uniform(4, 14, n_periods))[::-1],
        "searchers": searchers,
        "exposure": rng.uniform(0, 2, n_paths) if objects else np.ones(n_paths),
        "search_object": rng.integers(0, 2, n_paths),
    }


def look_and_life(spec, effort, k, t):
    """For path k in period t: the chance of a find, and of living through the period."""
    cell = spec["paths"][k][t]
    death = spec["death_rate"][t, cell] if cell >= 0 else spec["death_rate"][t].min()
    miss = 1.0
    for searcher, own in zip(spec["searchers"], effort, strict=True):
        if cell >= 0:
            x = searcher["detection_rate"][t, cell] * own[t, cell]
            if "object_factor" in searcher:
                x *= searcher["object_factor"][t, spec["search_object"][k]]
            found = 1 - np.exp(-x) if searcher["law"] == "exponential" else erf(np.sqrt(np.pi) * x / 2)
            miss *= 1 - searcher["ceiling"] * found
    return 1 - miss, (1 - death) ** spec["exposure"][k]


def spend_by_period(spec, effort):
    return sum((each["cost"] * own).sum(axis=1) for each, own in zip(spec["searchers"], effort, strict=True))


def equation_4(spec, effort):
    spent = spend_by_period(spec, effort).cumsum()
    total = 0.0
    for k, p in enumerate(spec["probability"]):
        unfound, alive = 1.0, spec["initial_survival"][k]
        for t, value in enumerate(spec["value"]):
            look, life = look_and_life(spec, effort, k, t)
            alive *= life
            total += p * unfound * look * (alive * value - spent[t])
            unfound *= 1 - look
        total -= p * unfound * spent[-1]
    return total


def room_left(spec, effort):
    """(searchers, periods): each limit less its use."""
    return np.array(
        [
            each["budget"] - (each["cost"] * own).sum(axis=1)
            if "budget" in each
            else each["capacity"] - own.sum(axis=1)
            for each, own in zip(spec["searchers"], effort, strict=True)
        ]
    )
