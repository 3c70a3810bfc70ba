"""Optimal search for a drifting survivor, after Iida et al. (1998).

Only the names in ``__all__`` are public. The submodules may change in any release.
"""

from typing import TYPE_CHECKING

from survsearch.errors import InputError
from survsearch.notation.positions import parse_position
from survsearch.solver.bound import upper_bound
from survsearch.solver.outcome import evaluate
from survsearch.solver.problem import Problem, Searcher
from survsearch.solver.solve import solve

if TYPE_CHECKING:
    from survsearch.readers.tracks import read_tracks

__version__ = "1.0.0"
__all__ = [
    "InputError",
    "Problem",
    "Searcher",
    "evaluate",
    "parse_position",
    "read_tracks",
    "solve",
    "upper_bound",
]


def __getattr__(name: str) -> object:
    """Import `read_tracks` when it is first asked for. The readers are slow to import, and often unused."""
    if name != "read_tracks":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    from survsearch.readers.tracks import read_tracks

    return read_tracks


def __dir__() -> list[str]:
    """List the module's names, with the one that is imported late."""
    return sorted({*globals(), *__all__})
