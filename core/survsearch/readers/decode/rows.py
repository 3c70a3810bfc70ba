"""What every format that is not an array becomes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

from survsearch import limits
from survsearch.notation.spreadsheet import NumberedRows

_MOST_FIELDS = 100


@dataclass(frozen=True)
class Rows:
    read: Callable[[], NumberedRows]  # from the top, each time; blank rows are left out
    sheet: str = ""
    noun: str = "row"  # what a fault calls one of them

    @classmethod
    def of_records(cls, records: Sequence[Mapping[str, object]], noun: str, title: str = "") -> "Rows":
        """Each key becomes a column."""
        limits.require_at_most(len(records), limits.MAX_TABLE_ROWS, f"{noun}s")
        header = list(dict.fromkeys(chain.from_iterable(records)))[:_MOST_FIELDS]

        def read() -> NumberedRows:
            if title:
                yield -1, [title]
            yield 0, header
            for number, record in enumerate(records, 1):
                yield number, ["" if record.get(key) is None else str(record[key]).strip() for key in header]

        return cls(read, noun=noun)
