"""The file has one shape for both kinds of case, so each kind's records carry the other's keys, blank."""

from typing import ClassVar

from pydantic import SerializerFunctionWrapHandler, model_serializer, model_validator

from survsearch.record import Record


class RecordOfOneKind(Record):
    blank_keys: ClassVar[dict[str, object]] = {}
    refused_keys: ClassVar[dict[str, str]] = {}  # those that cannot be passed over unless blank, and why

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        for key, reason in cls.refused_keys.items():
            if given.get(key):
                raise ValueError(reason)
        return {key: value for key, value in given.items() if key not in cls.blank_keys}

    @model_serializer(mode="wrap")
    def _with_blanks(self, dump: SerializerFunctionWrapHandler) -> object:
        return dump(self) | self.blank_keys
