"""Size limits, which are checked before anything large is allocated.

They turn a mistyped number or an enormous file into a clear error, where it would otherwise use up the
memory. Each is an assumption, which trades the size of a case against what a laptop can hold.
"""

from survsearch.errors import InputError

MAX_PATHS = 200_000
MAX_PERIODS = 500
MAX_CELLS = 250_000
MAX_PATH_STEPS = 25_000_000  # paths × periods; also the most values in any one array that is read
MAX_CELL_PERIODS = 25_000_000  # cells × periods
MAX_UNITS = 40  # search units
MAX_TABLE_ROWS = 3_000_000
MAX_FILE_BYTES = 400_000_000  # for a file that is read whole
MAX_UNPACKED_BYTES = 500_000_000  # for a compressed file that is unpacked in memory
MAX_FORECAST_BYTES = 8_000_000_000  # for a forecast that is unpacked onto the disk, and then read in part


class OverLimit(InputError):
    """Input that may be sound, but is larger than SurvSearch accepts."""


def require_at_most(count: float, limit: int, what: str) -> None:
    """Refuse a count that is over its limit. `what` names the things that are counted, in the plural."""
    if count > limit:
        raise OverLimit(f"too many {what}: {count:,.0f}, and the limit is {limit:,}")


def check_size(*, paths: int = 0, periods: int = 0, cells: int = 0) -> None:
    """Refuse a problem that is too large. A count that is not yet known can be left out."""
    require_at_most(paths, MAX_PATHS, "paths")
    require_at_most(periods, MAX_PERIODS, "periods")
    require_at_most(cells, MAX_CELLS, "cells")
    require_at_most(paths * periods, MAX_PATH_STEPS, "paths × periods")
    require_at_most(cells * periods, MAX_CELL_PERIODS, "cells × periods")
