"""What is understood of one alert, whichever way it was sent."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from survsearch.drift.alert_position import AlertPosition
from survsearch.notation.times import format_time
from survsearch.readers.alerts.timing import Timed

# The 50 % radius of a circular normal error is this share of its 95 % radius: √(ln 2 / ln 20).
HALF_TO_95_PER_CENT = 0.481
GNSS_ERROR_NM = 0.1  # IAMSAR's figure for a satellite fix
GNSS_ERROR_BASIS = "the usual figure for a satellite fix"

# The kinds of beacon that have an MMSI of their own, by its first three digits.
BEACON_OF_MMSI_PREFIX = {"970": "search and rescue transmitter", "972": "person's beacon", "974": "EPIRB"}
PERSONAL_MMSI_PREFIX = "972"

Status = Literal["distress", "test", "cancellation"]


@dataclass
class Alert:
    """One message from or about a beacon. A reader fills it in as it goes."""

    kind: str  # such as "406 MHz alert from an EPIRB"
    beacon: str  # its identity, such as "MMSI 972123456"
    timed: Timed
    status: Status = "distress"
    is_personal: bool = False  # whether it tells of a person in the water, and not of a craft
    positions: list[AlertPosition] = field(default_factory=list)  # those to use
    remarks: list[str] = field(default_factory=list)  # whole sentences, such as what was passed over and why

    @property
    def time(self) -> datetime:
        return self.timed.time

    @property
    def title(self) -> str:
        return f"{self.kind}, {self.beacon}, at {format_time(self.time)} in {self.time.year}"

    def pass_over(self, position: AlertPosition, reason: str) -> None:
        """Record that a position is not used, and why."""
        self.positions = [kept for kept in self.positions if kept != position]
        self.remarks.append(f"The {position} is passed over: {reason}.")

    def facts(self) -> list[str]:
        """Say what the alert is, and give each position that is used, in whole sentences."""
        sentences = [f"{self.title}."]
        for position in self.positions:
            sentences.append(f"It has the {position}. The error is {position.error_basis}.")
        return sentences

    def cautions(self) -> list[str]:
        """Say what was assumed or passed over, in whole sentences."""
        if self.timed.basis:
            return [self.timed.basis, *self.remarks]
        return self.remarks

    def understood(self) -> list[str]:
        return self.facts() + self.cautions()
