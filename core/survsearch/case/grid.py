"""The cells and periods, and their optional place on the globe and the clock."""

import math
from datetime import datetime, timedelta
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from survsearch import limits
from survsearch.arrays import Floats, Ints
from survsearch.notation.times import format_span
from survsearch.record import Amounts, Flags, Latitude, Longitude, Moment, Record, require_lengths
from survsearch.sea.projection import Projection, projection_at


class Chart(Record):
    latitude: Latitude  # the projection's centre
    longitude: Longitude
    west_nm: float = Field(ge=-5000, le=5000)  # the grid's top left corner, from that centre
    north_nm: float = Field(ge=-5000, le=5000)
    cell_size_nm: float = Field(ge=0.01, le=500)
    start: Moment
    period_minutes: int = Field(60, ge=1, le=43200)

    @property
    def projection(self) -> Projection:
        return projection_at(self.latitude, self.longitude)

    def to_grid(self, points_nm: Any) -> Any:
        """To column + i·row, counted from the top left corner."""
        return np.conj(points_nm - complex(self.west_nm, self.north_nm)) / self.cell_size_nm

    def from_grid(self, points: Any) -> Any:
        return np.conj(points) * self.cell_size_nm + complex(self.west_nm, self.north_nm)

    def time_at(self, periods_gone: float) -> datetime:
        return self.start + timedelta(minutes=self.period_minutes * float(periods_gone))

    def periods_to(self, moment: datetime) -> float:
        return (moment - self.start) / timedelta(minutes=self.period_minutes)


class Grid(Record):
    """Cells are numbered along each row, from the top left."""

    rows: int = Field(ge=1)
    columns: int = Field(ge=1)
    n_periods: int = Field(ge=1)
    chart: Chart | None = None

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        limits.check_size(periods=self.n_periods, cells=min(self.n_cells, 10**18))
        if self.chart and self.radius_nm > 4000:
            raise ValueError("the grid reaches over 4,000 NM from its centre, too far for one flat chart")
        return self

    @property
    def n_cells(self) -> int:
        return self.rows * self.columns

    @property
    def placed(self) -> Chart:
        """The chart, for code that only runs when there is one."""
        assert self.chart is not None
        return self.chart

    @property
    def radius_nm(self) -> float:
        corners = np.array([0, self.columns]) + 1j * np.array([[0], [self.rows]])
        return float(np.abs(self.placed.from_grid(corners)).max())

    @property
    def land_radius_nm(self) -> float:
        """How far out the coast is loaded: well past the grid, and rounded so that it is loaded once."""
        return min(100.0 * math.ceil(1.5 * self.radius_nm / 100 + 1), 4000)

    def cell_at(self, points: Any) -> Ints:
        """The cell under each column + i·row; −1 outside, or for NaN."""
        column, row = np.floor(np.real(points)), np.floor(np.imag(points))
        inside = (column >= 0) & (column < self.columns) & (row >= 0) & (row < self.rows)
        return np.where(inside, row * self.columns + column, -1).astype(np.int32)

    def centres(self, cells: Any) -> Any:
        """Each cell's centre as column + i·row; NaN for −1."""
        row, column = np.divmod(cells, self.columns)
        return np.where(np.asarray(cells) >= 0, column + 0.5 + 1j * (row + 0.5), complex(np.nan, np.nan))

    def positions(self, cells: Any) -> tuple[Any, Any]:
        return self.placed.projection.locate(self.placed.from_grid(self.centres(cells)))

    def edges_s(self) -> Floats:
        """The periods' boundaries in Unix seconds, (periods + 1,)."""
        return self.placed.start.timestamp() + 60.0 * self.placed.period_minutes * np.arange(
            self.n_periods + 1
        )

    def period_name(self, period: int) -> str:
        """For a 0-based period."""
        name = f"Period {period + 1}"
        if self.chart:
            name += f", {format_span(self.chart.time_at(period), self.chart.time_at(period + 1))}"
        return name


class CellTables(Record):
    """The paper's a, q and c on a plain grid. On a chart, local factors on the usual rates."""

    detection: Amounts
    death: Amounts
    cost: Amounts
    closed: Flags

    @model_validator(mode="after")
    def _same_length(self) -> Self:
        require_lengths(self, len(self.detection), "death", "cost", "closed")
        return self

    @classmethod
    def uniform(cls, grid: Grid) -> "CellTables":
        ones = np.ones(grid.n_cells)
        return cls(detection=ones, death=ones if grid.chart else 0.1 * ones, cost=ones, closed=ones == 0)
