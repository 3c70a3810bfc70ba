"""Add the units of seeded random incidents one at a time, and count how often the planner's G falls.

Run it as `python -m tests.benchmarks.adding_units FIRST_SEED LAST_SEED`.
"""

import sys
import time
from itertools import pairwise

from survsearch.allocation.allocation import allocate
from survsearch.sorties.tasking import assign_areas
from tests.builders import random_incident

# A smaller change is only rounding.
LEAST_FALL = 1e-9


def rewards_as_units_are_added(case):
    """G with the first unit, the first two and so on, and the CPU seconds that the last tasking took."""
    rewards = []
    for count in range(1, len(case.units) + 1):
        allocation = allocate(case.changed(units=case.units[:count]))
        started_s = time.process_time()
        rewards.append(assign_areas(allocation).score.expected_reward)
    return rewards, time.process_time() - started_s


def main(first_seed, last_seed):
    changes = []
    for seed in range(first_seed, last_seed + 1):
        rewards, seconds = rewards_as_units_are_added(random_incident(seed))
        changes += [later - earlier for earlier, later in pairwise(rewards)]
        print(seed, *(f"{reward:.4f}" for reward in rewards), f"{seconds:.2f} s", flush=True)
    falls = [change for change in changes if change < -LEAST_FALL]
    print(f"{len(falls)} of {len(changes)} additions lowered G, by at most {-min(falls, default=0):.4f}")


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
