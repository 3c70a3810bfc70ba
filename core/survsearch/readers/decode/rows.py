"""Every format that is not an array is decoded to `Rows` of text, so that one reader of tables serves all."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

from survsearch import limits
from survsearch.notation.spreadsheet import NumberedRows
from survsearch.readers.inquiry import Inquiry

NamedValues = dict[str, object]
"""One record of a file, such as a GPX point: its values, by the names of the columns that they go in."""

# Records that each have keys of their own would make a vast and nearly empty table. An assumption: the
# columns that matter are among this many. Later ones are dropped, with a warning.
_MOST_COLUMNS = 100
# Records are numbered from 1, so the rows that are made up to go above them have these numbers.
_TITLE_ROW_NUMBER = -1
_HEADER_ROW_NUMBER = 0


@dataclass(frozen=True)
class Rows:
    """A table of text that is not read until it is asked for."""

    read: Callable[[], NumberedRows]  # each call starts from the top; blank rows are left out
    sheet: str = ""  # its name in a workbook
    noun: str = "row"  # what a message calls one of the rows, such as "point"

    @classmethod
    def of_records(
        cls, records: Sequence[Mapping[str, object]], noun: str, inquiry: Inquiry, title: str = ""
    ) -> "Rows":
        """Make a table with a row for each record and a column for each key, and any title above them."""
        limits.require_at_most(len(records), limits.MAX_TABLE_ROWS, f"{noun}s")
        keys_in_order_seen = dict.fromkeys(chain.from_iterable(records))
        header = list(keys_in_order_seen)[:_MOST_COLUMNS]
        n_keys = len(keys_in_order_seen)
        if n_keys > _MOST_COLUMNS:
            inquiry.warn(
                f"Its {noun}s have {n_keys:,} different keys, and only the first {_MOST_COLUMNS} were read."
            )

        def read() -> NumberedRows:
            if title:
                yield _TITLE_ROW_NUMBER, [title]
            yield _HEADER_ROW_NUMBER, header
            for number, record in enumerate(records, start=1):
                values = map(record.get, header)
                yield number, ["" if value is None else str(value).strip() for value in values]

        return cls(read, noun=noun)
