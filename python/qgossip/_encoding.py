"""JSON for whatever the vendors' SDKs return."""

import dataclasses
import json
from contextlib import suppress
from datetime import date
from typing import Any


def to_json(value: Any, first: json.JSONEncoder | None = None) -> str:
    """Never fails on an unknown type: a result that was paid for must be saved. `first` is the vendor's own encoder."""

    def encode(unknown: Any) -> Any:
        if first is not None:
            with suppress(TypeError):
                return first.default(unknown)
        if hasattr(unknown, "tolist"):
            return unknown.tolist()
        if isinstance(unknown, date):
            return unknown.isoformat()
        if isinstance(unknown, complex):
            return [unknown.real, unknown.imag]
        if hasattr(unknown, "model_dump"):
            return unknown.model_dump()
        if dataclasses.is_dataclass(unknown):
            return {field.name: getattr(unknown, field.name) for field in dataclasses.fields(unknown)}
        return str(unknown)

    return json.dumps(value, default=encode, skipkeys=True)
