import statistics
import subprocess
import sys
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


def command(*words, status=0):
    """Seconds, and peak memory in MB where the system tells."""
    peak = (
        "print(*[line.split()[1] for line in open('/proc/self/status') if 'VmHWM' in line])"
        if sys.platform == "linux"
        else "print('nan')"
    )
    code = f"import sys; from survsearch_gui.cli import main; assert main(sys.argv[1:]) == {status}; {peak}"
    started = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", code, *map(str, words)], check=True, capture_output=True, text=True
    )
    return time.perf_counter() - started, float(done.stdout.split()[-1]) / 1000
