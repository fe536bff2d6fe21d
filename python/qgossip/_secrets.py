"""Keeps credentials out of what is saved or shown. An SDK's error may quote the request that failed."""

import os
import re
from collections.abc import Mapping
from typing import Any

_HIDDEN = "[hidden]"
_NAME = r"token|secret|passw|credential|signature|authoriz|api.?key|access.?key"
_IN_TEXT = [
    re.compile(r"(?i)(\b(?:bearer|basic|apikey) +)[\w.~+/=-]{8,}"),
    re.compile(rf"(?i)((?:{_NAME})[\w-]*['\"]?(?: is | *[=:] *)['\"]?)[^\s'\",&]+"),
    re.compile(r"(://)[^/\s@]+(?=@)"),
    re.compile(r"()\b(?:AKIA|ASIA)[A-Z0-9]{16}\b"),
    # A long run of mixed letters and digits. Job ids and UUIDs are shorter, or have one case.
    re.compile(r"()(?=[\w+/-]*[a-z])(?=[\w+/-]*[A-Z])(?=[\w+/-]*\d)[\w+/-]{40,}"),
]


def hide(text: str) -> str:
    for name, value in os.environ.items():
        if len(value) >= 8 and re.search(_NAME, name, re.IGNORECASE):
            text = text.replace(value, _HIDDEN)
    for pattern in _IN_TEXT:
        text = pattern.sub(rf"\1{_HIDDEN}", text)
    return "".join(letter if letter.isprintable() else " " for letter in text)


def hide_keys(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _HIDDEN if re.search(_NAME, str(key), re.IGNORECASE) else hide_keys(item) for key, item in value.items()}
    return [hide_keys(item) for item in value] if isinstance(value, list | tuple) else value


def describe(error: BaseException) -> str:
    # Half of a credential would not be recognised, so what is shown ends well before what is searched.
    return hide(f"{type(error).__name__}: {error}"[:8000])[:2000]
