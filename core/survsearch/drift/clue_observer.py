"""What the filters share: each takes in its clues when the drift reaches their times."""

from collections import deque
from collections.abc import Sequence
from typing import Generic, TypeVar

from survsearch.drift.clues import Clue
from survsearch.drift.integrator import DriftState, Observer, Steps

ClueType = TypeVar("ClueType", bound=Clue)


class ClueObserver(Observer, Generic[ClueType]):
    """An observer that hands each clue to `_take_in` at the clue's time."""

    def __init__(self, clues: Sequence[ClueType]) -> None:
        """Queue the clues, which are in order of time."""
        self._waiting = deque(clues)

    def before_step(self, state: DriftState, steps: Steps, step: int) -> None:
        """Take in the clues whose times are nearer to this step's beginning than to its end."""
        while self._waiting and self._waiting[0].time_s < steps.middles_s[step]:
            self._take_in(self._waiting.popleft(), state, steps.length_s)

    def after_last_step(self, state: DriftState, steps: Steps) -> None:
        """Take in all the clues that are left."""
        while self._waiting:
            self._take_in(self._waiting.popleft(), state, steps.length_s)

    def _take_in(self, clue: ClueType, state: DriftState, step_s: float) -> None:
        """Update the paths by one clue."""
        raise NotImplementedError
