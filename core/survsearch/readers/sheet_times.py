"""A table's time column, in any usual spelling."""

import re

import numpy as np

from survsearch.arrays import Floats
from survsearch.errors import InputError
from survsearch.notation.times import parse_as_written, parse_time, settle_date_order
from survsearch.readers.sheet import Sheet

TIME_HEADERS = {
    "time": ["time", "datetime", "timestamp", "time utc", "utc", "date time utc", "dtg", "valid time", "when",
             "date and time"],
    "date": ["date", "day", "date utc"],
}  # fmt: skip


def times_s(sheet: Sheet, date_order: str | None) -> Floats:
    """Unix seconds, from a time column, a date column, or both."""
    field = "time" if "time" in sheet.columns else "date"
    texts = sheet.columns[field]
    if field == "time" and "date" in sheet.columns and re.match(r"\d\d?:\d\d|\d{4}Z?$", texts[0]):
        days = [day.removesuffix("T00:00:00") for day in sheet.columns["date"]]
        texts = [f"{day} {clock}" for day, clock in zip(days, texts, strict=True)]
    date_order = date_order or settle_date_order(texts)
    header = sheet.headers[field]
    stated = re.search(r"(?:UTC|GMT) ?[+-]\d\d?(?::?\d\d)?", header.upper())
    bracketed = re.search(r"[(\[]\s*(LOCAL.*|LT|[A-Z]{1,3}[SDE]T|CET|BST)\s*[)\]]", header.upper())
    zoneless = False

    def seconds(text: str) -> float:
        nonlocal zoneless
        if re.fullmatch(r"\d{9,10}(\.\d+)?|\d{13}", text) and not re.match(r"20[0-4]\d[01]\d[0-3]\d", text):
            return float(text) / (1000 if len(text) == 13 and text.isdigit() else 1)
        moment = parse_as_written(text, date_order)
        if moment.tzinfo:
            return moment.timestamp()
        if bracketed:
            raise InputError(
                "the header says the times are local: give them in UTC, or head the column 'time (UTC+1)'"
            )
        zoneless = not stated
        return parse_time(f"{moment:%Y-%m-%d %H:%M:%S.%f} {stated[0] if stated else 'Z'}").timestamp()

    parsed = Sheet({field: texts}, sheet.headers, sheet.row_numbers, sheet.notes).parsed(field, seconds)
    if zoneless and not re.search("UTC|GMT|DTG", header.upper()):
        sheet.notes.append("The times name no zone, and were read as UTC.")
    return np.array(parsed)
