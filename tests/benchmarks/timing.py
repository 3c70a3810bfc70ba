import statistics
import time


def seconds(work, repeats=5):
    """The median."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def in_turns(works, repeats):
    """Each one's median. They take turns, since a shared machine's speed wanders."""
    rounds = [[seconds(work, 1) for work in works] for _ in range(repeats)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def shown(time_s):
    return f"{1000 * time_s:.3g} ms" if time_s < 0.9995 else f"{time_s:.3g} s"
