"""Reads several files at once, of which some may be of no use because they came packed in a download."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from survsearch.disk import naming
from survsearch.errors import AmbiguousInput, InputError, UnidentifiedInput
from survsearch.readers.decode.sources import Source
from survsearch.readers.inquiry import Inquiry

_Content = TypeVar("_Content")


def read_each(
    sources: Sequence[Source], read: Callable[[Source], _Content], n_given: int, inquiry: Inquiry
) -> list[_Content]:
    """Return what `read` gives for each file that is of use. An error names its file.

    n_given: how many files the planner named. Each of those must be of use. If there are more sources
        than that, they came out of an archive that may hold other things too. Then a file that cannot be
        read is skipped with a note, so long as another can be.
    """
    may_skip = len(sources) > n_given
    contents = []
    faults = []
    skipped_sources = []
    for source in sources:
        decisions_before = dict(inquiry.decisions)
        first_rows_before = inquiry.first_rows
        try:
            with naming(source.name):
                contents.append(read(source))
        except InputError as fault:
            # A question about a file that holds what is wanted is always for the planner to answer.
            is_of_use = isinstance(fault, AmbiguousInput) and not isinstance(fault, UnidentifiedInput)
            if is_of_use or not may_skip:
                raise
            faults.append(fault)
            skipped_sources.append(source)
            inquiry.decisions = decisions_before
            inquiry.first_rows = first_rows_before

    # With nothing else to read, a skipped file is read again, so that its questions are on record.
    if not contents:
        with_questions = [
            source
            for source, fault in zip(skipped_sources, faults, strict=True)
            if isinstance(fault, UnidentifiedInput)
        ]
        return read_each((with_questions or skipped_sources)[:1], read, n_given=1, inquiry=inquiry)
    for skipped in faults:
        inquiry.note(f"Skipped {skipped}.")
    return contents
