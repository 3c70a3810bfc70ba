"""Optimal search for a drifting survivor, after Iida et al. (1998).

Only the names in ``__all__`` are public. The submodules may change in any release.
"""

from survsearch.errors import InputError
from survsearch.notation.positions import parse_position
from survsearch.readers.tracks import read_tracks
from survsearch.solver.bound import upper_bound
from survsearch.solver.outcome import evaluate
from survsearch.solver.problem import Problem, Searcher
from survsearch.solver.solve import solve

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
