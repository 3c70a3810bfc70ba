"""Size limits, checked before anything large is allocated."""

from survsearch.errors import InputError

MAX_PATHS = 200_000
MAX_PERIODS = 500
MAX_CELLS = 250_000
MAX_PATH_STEPS = 25_000_000
MAX_CELL_PERIODS = 25_000_000
MAX_UNITS = 40
MAX_TABLE_ROWS = 3_000_000
MAX_FILE_BYTES = 400_000_000
MAX_UNPACKED_BYTES = 500_000_000
MAX_FORECAST_BYTES = 8_000_000_000  # unpacked onto the disk, and then read in part


def require_at_most(count: float, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"too many {what}: {count:,.0f}, and the limit is {limit:,}")


def check_size(*, paths: int = 0, periods: int = 0, cells: int = 0) -> None:
    require_at_most(paths, MAX_PATHS, "paths")
    require_at_most(periods, MAX_PERIODS, "periods")
    require_at_most(cells, MAX_CELLS, "cells")
    require_at_most(paths * periods, MAX_PATH_STEPS, "paths × periods")
    require_at_most(cells * periods, MAX_CELL_PERIODS, "cells × periods")
