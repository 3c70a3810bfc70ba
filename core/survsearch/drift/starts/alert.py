"""A start at a position in a distress alert: a 406 MHz message, a DSC call or an AIS beacon's report."""

from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from survsearch.arrays import Floats, Points
from survsearch.drift.starts.start import Start
from survsearch.record import Name, Prose
from survsearch.sea.coast import nearest_water

MOST_ALERT_CHARACTERS = 200_000  # an assumption: some hours of a receiver's log, and small in a saved case


class AlertStart(Start):
    """The drift began near the only one of `points`. An alert with several positions has a start for each."""

    kind: Literal["alert"] = "alert"
    text: str = Field("", max_length=MOST_ALERT_CHARACTERS)  # the alert, as it was pasted
    alert_kind: Name = "alert"  # such as "406 MHz alert (EPIRB)"
    beacon: Name = ""  # its identity, by which its later alerts are known
    source: Name = ""  # which of the alert's positions this is, such as "Doppler A"
    is_personal: bool = False  # whether it tells of a person in the water, and not of a craft
    is_time_supplied: bool = False  # whether its time or its date came from outside the text
    understood: tuple[Prose, ...] = ()  # what the reader made of the text, in whole sentences
    cautions: tuple[Prose, ...] = ()  # what the reader assumed or passed over

    @model_validator(mode="after")
    def _require_one_point(self) -> Self:
        if len(self.points) != 1:
            raise ValueError("a start from an alert needs exactly one position")
        return self

    def _draw_places_nm(self, points_nm: Points, share_of_window: Floats, rng: np.random.Generator) -> Points:
        """Put every path on the position, whenever it begins."""
        return np.full(len(share_of_window), points_nm[0])

    def moved_to_water(self) -> Self:
        """Move the start to the nearest water, if it is just inside the charted coast."""
        afloat = nearest_water(*self.points[0])
        if afloat is None or afloat == self.points[0]:
            return self
        return self.changed(points=(afloat,))

    def advice(self) -> Sequence[str]:
        return self.cautions

    @property
    def usual_object(self) -> str:
        """Offer a person for a personal beacon, and a raft for any other."""
        if self.is_personal:
            return "piw"
        return "raft-deep"

    def place_in_words(self) -> str:
        return f"{self.alert_kind}, {self.beacon}, {self.source} position {self._points_in_words()}"
