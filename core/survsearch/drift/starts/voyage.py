"""What the starts along a craft's way have in common, and the simplest of them: a steady run."""

from abc import abstractmethod
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from survsearch.arrays import Floats, Points
from survsearch.drift.starts.start import Line, Start
from survsearch.notation.numbers import chance


class UnderWayStart(Start):
    """A start somewhere along a craft's way, which draws its own places and times.

    Nobody knows of it until its last moment, so that is the soonest that a search can begin.
    """

    @abstractmethod
    def course(self) -> Line:
        """Return the line along which the drift may have begun, for a track line search to follow."""

    @abstractmethod
    def account(self) -> str:
        """Say where and when the drift began."""

    def _draw_places_nm(self, points_nm: Points, share_of_window: Floats, rng: np.random.Generator) -> Points:
        raise NotImplementedError("each of these kinds has its own `sample`")

    def __str__(self) -> str:
        words = self.account()
        if self.initial_survival < 1:
            words += f" (alive at first {chance(self.initial_survival)})"
        if self.name:
            return f"{self.name}: {words}"
        return words


class VoyageStart(Start):
    """The drift began on straight legs through `points`, at a steady speed from `earliest` to `latest`.

    The files of earlier releases hold this kind.
    """

    kind: Literal["voyage"] = "voyage"

    @model_validator(mode="after")
    def _require_a_line(self) -> Self:
        if len(self.points) < 2:
            raise ValueError("a route needs two or more positions")
        return self

    def _draw_places_nm(self, points_nm: Points, share_of_window: Floats, rng: np.random.Generator) -> Points:
        """Put each path where the craft was at the time when that path begins."""
        leg_lengths_nm = np.abs(np.diff(points_nm))
        sailed_to_point_nm = np.append(0, leg_lengths_nm.cumsum())
        sailed_nm = share_of_window * sailed_to_point_nm[-1]
        return np.interp(sailed_nm, sailed_to_point_nm, points_nm)

    def course(self) -> Line:
        """Return the line along which the drift may have begun."""
        return self.points

    def place_in_words(self) -> str:
        return f"route {self._points_in_words()}"
