import tracemalloc
from functools import partial

from survsearch import solve
from tests.benchmarks.peers import Case, Objective, bare_fab, ipopt, slsqp
from tests.benchmarks.timing import in_turns, shown

PEER_LIMIT_S = 40
SLSQP_MOST_VARIABLES = 4000  # its matrices are dense


def ours(case, target=None):
    """With the default settings, or stopped at a target as the peers are."""
    rewards = [0.0]
    watch = {
        "progress": lambda sweeps, reward: rewards.append(reward),
        "should_stop": lambda: rewards[-1] >= target,
    }
    return solve(case.problem(), **(watch if target else {})).expected_reward


def optimum(case):
    return solve(case.problem(), tolerance=1e-12).expected_reward


def _beside(own_s, time_s):
    if time_s is None:
        return f"over {PEER_LIMIT_S} s (over {PEER_LIMIT_S / own_s:,.0f} ×)"
    return f"{shown(time_s)} ({time_s / own_s:,.{1 if time_s < 10 * own_s else 0}f} ×)"


def beside_peers():
    yield "Paths × periods", "SurvSearch", "Bare loop", "IPOPT", "SLSQP"
    for size, side in (((500, 12), 24), ((5000, 40), 60)):
        case = Case.drifting(*size, side)
        target = (1 - 1e-4) * optimum(case)
        own_s, bare_s = in_turns([partial(each, case, target) for each in (ours, bare_fab)], 31)

        beside = partial(_beside, own_s)
        fits = len(Objective(case).start) <= SLSQP_MOST_VARIABLES
        others = (
            beside(ipopt(case, target, PEER_LIMIT_S)),
            beside(slsqp(case, target, PEER_LIMIT_S)) if fits else "not run",
        )
        yield "{:,} × {}".format(*size), shown(own_s), beside(bare_s), *others


def scaling():
    yield (
        "Paths × periods",
        "SurvSearch",
        "Short of the optimum",
        "Peak memory",
        "Bare loop",
        "Share of its time",
    )
    for size in (
        (500, 12),
        (500, 48),
        (5000, 12),
        (5000, 48),
        (5000, 240),
        (50_000, 12),
        (50_000, 48),
        (50_000, 240),
    ):
        case = Case.drifting(*size)
        best, repeats = optimum(case), 15 if case.paths.size < 1e6 else 3
        tracemalloc.start()
        shortfall = 1 - ours(case) / best
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        own_s, bare_s = in_turns([partial(ours, case), partial(bare_fab, case, (1 - 1e-6) * best)], repeats)
        yield (
            "{:,} × {}".format(*size),
            shown(own_s),
            f"{shortfall:.0e}",
            f"{peak_mb:.3g} MB",
            shown(bare_s),
            f"{own_s / bare_s:.2f}",
        )
